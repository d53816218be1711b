"""The log, and the settings."""

import os

import tap
from run_cases import list_cases, run_case
from sandbox import BUILD, IS_DXVK
from subject import APIS, IS_OPENGL, VULKAN_APIS, SubjectTest


class Log(SubjectTest):
    def test_a_healthy_program_logs_nothing_and_leaves_no_file(self):
        for api in APIS:
            sandbox = self.sandbox()
            folder = sandbox.folder / "logs"
            lines = self.run_subject("healthy", sandbox, API=api,
                                     D3DLOSS_LOG_PATH=str(folder)).log_lines()
            if IS_OPENGL and api == "d3d11":
                self.assertEqual(len(lines), 1)
                self.assertIn("WINE_D3D_CONFIG=renderer=vulkan", lines[0])
            else:
                self.assertEqual(lines, [])
                self.assertFalse(folder.exists())

    def test_a_removal_is_a_short_line_with_details_in_the_output_and_in_the_folder_in_either_form(self):
        for windows_form in (False, True):
            sandbox = self.sandbox()
            folder = sandbox.folder / "my lögs"
            path = "Z:" + str(folder).replace("/", "\\") + "\\" if windows_form else str(folder)
            result = self.run_subject("removed", sandbox, HOW="idle", D3DLOSS_LOG_PATH=path)
            line, *details = self.log_of(result)
            self.assertIn("D3D11 device removed with DXGI_ERROR_DEVICE_RESET: ", line)
            self.assertLess(len(line), 130)
            self.assertRegex(details[0], r":d3dloss:   subject.exe on \w+, ")
            self.assertEqual((folder / "subject.exe.d3dloss.log").read_text().splitlines(),
                             result.log_lines())

    def test_the_level_chooses_what_is_said(self):
        self.assertEqual(
            self.run_subject("removed", HOW="api", D3DLOSS_LOG_LEVEL="none").log_lines(), [])
        lines = self.run_subject("removed", HOW="api", D3DLOSS_LOG_LEVEL="ERROR").log_lines()
        self.assertEqual({line.split(":")[1] for line in lines}, {"err"})
        self.assertRegex(self.run_subject("healthy", D3DLOSS_LOG_LEVEL=" info ").output,
                         r":info:d3dloss: Loaded C:\\windows\\system32\\d3d11.dll")

    def test_an_unwritable_folder_costs_one_warning(self):
        sandbox = self.sandbox()
        lines = self.log_of(self.run_subject(
            "rounds", sandbox, LOSE="1", D3DLOSS_LOG_PATH=str(sandbox.folder / "faults" / "logs")))
        self.assertEqual(sum("Cannot write to D3DLOSS_LOG_PATH" in line for line in lines), 1)
        self.assertEqual(sum("device removed" in line for line in lines), 6)

    def test_a_bad_value_gets_one_warning_and_the_default(self):
        bad = {"D3DLOSS_LOG_LEVEL": "loud", "D3DLOSS_DISABLE": "maybe", "D3DLOSS_HEARTBEAT": "2",
               "D3DLOSS_HIDE_DEVICE4": "on\noff", "D3DLOSS_REMOVE_AFTER": "-1",
               "D3DLOSS_HANG_TIMEOUT": "4294967297", "D3DLOSS_LOG_PATH": "x" * 2000}
        lines = self.log_of(self.run_subject("removed", HOW="api", **bad))
        for name in bad:
            self.assertEqual(sum(f"Ignoring {name}=" in line for line in lines), 1, lines)
        self.assertEqual(len(lines), len(bad) + 3)
        self.assertIn("d3dloss_remove_device", lines[-3])

    def test_a_setting_may_be_written_as_people_write_it(self):
        for value in ("true", "Yes", " ON ", '"1"'):
            result = self.run_subject("untouched", D3DLOSS_DISABLE=value, D3DLOSS_REMOVE_AFTER="1")
            self.assertEqual(result.log_lines(), [])
        for value in ("1.5s", "1500 ms", "1,5 Sec", "'1500'") if "d3d11" in VULKAN_APIS else ():
            self.assertIn("within D3DLOSS_HANG_TIMEOUT", self.run_subject(
                "removed", HOW="timeout", D3DLOSS_HANG_TIMEOUT=value).output)
        output = self.run_subject("healthy", D3DLOSS_LOG_LEVEL="debug", D3DLOSS_HANG_TIMEOUT="off",
                                  D3DLOSS_HEARTBEAT="false").output
        self.assertIn(":info:d3dloss:", output)
        self.assertNotIn("Ignoring", output)
        for value in ("2.5", "2,000ms", "2 fortnights", "1e3", "99999min"):
            self.assertIn("Ignoring D3DLOSS_HANG_TIMEOUT",
                          self.run_subject("healthy", D3DLOSS_HANG_TIMEOUT=value).output)
        for home in ("~", "$HOME", "${HOME}"):
            sandbox = self.sandbox()
            self.run_subject("removed", sandbox, HOW="api", HOME=str(sandbox.folder),
                             D3DLOSS_LOG_PATH=f"{home}/logs")
            self.assertEqual(len(list(sandbox.folder.glob("logs/*.json"))), 1)

    def test_a_crash_dump_that_will_not_come_is_announced_once(self):
        for api in VULKAN_APIS:
            lines = self.run_subject("rounds", API=api, DXVK_DEBUG="hang",
                                     VKD3D_CONFIG="no_upload_hvv,fault").log_lines()
            wanted = "DXVK_DEBUG=hang" if api == "d3d11" else "VKD3D_CONFIG=fault"
            self.assertEqual([wanted in line and "D3DLOSS_DISABLE=1" in line for line in lines],
                             [True] if IS_DXVK else [])

    def test_frames_after_a_removal_add_nothing_to_any_log(self):
        for api in APIS:
            output = self.run_subject(
                "presenting_on", API=api, VKD3D_DEBUG="warn", DXVK_LOG_LEVEL="debug",
                WINEDEBUG="warn+dxgi,warn+d3d11,warn+d3d,warn+vkd3d").output
            self.assertEqual(output.partition("BEGIN")[2].split("END")[0].strip(), "", api)

    def test_a_leak_of_the_removed_d3d12_device_is_named_once(self):
        if "d3d12" not in APIS:
            self.skipTest("DXVK has no Direct3D 12 without vkd3d-proton")
        for case, count in ("leaking", 1), ("rounds", 0):
            output = self.run_subject(case, API="d3d12", LOSE="1").output
            self.assertEqual(output.count("still referenced, so Windows would refuse"), count)

    def test_a_device_that_came_past_us_gets_one_warning(self):
        [line] = self.run_subject("foreign_device").log_lines()
        self.assertIn("did not get through d3dloss", line)

    def test_a_backend_that_started_before_us_gets_one_true_warning(self):
        if IS_OPENGL:
            self.skipTest("the OpenGL renderer has no Vulkan device")
        exe = BUILD / "tests/reliability/loading_test.exe"
        [name] = {name for _, name, env in list_cases(exe) if "ORDER" in env}
        for order, count in ("early", 0), ("late", 1):
            result = run_case(exe, name, {"API": "d3d11", "ORDER": order})
            self.assertEqual(["started Vulkan before" in line for line in result.log_lines()
                              if ":warn:" in line], [True] * count, result.output)

    def test_disable_passes_everything_through(self):
        for api in APIS:
            result = self.run_subject("untouched", API=api, D3DLOSS_DISABLE="1",
                                      D3DLOSS_REMOVE_AFTER="1")
            self.assertEqual(result.log_lines(), [])

    def test_a_real_dll_that_does_not_load_is_an_error_that_is_explained_once(self):
        # "n" alone shuts out Wine's own DLL. DXVK's is native, so that one is disabled instead.
        overrides = os.environ["WINEDLLOVERRIDES"] + (
            r";*d3d11=n;d3d11=;C:\windows\syswow64\d3d11=" if IS_DXVK else ";d3d11=n")
        [line] = self.run_subject("no_backend", WINEDLLOVERRIDES=overrides).log_lines()
        self.assertRegex(line, r'Cannot load C:\\windows\\system32\\d3d11.dll: .*"n,b"')

    def test_a_tap_that_cannot_be_placed_is_explained_once_and_forced_removal_works(self):
        lines = self.run_subject("no_tap").log_lines()
        self.assertEqual(sum("Cannot place the Vulkan tap" in line for line in lines), 1, lines)
        self.assertEqual(sum("device removed" in line for line in lines), 2)


tap.main()
