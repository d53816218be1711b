"""Builds one of Wine's test programs so that it can start and stop at any of its tests."""

import re
import subprocess
from pathlib import Path

HEADERS = Path("/usr/include/wine/wine")
LIBRARIES = Path("/usr/lib/x86_64-linux-gnu/wine/x86_64-windows")
CALL = re.compile(r"^ +((?:queue|run_on|test)_\w+)(\([^;]*\));", re.MULTILINE)
GATE = """
static int d3dloss_is_due(int number)
{
    if (number < atoi(getenv("FIRST_TEST")) || number > atoi(getenv("LAST_TEST")))
        return 0;
    printf("\\nBEGIN %d\\n", number);
    fflush(stdout);
    return 1;
}
"""


def gate_tests(source: str) -> tuple[str, list[str]]:
    """Gives the source with each test behind a gate, on its old line, and the tests' names."""
    head, body = source.split("\nSTART_TEST(")
    names: list[str] = []

    def gate(call: re.Match[str]) -> str:
        names.append(" ".join((call[1] + call[2]).split()).removeprefix("queue_"))
        drain = "run_queued_tests(); mt_test_count = 0;" if call[1].startswith("queue") else ""
        return f"if (d3dloss_is_due({len(names) - 1})) {{ {call[0]} {drain} }}"

    body = CALL.sub(gate, body)
    return f"{head}\nstatic int d3dloss_is_due(int); START_TEST({body}{GATE}", names


def build(wine: Path, suite: str) -> tuple[Path, list[str]]:
    """Gives the program and the names of its tests."""
    folder = wine / "dlls" / suite / "tests"
    source, names = gate_tests((folder / f"{suite}.c").read_text(encoding="utf-8"))
    gated, exe = wine / f"{suite}.c", wine / f"{suite}_test.exe"
    if exe.exists() and gated.read_text(encoding="utf-8") == source:
        return exe, names
    exe.unlink(missing_ok=True)
    gated.write_text(source, encoding="utf-8")
    imports = re.findall(r"IMPORTS *=(.*)", (folder / "Makefile.in").read_text())[0].split()
    subprocess.run(
        ["x86_64-w64-mingw32-gcc", "-w", "-O1", "-DSTANDALONE", "-D__WINESRC__", "-D_UCRT",
         "-fno-builtin", "-nostdlib", "-nostartfiles", "-Wl,--entry=mainCRTStartup",
         f"-I{HEADERS / 'windows'}", f"-I{HEADERS / 'msvcrt'}", f"-I{wine / 'include'}",
         str(gated), "-o", str(exe), f"-L{LIBRARIES}", *(f"-l{name}" for name in imports),
         "-lwinecrt0", "-lucrtbase", "-lkernel32", "-lntdll", "-lgcc"], check=True)
    return exe, names
