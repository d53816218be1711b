"""Short runs of the fuzzers, with fixed seeds. For a long one of the PE reader, run its program."""

import os
import re
import subprocess
import unittest
from pathlib import Path

import tap

BUILD = Path(os.environ["TEST_BUILD"])
# The bits of examine() in pe.c.
VALID, DLL, FRONT, IMPORTS_CORE, IMPORTS_MSVCRT = 1, 2, 8, 16, 32


class Fuzz(unittest.TestCase):
    def fuzz(self, path: Path, rounds: int, expected: int) -> None:
        result = subprocess.run([BUILD / "tests/fuzz/pe", "1", str(rounds), path], text=True,
                                capture_output=True, timeout=300, check=False)
        self.assertEqual(result.returncode, 0, result.stderr)
        answers, rejected, changed = re.findall(
            r"answers (\w+), (\d+) rejected, (\d+) read", result.stdout)[0]
        self.assertEqual(int(answers, 16), expected)
        # The damage must reach both the headers and the tables behind them.
        self.assertGreater(min(int(rejected), int(changed)), rounds // 20)

    def test_the_pe_reader_survives_damaged_64_bit_dlls(self) -> None:
        self.fuzz(BUILD / "src/d3d11.dll", 30000, VALID | DLL | FRONT | IMPORTS_CORE)

    def test_the_pe_reader_survives_damaged_32_bit_programs(self) -> None:
        self.fuzz(BUILD.parent / "x32/src/cli/d3dloss.exe", 2000, VALID | IMPORTS_MSVCRT)

    def test_the_marker_decoder_reads_known_events_and_survives_damaged_ones(self) -> None:
        result = subprocess.run([BUILD / "tests/fuzz/marker"], text=True, errors="replace",
                                capture_output=True, timeout=300, check=False)
        self.assertEqual(result.returncode, 0, result.stdout + result.stderr)


tap.main()
