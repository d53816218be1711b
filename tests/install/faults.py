"""doctor on each fault that it knows, and list and trigger."""

import signal

from prefix import OVERRIDES_KEY, QUIET_OVERRIDES, Argument, PrefixCase, replace


class Doctor(PrefixCase):
    def assert_install_fixes(self, fault: str, *scope: Argument) -> None:
        self.assertRegex(self.cli("doctor", *scope, status=1),
                         f"Fault: {fault}.*\n  Fix: run: wine d3dloss.exe install")
        self.cli("install", *scope)
        self.assertNotIn("Fault", self.cli("doctor", *scope))

    def test_doctor_ignores_the_dlls_beside_it_and_leaves_nothing_behind(self) -> None:
        before = self.state()
        report = self.cli("doctor", status=1,
                          env={"WINEDLLOVERRIDES": f"d3d11,d3d12,dxgi=n,b;{QUIET_OVERRIDES}"})
        self.assertRegex(report, "(?s)backend +wined3d.*d3dloss +not loaded.*is not installed")
        self.assert_state(before)
        self.assertEqual(list(self.prefix.windows.parent.rglob("d3dloss-trial*")), [])

    def test_doctor_finds_a_missing_override(self) -> None:
        self.cli("install")
        self.prefix.must("reg", "delete", OVERRIDES_KEY, "/v", "d3d11", "/f")
        self.assert_install_fixes("with no override, Wine does not load d3dloss's d3d11.dll")

    def test_doctor_finds_a_native_only_override(self) -> None:
        self.cli("install")
        report = self.cli("doctor", status=1,
                          env={"WINEDLLOVERRIDES": f"dxgi=n,b;d3d12.dll=n;{QUIET_OVERRIDES}"})
        self.assertRegex(report, "d3d12=native in WINEDLLOVERRIDES is native only.*\n.*d3d12=n,b")
        self.prefix.set_value(OVERRIDES_KEY, "d3d11", "native")
        self.assert_install_fixes("the override d3d11=native in HKCU.* is native only")

    def test_doctor_finds_a_starred_override(self) -> None:
        self.cli("install")
        self.prefix.set_value(OVERRIDES_KEY, "*d3d11", "native")
        self.assert_install_fixes(r"the starred override \*d3d11=native")
        self.cli("uninstall")
        self.assertIn('"*d3d11"="native"', self.prefix.registry())

    def test_doctor_finds_a_starred_override_that_outranks_the_games(self) -> None:
        self.cli("install", "--game", self.game)
        self.prefix.set_value(OVERRIDES_KEY, "*dxgi", "builtin")
        self.assert_install_fixes(r"with the starred override \*dxgi=builtin", "--game", self.game)

    def test_doctor_finds_a_replaced_dll(self) -> None:
        self.cli("install")
        replace(self.prefix.originals / "d3d11.dll", self.prefix.system / "d3d11.dll")
        self.assert_install_fixes(".*d3d11.dll has been replaced")

    def test_doctor_finds_a_missing_core_or_original(self) -> None:
        self.cli("install")
        (self.prefix.system / "d3dloss.dll").unlink()
        self.assert_install_fixes("the 64-bit d3dloss.dll is missing")
        (self.prefix.system / "d3dloss.saved/d3d11.dll").unlink()
        self.assertRegex(self.cli("doctor", status=1), "the original .*d3d11.dll is missing")

    def test_doctor_finds_settings_that_stand_in_the_way(self) -> None:
        self.cli("install")
        self.assertIn("D3DLOSS_DISABLE=1 turns d3dloss off",
                      self.cli("doctor", status=1, env={"D3DLOSS_DISABLE": "1"}))
        self.assertIn("Result: only a forced removal works",
                      self.cli("doctor", status=4, env={"WINE_D3D_CONFIG": "renderer=gl"}))


class Trigger(PrefixCase):
    def test_there_may_be_nothing_to_list_or_trigger(self) -> None:
        self.assertIn("No program", self.cli("list"))
        self.assertIn("Found no device", self.cli("trigger", status=3))
        self.assertIn("no process 999999", self.cli("trigger", "--pid", "999999", status=3))

    def test_each_reason_reaches_the_chosen_process_alone(self) -> None:
        self.cli("install")
        bystanders = [self.start_game(), self.start_game(env={"WINE_D3D_CONFIG": "renderer=gl"})]
        for word, code in {"hung": "0x887a0006", "removed": "0x887a0005", "driver": "0x887a0020",
                           "invalid-call": "0x887a0001"}.items():
            game = self.start_game()
            self.cli("trigger", "--pid", game.await_waiting(), "--reason", word)
            self.assert_recovered(game, code)
        listing = self.cli("list")
        for game, health in zip(bystanders, ("watched", "forced removal only")):
            self.assertRegex(listing, f"{game.await_waiting()} {self.game.name}\n"
                                      f"  D3D11 on wined3d, .*: healthy, {health}")
        self.assertIn("Removed 2 devices", self.cli("trigger", "--reason=reset"))
        for game in bystanders:
            self.assert_recovered(game)

    def test_a_stopped_process_is_reported_and_not_removed_later(self) -> None:
        self.cli("install")
        game = self.start_game()
        game.send_signal(signal.SIGSTOP)
        self.assertIn("does not answer", self.cli("trigger", "--reason", "hung", status=1))
        game.send_signal(signal.SIGCONT)
        self.cli("trigger")
        self.assert_recovered(game)
