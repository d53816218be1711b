"""What can only be seen by comparing two processes, or from outside one."""

import os
import re
import signal
import subprocess
import time
from pathlib import Path

import tap
from run_cases import list_cases, run_case
from sandbox import BACKEND, BUILD, DRIVER
from subject import APIS, VULKAN_APIS, SubjectTest

ADDR_NO_RANDOMIZE = 0x40000
START_BRK = 47  # the number of this field of /proc/PID/stat in proc(5)


class Outside(SubjectTest):
    def test_the_removal_tests_fail_on_the_bare_backend(self):
        # These need no call of d3dloss.dll, so what fails is the backend's answer to the loss.
        names = {"device": "an_idle_program_is_told_once_and_can_start_again",
                 "swapchain": "every_present_and_resize_returns_removed"}
        tried = 0
        for program, wanted in names.items():
            exe = BUILD / "tests" / "contract" / f"{program}_test.exe"
            for title, name, env in list_cases(exe):
                if name == wanted and env["API"] in VULKAN_APIS and "-" not in title \
                        and "stuck" not in title:
                    result = run_case(exe, name, {**env, "TEST_PATIENCE_MS": "500"}, bare=True)
                    self.assertIn("[  FAILED  ] " + name, result.output)
                    tried += 1
        self.assertEqual(tried, len(names) * len(VULKAN_APIS))

    def test_a_process_that_is_stopped_and_continued_has_no_hang_for_that_time(self):
        sandbox = self.sandbox()
        sandbox.start("stopped", env={"API": VULKAN_APIS[0], "D3DLOSS_HANG_TIMEOUT": "2000"})
        self.assertTrue(sandbox.wait_until(lambda: "READY" in sandbox.output()), sandbox.output())
        process = sandbox.get_fault("process")
        os.kill(process, signal.SIGSTOP)
        time.sleep(2.5)
        (sandbox.folder / "continued").touch()
        os.kill(process, signal.SIGCONT)
        result = sandbox.wait()
        self.assertEqual(result.status, 0, result.output)

    def test_the_watcher_of_an_idle_device_that_nobody_waits_on_sleeps(self):
        def wake_ups(bare):
            sandbox = self.sandbox(bare)
            sandbox.start("resting", env={"API": VULKAN_APIS[0]})
            self.assertTrue(sandbox.wait_until(lambda: "READY" in sandbox.output()), sandbox.output())
            threads = Path("/proc", str(sandbox.get_fault("process")), "task")
            counts = []
            for _ in range(2):
                time.sleep(1.5)
                counts.append(sum(
                    int(re.search(r"^voluntary_ctxt_switches:\s*(\d+)", file.read_text(), re.M)[1])
                    for file in threads.glob("*/status")))
            return counts[1] - counts[0]

        self.assertLessEqual(wake_ups(False), wake_ups(True))

    def test_the_heap_of_the_tests_wine_cannot_land_on_the_shared_user_data(self):
        if subprocess.run(["setarch", "--addr-no-randomize", "true"], capture_output=True).returncode:
            self.skipTest("setarch is not allowed here")
        if BACKEND.endswith("-x32"):
            self.skipTest("a 32-bit heap begins far below that page")
        sandbox = self.sandbox()
        sandbox.start("stopped", env={"API": VULKAN_APIS[0]})
        self.assertTrue(sandbox.wait_until(lambda: "READY" in sandbox.output()), sandbox.output())
        process = Path("/proc", str(sandbox.get_fault("process")))
        is_fixed = int((process / "personality").read_text(), 16) & ADDR_NO_RANDOMIZE
        heap = int((process / "stat").read_text().rpartition(")")[2].split()[START_BRK - 3])
        self.assertTrue(is_fixed or heap >> 32, f"The kernel chose {heap:#x} at random.")

    def test_rounds_of_loss_and_recovery_grow_no_more_than_healthy_bare_ones(self):
        rounds = 1000 if "TEST_FULL" in os.environ else 20

        def growth(sandbox, **env):
            # Or glibc keeps a freed block of 16 MB in each of several arenas, with DXVK on radv.
            env["MALLOC_MMAP_THRESHOLD_"] = "131072"
            result = self.run_subject("rounds", sandbox, timeout=60 + rounds, ROUNDS=str(rounds),
                                      D3DLOSS_LOG_PATH=str(sandbox.folder), **env)
            return [int(number) for number in re.search(r"GROWTH (.*)", result.output)[1].split()]

        for api in APIS:
            sandbox = self.sandbox()
            bare, ours = growth(self.sandbox(bare=True), API=api), growth(sandbox, API=api, LOSE="1")
            print(f"# {api}, {rounds} rounds: handles, threads and KiB grew by {ours}; bare {bare}")
            self.assertLessEqual(ours[0], max(bare[0], 0))
            self.assertLessEqual(ours[1], max(bare[1], 0))
            # The C heaps of Wine and Mesa alone swing by megabytes from run to run.
            self.assertLessEqual(ours[2], max(bare[2], 0) * 1.1 + 16384)
            self.assertEqual(len(list(sandbox.folder.glob("*.json"))), 16)
            log = (sandbox.folder / "subject.exe.d3dloss.log").read_text()
            self.assertLess(len(log.splitlines()), 16 * 5 + 9)

    def test_our_vulkan_calls_add_no_validation_message(self):
        if DRIVER != "lavapipe" or BACKEND.endswith("-x32"):
            self.skipTest("the validation layer is run on 64-bit lavapipe")

        def messages(bare, **env):
            output = self.run_subject(
                "validated", self.sandbox(bare), LP_NUM_THREADS="1", VK_LOADER_DEBUG="layer",
                VK_INSTANCE_LAYERS="VK_LAYER_KHRONOS_validation:VK_LAYER_D3DLOSS_fault",
                VK_LAYER_PATH=f"/usr/share/vulkan/explicit_layer.d:{BUILD}/tests/layer",
                **env).output
            # Under the fault layer's lock, it would see no two threads on one queue.
            self.assertRegex(output, r"(?s)<Application>[^<]*<Loader>[^<]*"
                                     r"VK_LAYER_KHRONOS_validation[^<]*VK_LAYER_D3DLOSS_fault")
            return dict(re.findall(r"Validation \w+(?: \w+)?: \[ (\S+) \](.*\n.*)", output))

        for api in VULKAN_APIS:
            bare = messages(True, API=api)
            for timeout, dred in (("0", "0"), ("20000", "1")):
                ours = messages(False, API=api, D3DLOSS_HANG_TIMEOUT=timeout, D3DLOSS_DRED=dred)
                self.assertEqual([f"{name}{text}" for name, text in ours.items()
                                  if name not in bare], [], (api, timeout))

    maxDiff = None


tap.main()
