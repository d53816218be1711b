"""Install and uninstall, when they are cut short or something changes between them."""

import itertools
import shutil
from pathlib import Path
from typing import Iterator

from prefix import OVERRIDES_KEY, PROGRAMS, Argument, PrefixCase, describe, replace
from sandbox import OUR_DLLS

EXIT_INTERRUPTED = 99


class Interruption(PrefixCase):
    def setUp(self) -> None:
        super().setUp()
        self.tool = Path(shutil.copytree(self.package / "x64", self.root / "x64")) / "stop.exe"
        shutil.copy(PROGRAMS / "interrupted.exe", self.tool)
        self.tried: set[object] = set()

    def interruptions(self, *arguments: Argument) -> Iterator[int]:
        """Kills the command at its first change, then in a new run at its second, and so on."""
        for step in itertools.count(1):
            result = self.prefix.start(self.tool, *arguments, env={"TEST_STOP_AT": str(step)}).wait()
            if result.status != EXIT_INTERRUPTED:
                self.assertEqual(result.status, 0, result.output)
                self.assertGreater(step, 10)
                return
            self.assert_game_works()
            yield step

    def assert_game_works(self) -> None:
        """It runs once for each mix of DLLs that it could load."""
        paths = [folder / name for folder in (self.folder, self.prefix.system) for name in OUR_DLLS]
        mix = tuple(path.exists() and path.stat().st_size for path in paths)
        if mix not in self.tried:
            self.tried.add(mix)
            self.assert_draws("with(out)?")

    def test_a_prefix_install_can_stop_at_any_step(self) -> None:
        # With the overrides in place, each front is live as soon as it is there.
        for name in ("d3d11", "dxgi"):
            self.prefix.set_value(OVERRIDES_KEY, name, "n,b")
        before = self.state()
        for step in self.interruptions("install"):
            if step % 2:
                self.cli("install")
            self.cli("uninstall")
            self.assert_state(before)

    def test_a_game_uninstall_can_stop_at_any_step(self) -> None:
        shutil.copy(PROGRAMS / "proxy.dll", self.folder / "d3d11.dll")
        shutil.copy(self.package / "x64/d3dloss.dll", self.folder)
        before = self.state()
        self.cli("install", "--game", self.game)
        for _ in self.interruptions("uninstall", "--game", self.game):
            self.cli("uninstall", "--game", self.game)
            self.assert_state(before)
            self.cli("install", "--game", self.game)
        self.assert_state(before)


class LaterChanges(PrefixCase):
    def assert_same_bytes(self, a: Path, b: Path) -> None:
        self.assertTrue(a.read_bytes() == b.read_bytes(), f"{a} differs from {b}")

    def test_an_upgrade_replaces_the_dlls_and_keeps_the_originals(self) -> None:
        older = Path(shutil.copytree(self.package / "x64", self.root / "older"))
        for name in OUR_DLLS:
            with open(older / name, "ab") as file:
                file.write(b"another build")
        before = self.state()
        self.prefix.must(older / "d3dloss.exe", "install")
        self.cli("install")
        for name in OUR_DLLS:
            self.assert_same_bytes(self.prefix.system / name, self.package / "x64" / name)
        self.cli("uninstall")
        self.assert_state(before)

    def test_format_1_as_documented_is_uninstalled(self) -> None:
        """Made by hand, so that it stays format 1 when install moves on."""
        self.prefix.set_value(OVERRIDES_KEY, "dxgi", "builtin")
        before = self.state()
        saved = self.prefix.system / "d3dloss.saved"
        saved.mkdir()
        (saved / "format").write_text("d3dloss install format 1\n")
        for name in OUR_DLLS:
            if name != "d3dloss.dll":
                (self.prefix.system / name).rename(saved / name)
            shutil.copy(self.package / "x64" / name, self.prefix.system)
        self.prefix.set_value(r"HKCU\Software\d3dloss", "Format", "1", "REG_DWORD")
        self.prefix.set_value(r"HKCU\Software\d3dloss\Prefix", "dxgi", "builtin")
        self.prefix.set_value(OVERRIDES_KEY, "dxgi", "native,builtin")
        self.cli("uninstall")
        self.assert_state(before)

    def test_a_wine_update_leaves_the_install_working(self) -> None:
        self.cli("install")
        self.prefix.must("wineboot", "-u")
        self.assert_recovers()

    def test_a_dll_put_over_ours_becomes_the_original(self) -> None:
        dxgi = self.prefix.system / "dxgi.dll"
        for commands in (["uninstall"], ["install", "uninstall"]):
            self.cli("install")
            replace(PROGRAMS / "proxy.dll", dxgi)
            newcomer = describe(dxgi)
            for command in commands:
                self.cli(command)
            self.assertEqual(describe(dxgi), newcomer)
            self.assertFalse((self.prefix.system / "d3dloss.saved").exists())

    def test_a_superseded_original_is_not_lost(self) -> None:
        shutil.copy(PROGRAMS / "proxy.dll", self.folder / "dxgi.dll")
        self.cli("install", "--game", self.game)
        replace(self.prefix.system / "dxgi.dll", self.folder / "dxgi.dll")
        self.assertIn("dxgi.dll.old1", self.cli("uninstall", "--game", self.game))
        self.assert_same_bytes(self.folder / "d3dloss.saved/dxgi.dll.old1", PROGRAMS / "proxy.dll")

    def test_a_deleted_front_is_restored(self) -> None:
        before = self.state()
        self.cli("install")
        (self.prefix.system / "d3d11.dll").unlink()
        self.cli("uninstall")
        self.assert_state(before)

    def test_an_override_that_the_user_has_changed_stays(self) -> None:
        for commands in (["uninstall"], ["install", "uninstall"]):
            self.cli("install")
            self.prefix.set_value(OVERRIDES_KEY, "dxgi", "builtin")
            for command in commands:
                self.cli(command)
            self.assertEqual([line for line in self.prefix.registry() if "builtin" in line],
                             ['"dxgi"="builtin"'])
            self.prefix.reset()

    def test_a_disabled_d3d12_stays_disabled(self) -> None:
        self.prefix.set_value(OVERRIDES_KEY, "d3d12", "")
        self.assertIn("d3d12 is disabled", self.cli("install"))
        self.assertIn('"d3d12"=""', self.prefix.registry())
        self.cli("doctor")

    def test_games_that_share_a_folder_or_a_name_are_uninstalled_one_by_one(self) -> None:
        neighbour = self.add_game(f"{self.folder.name}/second.exe")
        namesake = self.add_game(f"elsewhere/{self.game.name}")
        before = self.state()
        for game in (self.game, neighbour, namesake):
            self.cli("install", "--game", game)
        self.cli("uninstall", "--game", self.game)
        for game in (neighbour, namesake):
            self.assert_draws("with", game)
            self.cli("uninstall", "--game", game)
        self.assert_state(before)

    def test_a_deleted_game_can_be_uninstalled(self) -> None:
        before = self.prefix.registry()
        self.cli("install", "--game", self.game)
        shutil.rmtree(self.folder)
        self.cli("uninstall", "--game", self.game)
        self.assertEqual(self.prefix.registry(), before)

    def test_a_32_bit_game_gets_the_32_bit_dlls(self) -> None:
        replace(self.package / "x32/d3dloss.exe", self.game)
        self.cli("install", "--game", self.game)
        for name in OUR_DLLS:
            self.assert_same_bytes(self.folder / name, self.package / "x32" / name)

    def test_an_any_cpu_dotnet_game_gets_the_64_bit_dlls(self) -> None:
        image = bytearray((self.package / "x32/d3dloss.exe").read_bytes())
        optional = int.from_bytes(image[60:64], "little") + 24
        section = optional + int.from_bytes(image[optional - 4:optional - 2], "little")
        # A runtime header at the start of the first section, with the flag for IL only.
        image[optional + 208:optional + 212] = image[section + 12:section + 16]
        flags = int.from_bytes(image[section + 20:section + 24], "little") + 16
        image[flags:flags + 4] = (1).to_bytes(4, "little")
        self.game.write_bytes(image)
        self.assertIn("the 64-bit DLLs", self.cli("install", "--game", self.game))

    def test_a_prefix_with_both_architectures_gets_both(self) -> None:
        wow64 = self.prefix.windows / "syswow64"
        wow64.mkdir(exist_ok=True)
        # Any 32-bit DLL that is no front will do as an original.
        replace(self.package / "x32/d3dloss.dll", wow64 / "dxgi.dll")
        before = self.state()
        self.cli("install")
        for name in OUR_DLLS:
            self.assert_same_bytes(wow64 / name, self.package / "x32" / name)
            self.assert_same_bytes(self.prefix.system / name, self.package / "x64" / name)
        self.cli("uninstall")
        self.assert_state(before)
