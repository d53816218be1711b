"""What d3dloss.exe refuses: each refusal names its cause and changes nothing."""

import shutil
from pathlib import Path

from prefix import PROGRAMS, PrefixCase, replace


class BadInput(PrefixCase):
    def test_help_and_version(self) -> None:
        self.assertRegex(self.cli("--help"), "(?s)install.*uninstall.*doctor.*list.*trigger")
        self.assertEqual(self.cli("--version").splitlines()[-1],
                         self.package.name.replace("-", " "))

    def test_a_bad_command_line_is_named(self) -> None:
        for line, cause in {
            "": "Name a command",
            "instal": 'no command "instal"',
            "install game.exe": 'install does not take "game.exe"',
            "list --game x": 'list does not take "--game"',
            "install --game": "--game needs a value",
            "uninstall --game=": "--game needs a value",
            "doctor --game a --game b": "--game is given twice",
            "trigger --pid 0": 'not "0"',
            "trigger --pid -8": 'not "-8"',
            "trigger --pid 12x": 'not "12x"',
            "trigger --pid 99999999999": 'not "99999999999"',
            "trigger --reason sad": 'not "sad"',
        }.items():
            self.assertIn(cause, self.cli(*line.split(), status=2))

    def test_a_game_that_is_no_program_is_refused(self) -> None:
        image = self.game.read_bytes()
        machine = int.from_bytes(image[60:64], "little") + 4
        for name, content in {"empty": b"", "script": b"#!/bin/sh\n", "dos": image[:64],
                              "short": image[:2000],
                              "arm": image[:machine] + b"\x64\xaa" + image[machine + 2:]}.items():
            (self.folder / name).write_bytes(content)
        before = self.state()
        for path, cause in {
            self.folder / "fehlt ü.exe": "fehlt ü.exe: it does not exist",
            self.folder: "it is a folder",
            self.folder / "empty": "it is empty",
            self.folder / "script": 'does not start with "MZ"',
            self.folder / "dos": "no PE header",
            self.folder / "short": "cut short",
            self.folder / "arm": "another processor",
            PROGRAMS / "proxy.dll": "is a DLL",
            self.prefix.system / "notepad.exe": "in a system folder",
            Path("/" + "long/" * 150): "too long",
        }.items():
            for command in ("install", "uninstall", "doctor"):
                self.assertIn(cause, self.cli(command, "--game", path, status=1))
        self.assert_state(before)

    def test_a_read_only_folder_is_refused(self) -> None:
        self.addCleanup(self.folder.chmod, 0o755)
        for command in ("install", "uninstall"):
            self.folder.chmod(0o555)
            self.assert_refused("folder .*: it is read-only", command, "--game", self.game)
            self.folder.chmod(0o755)
            self.cli("install", "--game", self.game)

    def test_a_dll_in_use_is_refused(self) -> None:
        self.cli("install")
        game = self.start_game()
        for command in ("install", "uninstall"):
            self.assert_refused(r"\.dll: it is in use", command)
        self.cli("trigger")
        self.assert_recovered(game)

    def test_a_dll_that_could_not_be_restored_or_called_is_refused(self) -> None:
        dll = self.folder / "dxgi.dll"
        install = ("install", "--game", self.game)
        replace(self.package / "x32/d3dloss.dll", dll)
        self.assert_refused("dxgi.dll is a 32-bit DLL", *install)
        dll.write_text("notes")
        self.assert_refused("dxgi.dll is no Windows program or DLL", *install)
        replace(PROGRAMS / "proxy.dll", dll)
        dll.chmod(0o444)
        self.assert_refused("dxgi.dll: it is read-only", *install)

    def test_an_incomplete_package_is_refused(self) -> None:
        self.package = Path(shutil.copytree(self.package, self.root / "package"))
        (self.package / "x64/d3d12.dll").unlink()
        self.assert_refused("d3d12.dll: it does not exist", "install")
        replace(PROGRAMS / "proxy.dll", self.package / "x64/d3d12.dll")
        self.assert_refused("d3d12.dll is not d3dloss's", "install")

    def test_an_install_in_an_unknown_format_is_left_alone(self) -> None:
        self.cli("install")
        record = self.prefix.system / "d3dloss.saved/format"
        for text, cause in (("d3dloss install format 2\n", "newer d3dloss"), ("?", "is damaged")):
            record.write_text(text)
            for command in ("install", "uninstall"):
                self.assert_refused(cause, command)
        record.write_text("d3dloss install format 1\n")
        self.prefix.set_value(r"HKCU\Software\d3dloss", "Format", "2", "REG_DWORD")
        self.assert_refused("newer d3dloss", "uninstall")

    def test_dlls_that_were_copied_by_hand_are_not_deleted(self) -> None:
        shutil.copy(self.package / "x64/dxgi.dll", self.folder)
        self.assert_refused("no record of an install", "uninstall", "--game", self.game)
