"""Runs the programs of subject.c."""

import json
import unittest

from run_cases import skip_reason
from sandbox import BACKEND, BUILD, HAS_D3D12, OUR_DLLS, Sandbox

IS_OPENGL = BACKEND.endswith("-gl")
APIS = ("d3d11", "d3d12") if HAS_D3D12 else ("d3d11",)
VULKAN_APIS = ("d3d12",) if IS_OPENGL else APIS


class SubjectTest(unittest.TestCase):
    def sandbox(self, bare=False, name=""):
        exe = BUILD / "tests" / "reports" / "subject.exe"
        return self.enterContext(Sandbox(exe, () if bare else OUR_DLLS, name))

    def run_subject(self, case, sandbox=None, timeout=60, **env):
        result = (sandbox or self.sandbox()).run(case, env=env, timeout=timeout)
        if skip_reason(result):
            self.skipTest(skip_reason(result))
        self.assertEqual(result.status, 0, f"{result.output}It exited with {result.status}.")
        return result

    def report_of(self, name="", **env):
        sandbox = self.sandbox(name=name)
        self.result = self.run_subject("removed", sandbox, D3DLOSS_LOG_PATH=str(sandbox.folder),
                                       **{"API": VULKAN_APIS[0], **env})
        [file] = sandbox.folder.glob("*.json")
        return json.loads(file.read_text(encoding="utf-8"))

    def assert_has(self, report, **fields):
        self.assertEqual({name: report[name] for name in fields}, fields)

    @staticmethod
    def log_of(result):
        """Without the warning that the OpenGL renderer always earns."""
        return [line for line in result.log_lines() if "renderer=vulkan" not in line]
