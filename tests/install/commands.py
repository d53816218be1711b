"""The tests of d3dloss.exe. What does not depend on the backend runs on one only."""

import re
import sys
import unittest
from pathlib import Path

import tap
from sandbox import BACKEND, BUILD, DRIVER, HAS_D3D12, IS_DXVK, Result, Sandbox

sys.path.append(str(Path(__file__).parent.parent / "package"))

if BACKEND in ("wine-vk", "dxvk"):
    from scenarios import Chaining, Scenarios
if BACKEND == "dxvk":
    from scenarios import DxvkBesideTheGame
if BACKEND == "wine-vk":
    from bad_input import BadInput
    from changes import Interruption, LaterChanges
    from faults import Doctor, Trigger


class EveryBackend(unittest.TestCase):
    """These share the prefix with other tests, so they install nothing and trigger by id."""

    def cli(self, *arguments: str) -> Result:
        with Sandbox(BUILD / "src/cli/d3dloss.exe", ()) as sandbox:
            return sandbox.run(*arguments)

    def trigger_busy_program(self, api: str) -> None:
        with Sandbox(BUILD / "tests/install/busy.exe") as game:
            game.start("a_triggered_program_recovers", env={"API": api})
            pattern = re.compile(r"WAITING (\d+)\.")
            self.assertTrue(game.wait_until(lambda: pattern.search(game.output())), game.output())
            trigger = self.cli("trigger", "--pid", pattern.findall(game.output())[0],
                               "--reason", "hung")
            self.assertIn("Removed 1 device with DXGI_ERROR_DEVICE_HUNG", trigger.output)
            self.assertEqual(trigger.status, 0)
            result = game.wait()
            self.assertEqual(result.status, 0, result.output)

    def test_trigger_removes_a_d3d11_device_with_work_in_flight(self) -> None:
        self.trigger_busy_program("d3d11")

    if HAS_D3D12:
        def test_trigger_removes_a_d3d12_device_with_work_in_flight(self) -> None:
            self.trigger_busy_program("d3d12")

    def test_doctor_names_the_backend_and_forces_a_removal(self) -> None:
        with Sandbox(BUILD / "tests/install/game.exe") as game:
            report = self.cli("doctor", "--game", str(game.exe))
        self.assertRegex(report.output, "backend +" + ("DXVK" if IS_DXVK else "wined3d"))
        self.assertEqual(report.output.count("forced removal  works"), 1 + HAS_D3D12, report.output)
        if BACKEND.endswith("-gl"):
            self.assertRegex(report.output, "OpenGL.*\n  Fix: .*renderer=vulkan")
            self.assertEqual(report.status, 4, report.output)
        else:
            self.assertRegex(report.output, {"lavapipe": "adapter +llvmpipe.*\n  driver +llvmpipe",
                                             "radv": "driver +radv", "nvk": "driver +NVK"}[DRIVER])
            self.assertEqual(report.status, 0, report.output)


tap.main()
