"""Reads from the linker's symbols which object files of the tap need which."""

import graphlib
import unittest

import tap
from release import tool
from sandbox import BUILD


def symbols(path, option):
    return set(tool("llvm-nm", "--extern-only", "--just-symbol-name", option, path).split())


OBJECTS = {path.name.removeprefix("vulkan_").split(".")[0]: path
           for path in (BUILD / "src" / "d3dloss.dll.p").glob("vulkan_*.c.obj")}
OWNERS = {symbol: name for name, path in OBJECTS.items()
          for symbol in symbols(path, "--defined-only") if not symbol.startswith(".")}
NEEDS = {name: {OWNERS.get(symbol, name) for symbol in symbols(path, "--undefined-only")} - {name}
         for name, path in OBJECTS.items()}


class Layers(unittest.TestCase):
    def test_the_files_of_the_tap_form_no_circle(self):
        order = list(graphlib.TopologicalSorter(NEEDS).static_order())
        self.assertEqual(order[-1], "tap")

    def test_finding_and_shielding_know_only_the_data(self):
        for folder in ("data_", "detect_", "shield_"):
            names = [name for name in NEEDS if name.startswith(folder)]
            self.assertTrue(names)
            needed = {other for name in names for other in NEEDS[name]}
            self.assertEqual({other for other in needed
                              if not other.startswith((folder, "data_"))}, set())


tap.main()
