"""Usage: run.py RUNS. Prints the benchmark's tables for the backend of scripts/with-backend."""

import os
import re
import subprocess
import sys
import tempfile
import time
import uuid
from collections import defaultdict
from contextlib import ExitStack
from itertools import permutations
from pathlib import Path
from statistics import median, quantiles
from typing import NamedTuple

from sandbox import BACKEND, BUILD, DRIVER, HAS_D3D12, OUR_DLLS, Result, Sandbox

Samples = dict[str, list[float]]

NO_LAYER = {"VK_INSTANCE_LAYERS": ""}
UNITS = {"ns": 1, "us": 1e3, "ms": 1e6, "MB": 2 ** 20}
IDLE_SECONDS = 20
ORDERS = list(permutations(range(3)))

# The sample, its title and unit, and the target: a ratio, or else a difference in that unit.
COSTS = [
    ("frame11", "D3D11 frame", "us", "1.02 x"),
    ("frame12", "D3D12 frame", "us", "1.02 x"),
    ("fence_value", "GetCompletedValue", "ns", "+3 ns"),
    ("map", "no-overwrite Map and Unmap", "ns", "+3 ns"),
    ("is_current", "IsCurrent", "ns", "+10 ns"),
    ("buffer", "create and release a buffer", "ns", "1.05 x"),
    ("fence", "create and release a fence", "ns", "+500 ns"),
    ("startup", "start-up to the first device", "ms", "+5 ms"),
    ("memory", "resident memory", "MB", "+1 MB"),
]


def sandbox_for(program: str, bare: bool) -> Sandbox:
    return Sandbox(BUILD / "tests" / "bench" / f"{program}.exe", () if bare else OUR_DLLS)


def add_samples(samples: Samples, case: str, result: Result) -> Samples:
    if result.status != 0:
        sys.exit(f"{case} failed:\n{result.output}")
    for name, value in re.findall(r"^SAMPLE (\S+) (\S+)", result.output, re.MULTILINE):
        samples[name].append(float(value))
    return samples


def collect(samples: Samples, program: str, case: str, bare: bool = False, **env: str) -> Samples:
    with sandbox_for(program, bare) as sandbox:
        return add_samples(samples, case, sandbox.run(case, env=env, timeout=300))


def collect_in_turns(sides: list[Samples], run: int, program: str, case: str, **env: str) -> None:
    """The three sides live at once, and take turns from batch to batch; see clock.h. Each batch
    is set against the bare one of its own turn."""
    env = {**env, **NO_LAYER, "ROUND": uuid.uuid4().hex}
    with ExitStack() as stack:
        sandboxes = [stack.enter_context(sandbox_for(program, side != 1)) for side in range(3)]
        for side, sandbox in enumerate(sandboxes):
            sandbox.start(case, env={**env, "SIDE": str(ORDERS[run % len(ORDERS)][side])})
        for sandbox in sandboxes:
            sandbox.process.wait(300)  # without polling, which would disturb them
        batches = [add_samples(defaultdict(list), case, sandbox.wait()) for sandbox in sandboxes]
    for name, bare in batches[0].items():
        for samples, own in zip(sides, batches):
            samples[name].append(median(bare) * median(a / b for a, b in zip(own[name], bare)))


def sample(case: str, **env: str) -> Samples:
    return collect(defaultdict(list), "latency", case, **env)


def show(values: list[float], unit: str) -> str:
    """The median, and half the distance between the quartiles."""
    low, middle, high = (value / UNITS[unit] for value in quantiles(values, n=4))
    return f"{middle:.1f} ± {(high - low) / 2:.1f} {unit}"


def row(*cells: str) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def header(*cells: str) -> None:
    print()
    row(*cells)
    row(*("---" for _ in cells))


def verdict(target: str, is_met: bool) -> str:
    return f"{target}: {'met' if is_met else 'MISSED'}"


def estimate(values: list[float]) -> tuple[float, float]:
    """The median, and half the width of its 95% confidence interval, which goes by ranks."""
    ranked = sorted(values)
    rank = max(round((len(ranked) - 1.96 * len(ranked) ** 0.5) / 2) - 1, 0)
    return median(ranked), (ranked[-1 - rank] - ranked[rank]) / 2


def compare_row(title: str, unit: str, target: str, sides: list[list[float]]) -> None:
    """Each run is set against the bare one of its own turn, since the machine's speed drifts."""
    bare, ours, again = sides
    is_ratio = target.endswith(" x")

    def against_bare(side: list[float]) -> tuple[float, float]:
        return estimate([a / b if is_ratio else (a - b) / UNITS[unit] for a, b in zip(side, bare)])

    form = "{:.3f} ± {:.3f} x" if is_ratio else "{:+.1f} ± {:.1f} " + unit
    (cost, error), limit = against_bare(ours), float(target.split()[0])
    doubt = ", within the error" if abs(cost - limit) < error else ""
    row(title, show(bare, unit), show(ours, unit), form.format(cost, error),
        form.format(*against_bare(again)), verdict(target, cost <= limit) + doubt)


def compare_costs(runs: int) -> None:
    sides: list[Samples] = [defaultdict(list) for _ in range(3)]
    for run in range(runs):
        for api in ("d3d11", "d3d12") if HAS_D3D12 else ("d3d11",):
            collect_in_turns(sides, run, "cost", api, API=api)
        for side in ((run + turn) % 3 for turn in range(3)):
            collect(sides[side], "startup", "startup", bare=side != 1, API="d3d11", **NO_LAYER)

    header("what", "bare", "d3dloss", "d3dloss against bare", "bare against bare", "target")
    for name, title, unit, target in COSTS:
        if name in sides[0]:
            compare_row(title, unit, target, [side[name] for side in sides])


def compare_launches(runs: int) -> None:
    """A game that draws one frame and ends, from the command to its exit."""
    command = [os.environ["WINE"], str(BUILD / "tests/install/game.exe")]
    sides: list[list[float]] = [[], [], []]
    with tempfile.TemporaryDirectory() as state:
        for side in ((run + turn) % 3 for run in range(runs) for turn in range(3)):
            start = time.monotonic_ns()
            subprocess.run([str(BUILD.parent / "dist/d3dloss")] * (side == 1) + command, check=True,
                           env={**os.environ, "XDG_STATE_HOME": state},
                           stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
            sides[side].append(time.monotonic_ns() - start)
    compare_row("a whole run through the Linux command", "ms", "+500 ms", sides)


def read_counters(sandbox: Sandbox) -> tuple[int, int]:
    """The processor time in nanoseconds and the wake-ups of the program in the sandbox."""
    total = [0, 0]
    for process in Path("/proc").glob("[0-9]*"):
        try:
            if (process / "comm").read_text().strip() != sandbox.exe.name \
                    or (process / "cwd").resolve() != sandbox.folder.resolve():
                continue
        except OSError:
            continue
        for thread in (process / "task").iterdir():
            runtime, _, slices = map(int, (thread / "schedstat").read_text().split())
            total = [total[0] + runtime, total[1] + slices]
    if not total[0]:
        sys.exit("The kernel gives no scheduler counters for the program.")
    return total[0], total[1]


class Idle(NamedTuple):
    percent: float  # of a core, in the median second
    wake_ups: int
    ioctls: int


def measure_idle(bare: bool, **env: str) -> Idle:
    with sandbox_for("cost", bare) as sandbox:
        sandbox.start("idle", env={**NO_LAYER, **env})
        if not sandbox.wait_until(lambda: "IDLE" in sandbox.output()):
            sys.exit(sandbox.output())
        time.sleep(0.2)
        times, counters = [], []
        ioctls = sandbox.get_fault("kernel_ioctls")
        for _ in range(IDLE_SECONDS + 1):
            counters.append(read_counters(sandbox))
            times.append(time.monotonic_ns())
            time.sleep(1)
        shares = [100 * (counters[i + 1][0] - counters[i][0]) / (times[i + 1] - times[i])
                  for i in range(IDLE_SECONDS)]
        return Idle(median(shares), counters[-1][1] - counters[0][1],
                    sandbox.get_fault("kernel_ioctls") - ioctls)


def measure_latencies(runs: int) -> None:
    header("what", "measured", "target")
    for api in ("d3d11", "d3d12") if HAS_D3D12 else ("d3d11",):
        samples: Samples = defaultdict(list)
        for _ in range(3):
            collect(samples, "latency", "notification", API=api)
        ratio = median(samples["notification"]) / median(samples["round_trip"])
        row(f"{api.upper()}: from the failing Vulkan call to the listener",
            f"{show(samples['notification'], 'us')}, {ratio:.1f} x the round trip of "
            f"{show(samples['round_trip'], 'us')} ({show(samples['rested_round_trip'], 'us')} "
            "after a pause)", verdict("2 x", ratio <= 2))

    for title, name, limit, samples in (
            ("from the loss to an idle listener", "told", 50, sample("idle_loss", COUNT="30")),
            ("the same if only a submit tells", "told", 1200,
             sample("idle_loss", COUNT="5", DRIVER="submit-only")),
            ("removal past the hang timeout", "late", 250,
             sample("hang", D3DLOSS_HANG_TIMEOUT="500"))):
        worst = max(samples[name]) / 1e6
        row(title, f"{show(samples[name], 'ms')}, at worst {worst:.0f} ms",
            verdict(f"{limit} ms", worst <= limit))

    ours, bare = measure_idle(False).percent, measure_idle(True).percent
    row("idle with a listener", f"{ours:.3f}% of a core; bare {bare:.3f}%",
        verdict("0.2%", ours - bare <= 0.2))
    ours, bare = (measure_idle(is_bare, NO_DEVICE="1").wake_ups for is_bare in (False, True))
    row("idle with no device", f"{ours} wake-ups in {IDLE_SECONDS} s; bare {bare}",
        verdict("none", ours <= bare))

    for api, things, count in (("d3d11", "registrations", 10000), ("d3d12", "fences", 100000)):
        if api == "d3d12" and not HAS_D3D12:
            continue
        few: Samples = defaultdict(list)
        many: Samples = defaultdict(list)
        for _ in range(max(runs // 4, 2)):
            collect(few, "latency", "scale", API=api, COUNT=str(count // 10), **NO_LAYER)
            collect(many, "latency", "scale", API=api, COUNT=str(count), **NO_LAYER)
        for step in ("create", "complete"):
            ratio = median(many[step]) / median(few[step])
            row(f"{step} one of {count:,} {things}",
                f"{show(many[step], 'ns')}, {ratio:.2f} x the cost with a tenth as many",
                verdict("the same, within 1.5 x", ratio <= 1.5))


def compare_draws(runs: int) -> None:
    header("what", "bare", "d3dloss", "d3dloss against bare", "bare against bare", "target")
    for api in ("d3d11", "d3d12") if HAS_D3D12 else ("d3d11",):
        cases = [("", {}, "1.01 x"), (", beside a removed device", {"BESIDE_REMOVED": "1"}, "1.01 x")]
        cases += [(", with DRED", {"D3DLOSS_DRED": "1"}, "1.05 x")] if api == "d3d12" else []
        for title, env, target in cases:
            sides: list[Samples] = [defaultdict(list) for _ in range(3)]
            for run in range(runs):
                collect_in_turns(sides, run, "draws", "draws", API=api, **env)
            compare_row(f"{api.upper()}: 5,000 draws{title}", "us", target,
                        [side["draws"] for side in sides])


def compare_idling() -> None:
    header("what", "measured", "target")
    ours, bare = measure_idle(False, NO_LISTENER="1"), measure_idle(True, NO_LISTENER="1")
    row("idle with no listener", f"{ours.ioctls} ioctls and {ours.wake_ups} wake-ups in "
        f"{IDLE_SECONDS} s; bare {bare.ioctls} and {bare.wake_ups}",
        verdict("none", ours.ioctls <= bare.ioctls and ours.wake_ups <= bare.wake_ups))
    ours = measure_idle(False)
    row("idle with a listener", f"{ours.percent:.3f}% of a core, and {ours.ioctls} ioctls in "
        f"{IDLE_SECONDS} s; bare {bare.percent:.3f}%",
        verdict("0.05%", ours.percent - bare.percent <= 0.05))


def main() -> None:
    runs = int(sys.argv[1])
    print(f"\n## {BACKEND}, {runs} runs a side")
    if DRIVER == "lavapipe":
        compare_costs(runs)
        compare_launches(runs)
        measure_latencies(runs)
    else:
        compare_draws(runs)
        compare_idling()


if __name__ == "__main__":
    main()
