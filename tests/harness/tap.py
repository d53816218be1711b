"""Reports results to Meson in the Test Anything Protocol, and keeps them for summary.py."""

import os
import re
import sys
import traceback
import unittest
from pathlib import Path


class Reporter:
    def __init__(self, program: str) -> None:
        self.program = program
        self.count = 0

    @staticmethod
    def is_selected(name: str) -> bool:
        return bool(re.search(os.environ.get("TEST_FILTER", ""), name))

    def add(self, name: str, outcome: str, detail: str = "") -> None:
        """The outcome is passed, failed or skipped; the detail is the output or the reason."""
        self.count += 1
        note = f" # SKIP {detail}" if outcome == "skipped" else ""
        print(f"{'not ok' if outcome == 'failed' else 'ok'} {self.count} - {name}{note}", flush=True)
        if outcome == "failed":
            print(f"--- {name}", *detail.splitlines()[-30:], sep="\n", file=sys.stderr)
        if "TEST_RESULTS" in os.environ:
            fields = (outcome, os.environ.get("TEST_BACKEND", ""), f"{self.program}: {name}",
                      detail if outcome == "skipped" else "")
            with open(Path(os.environ["TEST_RESULTS"]) / self.program, "a", encoding="utf-8") as file:
                print(*fields, sep="\t", file=file)

    def finish(self) -> None:
        print(f"1..{self.count}")


def main() -> None:
    """Runs the unittest cases of the script that calls it."""
    reporter = Reporter(Path(sys.argv[0]).stem)

    class Result(unittest.TestResult):
        def addSuccess(self, test):
            reporter.add(name_of(test), "passed")

        def addSkip(self, test, reason):
            reporter.add(name_of(test), "skipped", reason)

        def addError(self, test, err):
            reporter.add(name_of(test), "failed", "".join(traceback.format_exception(*err)))

        addFailure = addError

        def addSubTest(self, test, subtest, err):
            if err:
                self.addError(subtest, err)

    def name_of(test: unittest.TestCase) -> str:
        return test.id().split(".test_", 1)[-1]

    groups = unittest.defaultTestLoader.loadTestsFromModule(sys.modules["__main__"])
    unittest.TestSuite(test for group in groups for test in group
                       if reporter.is_selected(name_of(test))).run(Result())
    reporter.finish()
