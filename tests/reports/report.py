"""The loss report. The subject kills itself the moment that it can see the removal."""

import unittest
from datetime import datetime, timezone

import tap
from sandbox import BACKEND, DRIVER, IS_DXVK
from subject import VULKAN_APIS, SubjectTest


@unittest.skipIf(DRIVER != "lavapipe", "these reports are of the layer's imitated drivers")
class Report(SubjectTest):
    def test_an_idle_loss_is_reported_whole(self):
        for api in VULKAN_APIS:
            report = self.report_of(API=api, HOW="idle", name="jeu d'été & co.exe")
            backend = {("d3d11", True): "DXVK", ("d3d11", False): "wined3d",
                       ("d3d12", True): "vkd3d-proton", ("d3d12", False): "vkd3d"}
            self.assert_has(
                report, format=1, program="jeu d'été & co.exe", removal=1, api=api.upper(),
                backend=backend[api, IS_DXVK], reason="DXGI_ERROR_DEVICE_RESET",
                reason_code="0x887a0007", cause="probe", call="vkWaitForFences", frames=3,
                listeners=int(api == "d3d11"), pci_id="10005:0000", fault=None)
            self.assertIn("llvmpipe", report["adapter"])
            self.assertIn("Mesa", report["driver"])
            # Wine's swap chain has a fence of its own.
            self.assertIn(report["fences"], (0,) if api == "d3d11" else (2, 3))
            self.assertEqual({queue["in_flight"] for queue in report["queues"]}, {0})
            age = datetime.now(timezone.utc) - datetime.fromisoformat(report["time"])
            self.assertTrue(0 <= age.total_seconds() < 60, age)

    def test_work_in_flight_is_counted_with_its_age(self):
        report = self.report_of(HOW="busy")
        self.assert_has(report, reason="DXGI_ERROR_DEVICE_HUNG")
        [queue] = [queue for queue in report["queues"] if queue["in_flight"]]
        self.assertTrue(250 <= queue["newest_ms"] <= queue["oldest_ms"] < 60000, queue)

    def test_the_vulkan_call_is_named(self):
        report = self.report_of(HOW="submit", DRIVER="silent", D3DLOSS_HEARTBEAT="0")
        self.assertIn((report["cause"], report["call"]), [
            ("vulkan-call", "vkQueueSubmit"), ("vulkan-call", "vkQueueSubmit2")])

    def test_the_heartbeat_is_named(self):
        self.assert_has(self.report_of(HOW="idle", DRIVER="silent"),
                        cause="heartbeat", call="vkQueueSubmit")

    def assert_times_out(self, **env):
        report = self.report_of(D3DLOSS_HANG_TIMEOUT="1000", **env)
        self.assert_has(report, cause="timeout", call=None, reason="DXGI_ERROR_DEVICE_HUNG")
        queue = max(report["queues"], key=lambda queue: queue["oldest_ms"])
        self.assertGreaterEqual(queue["oldest_ms"], 1000)
        self.assertLessEqual(queue["newest_ms"], queue["oldest_ms"])
        self.assertGreater(queue["in_flight"], 0)

    def test_the_timeout_is_named(self):
        self.assert_times_out(HOW="timeout")

    def test_a_timeout_shows_the_stuck_submit_even_if_it_has_no_commands(self):
        self.assert_times_out(HOW="heartbeat-hangs")
        if "d3d12" in VULKAN_APIS:
            self.assert_times_out(HOW="signal-hangs", API="d3d12")

    def test_a_forced_removal_is_named(self):
        self.assert_has(self.report_of(HOW="api", API="d3d11", FAULT="offered"), cause="api",
                        reason="DXGI_ERROR_DRIVER_INTERNAL_ERROR", fault=None)
        self.assert_has(self.report_of(HOW="remove-after", D3DLOSS_REMOVE_AFTER="4"),
                        cause="remove-after", frames=3)

    def test_remove_device_is_named(self):
        self.assert_has(self.report_of(HOW="remove-device", API="d3d12"), cause="remove-device",
                        reason="DXGI_ERROR_DEVICE_REMOVED")

    def test_the_drivers_fault_is_included_and_stays_text(self):
        for api in VULKAN_APIS:
            self.assertEqual(self.report_of(HOW="busy", API=api, FAULT="offered")["fault"], {
                "description": 'page "fault"\nin C:\\shader é \ufffd\x1b',
                "addresses": [{"type": "invalid write", "address": "0xffff8000deadb000",
                               "precision": "0x1000"}],
                "vendor": [{"code": "0x2a", "data": "0xfedcba9876543210",
                            "description": "ring\ttimeout"}]})
            self.assertEqual([line.split("d3dloss: ")[1] for line in self.result.log_lines()[5:]], [
                r'  fault: page "fault"\u000ain C:\shader é \ufffd\u001b',
                "  fault address 0xffff8000deadb000, within 0x1000: invalid write",
                r"  vendor code 0x2a, data 0xfedcba9876543210: ring\u0009timeout"])

    def test_a_fault_with_many_items_overwrites_nothing(self):
        fault = self.report_of(HOW="busy", FAULT="offered", MORE_ITEMS="40")["fault"]
        count = 1 if BACKEND.endswith("-x32") else 16
        self.assertEqual([int(item["code"], 16) for item in fault["vendor"]],
                         list(range(0x2a, 0x2a + count)))
        self.assertEqual(len(fault["addresses"]), count)

    def test_a_device_that_fails_with_the_fault_extension_is_made_without(self):
        self.assert_has(self.report_of(HOW="busy", FAULT="refused"), fault=None)


tap.main()
