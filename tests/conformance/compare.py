"""Usage: compare.py WINE-SOURCE SUITE... Runs Wine's tests bare and with d3dloss."""

import re
import sys
import time
from pathlib import Path

from sandbox import BACKEND, OUR_DLLS, Sandbox
from suites import build

# A test's failed checks, by their lines, and how it ended if that was not well.
Outcome = frozenset[str]

ENVIRONMENT = {"VK_INSTANCE_LAYERS": "", "WINETEST_PLATFORM": "wine", "WINEDEBUG": "-all"}
SILENCE_S = 120
RETRIES = 3


def run_from(exe: Path, bare: bool, first: int, last: int) -> dict[int, Outcome]:
    """Runs tests in one process, up to the last or to the first that ends or hangs it."""
    with Sandbox(exe, () if bare else OUR_DLLS) as sandbox:
        sandbox.start(exe.stem.removesuffix("_test"), "--single",
                      env={**ENVIRONMENT, "FIRST_TEST": str(first), "LAST_TEST": str(last)})
        begun, deadline = 0, time.monotonic() + SILENCE_S
        while sandbox.process and sandbox.process.poll() is None and time.monotonic() < deadline:
            time.sleep(0.2)
            if (count := sandbox.output().count("\nBEGIN ")) > begun:
                begun, deadline = count, time.monotonic() + SILENCE_S
        result = sandbox.wait(0)
    _, *parts = re.split(r"^BEGIN (\d+)", result.output, flags=re.MULTILINE)
    outcomes = {int(number): set(re.findall(r"\.c:(\d+): Test (?:failed|succeeded inside)", text))
                for number, text in zip(parts[::2], parts[1::2])}
    if " tests executed " in result.output:
        return {number: frozenset(outcomes.get(number, ["not run"]))
                for number in range(first, last + 1)}
    ending = "a hang" if result.status is None else "a crash"
    outcomes.setdefault(max(outcomes, default=first), set()).add(ending)
    return {number: frozenset(lines) for number, lines in outcomes.items()}


def run_all(exe: Path, bare: bool, count: int) -> list[Outcome]:
    outcomes: dict[int, Outcome] = {}
    while len(outcomes) < count:
        outcomes.update(run_from(exe, bare, len(outcomes), count - 1))
    return [outcomes[number] for number in range(count)]


def lasting_difference(exe: Path, number: int) -> tuple[Outcome, Outcome]:
    """What fails every time that the test runs alone on one side, and never on the other."""
    bare, ours = ([run_from(exe, is_bare, number, number)[number] for _ in range(RETRIES)]
                  for is_bare in (True, False))
    return (frozenset.intersection(*ours).difference(*bare),
            frozenset.intersection(*bare).difference(*ours))


def compare(wine: Path, suite: str) -> bool:
    exe, names = build(wine, suite)
    bare, ours = (run_all(exe, is_bare, len(names)) for is_bare in (True, False))
    new_failures = 0
    for number, name in enumerate(names):
        if bare[number] == ours[number]:
            continue
        added, gone = lasting_difference(exe, number)
        new_failures += bool(added)
        for title, lines in (("NEW FAILURE", added), ("fails only bare", gone)):
            if lines:
                print(f"  {title}: {name}: {', '.join(sorted(lines))}")
        if not added and not gone:
            print(f"  differed once, but not alone: {name}: bare {sorted(bare[number])}, "
                  f"with d3dloss {sorted(ours[number])}")
    ended = sum(bool(outcome & {"a crash", "a hang"}) for outcome in bare)
    print(f"{BACKEND} {suite}: {len(names)} tests, {new_failures} with a new failure. Bare, "
          f"{sum(map(bool, bare))} fail, {ended} of them by a crash or a hang.", flush=True)
    return not new_failures


if __name__ == "__main__":
    results = [compare(Path(sys.argv[1]), suite) for suite in sys.argv[2:]]
    sys.exit(0 if all(results) else 1)
