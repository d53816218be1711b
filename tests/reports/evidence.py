"""The reason of a real loss, and what the report says that it rests on."""

import json

import tap
from sandbox import DRIVER
from subject import VULKAN_APIS, SubjectTest


class Evidence(SubjectTest):
    def assert_blames(self, report, reason, kind, certain):
        evidence = report["evidence"]
        self.assertEqual((report["reason"], evidence["kind"], evidence["certain"]),
                         ("DXGI_ERROR_DEVICE_" + reason, kind, certain))
        self.assertEqual("only the kernel's log can tell" in evidence["text"], not certain)
        self.assertIn(evidence["text"], self.result.output)

    def test_a_stall_is_a_hang_that_may_be_another_programs(self):
        for api in VULKAN_APIS:
            report = self.report_of(HOW="busy", API=api)
            self.assert_blames(report, "HUNG", "stall", False)
            self.assertGreaterEqual(report["evidence"]["stalled_ms"], 200)

    def test_work_that_had_only_begun_is_not_blamed(self):
        for api in VULKAN_APIS:
            self.assert_blames(self.report_of(HOW="running", API=api), "RESET", "busy", False)

    def test_an_idle_program_is_certainly_innocent_and_has_no_fault(self):
        report = self.report_of(HOW="idle", RESTED="1")
        self.assert_blames(report, "RESET", "idle", True)
        self.assertIsNone(report["fault"])
        self.assertNotIn("fault:", self.result.output)

    def test_a_forced_removal_needs_no_evidence(self):
        self.assertIsNone(self.report_of(HOW="api")["evidence"])

    if DRIVER == "radv":
        def test_a_page_fault_is_a_hang_with_its_address(self):
            for api in VULKAN_APIS:
                report = self.report_of(HOW="page-fault", API=api)
                self.assert_blames(report, "HUNG", "fault", True)
                self.assertEqual(report["fault"]["addresses"], [{
                    "type": "invalid write", "address": "0xffff8001dead0000",
                    "precision": "0x1000"}])

        def test_the_fault_of_an_earlier_device_is_not_held_against_the_next(self):
            sandbox = self.sandbox()
            self.run_subject("fault_then_reset", sandbox, D3DLOSS_LOG_PATH=str(sandbox.folder))
            [file] = sandbox.folder.glob("*-2.json")
            report = json.loads(file.read_text(encoding="utf-8"))
            self.assertEqual((report["reason"], report["fault"]), ("DXGI_ERROR_DEVICE_RESET", None))

    if DRIVER == "nvk":
        def test_a_page_fault_that_the_driver_keeps_quiet_is_reported_as_uncertain(self):
            self.assert_blames(self.report_of(HOW="page-fault"), "RESET", "busy", False)


tap.main()
