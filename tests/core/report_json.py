"""Usage: report_json.py WRITE_REPORT. Reads the core's reports with Python's JSON parser."""

import json
import sys
import unittest

import tap
from run_native import run


def report_of(*name: bytes) -> dict:
    result = run(sys.argv[1], *name)
    if result.returncode:
        raise AssertionError(result.stderr.decode(errors="replace"))
    return json.loads(result.stdout.decode("utf-8"))


def names_in(report: dict) -> list[str]:
    fault = report["fault"]
    return [report["program"], report["driver"], report["adapter"], fault["description"],
            *(item["description"] for item in fault["vendor"])]


class Report(unittest.TestCase):
    def test_a_report_has_the_facts_of_the_removal_and_null_for_the_unknown(self):
        self.assertEqual(report_of(), {
            "format": 1, "time": "2001-09-09T01:46:40.007Z", "program": "game.exe", "process": 42,
            "removal": 1, "api": "D3D11", "backend": "fake", "adapter": None, "pci_id": "1002:00ab",
            "driver": None, "adapter_gone": False,
            "reason": "DXGI_ERROR_DEVICE_HUNG", "reason_code": "0x887a0006",
            "cause": "vulkan-call", "call": "vkQueueSubmit", "evidence": None, "frames": 3,
            "listeners": 1, "fences": 1, "queues": [], "dred": None, "fault": None})

    def test_a_hostile_name_comes_back_unchanged(self):
        for name in ('", "reason": "none', "\\", '\\"\\u0000', "%s%n%999999d", "a\r\n}\n",
                     "".join(map(chr, range(1, 0xa1))), "é日\U0001f3ae\u2028\u2029\U0010ffff"):
            with self.subTest(name=name):
                self.assertEqual(set(names_in(report_of(name.encode()))), {name})

    def test_each_byte_that_is_not_utf8_becomes_a_replacement_character(self):
        for broken in (b"\x80", b"\xff\xfe", b"\xc0\xa2", b"\xe0\x80\xa2", b"\xed\xa0\x80",
                       b"\xf4\x90\x80\x80", b"\xf0\x9f\x8e"):
            with self.subTest(name=broken):
                mended = "\ufffd" * len(broken)
                self.assertEqual(set(names_in(report_of(broken + b'"' + broken))),
                                 {f'{mended}"{mended}'})

    def test_the_largest_possible_report_is_whole(self):
        report = report_of(b"\x01" * 1000)
        self.assertEqual(names_in(report), ["\x01" * size for size in [779, 511] + [255] * 18])
        self.assertEqual([queue["newest_ms"] for queue in report["queues"]], [2**64 - 1] * 64)
        self.assertEqual([int(item["address"], 16) for item in report["fault"]["addresses"]],
                         [2**64 - 1] * 16)


if __name__ == "__main__":
    tap.main()
