"""What the Linux command does without Wine: its usage, and the explaining of reports."""

import json
import unicodedata

import tap
from desktop import COMMAND, DesktopCase
from release import tool

# As release 0.1.0 wrote it.
OLD = {"format": 1, "time": "2026-01-02T03:04:05.678Z", "program": "game.exe", "process": 32,
       "removal": 1, "api": "D3D12", "backend": "vkd3d", "adapter": "A GPU", "pci_id": "1002:73bf",
       "driver": None, "reason": "DXGI_ERROR_DEVICE_HUNG", "reason_code": "0x887a0006",
       "cause": "probe", "call": "vkWaitForFences", "frames": 31, "listeners": 0, "fences": 3,
       "queues": [], "fault": None}


class Usage(DesktopCase):
    def test_the_command_needs_no_library(self):
        self.assertNotIn("INTERP", tool("readelf", "--program-headers", COMMAND))
        self.assertRegex(self.d3dloss("--version", PATH=""), r"^d3dloss \d+\.\d+\.\d+\n$")
        self.assertIn("d3dloss %command%", self.d3dloss("check", "--help"))

    def test_bad_usage_names_its_cause(self):
        for words, cause in (([], "Name the command"), (["--fast"], 'no option "--fast"'),
                             (["check"], "needs the command"), (["check", "ls"], "has no"),
                             (["check", "--losses", "0", "wine", "a"], "from 1 to 1000"),
                             (["check", "--losses"], "needs a value"),
                             (["check", "--start-timeout=soon", "wine", "a"], "takes a time"),
                             (["trigger", "--reason", "x"], "takes hung"),
                             (["trigger", "--json"], 'not take "--json"'),
                             (["trigger", "-xy"], 'not take "-x"'),
                             (["list", "more"], 'not take "more"'), (["install"], "d3dloss.exe")):
            with self.subTest(words):
                self.assertIn(cause, self.d3dloss(*words, status=2))

    def test_with_no_game_and_no_report_it_says_so(self):
        self.assertIn("No game", self.d3dloss("list"))
        self.assertIn("No game", self.d3dloss("trigger", status=3))
        self.assertIn("No loss", self.d3dloss("report", status=3))
        self.assertIn("no Wine prefix", self.d3dloss("clean", self.root, status=1))


class Report(DesktopCase):
    def explain(self, report, status=0):
        file = self.root / "a.json"
        file.write_text(report if isinstance(report, str) else json.dumps(report))
        return self.d3dloss("report", file, status=status)

    def test_a_report_of_the_first_release_is_explained_without_guessing(self):
        self.assertRegex(self.explain(OLD), "(?s)game.exe, D3D12 on vkd3d.*A GPU.*31 frames.*"
                         "no evidence.*too old to say.*journalctl")
        self.assertIn("A GPU",
                      self.explain("\ufeff" + json.dumps(OLD, indent=1).replace("\n", "\r\n")))

    def test_the_blame_follows_the_evidence(self):
        for kind, blame in (("fault", "This game"), ("stall", "Probably this game"),
                            ("busy", "Probably another"), ("idle", "Another program")):
            self.assertRegex(self.explain({**OLD, "evidence": {"kind": kind}}), f"Whose: +{blame}")

    def test_text_from_a_game_stays_text(self):
        output = self.explain({**OLD, "program": "a\x1b]0;x\x07\nWhose: \x9b\u202e%n$(b)"})
        self.assertEqual({letter for letter in output
                          if unicodedata.category(letter) in ("Cc", "Cf")}, {"\n"})
        self.assertIn(r"a\u001b]0;x\u0007\u000aWhose: \u009b\u202e%n$(b)", output)

    def test_a_bad_report_is_refused_with_its_cause(self):
        for report, cause in (("{\n,", "line 2"), ("", "no report"), ([], "lacks"),
                              ({"format": 1}, "lacks"), ({**OLD, "format": 2}, "newer")):
            self.assertIn(cause, self.explain(report, status=1))
        self.assertIn("No such file", self.d3dloss("report", "missing", status=1))


tap.main()
