"""The release archive, as scripts/package makes it, and the running of build tools."""

import atexit
import fcntl
import functools
import os
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Mapping, Optional, Union

SOURCE = Path(os.environ["TEST_SOURCE"])
DIST = Path(os.environ["TEST_DIST"])


def tool(*command: Union[str, Path], cwd: Optional[Path] = None,
         env: Optional[Mapping[str, str]] = None) -> str:
    """Runs a native program that must succeed, and returns its standard output."""
    result = subprocess.run(command, cwd=cwd, env={**os.environ, **(env or {})}, text=True,
                            stdin=subprocess.DEVNULL, capture_output=True, check=False)
    if result.returncode:
        raise AssertionError(f"{command} failed:\n{result.stdout}{result.stderr}")
    return result.stdout


def scratch_folder() -> Path:
    """A new folder outside the checkout, which lasts until the process ends."""
    folder = Path(tempfile.mkdtemp(prefix="d3dloss-test-"))
    atexit.register(shutil.rmtree, folder)
    return folder


@functools.cache
def archive() -> Path:
    # Tests run side by side, and the script rewrites the dist folder.
    with open(DIST.parent / "package.lock", "wb") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        made = tool(SOURCE / "scripts/package", env={"D3DLOSS_BUILD": str(DIST.parent)})
        return Path(shutil.copy(made.strip(), scratch_folder()))


@functools.cache
def unpacked() -> Path:
    tool("tar", "-xzf", archive(), cwd=archive().parent)
    return archive().parent / archive().name.removesuffix(".tar.gz")
