"""Usage: run_native.py PROGRAM. Runs each case of a sanitized program in a process of its own."""

import functools
import os
import subprocess
import sys
from pathlib import Path

from tap import Reporter

SANITIZER_OPTIONS = {
    "ASAN_OPTIONS": "detect_leaks=1:detect_stack_use_after_return=1",
    "TSAN_OPTIONS": "halt_on_error=1:atexit_sleep_ms=0",
    "UBSAN_OPTIONS": "print_stacktrace=1",
}


@functools.cache
def launcher() -> list[str]:
    """GCC 12's sanitizers crash at random under the wide address randomisation of newer kernels."""
    command = ["setarch", os.uname().machine, "--addr-no-randomize"]
    allowed = subprocess.run([*command, "true"], capture_output=True, check=False).returncode == 0
    return command if allowed else []


def run(program: str | Path, *arguments: str | bytes) -> subprocess.CompletedProcess:
    """A program that is stuck gives up by itself; this timeout is for one that spins."""
    return subprocess.run([*launcher(), Path(program).resolve(), *arguments], capture_output=True,
                          env=SANITIZER_OPTIONS | dict(os.environ), timeout=600, check=False)


def main() -> None:
    program = Path(sys.argv[1])
    reporter = Reporter(program.name)
    listing = run(program)
    if listing.returncode or not listing.stdout:
        sys.exit(f"{program} lists no cases:\n{listing.stderr.decode(errors='replace')}")
    for name in filter(reporter.is_selected, listing.stdout.decode().split()):
        result = run(program, name)
        lines = result.stderr.decode(errors="replace").splitlines()
        notes = [line for line in lines if line.startswith("# ")]
        for note in notes:
            print(note)
        if result.returncode:
            # The reporter keeps only the last lines, and a sanitizer says the most in its first.
            print(*lines, sep="\n", file=sys.stderr)
            reporter.add(name, "failed", "\n".join([*notes, f"Exit status {result.returncode}."]))
        else:
            reporter.add(name, "passed")
    reporter.finish()


if __name__ == "__main__":
    main()
