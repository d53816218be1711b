"""Compares the fronts' exports with those of the backend's own DLLs."""

import os
import unittest
from pathlib import Path

import tap
from binaries import FRONTS, exports
from sandbox import BACKEND_DLLS, BUILD

SYSTEM = Path(os.environ["WINEPREFIX"]) / "drive_c/windows/system32"
# Programs import these by number. Wine numbers the others as they come.
FIXED_IN_WINE = ("GetBehaviorValue", "D3D12CreateDevice", "D3D12GetDebugInterface")
FIXED_ELSEWHERE = FIXED_IN_WINE + (
    "D3D11CoreCreateDevice", "D3D11CreateDevice", "D3D11CreateDeviceAndSwapChain",
    "D3D11On12CreateDevice", "CreateDXGIFactory", "CreateDXGIFactory1", "CreateDXGIFactory2",
    "DXGIDeclareAdapterRemovalSupport", "DXGIGetDebugInterface1")


class Exports(unittest.TestCase):
    def test_the_fronts_export_all_that_the_backend_does_with_its_fixed_ordinals(self) -> None:
        for dll in (f"{name}.dll" for name in FRONTS):
            real, ours = exports(SYSTEM / dll), exports(BUILD / "src" / dll)
            self.assertTrue(real)
            self.assertEqual(real.keys() - ours.keys(), set(), dll)
            for name in FIXED_ELSEWHERE if (BACKEND_DLLS / dll).exists() else FIXED_IN_WINE:
                if name in real:
                    self.assertEqual(ours[name], real[name], name)


tap.main()
