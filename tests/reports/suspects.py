"""What the log, the report and "d3dloss report" say with D3DLOSS_DRED=1."""

import json
import subprocess

import tap
from sandbox import BUILD, DRIVER, HAS_D3D12, Sandbox
from subject import SubjectTest


class Suspects(SubjectTest):
    def run_case(self, program, case, **env):
        if not HAS_D3D12:
            self.skipTest("DXVK has no Direct3D 12 without vkd3d-proton")
        sandbox = self.enterContext(Sandbox(BUILD / f"tests/contract/{program}_test.exe"))
        log = self.run_subject(case, sandbox, API="d3d12", D3DLOSS_DRED="1", LP_NUM_THREADS="1",
                               D3DLOSS_LOG_PATH=str(sandbox.folder), **env).output
        [file] = sandbox.folder.glob("*.json")
        words = subprocess.run([BUILD.parent / "dist/d3dloss", "report", file], text=True,
                               capture_output=True, check=True).stdout
        return log, json.loads(file.read_text(encoding="utf-8"))["dred"], words

    def hang(self, case):
        return self.run_case("breadcrumbs", case, D3DLOSS_HANG_TIMEOUT="1500")

    if DRIVER == "lavapipe":
        def test_all_three_name_the_list_its_events_and_its_operation(self):
            log, dred, words = self.hang(
                "the_count_names_a_dispatch_that_never_ends_and_outlives_its_list")
            [suspect] = dred["suspects"]
            self.assert_has(suspect, list="Shadow pass é", queue="Main", events=["Cascade 2"],
                            operation="Dispatch", first=5, last=5, count=8)
            self.assertEqual(dred["not_begun"], 1)
            self.assertEqual([tuple(item.values()) for item in suspect["around"]], [
                (2, "BeginEvent", "Cascade 2"), (3, "Dispatch", None), (4, "SetMarker", "Here"),
                (5, "Dispatch", None), (6, "Dispatch", None), (7, "EndEvent", None)])
            for text in (log, words):
                self.assertIn("list 'Shadow pass é' on queue 'Main', inside 'Cascade 2', "
                              "at operation 5 of 8 (Dispatch)\n", text)
                self.assertRegex(text, r"4 SetMarker 'Here'\n.*> 5 Dispatch\n")

        def test_a_draw_is_given_as_the_range_that_was_observed(self):
            log, dred, words = self.hang("a_draw_is_placed_to_the_draws_between_two_events")
            self.assert_has(dred["suspects"][0], list=None, events=["Trees"], first=3, last=4)
            for text in (log, words):
                self.assertIn("(DrawInstanced) or one up to 4", text)

        def test_with_markers_only_the_place_is_after_the_last_one(self):
            log, dred, words = self.hang(
                "with_markers_only_nothing_else_counts_and_without_contexts_there_is_no_text")
            self.assertEqual(dred["breadcrumbs"], "markers")
            for text in (log, words):
                self.assertIn("inside 'second', after operation 3 of 5 (BeginEvent)", text)

    if DRIVER == "radv":
        def test_all_three_name_the_resource_at_the_fault(self):
            log, dred, words = self.run_case(
                "page_faults", "a_fault_names_the_freed_resource_that_had_its_address",
                KIND="texture")
            self.assertEqual(dred["objects"],
                             [{"type": "resource", "freed": True, "name": "Terrain"}])
            for text in (log, words):
                self.assertIn("resource 'Terrain', freed", text)
                self.assertRegex(text, "[nN]o command list was seen to be running")

    def test_without_the_setting_the_report_has_null(self):
        self.assertIsNone(self.report_of(HOW="api")["dred"])


tap.main()
