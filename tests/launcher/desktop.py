"""A player's machine: a home with the unpacked package, a link to it, a prefix and a game."""

import os
import shutil
import signal
import subprocess
import sys
import tempfile
import time
import unittest
import uuid
from pathlib import Path

sys.path += [str(Path(__file__).parent.parent / name) for name in ("package", "install")]

from prefix import QUIET_OVERRIDES, Process, files_in  # noqa: E402
from release import scratch_folder, unpacked  # noqa: E402
from sandbox import BACKEND, BACKEND_DLLS, BUILD, IS_DXVK  # noqa: E402

PROGRAMS = BUILD / "tests/launcher"
RENDERER = "DXVK" if IS_DXVK else "wined3d"
WINE = os.environ.get("WINE", "")
IS_32_BIT = BACKEND.endswith("x32")
SYSTEM = "syswow64" if IS_32_BIT else "system32"
ARGUMENTS = ["plain", "two words", 'a "quoted" \\" one\\', "", "é游戏", "$HOME;&|%PATH%", "--help"]

WORLD = scratch_folder()
HOME = WORLD / "Zoë's home"
COMMAND = HOME / ".local/bin/d3dloss"
COMMAND.parent.mkdir(parents=True)
COMMAND.symlink_to(unpacked() / "d3dloss")


def wait_until(condition, what=lambda: ""):
    deadline = time.monotonic() + 90
    while not condition():
        if time.monotonic() > deadline:
            raise AssertionError(f"It never happened.\n{what()}")
        time.sleep(0.02)


def end_prefix(prefix):
    for option in ("-k", "-w"):
        subprocess.run([os.environ["WINESERVER"], option], check=False,
                       env={**os.environ, "WINEPREFIX": str(prefix)}, stderr=subprocess.DEVNULL)


class DesktopCase(unittest.TestCase):
    maxDiff = 3000

    def setUp(self):
        self.root = Path(tempfile.mkdtemp(dir=HOME))
        self.state = self.root / "state"
        self.mark = uuid.uuid4().hex
        self.env = {**{key: value for key, value in os.environ.items()
                       if not key.startswith("D3DLOSS_")},
                    "HOME": str(HOME), "XDG_STATE_HOME": str(self.state), "MARK": self.mark,
                    "WINEDLLOVERRIDES": QUIET_OVERRIDES}
        self.folder = self.root / "common/Mein Spiel é 游戏"
        self.game = self.add("Gäme 'One'.exe")
        self.addCleanup((self.root / "stop").touch)

    def add(self, name, program="player.exe"):
        (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
        return Path(shutil.copy(PROGRAMS / program, self.folder / name))

    def start(self, *command, **env):
        process = Process(list(command), {**self.env, **env}, self.root)
        self.addCleanup(process.stop)
        return process

    def run_command(self, *command, status=0, **env):
        result = self.start(*command, **env).wait()
        self.assertEqual(result.status, status, result.output)
        return result.output.replace("\r\n", "\n")

    def d3dloss(self, *arguments, status=0, **env):
        return self.run_command(COMMAND, *arguments, status=status, **env)

    def await_output(self, process, text, count=1):
        wait_until(lambda: process.output().count(text) >= count or
                   process.popen.poll() is not None, process.output)
        self.assertGreaterEqual(process.output().count(text), count, process.output())

    def play(self, *command, does="recover", **env):
        process = self.start(COMMAND, *command, PLAYER_DOES=does, **env)
        self.await_output(process, "DREW with d3dloss")
        return process

    def stop(self, process):
        (self.root / "stop").touch()
        result = process.wait()
        (self.root / "stop").unlink()
        return result

    def own_processes(self):
        """Those that this case has started, by id, with their names."""
        found = {}
        for folder in Path("/proc").glob("[0-9]*"):
            try:
                if f"MARK={self.mark}".encode() in (folder / "environ").read_bytes():
                    found[int(folder.name)] = (folder / "comm").read_text(errors="replace").strip()
            except OSError:
                pass
        return found

    def cut_power(self):
        """Nothing gets the time to tidy up."""
        for number in (signal.SIGSTOP, signal.SIGKILL):
            for pid in self.own_processes():
                try:
                    os.kill(pid, number)
                except ProcessLookupError:
                    pass
        wait_until(lambda: not self.own_processes())

    def assert_drew(self, output, how="with", renderer=RENDERER):
        self.assertIn(f"DREW {how} d3dloss on {renderer}", output)

    def assert_arguments(self, output):
        self.assertIn("".join(f"ARGUMENT <{word}>\n" for word in ARGUMENTS), output)


class WineCase(DesktopCase):
    """With a prefix that has the backend in it, as winetricks leaves one."""

    prefix = HOME / "Präfix one"
    windows = prefix / "drive_c/windows"
    system = windows / SYSTEM

    @classmethod
    def tearDownClass(cls):
        end_prefix(cls.prefix)

    def setUp(self):
        super().setUp()
        self.env["WINEPREFIX"] = str(self.prefix)
        if not self.prefix.exists():
            self.create_prefix()
        self.boot()
        self.before = self.files()

    def create_prefix(self):
        self.prefix.mkdir()
        self.boot()
        for dll in BACKEND_DLLS.glob("*.dll"):
            shutil.copy(dll, self.system)
            self.run_command(WINE, "reg", "add", r"HKCU\Software\Wine\DllOverrides", "/v", dll.stem,
                             "/d", "native", MARK="")
        self.run_command(WINE, self.game, status=42, MARK="")
        end_prefix(self.prefix)

    def boot(self):
        """A server that stays makes each start quick."""
        if not self.start(os.environ["WINESERVER"], "-p", MARK="").wait().status:
            self.run_command(WINE, "wineboot", MARK="")

    def add(self, *arguments):
        program = super().add(*arguments)
        self.before = self.files()
        return program

    def files(self):
        return {**files_in(self.windows), **files_in(self.folder)}

    def assert_no_trace(self):
        now = self.files()
        self.assertEqual([name for name in {*now, *self.before}
                          if now.get(name) != self.before.get(name)], [])
        self.assertEqual(list(self.state.glob("d3dloss/sessions/*")), [])

    def bare(self, game=None, **env):
        return self.run_command(WINE, game or self.game, status=42, **env)

    def wrapped(self, *words, **env):
        return self.d3dloss(*(words or (WINE, self.game)), status=42, **env)

    def exe(self, *arguments, status=0, package=None):
        return self.run_command(WINE, (package or unpacked()) / "x64/d3dloss.exe", *arguments,
                                status=status)
