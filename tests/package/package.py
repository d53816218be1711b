"""The release archive, and each way for a developer to build against d3dloss."""

import functools
import json
import os
import re
import shutil
import struct
import subprocess
import tarfile
import unittest
from pathlib import Path

import tap
from binaries import FRONTS, exports, imports
from release import SOURCE, archive, scratch_folder, tool, unpacked
from sandbox import BUILD, OUR_DLLS, Result, Sandbox

TRIPLETS = {"x64": "x86_64-w64-mingw32", "x32": "i686-w64-mingw32"}
PROGRAMS = (*OUR_DLLS, "d3dloss.exe")
LIBRARIES = ("d3dloss", *FRONTS)
GAME = SOURCE / "tests/install/game.c"
VERSION = json.loads((BUILD / "meson-info/intro-projectinfo.json").read_text())["version"]
NO_OVERRIDES = {"WINEDLLOVERRIDES": "mscoree,mshtml,winemenubuilder.exe,winedbg.exe="}


@functools.cache
def second_checkout() -> Path:
    """A git repository of the working tree as it is, with the date of its last commit."""
    folder = scratch_folder() / "elsewhere"
    listing = tool("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", cwd=SOURCE)
    for name in listing.split("\0"):
        if (SOURCE / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(SOURCE / name, folder / name)
    tool("git", "init", "-q", cwd=folder)
    tool("git", "add", ".", cwd=folder)
    tool("git", "-c", "user.name=test", "-c", "user.email=test@example.invalid", "commit", "-qm.",
         cwd=folder,
         env={"GIT_COMMITTER_DATE": tool("git", "log", "-1", "--format=%cI", cwd=SOURCE).strip()})
    return folder


def run_beside(exe: Path, *dlls: Path) -> Result:
    with Sandbox(exe, ()) as sandbox:
        for dll in dlls:
            shutil.copy(dll, sandbox.folder)
        return sandbox.run(env=NO_OVERRIDES)


def can_run_32_bit_code() -> bool:
    program = scratch_folder() / "exit"
    program.with_suffix(".s").write_text(".globl _start\n_start: mov $1, %eax\n"
                                         "xor %ebx, %ebx\nint $0x80\n")
    tool("gcc", "-m32", "-nostdlib", "-static", program.with_suffix(".s"), "-o", program)
    try:
        return subprocess.run([program], check=False).returncode == 0
    except OSError:
        return False


class Archive(unittest.TestCase):
    def test_the_archive_holds_the_release_and_nothing_else(self) -> None:
        expected = {"README.md", "LICENSE", "include/d3dloss.h", "d3dloss", "licenses/jansson",
                    "licenses/glibc"}
        for arch in TRIPLETS:
            expected |= {f"{arch}/{name}" for name in (*PROGRAMS, "d3dloss-run.exe")}
            expected |= {f"lib/{arch}/{name}.lib" for name in LIBRARIES}
            expected.add(f"lib/{arch}/pkgconfig/d3dloss.pc")
        with tarfile.open(archive()) as tar:
            self.assertEqual({member.name for member in tar if not member.isdir()},
                             {f"d3dloss-{VERSION}/{name}" for name in expected})

    @unittest.skipIf("TEST_CI" in os.environ, "it builds everything again; --all runs it")
    def test_another_checkout_gives_the_same_bytes(self) -> None:
        ours, folder = archive(), second_checkout()
        theirs = tool("sh", "-c", "umask 077 && scripts/package", cwd=folder,
                      env={"D3DLOSS_BUILD": str(folder / "build"), "TZ": "Asia/Tokyo"}).strip()
        with tarfile.open(ours) as a, tarfile.open(theirs) as b:
            self.assertEqual([member.name for member in a if member.isfile() and
                              a.extractfile(member).read() != b.extractfile(member.name).read()], [])
        self.assertTrue(ours.read_bytes() == Path(theirs).read_bytes())

    def test_every_program_and_the_header_carry_the_version(self) -> None:
        numbers = [int(part) for part in VERSION.split(".")]
        fixed = struct.pack("<II4H", 0xfeef04bd, 0x10000, numbers[1], numbers[0], 0, numbers[2])
        for arch, triplet in TRIPLETS.items():
            for name in PROGRAMS:
                path = unpacked() / arch / name
                resources = tool(f"{triplet}-windres", "-J", "coff", "-O", "rc", path)
                self.assertIn(f'"FileVersion", "{VERSION}"', resources)
                self.assertIn(f'"OriginalFilename", "{name}"', resources)
                self.assertTrue(fixed in path.read_bytes(), path)
        header = (unpacked() / "include/d3dloss.h").read_text()
        self.assertEqual(re.findall(r"#define D3DLOSS_VERSION_\w+ (\d+)", header), VERSION.split("."))

    def test_the_programs_import_only_system_dlls_and_the_core(self) -> None:
        system = {"kernel32.dll", "ntdll.dll", "msvcrt.dll", "user32.dll", "advapi32.dll"}
        for arch in TRIPLETS:
            folder = unpacked() / arch
            for name in ("d3dloss.dll", "d3dloss.exe"):
                self.assertIn("kernel32.dll", imports(folder / name))
                self.assertEqual(imports(folder / name).keys() - system, set())
            for name in FRONTS:
                imported = imports(folder / f"{name}.dll")
                self.assertEqual(sorted(imported), ["d3dloss.dll", "kernel32.dll"])
                # A game may bring the d3dloss.dll of release 0.1.0, which lacks this.
                self.assertNotIn("d3dloss_attach_front", imported["d3dloss.dll"])
                self.assertLessEqual(imported["d3dloss.dll"], exports(folder / "d3dloss.dll").keys())


class ThirtyTwoBits(unittest.TestCase):
    def test_the_32_bit_dlls_export_what_the_64_bit_ones_do(self) -> None:
        for name in OUR_DLLS:
            narrow, wide = (exports(unpacked() / arch / name) for arch in ("x32", "x64"))
            self.assertTrue(wide)
            self.assertEqual(narrow.keys(), wide.keys())
            if name != "d3dloss.dll":
                self.assertEqual(narrow, wide)

    def test_the_stdcall_sizes_are_those_of_the_headers_prototypes(self) -> None:
        """The compiler puts the size into the name of each function that a header declares."""
        folder = scratch_folder()
        compiler = (f"{TRIPLETS['x32']}-gcc", "-I", unpacked() / "include",
                    "-isystem", BUILD / "system-headers")
        headers = "".join(f"#include <{name}.h>\n" for name in (
            "windows", "directx/d3d12", "d3d11_4", "d3d11on12", "dxgi1_6", "d3dloss"))
        (folder / "all.c").write_text(headers)
        declared = set(re.findall(r"(\w+) *\(", tool(*compiler, "-E", folder / "all.c")))
        names = declared & exports(unpacked() / "x32/d3dloss.dll").keys()
        self.assertGreaterEqual(len(names), 15)
        (folder / "all.c").write_text(f"{headers}void *const all[] = {{{', '.join(names)}}};\n")
        tool(*compiler, "-c", "all.c", cwd=folder)
        wanted = set(tool("llvm-nm", "-uj", folder / "all.o").split())
        self.assertEqual(len([symbol for symbol in wanted if "@" in symbol]), len(names))
        offered = tool("llvm-nm", "--defined-only", "-j", unpacked() / "lib/x32/d3dloss.lib")
        self.assertEqual(wanted - set(offered.split()), set())

    def test_a_32_bit_game_draws(self) -> None:
        if not can_run_32_bit_code():
            self.skipTest("this kernel runs no 32-bit programs")
        if not Path(os.environ["WINEPREFIX"], "drive_c/windows/syswow64/dxgi.dll").exists():
            self.skipTest("this Wine has no 32-bit support")
        game = scratch_folder() / "game.exe"
        tool(f"{TRIPLETS['x32']}-gcc", GAME, "-L", unpacked() / "lib/x32", "-ld3dloss", "-o", game)
        self.assertIn("DREW with d3dloss", run_beside(game, unpacked() / "x32/d3dloss.dll").output)


class Linking(unittest.TestCase):
    def assert_game_draws(self, game: Path, core: Path) -> None:
        self.assertEqual(imports(game).keys() & OUR_DLLS, {"d3dloss.dll"})
        result = run_beside(game, core)
        self.assertIn("DREW with d3dloss", result.output)
        self.assertEqual(result.status, 0, result.output)

    def build_with_pkg_config(self, arch: str, folder: Path) -> Path:
        game = scratch_folder() / "game.exe"
        flags = tool("pkg-config", "--cflags", "--libs", f"d3dloss = {VERSION}",
                     env={"PKG_CONFIG_LIBDIR": str(folder)})
        tool(f"{TRIPLETS[arch]}-gcc", "-DCOBJMACROS=", "-include", "initguid.h", "-include",
             "d3dloss.h", GAME, *flags.split(), "-o", game)
        return game

    def test_a_game_builds_with_the_archives_pkg_config_files(self) -> None:
        games = {arch: self.build_with_pkg_config(arch, unpacked() / "lib" / arch / "pkgconfig")
                 for arch in TRIPLETS}
        self.assertEqual(imports(games["x32"])["d3dloss.dll"], imports(games["x64"])["d3dloss.dll"])
        self.assert_game_draws(games["x64"], unpacked() / "x64/d3dloss.dll")

    def test_both_linkers_take_every_import_library(self) -> None:
        folder = scratch_folder()
        for arch, triplet in TRIPLETS.items():
            (folder / "empty.c").write_text("int start(void) { return 0; }\n")
            tool(f"{triplet}-gcc", "-c", "empty.c", cwd=folder)
            for name in LIBRARIES:
                library = unpacked() / "lib" / arch / f"{name}.lib"
                symbols = re.findall(r"^__imp_\S+", tool("llvm-nm", "-j", library), re.MULTILINE)
                tool("lld-link", "/entry:start", "/subsystem:console", "/safeseh:no", "/out:lld.exe",
                     "empty.o", library, *(f"/include:{symbol}" for symbol in symbols), cwd=folder)
                tool(f"{triplet}-gcc", "-nostdlib", "empty.o", "-o", "gnu.exe",
                     *(f"-u{symbol}" for symbol in symbols), "-L", library.parent, f"-l{name}",
                     cwd=folder)
                expected = exports(unpacked() / arch / f"{name}.dll").keys() - {"d3dloss_front"}
                for program in ("lld.exe", "gnu.exe"):
                    self.assertEqual(imports(folder / program), {f"{name}.dll": expected})

    def test_a_cpp_program_linked_by_lld_link_removes_its_device(self) -> None:
        folder = scratch_folder()
        tool("clang++", f"--target={TRIPLETS['x64']}", "-Wall", "-Wextra", "-Werror", "-c",
             "-fno-exceptions", "-I", unpacked() / "include", Path(__file__).parent / "user.cpp",
             "-o", "user.o", cwd=folder)
        kernel32 = tool(f"{TRIPLETS['x64']}-gcc", "-print-file-name=libkernel32.a").strip()
        tool("lld-link", "/entry:start", "/subsystem:console", "user.o", kernel32,
             unpacked() / "lib/x64/d3dloss.lib", cwd=folder)
        result = run_beside(folder / "user.exe", unpacked() / "x64/d3dloss.dll")
        self.assertEqual(result.status, 0, result.output)

    def test_a_game_builds_with_the_subproject_and_against_its_installation(self) -> None:
        folder = scratch_folder()
        (folder / "subprojects").mkdir()
        (folder / "subprojects/d3dloss.wrap").write_text(
            f"[wrap-git]\nurl = {second_checkout().as_uri()}\nrevision = HEAD\n\n"
            "[provide]\ndependency_names = d3dloss\n")
        (folder / "meson.build").write_text(
            "project('game', 'c')\n"
            "executable('game', 'game.c', dependencies: dependency('d3dloss'), install: true)\n")
        shutil.copy(GAME, folder)
        tool("meson", "setup", "build", "--cross-file", SOURCE / "cross/x64.ini",
             "--buildtype=plain", "--prefix", folder / "usr", cwd=folder)
        tool("meson", "install", "-C", "build", cwd=folder)
        for name in PROGRAMS:
            self.assertTrue((folder / "usr/bin" / name).is_file(), name)
        for game in (folder / "usr/bin/game.exe",
                     self.build_with_pkg_config("x64", folder / "usr/lib/pkgconfig")):
            self.assert_game_draws(game, folder / "usr/bin/d3dloss.dll")


tap.main()
