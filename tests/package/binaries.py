"""Reads PE files with LLVM's tools, which share no code with ours."""

import re
from pathlib import Path

from release import tool

FRONTS = ("d3d11", "d3d12", "dxgi")


def exports(path: Path) -> dict[str, int]:
    """The ordinal of each name."""
    listing = tool("llvm-readobj", "--coff-exports", path)
    return {name: int(ordinal)
            for ordinal, name in re.findall(r"Ordinal: (\d+)\n +Name: (\S+)", listing)}


def imports(path: Path) -> dict[str, set[str]]:
    """The names imported from each DLL."""
    listing = tool("llvm-readobj", "--coff-imports", path)
    return {dll.lower(): set(re.findall(r"Symbol: (\S+)", body))
            for dll, body in re.findall(r"Import \{\n +Name: (\S+)(.*?)\n\}", listing, re.DOTALL)}
