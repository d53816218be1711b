"""d3dloss wine GAME.exe, as from a terminal, Lutris or Heroic."""

import os
import shutil
import signal
import subprocess

import tap
from desktop import (ARGUMENTS, BACKEND, COMMAND, IS_32_BIT, RENDERER, SYSTEM, WINE,
                     WineCase, end_prefix, unpacked, wait_until)
from prefix import QUIET_OVERRIDES


class Starting(WineCase):
    def test_the_game_gets_d3dloss_its_arguments_and_its_exit_code_and_no_trace_stays(self):
        output = self.wrapped("nice", "env", "A=b", WINE, self.game, *ARGUMENTS)
        self.assert_drew(output)
        self.assert_arguments(output)
        self.assertNotRegex(output, "HAS A CONSOLE|d3dloss:")
        self.assert_no_trace()
        self.assertEqual(list(self.state.glob("d3dloss/reports/*")), [])
        bare = self.run_command(WINE, self.game, *ARGUMENTS, status=42)
        self.assert_drew(bare, "without")
        self.assertEqual(*([line for line in text.splitlines() if "ARGUMENT" in line]
                           for text in (output, bare)))

    def test_the_game_reads_our_standard_input(self):
        output = self.run_command("sh", "-c", 'echo hello | "$@"', "sh", COMMAND, WINE, self.game,
                                  status=42, PLAYER_READS="1")
        self.assertIn("READ hello", output)

    def test_every_way_of_loading_direct3d_is_covered(self):
        # Wine 8's d3d10core.dll does not import d3d11.dll.
        for way in ["name", "path", "system32"] + ["indirectly"] * (RENDERER == "DXVK"):
            with self.subTest(way):
                self.assertIn("REMOVED 0x887a0007", self.d3dloss(
                    WINE, self.game, status=5, PLAYER_LOADS=way, PLAYER_DOES="exit",
                    D3DLOSS_REMOVE_AFTER="3"))
        self.assert_drew(self.d3dloss(WINE, self.add("imports.exe", "../install/game.exe")))

    def test_a_child_that_outlives_its_parent_is_covered(self):
        stub, real = self.add("Stub.exe", "stub.exe"), self.add("Binaries/Win64/X-Shipping.exe")
        for env in ({}, {"STUB_BREAKS_AWAY": "1"}):
            self.assert_drew(self.d3dloss(WINE, stub, status=7, STUB_STARTS=f"Z:{real}",
                                          PLAYER_IS_SLOW="1", **env))
            self.assert_no_trace()

    def test_a_target_may_be_relative_a_windows_path_a_batch_file_or_wines_start(self):
        game = self.add("plain.exe")
        (self.folder / "go.bat").write_text('@"%~dp0plain.exe" %1\r\n')
        for words in ([game.relative_to(self.root)], ["Z:" + str(game).replace("/", "\\")],
                      [self.folder / "go.bat"], ["start", "/wait", "/b", "/unix", game]):
            with self.subTest(words):
                output = self.start(COMMAND, WINE, *words, "word").wait().output
                self.assert_drew(output)
                self.assertIn("ARGUMENT <word>", output)

    def test_a_missing_game_fails_and_leaves_no_trace(self):
        self.assertNotEqual(self.start(COMMAND, WINE, self.folder / "no.exe").wait().status, 0)
        self.assert_no_trace()

    def test_a_caller_that_reads_to_the_end_before_it_waits_is_not_kept(self):
        result = subprocess.run([COMMAND, "/missing/wine", self.game], capture_output=True,
                                env={**self.env, "XDG_STATE_HOME": str(self.root / "other")},
                                timeout=60, check=False)
        self.assertEqual(result.returncode, 127)

    def test_a_launcher_that_comes_long_after_its_wrapper_has_ended_still_starts_the_game(self):
        process = self.start(COMMAND, "sh", "-c", '(sleep 17; "$@") &', "sh", WINE, self.game)
        wait_until(lambda: "DREW" in process.output(), process.output)
        self.assert_drew(process.output())
        wait_until(lambda: not list(self.state.glob("d3dloss/sessions/*")))
        self.assert_no_trace()

    def test_variables_that_env_sets_within_the_command_count(self):
        self.assert_drew(self.wrapped("env", f"WINEPREFIX={self.prefix}",
                                      f"WINEDLLOVERRIDES={QUIET_OVERRIDES}", WINE, self.game,
                                      WINEPREFIX="/nonexistent"))

    def test_a_backend_that_is_switched_off_stays_off(self):
        env = {"WINEDLLOVERRIDES": QUIET_OVERRIDES + ";d3d11,dxgi,d3d10core=b;d3d12="}
        self.assert_drew(self.wrapped(**env), renderer="wined3d")
        report = self.d3dloss("doctor", WINE, self.game, **env)
        self.assertRegex(report, "Direct3D 12\n  device +none")
        self.assert_no_trace()

    def test_symbolic_links_are_followed_and_put_back(self):
        runtime = self.prefix / "runtime"
        runtime.mkdir()
        self.addCleanup(runtime.rmdir)
        for name, target in (("d3d11.dll", runtime), ("dxgi.dll", "../../../runtime")):
            (self.system / name).rename(runtime / name)
            (self.system / name).symlink_to(f"{target}/{name}")
            self.addCleanup((runtime / name).rename, self.system / name)
        self.before = self.files()
        self.assert_drew(self.wrapped())
        self.assert_no_trace()
        self.assert_drew(self.bare(), "without")


class Ending(WineCase):
    def test_a_signal_ends_the_game_as_it_would_without_us(self):
        for number in (signal.SIGTERM, signal.SIGKILL):
            game = self.play(WINE, self.game)
            # Wine is behind a wrapper here, which ends it with itself.
            game.popen.send_signal(number)
            self.assertEqual(game.wait().status, -number)
            wait_until(lambda: not self.own_processes(), self.own_processes)
            self.assert_no_trace()

    def test_an_interrupt_reaches_the_games_own_handler(self):
        if BACKEND == "wine-vk":
            self.skipTest("Wine 8 gives SIGINT to no windowed program that has no terminal")
        game = self.play(WINE, self.game)
        [runner] = [pid for pid, name in self.own_processes().items() if name == "d3dloss-run.exe"]
        os.kill(runner, signal.SIGINT)
        result = game.wait()
        # A thread cannot be made in a process of the other width.
        self.assertEqual((result.status, "INTERRUPTED" in result.output),
                         (0x3a, False) if IS_32_BIT else (9, True))
        self.assert_no_trace()

    def test_after_a_power_cut_the_next_start_is_bare(self):
        self.play(WINE, self.game)
        self.cut_power()
        end_prefix(self.prefix)
        self.assertTrue((self.system / "d3dloss.loan").exists())
        self.assert_drew(self.bare(), "without")
        self.assertIn("Put back the DLLs", self.d3dloss("clean"))
        end_prefix(self.prefix)
        self.assert_no_trace()

    def test_what_a_kill_has_left_is_named_by_doctor_and_goes_with_any_later_command(self):
        self.play(WINE, self.game)
        self.cut_power()
        self.assertIn("d3dloss clean", self.exe("install", status=1))
        self.assertRegex(self.start(WINE, unpacked() / "x64/d3dloss.exe", "doctor").wait().output,
                         "loan +the Linux command has lent")
        self.assertIn("Put back the DLLs", self.d3dloss("list"))
        self.assert_no_trace()

    def test_a_loan_ends_without_its_session_and_with_a_dll_that_was_cut_short(self):
        self.play(WINE, self.game)
        self.cut_power()
        shutil.rmtree(self.state)
        (self.system / "dxgi.dll").write_bytes(b"")
        self.assertIn("Put back the DLLs", self.d3dloss("clean", self.prefix))
        self.assert_no_trace()
        self.assertIn("Nothing was left", self.d3dloss("clean", self.prefix))


class Company(WineCase):
    def test_two_games_share_a_prefix_and_each_is_reached_by_its_name(self):
        other = self.add("Two.exe")
        first = self.play(WINE, self.game)
        second = self.start(COMMAND, WINE, other, PLAYER_DOES="exit")
        self.await_output(second, "DREW with d3dloss")
        wait_until(lambda: self.d3dloss("list").count(f"D3D11 on {RENDERER}") == 2)
        self.assertIn("is running there", self.d3dloss("clean", self.prefix, status=1))
        self.assertIn("No running game", self.d3dloss("trigger", "three", status=3))
        self.assertIn("Removed 1 device", self.d3dloss("trigger", "two", "--reason", "hung"))
        self.assertIn("REMOVED 0x887a0006", second.wait().output)
        self.assertTrue((self.system / "d3dloss.dll").exists())
        self.assertNotIn("REMOVED", first.output())
        self.d3dloss("trigger")
        self.await_output(first, "DREW with d3dloss", 2)
        self.assertEqual(self.stop(first).status, 42)
        self.assert_no_trace()

    def test_a_bare_game_is_unharmed_by_a_loan_that_begins_or_ends_under_it(self):
        early = self.start(WINE, self.game, PLAYER_AWAITS="go")
        self.await_output(early, "LOADED")
        ours = self.play(WINE, self.game)
        late = self.start(WINE, self.game, PLAYER_AWAITS="go")
        self.await_output(late, "LOADED")
        self.stop(ours)
        self.assert_no_trace()
        (self.root / "go").touch()
        self.assert_drew(early.wait().output, "without")
        self.assertRegex(late.wait().output, f"DREW .* on {RENDERER}")

    def test_a_lasting_install_works_and_stays_also_when_it_was_overwritten(self):
        self.addCleanup(self.exe, "uninstall")
        original = (self.system / "d3d11.dll").read_bytes()
        self.exe("install")
        for _ in range(2):
            self.before = self.files()
            self.assert_drew(self.wrapped())
            self.assert_no_trace()
            (self.system / "d3d11.dll").unlink()
            (self.system / "d3d11.dll").write_bytes(original)


class Refusing(WineCase):
    def test_a_game_with_anti_cheat_starts_bare_unless_the_user_insists(self):
        game = self.add("Game/Binaries/Win64/Game.exe")
        windows_path = "z:" + str(game).upper().replace("/", "\\")
        for name, system, target in (("EasyAntiCheat/x", "Easy Anti-Cheat", game),
                                     ("Game/Binaries/Win64/a/BEClient_x64.dll", "BattlEye", game),
                                     ("Game/Game_BE.exe", "BattlEye", windows_path)):
            file = self.add(name)
            output = self.wrapped(WINE, target)
            self.assertRegex(output, f"has {system}.*\n.*without d3dloss")
            self.assert_drew(output, "without")
            self.assert_drew(self.wrapped(WINE, game, D3DLOSS_ALLOW_ANTICHEAT="yes"))
            self.d3dloss("check", WINE, game, status=2)
            self.assertIn("would run without", self.d3dloss("doctor", WINE, game, status=1))
            file.unlink()
            shutil.rmtree(self.folder / "EasyAntiCheat", ignore_errors=True)
        self.add("../Another game/EasyAntiCheat/x")
        self.assert_drew(self.wrapped(WINE, game))

    def test_a_command_that_is_not_recognised_runs_unchanged(self):
        output = self.d3dloss("sh", "-c", 'echo "$WINEDLLOVERRIDES|$1"; exit 6', "sh", "a b",
                              status=6)
        self.assertRegex(output, f"has no .*\n.*without d3dloss.\n{QUIET_OVERRIDES}\\|a b\n")
        self.assertIn("Cannot run nothing-such", self.d3dloss("nothing-such", status=127))

    def test_without_a_state_folder_or_a_whole_package_the_game_starts_bare(self):
        output = self.wrapped(XDG_STATE_HOME=str(self.game))
        self.assertRegex(output, "Cannot create .*: Not a directory")
        self.assert_drew(output, "without")
        package = shutil.copytree(unpacked(), self.root / "package")
        for name in ("x32/d3d12.dll" if SYSTEM == "syswow64" else "x64/d3d12.dll",
                     "x64/d3dloss-run.exe"):
            (package / name).unlink()
            output = self.run_command(package / "d3dloss", WINE, self.game, status=42)
            self.assertRegex(output, f"Cannot read .*{name}.*\n.*without d3dloss")
            self.assert_drew(output, "without")
            self.assert_no_trace()


class Reports(WineCase):
    def setUp(self):
        super().setUp()
        notifier = self.root / "bin/notify-send"
        notifier.parent.mkdir()
        notifier.write_text(f'#!/bin/sh\nprintf "%s\\n" "$@" >"{self.root}/notified"\n')
        notifier.chmod(0o755)
        self.env["PATH"] = f"{notifier.parent}:{self.env['PATH']}"

    def test_a_loss_without_recovery_is_pointed_to_and_explained(self):
        output = self.d3dloss(WINE, self.game, status=5, PLAYER_DOES="exit",
                              D3DLOSS_REMOVE_AFTER="2")
        self.assertIn("did not recover. To see why, run: d3dloss report\n", output)
        self.assertIn(f"--\n{self.game.name} lost its GPU", (self.root / "notified").read_text())
        self.assertRegex(self.d3dloss("report"), f"(?s)Game: +{self.game.name}, D3D11 on {RENDERER}"
                         ".*D3DLOSS_REMOVE_AFTER.*Recovered: +No")

    def test_a_loss_with_recovery_is_kept_quietly_also_in_the_users_own_folder(self):
        for env in ({}, {"D3DLOSS_LOG_PATH": "~/" + self.root.name + "/my logs"}):
            game = self.play(WINE, self.game, **env)
            wait_until(lambda: "healthy" in self.d3dloss("list"))
            self.d3dloss("trigger")
            self.await_output(game, "DREW", 2)
            self.assertNotIn("did not recover", self.stop(game).output)
            self.assertFalse((self.root / "notified").exists())
            self.assertRegex(self.d3dloss("report", **env),
                             r"Recovered: +Yes.* \d+ ms(?s:.*)Report: .*"
                             + ("/my logs/" if env else "/state/d3dloss/reports/"))

    def test_old_reports_go(self):
        reports = self.state / "d3dloss/reports"
        for number in range(60):
            (reports / f"2001{number:04}").mkdir(parents=True)
            (reports / f"2001{number:04}/a.json").write_text("{}")
        subprocess.run(["truncate", "-s", "17M", reports / "20010059/a.log"], check=True)
        self.wrapped()
        self.assertEqual(sorted(str(file.relative_to(reports)) for file in reports.glob("*/*")),
                         [f"2001{number:04}/a.json" for number in range(10, 60)])


if BACKEND not in ("wine-vk", "dxvk", "dxvk-x32"):
    del Starting, Ending
if BACKEND != "dxvk":
    del Company, Refusing, Reports
tap.main()
