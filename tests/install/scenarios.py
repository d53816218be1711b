"""The ways to install d3dloss, each run through to a game's recovery."""

import shutil
from pathlib import Path

from prefix import PROGRAMS, QUIET_OVERRIDES, PrefixCase, replace, windows_path
from sandbox import BACKEND_DLLS


class Scenarios(PrefixCase):
    def test_a_prefix_is_installed_triggered_and_restored_exactly(self) -> None:
        before = self.state()
        self.assert_draws("without")
        for _ in range(2):
            self.cli("install")
        self.assert_recovers()
        self.assertIn("Result: device removal works", self.cli("doctor"))
        for _ in range(2):
            self.cli("uninstall")
            self.assert_state(before)
        self.assert_draws("without")

    def test_one_game_is_installed_triggered_and_restored_exactly(self) -> None:
        bystander = self.add_game("other/other.exe")
        before = self.state()
        for path in (str(self.game), windows_path(self.game).upper()):
            self.assertIn('WINEDLLOVERRIDES="d3d11,d3d12,dxgi=n,b" %command%',
                          self.cli("install", "--game", path))
        self.assert_recovers()
        self.assert_draws("without", bystander)
        self.assertIn(self.game.name, self.cli("doctor", "--game", self.game))
        for path in (str(self.game).lower(), windows_path(self.game)):
            self.cli("uninstall", f"--game={path}")
            self.assert_state(before)

    def test_a_linked_game_needs_only_the_core_also_over_a_prefix_install(self) -> None:
        game = self.add_game("linked/linked.exe", "linked_game.exe")
        shutil.copy(self.package / "x64/d3dloss.dll", game.parent)
        self.assert_recovers(game)
        self.assertIn("linked with d3dloss.dll", self.cli("doctor", "--game", game))
        self.cli("install")
        self.assert_recovers(game)

    def test_a_game_install_works_over_a_prefix_install(self) -> None:
        self.cli("install")
        self.cli("install", "--game", self.game)
        self.assert_recovers()
        self.cli("uninstall")
        self.assert_recovers()

    def test_a_linked_dll_is_refused_but_a_linked_folder_is_not(self) -> None:
        """Wine hides symbolic links, and how they show may differ between its versions."""
        (self.root / "link").symlink_to(self.folder)
        install = ("install", "--game", self.root / "link" / self.game.name)
        proxy = Path(shutil.copy(PROGRAMS / "proxy.dll", self.root / "dxgi.dll"))
        (self.folder / "dxgi.dll").symlink_to(proxy)
        self.assert_refused("dxgi.dll: it is a symbolic link", *install)
        replace(proxy, self.folder / "dxgi.dll")
        self.assertIn("Calls go on to the dxgi.dll", self.cli(*install))


class Chaining(PrefixCase):
    def assert_proxy_is_called(self, output: str, *functions: str) -> None:
        """For the first device and for the second. Wine's d3d11.dll makes factories too."""
        for function in functions:
            self.assertIn(output.count(f"PROXY {function}"), (2, 4), output)

    def test_a_proxy_beside_the_game_is_chained_also_over_a_prefix_install(self) -> None:
        for name in ("DXGI.DLL", "d3d11.dll"):
            shutil.copy(PROGRAMS / "proxy.dll", self.folder / name)
        before = self.state()
        self.assertIn("Calls go on to the dxgi.dll", self.cli("install", "--game", self.game))
        self.assert_proxy_is_called(self.assert_recovers(), "CreateDXGIFactory1", "D3D11CreateDevice")
        self.cli("install")
        self.assert_proxy_is_called(self.assert_recovers(), "CreateDXGIFactory1", "D3D11CreateDevice")
        self.cli("uninstall")
        self.cli("uninstall", "--game", self.game)
        self.assert_state(before)

    def test_a_displaced_mod_starts_before_the_game_and_finds_its_files(self) -> None:
        shutil.copy(PROGRAMS / "proxy.dll", self.folder / "dxgi.dll")
        (self.folder / "mod.ini").touch()
        env = {"WINEDLLOVERRIDES": f"d3d11,dxgi=n,b;{QUIET_OVERRIDES}"}
        for _ in "bare", "installed":
            output = self.prefix.start(self.game, env=env).wait().output
            self.assertRegex(output, r"(?s)MOD has its settings.*MAIN")
            self.assertEqual(output.count("MOD "), 1, output)
            self.cli("install", "--game", self.game)
        self.assertIn("DREW with d3dloss", output)

    def test_a_proxy_beside_the_game_leads_to_a_prefix_install(self) -> None:
        shutil.copy(PROGRAMS / "proxy.dll", self.folder / "d3d11.dll")
        self.cli("install")
        self.assert_proxy_is_called(self.assert_recovers(), "D3D11CreateDevice")
        self.cli("doctor", "--game", self.game)

    def test_a_setting_names_the_next_dll(self) -> None:
        proxy = Path(shutil.copy(PROGRAMS / "proxy.dll", self.root / "next é.dll"))
        env = {"D3DLOSS_NEXT_D3D11": str(proxy), "D3DLOSS_NEXT_DXGI": windows_path(proxy)}
        for scope in ((), ("--game", self.game)):
            self.cli("install", *scope)
            self.assert_proxy_is_called(self.assert_recovers(env=env),
                                        "CreateDXGIFactory1", "D3D11CreateDevice")

    def test_a_setting_that_names_no_usable_dll_is_reported_and_passed_over(self) -> None:
        self.cli("install")
        result = self.prefix.start(self.package / "x64/d3dloss.exe", "doctor", env={
            "D3DLOSS_NEXT_D3D12": str(self.root / "absent.dll"),
            "D3DLOSS_NEXT_D3D11": str(self.package / "x64/d3d11.dll")}).wait()
        self.assertIn("absent.dll: the file is missing", result.output)
        self.assertIn("Ignoring D3DLOSS_NEXT_D3D11", result.output)
        self.assertEqual(result.status, 0, result.output)


class DxvkBesideTheGame(PrefixCase):
    def test_dxvk_beside_the_game_is_chained(self) -> None:
        self.cli("install")
        for name in ("d3d11.dll", "dxgi.dll"):
            shutil.copy(BACKEND_DLLS / name, self.folder)
        self.assertIn("is not installed as", self.cli("doctor", "--game", self.game, status=1))
        self.cli("uninstall")
        # With the system's copies gone, only those beside the game can draw.
        for name in ("d3d11.dll", "dxgi.dll"):
            (self.prefix.system / name).unlink()
        before = self.state()
        self.cli("install", "--game", self.game)
        self.assert_recovers()
        self.cli("uninstall", "--game", self.game)
        self.assert_state(before)

    def test_the_launch_option_works_where_the_system_dlls_are_rewritten(self) -> None:
        """Proton copies its DLLs at each start, and overrides them in the environment."""
        self.cli("install", "--game", self.game)
        for name in ("d3d11.dll", "dxgi.dll"):
            replace(BACKEND_DLLS / name, self.prefix.system / name)
        self.assert_recovers(
            env={"WINEDLLOVERRIDES": f"d3d11,d3d12,dxgi=n,b;d3d11=n;dxgi=n;{QUIET_OVERRIDES}"})
