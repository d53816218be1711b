"""Runs examples/recover.exe while its GPU fails, and prints what it saw and when."""

import re
import sys
import textwrap
import time
from itertools import zip_longest

from sandbox import BUILD, DRIVER, OUR_DLLS, Sandbox

HANG_TIMEOUT_MS = 2000
KERNEL_TIMEOUT_MS = 2000
PATIENCE_S = 4
COLUMN = 64


def strike(sandbox: Sandbox, hang: bool) -> str:
    if DRIVER != "lavapipe":
        sandbox.set_fault("kernel_timeout_ms", 10 * HANG_TIMEOUT_MS if hang else KERNEL_TIMEOUT_MS)
        sandbox.set_fault("kernel_hangs", 1)
        return "a job hangs" + ("" if hang else f"; the kernel kills it in {KERNEL_TIMEOUT_MS} ms")
    sandbox.set_fault("hang_all" if hang else "lose_all", sandbox.get_fault("device_count"))
    return "the GPU hangs" if hang else "the Vulkan device is lost"


def watch(api: str, hang: bool, with_d3dloss: bool) -> tuple[list[str], bool, list[str]]:
    """Gives the timeline, whether the program recovered, and our log."""
    env = {"D3DLOSS_HANG_TIMEOUT": str(HANG_TIMEOUT_MS)} if hang else {}
    with Sandbox(BUILD / "examples" / "recover.exe", OUR_DLLS if with_d3dloss else ()) as sandbox:
        hangs_itself = hang and api == "d3d12" and DRIVER == "lavapipe"
        sandbox.start(api, "--once", *["--hang"] * hangs_itself, env=env)
        if not sandbox.wait_until(lambda: "frames drawn" in sandbox.output()):
            sys.exit(f"The example drew nothing:\n{sandbox.output()}")
        fault_time = time.time()
        fault = "the GPU hangs" if hangs_itself else strike(sandbox, hang)
        result = sandbox.wait(60 if with_d3dloss else PATIENCE_S + 2 * (DRIVER != "lavapipe"))
        end_time = time.time()

    events = [(float(stamp), text.strip())
              for stamp, text in re.findall(r"^(\d+\.\d+) (.*)", result.output, re.MULTILINE)]
    after = [event for event in events if event[0] > fault_time]
    told = [text for _, text in after if "GetDeviceRemovedReason" in text]
    reason = "HUNG" if hang or DRIVER != "lavapipe" else "RESET"
    is_right = bool(told) and told[0].endswith(reason)
    is_right &= not hangs_itself or "DRED: 'Frame', 'Particles', operation 4, Dispatch" in result.output
    recovered = result.status == 0 and is_right and "frames drawn" in after[-1][1]
    if result.status is not None:
        ending = "recovered" if recovered else f"ends with status {result.status}"
    elif after and not told and end_time - after[-1][0] < PATIENCE_S / 2:
        ending, after = "never told; still drawing into nothing", after[-1:]
    else:
        ending = "frozen"
    timeline = [*(event for event in events if event[0] <= fault_time),
                (fault_time, f"** {fault} **"),
                *after, (end_time, ending)]
    lines = [f"{(stamp - fault_time) * 1000:+8.0f} ms  {text}" for stamp, text in timeline]
    return lines, recovered, result.log_lines()


def main() -> int:
    hang = "--hang" in sys.argv
    all_recovered = True
    for api in ("d3d11", "d3d12"):
        ours, recovered, log = watch(api, hang, with_d3dloss=True)
        bare, _, _ = watch(api, hang, with_d3dloss=False)
        setting = f", D3DLOSS_HANG_TIMEOUT={HANG_TIMEOUT_MS}" if hang else ""
        print(f"\n{api.upper() + ' with d3dloss' + setting:{COLUMN}}{api.upper()} without")
        for left, right in zip_longest(ours, bare, fillvalue=""):
            print(f"{left:{COLUMN}}{right}".rstrip())
        for line in log:
            print(textwrap.fill(line.split("d3dloss: ", 1)[1], 110, initial_indent="  log: ",
                                subsequent_indent="           "))
        all_recovered &= recovered
    print("\nBoth recovered." if all_recovered else "\nRecovery FAILED.")
    return 0 if all_recovered else 1


if __name__ == "__main__":
    sys.exit(main())
