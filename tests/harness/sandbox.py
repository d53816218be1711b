"""Runs a Windows program in a folder of its own, beside our DLLs and over the fault layer.

The environment comes from scripts/with-backend. TEST_BUILD is the Meson build folder.
"""

import mmap
import os
import shutil
import struct
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Callable, Iterable, Mapping, Optional

BUILD = Path(os.environ["TEST_BUILD"])
BACKEND = os.environ.get("TEST_BACKEND", "")
DRIVER = os.environ.get("TEST_DRIVER", "lavapipe")
IS_DXVK = os.environ.get("TEST_DIRECT3D") == "dxvk"
BACKEND_DLLS = Path(os.environ.get("TEST_DLLS", ""))
HAS_D3D12 = not IS_DXVK or (BACKEND_DLLS / "d3d12.dll").exists()
OUR_DLLS = ("d3dloss.dll", "d3d11.dll", "d3d12.dll", "dxgi.dll")
EXIT_SKIPPED = 77

# From tests/layer/control.h.
FAULT_FILE_SIZE = 8192
FAULT_OFFSETS = {"lose_all": 0, "hang_all": 4, "device_count": 48, "process": 52,
                 "kernel_hangs": 92, "kernel_timeout_ms": 96, "kernel_ioctls": 120,
                 "card_a_moves": 172, "newest_card": 180}


@dataclass
class Result:
    status: Optional[int]  # None if it was still running at the timeout
    output: str

    def log_lines(self) -> list[str]:
        """What d3dloss wrote to Wine's output."""
        return [line for line in self.output.splitlines() if ":d3dloss: " in line]


class Sandbox:
    def __init__(self, exe: Path, dlls: Iterable[str] = OUR_DLLS, name: str = "") -> None:
        self.folder = Path(tempfile.mkdtemp(prefix="sandbox-", dir=BUILD))
        self.exe = self.folder / (name or exe.name)
        self.process: Optional[subprocess.Popen[bytes]] = None
        shutil.copy(exe, self.exe)
        for dll in dlls:
            shutil.copy(BUILD / "src" / dll, self.folder)
        with open(self.folder / "faults", "w+b") as file:
            file.truncate(FAULT_FILE_SIZE)
            self.faults = mmap.mmap(file.fileno(), 0)

    def __enter__(self) -> "Sandbox":
        return self

    def __exit__(self, *exception: object) -> None:
        self.wait(0)
        self.faults.close()
        shutil.rmtree(self.folder)

    def get_fault(self, field: str) -> int:
        return int(struct.unpack_from("I", self.faults, FAULT_OFFSETS[field])[0])

    def set_fault(self, field: str, value: int) -> None:
        struct.pack_into("I", self.faults, FAULT_OFFSETS[field], value)

    def start(self, *arguments: str, env: Optional[Mapping[str, str]] = None) -> None:
        environment = {
            **{key: value for key, value in os.environ.items() if not key.startswith("D3DLOSS_")},
            "VK_ADD_LAYER_PATH": str(BUILD / "tests" / "layer"),
            "VK_INSTANCE_LAYERS": "VK_LAYER_D3DLOSS_fault",
            "FAULT_LAYER_FILE": str(self.folder / "faults"),
            "TEST_HAS_D3D12": str(int(HAS_D3D12)),
            **(env or {}),
        }
        if "FAULT_CARDS" in environment:
            environment["VK_ICD_FILENAMES"] += ":" + os.environ["TEST_SECOND_ICD"]
        # A file, not a pipe: Wine's background processes would hold a pipe open.
        (self.folder / "output").unlink(missing_ok=True)
        with open(self.folder / "output", "ab") as output:
            self.process = subprocess.Popen(
                [os.environ["WINE"], str(self.exe), *arguments], cwd=self.folder, env=environment,
                stdin=subprocess.DEVNULL, stdout=output, stderr=output)

    def output(self) -> str:
        return (self.folder / "output").read_text(encoding="utf-8", errors="replace")

    def wait_until(self, condition: Callable[[], object], timeout: float = 60) -> bool:
        """Polls while the program runs."""
        deadline = time.monotonic() + timeout
        while self.process and self.process.poll() is None and time.monotonic() < deadline:
            if condition():
                break
            time.sleep(0.002)
        return bool(condition())

    def wait(self, timeout: float = 60) -> Result:
        if not self.process:
            return Result(None, "")
        self.wait_until(lambda: False, timeout)
        status = self.process.poll()
        if status is None:
            self.process.kill()
            self.process.wait()
        return Result(status, self.output())

    def run(self, *arguments: str, env: Optional[Mapping[str, str]] = None,
            timeout: float = 60) -> Result:
        self.start(*arguments, env=env)
        return self.wait(timeout)
