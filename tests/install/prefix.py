"""A new Wine prefix with a wineserver of its own, and the base of the cases that use it."""

import atexit
import functools
import hashlib
import os
import re
import shutil
import subprocess
import tempfile
import time
import unittest
from pathlib import Path
from typing import Mapping, Optional, Union

from release import scratch_folder, tool, unpacked
from sandbox import BACKEND, BACKEND_DLLS, BUILD, OUR_DLLS, Result

Argument = Union[str, Path]
Environment = Optional[Mapping[str, str]]

PROGRAMS = BUILD / "tests/install"
RENDERER = "DXVK" if BACKEND == "dxvk" else "wined3d"
QUIET_OVERRIDES = "mscoree,mshtml,winemenubuilder.exe,winedbg.exe="
OVERRIDES_KEY = r"HKCU\Software\Wine\DllOverrides"
RESET = "0x887a0007"
TIMEOUT = 120


def windows_path(path: Path) -> str:
    return "Z:" + str(path).replace("/", "\\")


def describe(path: Path) -> object:
    if path.is_symlink():
        return os.readlink(path)
    if path.is_dir():
        return "folder"
    status = path.stat()
    digest = hashlib.sha1(path.read_bytes()).hexdigest() if path.match("*[dD][3xX]*") else ""
    return status.st_mode, status.st_size, status.st_mtime_ns, digest


def files_in(folder: Path) -> dict[str, object]:
    return {str(path.relative_to(folder)): describe(path) for path in folder.rglob("*")}


def replace(source: Path, destination: Path) -> None:
    """As another tool's setup does."""
    destination.unlink(missing_ok=True)
    shutil.copy(source, destination)


class Process:
    def __init__(self, command: list[Argument], env: Mapping[str, str], folder: Path) -> None:
        # A file, not a pipe: Wine's background processes would hold a pipe open.
        with tempfile.NamedTemporaryFile("ab", dir=folder, delete=False) as log:
            self.log = Path(log.name)
            self.popen = subprocess.Popen(command, env=env, cwd=folder, stdin=subprocess.DEVNULL,
                                          stdout=log, stderr=log)

    def output(self) -> str:
        return self.log.read_text(encoding="utf-8", errors="replace")

    def await_waiting(self) -> str:
        """Returns the Windows id of a game that is ready to lose its device."""
        deadline = time.monotonic() + TIMEOUT
        while not (match := re.search(r"WAITING (\d+)\.", self.output())):
            if self.popen.poll() is not None or time.monotonic() > deadline:
                raise AssertionError(f"The game did not get ready:\n{self.output()}")
            time.sleep(0.01)
        return match[1]

    def wait(self) -> Result:
        try:
            return Result(self.popen.wait(TIMEOUT), self.output())
        finally:
            self.stop()

    def send_signal(self, number: int) -> None:
        """To the program itself, which is the child of bubblewrap."""
        os.kill(int(tool("pgrep", "--parent", str(self.popen.pid))), number)

    def stop(self) -> None:
        self.popen.kill()
        self.popen.wait()


class Prefix:
    def __init__(self) -> None:
        self.home = scratch_folder()
        self.windows = self.home / "prefix/drive_c/windows"
        self.system = self.windows / "system32"
        self.env = {**{key: value for key, value in os.environ.items()
                       if not key.startswith("D3DLOSS_")},
                    "WINEPREFIX": str(self.home / "prefix"), "WINEDLLOVERRIDES": QUIET_OVERRIDES}
        (self.home / "prefix").mkdir()
        # The server opens the files, and must heed their modes even if we are root.
        humble = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
        Process([*humble, os.environ["WINESERVER"], "-p"], self.env, self.home).wait()
        atexit.register(self.stop)
        self.must("wineboot")
        for dll in BACKEND_DLLS.glob("*.dll"):
            replace(dll, self.system / dll.name)
            self.set_value(OVERRIDES_KEY, dll.stem, "native")
        # Wine writes its display settings when the first window opens.
        self.must(PROGRAMS / "game.exe")
        self.originals = self.home / "originals"
        self.originals.mkdir()
        for name in OUR_DLLS[1:]:
            shutil.copy2(self.system / name, self.originals)
        self.must("reg", "export", OVERRIDES_KEY if RENDERER == "DXVK" else r"HKCU\Environment",
                  windows_path(self.home / "initial.reg"))

    def stop(self) -> None:
        for option in ("-k", "-w"):
            Process([os.environ["WINESERVER"], option], self.env, self.home).wait()

    def start(self, *command: Argument, env: Environment = None) -> Process:
        return Process([os.environ["WINE"], *command], {**self.env, **(env or {})}, self.home)

    def must(self, *command: Argument) -> None:
        result = self.start(*command).wait()
        if result.status:
            raise AssertionError(f"{command} failed:\n{result.output}")

    def set_value(self, key: str, name: str, data: str, kind: str = "REG_SZ") -> None:
        self.must("reg", "add", key, "/v", name, "/t", kind, "/d", data, "/f")

    def registry(self) -> list[str]:
        self.must("reg", "export", "HKCU", windows_path(self.home / "export.reg"), "/y")
        return (self.home / "export.reg").read_text(encoding="utf-16").splitlines()

    def reset(self) -> None:
        """Undoes what a case may have done, without the help of d3dloss.exe."""
        shutil.rmtree(self.system / "d3dloss.saved", ignore_errors=True)
        (self.system / "d3dloss.dll").unlink(missing_ok=True)
        for original in self.originals.iterdir():
            replace(original, self.system / original.name)
        shutil.rmtree(self.windows / "syswow64", ignore_errors=True)
        header, body = (self.home / "initial.reg").read_text(encoding="utf-16").split("\n", 1)
        removals = "".join(f"\n[-HKEY_CURRENT_USER\\Software\\{key}]\n"
                           for key in ("d3dloss", r"Wine\DllOverrides", r"Wine\AppDefaults"))
        (self.home / "reset.reg").write_text(f"{header}\n{removals}{body}", encoding="utf-16")
        self.must("reg", "import", windows_path(self.home / "reset.reg"))


@functools.cache
def the_prefix() -> Prefix:
    return Prefix()


class PrefixCase(unittest.TestCase):
    """Each case starts with a prefix that d3dloss has not touched, and a game in a new folder."""

    maxDiff = 2000

    def setUp(self) -> None:
        self.package = unpacked()
        self.prefix = the_prefix()
        self.addCleanup(self.prefix.reset)
        self.root = Path(tempfile.mkdtemp(dir=self.prefix.home))
        self.game = self.add_game("Mein Spiel é 游戏/Gäme 1.exe")
        self.folder = self.game.parent

    def add_game(self, name: str, program: str = "game.exe") -> Path:
        (self.root / name).parent.mkdir(exist_ok=True)
        return Path(shutil.copy(PROGRAMS / program, self.root / name))

    def files(self) -> dict[str, object]:
        return {**files_in(self.prefix.windows), **files_in(self.root)}

    def state(self) -> dict[str, object]:
        return {**self.files(), "the registry": self.prefix.registry()}

    def assert_state(self, expected: dict[str, object]) -> None:
        actual = self.state()
        changed = [key for key in {*actual, *expected} if actual.get(key) != expected.get(key)]
        if "the registry" in changed:
            self.assertEqual(actual["the registry"], expected["the registry"])
        self.assertEqual(changed, [])

    def cli(self, *arguments: Argument, status: int = 0, env: Environment = None) -> str:
        result = self.prefix.start(self.package / "x64/d3dloss.exe", *arguments, env=env).wait()
        self.assertEqual(result.status, status, result.output)
        return result.output

    def assert_refused(self, cause: str, *arguments: Argument) -> None:
        before = self.state()
        self.assertRegex(self.cli(*arguments, status=1), cause)
        self.assert_state(before)

    def assert_draws(self, how: str = "with", game: Optional[Path] = None) -> None:
        result = self.prefix.start(game or self.game).wait()
        self.assertRegex(result.output, f"DREW {how} d3dloss on {RENDERER}")
        self.assertEqual(result.status, 0, result.output)

    def start_game(self, game: Optional[Path] = None, env: Environment = None) -> Process:
        process = self.prefix.start(game or self.game, "recover", env=env)
        self.addCleanup(process.stop)
        process.await_waiting()
        return process

    def assert_recovered(self, process: Process, reason: str = RESET) -> str:
        result = process.wait()
        self.assertRegex(result.output, f"(?s)REMOVED {reason}.*RECOVERED")
        self.assertEqual(result.status, 0, result.output)
        return result.output

    def assert_recovers(self, game: Optional[Path] = None, env: Environment = None) -> str:
        process = self.start_game(game, env)
        self.assertRegex(self.cli("list"), f"on {RENDERER}, .*: healthy, watched")
        self.assertIn("Removed 1 device ", self.cli("trigger"))
        return self.assert_recovered(process)
