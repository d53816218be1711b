"""Usage: run_cases.py PROGRAM. Runs each cmocka case of a test program in a process of its own.

Besides what the program reads, a case's environment may hold TIMEOUT, in seconds; DRIVEN_BY, which
leaves it to the Python test of that name; and ONLY_ON, a list with commas of what the backend must
be: dxvk, lavapipe, radv, nvk, or kernel for either of those two. With "full" in it, the case runs
only with --full.
"""

import itertools
import os
import re
import sys
from pathlib import Path
from typing import Iterator

from sandbox import DRIVER, EXIT_SKIPPED, IS_DXVK, OUR_DLLS, Result, Sandbox
from tap import Reporter

TRAITS = {DRIVER, "dxvk" if IS_DXVK else "wine", "lavapipe" if DRIVER == "lavapipe" else "kernel"}
TRAITS |= {"full"} if "TEST_FULL" in os.environ else set()


def list_cases(exe: Path) -> Iterator[tuple[str, str, dict[str, str]]]:
    """Gives the title, the name and the environment of each variant of each case."""
    with Sandbox(exe) as sandbox:
        listing = sandbox.run()
    cases = re.findall(r"^CASE (\w+)(.*)", listing.output, re.MULTILINE)
    if listing.status != 0 or not cases:
        sys.exit(f"{exe} lists no cases:\n{listing.output}")
    for name, environment in reversed(cases):
        choices = {key: values.split("|")
                   for key, values in (item.split("=", 1) for item in environment.split())}
        # The kinds of driver are the layer's imitations. A real one is only itself.
        if DRIVER != "lavapipe" and "DRIVER" in choices:
            choices["DRIVER"] = [DRIVER] + [way for way in choices["DRIVER"] if way == "forced"]
        for values in itertools.product(*choices.values()):
            env = dict(zip(choices, values))
            variant = ", ".join(value for key, value in env.items() if len(choices[key]) > 1)
            yield name + (f" ({variant})" if variant else ""), name, env


def run_case(exe: Path, name: str, env: dict[str, str], bare: bool = False) -> Result:
    with Sandbox(exe, () if bare else OUR_DLLS) as sandbox:
        timeout = float(env.get("TIMEOUT", 60)) * (20 if "TEST_FULL" in os.environ else 1)
        return sandbox.run(name, env=env, timeout=timeout)


def skip_reason(result: Result) -> str:
    match = re.search(r"^SKIP (.*)", result.output, re.MULTILINE)
    return match[1].strip() if match and result.status == EXIT_SKIPPED else ""


def main() -> None:
    exe = Path(sys.argv[1]).resolve()
    reporter = Reporter(exe.stem)
    for title, name, env in list_cases(exe):
        if ("DRIVEN_BY" in env or not set(env.get("ONLY_ON", DRIVER).split(",")) <= TRAITS
                or not reporter.is_selected(title)):
            continue
        result = run_case(exe, name, env, bare="TEST_BARE" in os.environ)
        if skip_reason(result):
            reporter.add(title, "skipped", skip_reason(result))
        elif result.status == 0 and "[  PASSED  ] 1" in result.output:
            reporter.add(title, "passed")
            for note in re.findall(r"^NOTE (.*)", result.output, re.MULTILINE):
                print("#", note.strip())
        else:
            ending = "It hung." if result.status is None else f"It exited with {result.status}."
            reporter.add(title, "failed", result.output + ending)
    reporter.finish()


if __name__ == "__main__":
    main()
