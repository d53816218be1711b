"""d3dloss %command% and d3dloss umu-run, through stand-ins for Steam, its container and Proton."""

import os
import shutil
import tempfile
from pathlib import Path

import tap
from desktop import (ARGUMENTS, BACKEND, BACKEND_DLLS, HOME, PROGRAMS, SYSTEM, WORLD, DesktopCase,
                     end_prefix, files_in, unpacked, wait_until)

STEAM = HOME / ".local/share/Steam"
PROTON = STEAM / "steamapps/common/Proton - Experimental"
DATA = STEAM / "steamapps/compatdata/620"
STAND_INS = Path(__file__).parent / "stand_ins"


class Steam(DesktopCase):
    @classmethod
    def setUpClass(cls):
        shutil.copytree(STAND_INS, PROTON)
        shutil.copytree(BACKEND_DLLS, PROTON / "dxvk")
        shutil.copy(PROGRAMS / "steam.exe", PROTON)

    def setUp(self):
        super().setUp()
        # Outside the home folder, and so outside the container unless we ask for it.
        self.state = Path(tempfile.mkdtemp(dir=WORLD))
        self.env.update(XDG_STATE_HOME=str(self.state), STEAM_COMPAT_DATA_PATH=str(DATA),
                        STEAM_COMPAT_INSTALL_PATH=str(self.folder), STAND_IN_SYSTEM=SYSTEM,
                        STAND_IN_HIDES=f"{WORLD}:{unpacked()}")
        self.addCleanup(end_prefix, DATA / "pfx")

    def command(self, game=None):
        return ["nice", PROTON / "reaper", "SteamLaunch", "AppId=620", "--",
                PROTON / "_v2-entry-point", "--verb=waitforexitandrun", "--", PROTON / "proton",
                "waitforexitandrun", game or self.game]

    def assert_prefix_is_clean(self):
        self.assertEqual(list(DATA.glob("pfx/drive_c/windows/*/d3dloss*")), [])

    def test_the_word_turns_it_on_and_its_absence_off(self):
        before = files_in(self.folder)
        output = self.d3dloss(*self.command(), *ARGUMENTS, status=42)
        self.assert_drew(output)
        self.assert_arguments(output)
        self.assertNotRegex(output, "A CONSOLE|d3dloss:")
        self.assertEqual(files_in(self.folder), before)
        self.assert_prefix_is_clean()
        self.assert_drew(self.run_command(*self.command(), status=42), "without")

    def test_list_and_trigger_reach_into_the_container(self):
        real = self.add("bin/Real.exe")
        game = self.play(*self.command(self.add("Stub.exe", "stub.exe")), STUB_STARTS=f"Z:{real}")
        wait_until(lambda: "healthy" in self.d3dloss("list", PATH=""))
        self.assertRegex(self.d3dloss("list"), f"Stub.exe in {self.folder.name}, app 620\n"
                         r"  \d+ Real.exe\n    D3D11 on DXVK, .*: healthy, watched")
        for count, name in enumerate(("620", "real", self.folder.name), 2):
            self.assertIn("Removed 1 device", self.d3dloss("trigger", name, PATH=""))
            self.await_output(game, "DREW with", count)
        self.assertIn("Recovered:  Yes", self.d3dloss("report", PATH=""))
        self.assertEqual(self.stop(game).status, 7)

    def test_after_a_power_cut_the_next_start_is_bare_and_a_newer_dxvk_is_kept(self):
        self.play(*self.command())
        self.cut_power()
        with open(PROTON / "dxvk/dxgi.dll", "ab") as dll:
            dll.write(b"newer")
        self.assert_drew(self.run_command(*self.command(), status=42), "without")
        self.assert_drew(self.d3dloss(*self.command(), status=42))
        self.assert_prefix_is_clean()
        self.assertTrue((DATA / f"pfx/drive_c/windows/{SYSTEM}/dxgi.dll").read_bytes()
                        .endswith(b"newer"))

    def test_protons_choice_of_wined3d_is_kept(self):
        self.assert_drew(self.d3dloss(*self.command(), status=42, PROTON_USE_WINED3D="1"),
                         renderer="wined3d")

    def test_check_and_doctor_take_steams_command(self):
        self.assertIn("survives", self.d3dloss("check", "--losses", "1", "--", *self.command(),
                                               PLAYER_DOES="recover"))
        self.assertEqual(self.own_processes(), {})
        self.assertRegex(self.d3dloss("doctor", *self.command()),
                         "(?s)backend +DXVK.*Result: device removal works.\n")
        self.assert_prefix_is_clean()

    def test_umu_run_keeps_the_games_folder_for_the_games(self):
        del self.env["STEAM_COMPAT_INSTALL_PATH"]
        output = self.d3dloss(PROTON / "umu-run", self.game, status=42, WINEPREFIX=str(DATA))
        self.assert_drew(output)
        self.assertIn(f"INSTALLED IN {os.path.realpath(self.folder)}\n", output)


if BACKEND not in ("dxvk", "dxvk-x32"):
    del Steam
tap.main()
