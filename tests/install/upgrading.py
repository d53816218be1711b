"""What release 0.1.0 has stored, and what was written against it, under today's package.

That release is built from the history, and its manual says what to try.
"""

import filecmp
import json
import os
import re
import shutil
import subprocess
import sys
import unittest
from pathlib import Path

import tap

sys.path.append(str(Path(__file__).parent.parent / "package"))

from binaries import FRONTS, exports  # noqa: E402
from prefix import PROGRAMS, PrefixCase, windows_path  # noqa: E402
from release import DIST, SOURCE, tool  # noqa: E402
from sandbox import BUILD, OUR_DLLS, Sandbox  # noqa: E402

COMMIT = "0312d20"
OLD_SOURCE = DIST.parent / f"release-{COMMIT}"
OLD = OLD_SOURCE / "dist"
LINKED_PROGRAM = """
#include <d3d11.h>
#include <d3dloss.h>
int main(void)
{
    ID3D11Device *device;
    return d3dloss_get_version() <= D3DLOSS_VERSION ||
           D3D11CreateDevice(NULL, D3D_DRIVER_TYPE_HARDWARE, NULL, 0, NULL, 0, D3D11_SDK_VERSION,
                             &device, NULL, NULL) != S_OK ||
           d3dloss_is_watching((IUnknown *)device) != S_OK ||
           d3dloss_remove_device((IUnknown *)device, DXGI_ERROR_DEVICE_HUNG) != S_OK ||
           device->lpVtbl->GetDeviceRemovedReason(device) != DXGI_ERROR_DEVICE_HUNG;
}
"""


def build_old_release():
    if (OLD_SOURCE / "built").exists():
        return
    if subprocess.run(["git", "-C", SOURCE, "cat-file", "-e", COMMIT], check=False).returncode:
        raise unittest.SkipTest(f"this copy of the source lacks commit {COMMIT}")
    OLD_SOURCE.mkdir(exist_ok=True)
    tool("git", "-C", SOURCE, "archive", "-o", OLD_SOURCE / "source.tar", COMMIT)
    tool("tar", "-xf", "source.tar", cwd=OLD_SOURCE)
    tool("meson", "setup", "build", "--cross-file", "cross/x64.ini", "-Doptimization=1",
         "--prefix", OLD, "--bindir", "x64", "--libdir", "lib/x64", cwd=OLD_SOURCE)
    tool("meson", "install", "-C", "build", cwd=OLD_SOURCE)
    (OLD_SOURCE / "built").touch()


def in_old_manual(page, pattern):
    return set(re.findall(pattern, (OLD_SOURCE / "docs" / page).read_text(), re.MULTILINE))


class Upgrading(PrefixCase):
    def setUp(self):
        build_old_release()
        super().setUp()

    def places(self):
        """The prefix; then the game's folder, with a mod in it that has to be saved."""
        yield [], self.prefix.system
        shutil.copy(PROGRAMS / "proxy.dll", self.folder / "dxgi.dll")
        yield ["--game", self.game], self.folder

    def old_cli(self, *arguments):
        result = self.prefix.start(OLD / "x64/d3dloss.exe", *arguments).wait()
        self.assertEqual(result.status, 0, result.output)
        return result.output

    def assert_dlls_are_of(self, package, folder):
        for dll in OUR_DLLS:
            self.assertTrue(filecmp.cmp(folder / dll, package / "x64" / dll, shallow=False), dll)

    def test_an_old_install_is_examined_triggered_and_uninstalled_exactly(self):
        for options, folder in self.places():
            before = self.state()
            self.old_cli("install", *options)
            self.assert_dlls_are_of(OLD, folder)
            self.cli("doctor", *options)
            self.assert_recovers()
            self.cli("uninstall", *options)
            self.assert_state(before)

    def test_an_old_install_is_upgraded_and_then_uninstalled_exactly_by_either_release(self):
        for options, folder in self.places():
            before = self.state()
            for cli in self.cli, self.old_cli:
                self.old_cli("install", *options)
                self.cli("install", *options)
                self.assert_dlls_are_of(self.package, folder)
                self.assert_recovers()
                cli("uninstall", *options)
                self.assert_state(before)

    def test_the_linux_command_works_over_an_old_install_and_leaves_it_as_it_is(self):
        env = {**self.prefix.env, "XDG_STATE_HOME": str(self.prefix.home / "state")}
        for options, _ in self.places():
            self.old_cli("install", *options)
            before = self.files()
            self.assertIn("DREW with d3dloss",
                          tool(self.package / "d3dloss", os.environ["WINE"], self.game, env=env))
            self.assertEqual(self.files(), before)
            self.cli("uninstall", *options)

    def test_every_export_is_still_there_and_the_fronts_keep_their_ordinals(self):
        for name in (*FRONTS, "d3dloss"):
            old, new = (exports(top / f"x64/{name}.dll") for top in (OLD, self.package))
            self.assertTrue(old)
            self.assertEqual(old.keys() - new.keys(), set(), name)
            if name in FRONTS:
                self.assertEqual({key: new[key] for key in old}, old, name)

    def test_a_program_that_was_built_with_the_old_header_and_library_runs(self):
        (self.folder / "linked.c").write_text(LINKED_PROGRAM)
        tool("x86_64-w64-mingw32-gcc", "linked.c", f"-I{OLD}/include", f"-L{OLD}/lib/x64",
             "-ld3dloss", "-o", "linked.exe", cwd=self.folder)
        shutil.copy(self.package / "x64/d3dloss.dll", self.folder)
        self.prefix.must(self.folder / "linked.exe")

    def test_every_command_flag_and_reason_works_also_from_the_old_exe(self):
        self.assertEqual(
            in_old_manual("commands.md", r"--[a-z]+|(?<=^\| `)[a-z]+(?=` \| shows| \[)"),
            {"install", "uninstall", "doctor", "list", "trigger",
             "--game", "--pid", "--reason", "--help", "--version"})
        self.assertRegex(self.cli("--version"), r"(?m)^d3dloss \d+\.\d+\.\d+\s*$")
        self.assertIn("trigger", self.cli("--help"))
        self.cli("trigger", status=3)
        self.cli("trigger", "--reason", "boredom", status=2)
        self.cli("install")
        reasons = in_old_manual("commands.md", r"^\| `([a-z-]+)`.* \| `(DXGI_\w+)` \|$")
        self.assertEqual(len(reasons), 5)
        for cli, word, name in (self.old_cli, *min(reasons)), *((self.cli, *r) for r in reasons):
            game = self.start_game()
            pid = game.await_waiting()
            self.assertRegex(cli("list"), f"(?s){pid} {self.game.name}.*healthy, watched")
            self.assertIn(f"Removed 1 device with {name}.",
                          cli("trigger", "--pid", pid, f"--reason={word}"))
            self.assertIn(f"device removed with {name}", self.assert_recovered(game, "0x887a00"))


class Settings(unittest.TestCase):
    """The same program, over the DLLs of each release."""

    def setUp(self):
        build_old_release()

    def run_with(self, dlls, case, **env):
        program, _, case = case.rpartition(" ")
        with Sandbox(BUILD / "tests" / f"{program or 'reports/subject'}.exe", ()) as sandbox:
            for dll in OUR_DLLS:
                shutil.copy(dlls / dll, sandbox.folder)
            result = sandbox.run(case, env={"D3DLOSS_LOG_PATH": str(sandbox.folder), **env})
            return result, [json.loads(file.read_text()) for file in sandbox.folder.glob("*.json")]

    def test_every_setting_does_what_it_did(self):
        missing = windows_path(BUILD / "missing.dll")
        trials = {
            "D3DLOSS_DISABLE": ("1", "untouched", {"D3DLOSS_REMOVE_AFTER": "1"}, "PASSED  . 1"),
            "D3DLOSS_LOG_LEVEL": ("info", "healthy", {}, ":info:d3dloss:"),
            "D3DLOSS_LOG_PATH": (str(BUILD / "no/such"), "removed", {"HOW": "api"}, "Cannot write"),
            "D3DLOSS_HANG_TIMEOUT": ("1500", "removed", {"HOW": "timeout"}, "DEVICE_HUNG"),
            "D3DLOSS_REMOVE_AFTER": ("1", "healthy", {}, "removed with DXGI_ERROR_DEVICE_RESET"),
            "D3DLOSS_HEARTBEAT": (
                "0", "contract/heartbeat_test a_setting_turns_the_heartbeat_off", {},
                "PASSED  . 1"),
            "D3DLOSS_HIDE_DEVICE4": (
                "1", "contract/device4_test hide_device4_leaves_the_backends_own_interfaces", {},
                "PASSED  . 1"),
            "D3DLOSS_NEXT_D3D11": (missing, "healthy", {}, "load .*missing.dll"),
            "D3DLOSS_NEXT_D3D12": (missing, "healthy", {"API": "d3d12"}, "load .*missing.dll"),
            "D3DLOSS_NEXT_DXGI": (missing, "healthy", {}, "load .*missing.dll"),
        }
        self.assertEqual(in_old_manual("settings.md", r"D3DLOSS_\w+"), trials.keys())
        for name, (value, case, env, effect) in trials.items():
            with self.subTest(name):
                old, new = (self.run_with(dlls, case, **{name: value}, **env)[0]
                            for dlls in (OLD / "x64", BUILD / "src"))
                self.assertEqual(new.status, old.status, new.output)
                for result in old, new:
                    self.assertRegex(result.output, effect)
                    self.assertNotIn("Ignoring", result.output)

    def test_a_report_keeps_every_field_and_an_old_one_is_explained(self):
        [old], [new] = (self.run_with(dlls, "removed", HOW="api")[1]
                        for dlls in (OLD / "x64", BUILD / "src"))
        self.assertEqual({name: type(new.get(name)) for name in old},
                         {name: type(value) for name, value in old.items()})
        self.assertEqual(new["format"], old["format"])
        (OLD_SOURCE / "report.json").write_text(json.dumps(old))
        self.assertIn(old["reason"], tool(DIST / "d3dloss", "report", OLD_SOURCE / "report.json"))


tap.main()
