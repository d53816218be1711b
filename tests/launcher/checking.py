"""d3dloss check and d3dloss doctor."""

import json
import signal
import subprocess

import tap
from desktop import BACKEND, BUILD, COMMAND, RENDERER, WINE, WineCase, end_prefix
from sandbox import FAULT_FILE_SIZE, HAS_D3D12


class CheckCase(WineCase):
    def check(self, *options, status, game=None, **env):
        output = self.d3dloss("check", *options, "--", WINE, *(game or [self.game]), status=status,
                              **env)
        self.assertEqual(self.own_processes(), {})
        self.assert_no_trace()
        return output


class Example(CheckCase):
    def test_the_example_survives_on_each_api(self):
        for api in ("d3d11", "d3d12") if HAS_D3D12 else ("d3d11",):
            output = self.check(status=0, game=[BUILD / "examples/recover.exe", api])
            self.assertIn(f"recover.exe draws with {api.upper()}", output)
            for number in (1, 2, 3):
                self.assertRegex(output,
                                 rf"Removal {number} of 3: recovered in \d+ ms; the removed "
                                 "device was released")
            self.assertIn("Result: this game survives", output)

    def test_the_example_falls_back_to_another_adapter_and_fails_without_one(self):
        game = [BUILD / "examples/recover.exe", "d3d11"]
        (self.root / "faults").write_bytes(bytes(FAULT_FILE_SIZE))
        output = self.check(
            "--unplug", "--losses", "2", status=0, game=game, FAULT_CARDS="unlisted",
            FAULT_LAYER_FILE=str(self.root / "faults"), VK_INSTANCE_LAYERS="VK_LAYER_D3DLOSS_fault",
            VK_ADD_LAYER_PATH=str(BUILD / "tests/layer"),
            VK_ICD_FILENAMES=f"{self.env['VK_ICD_FILENAMES']}:{self.env['TEST_SECOND_ICD']}")
        self.assertRegex(output, "(?s)draws with .*Card A.*1 of 2: recovered.*draws with .*Card B.*"
                         "2 of 2: recovered.*survives the loss of its adapter")
        self.assertIn("exited with code 1", self.check("--unplug", status=1, game=game))


class Verdicts(CheckCase):
    def test_each_way_of_failing_is_told_apart(self):
        for does, verdict in (("ignore", "ignored it.*stayed referenced"),
                              ("freeze", "froze.*stayed referenced"),
                              ("exit", "exited with code 5"),
                              ("crash", "crashed with code 0xc0000005"),
                              ("crash-later", "crashed")):
            with self.subTest(does):
                output = self.check("--recovery-timeout", "3", status=1, PLAYER_DOES=does)
                self.assertRegex(output, f"Removal 1 of 3: {verdict}")
                self.assertIn("does not survive", output)
        self.assertEqual(list(self.state.glob("d3dloss/reports/*")), [])

    def test_a_game_that_starts_itself_again_has_recovered(self):
        self.assertRegex(self.check("--losses=2", status=0, PLAYER_DOES="restart"),
                         "Removal 2 of 2: recovered")

    def test_json_is_alone_on_the_standard_output(self):
        with open(self.root / "errors", "wb") as errors:
            result = subprocess.run(
                [COMMAND, "check", "--json", "--losses", "2", "--reason", "HUNG", WINE, self.game],
                env={**self.env, "PLAYER_DOES": "leak"}, cwd=self.root, stdout=subprocess.PIPE,
                stderr=errors, check=True)
        found = json.loads(result.stdout)
        self.assertEqual((found["result"], found["program"], found["backend"], found["reason"]),
                         ("recovered", self.game.name, RENDERER, "DXGI_ERROR_DEVICE_HUNG"))
        self.assertEqual([(item["outcome"], item["stayed_referenced"], item["recovery_ms"] > 0)
                          for item in found["removals"]], [("recovered", True, True)] * 2)
        self.assertEqual((self.root / "errors").read_text().count("REMOVED 0x887a0006"), 2)

    def test_a_game_that_never_draws_gives_3(self):
        self.assertIn("in the time allowed",
                      self.check("--start-timeout", "2", status=3, PLAYER_AWAITS="never"))
        self.assertIn("ended before", self.check(status=3, game=["cmd", "/c", "exit"]))
        self.d3dloss("check", "/nonexistent/wine", self.game, status=3)

    def test_the_wine_that_a_check_has_started_ends_with_it(self):
        end_prefix(self.prefix)
        self.check("--losses", "1", status=0, PLAYER_DOES="recover")

    def test_an_interrupted_check_leaves_nothing(self):
        check = self.start(COMMAND, "check", WINE, self.game, PLAYER_DOES="freeze")
        self.await_output(check, "REMOVED")
        check.popen.send_signal(signal.SIGTERM)
        self.assertEqual(check.wait().status, -signal.SIGTERM)
        self.assertEqual(self.own_processes(), {})
        self.assert_no_trace()

    def test_another_game_in_the_prefix_is_left_alone(self):
        other = self.play(WINE, self.add("Other.exe"), MARK="")
        self.d3dloss("check", "--losses", "1", WINE, self.game, PLAYER_DOES="recover")
        result = self.stop(other)
        self.assertEqual(result.status, 42)
        self.assertNotIn("REMOVED", result.output)


class Doctor(WineCase):
    def test_doctor_examines_the_command_and_starts_no_game(self):
        output = self.d3dloss("doctor", WINE, self.game)
        self.assertRegex(output, f"(?s)checking .*{self.game.name}.*backend +{RENDERER}.*"
                         "Result: device removal works.\n")
        self.assertNotIn("ARGUMENT", output)
        self.assertIn("D3DLOSS_DISABLE=1 turns", self.d3dloss(
            "doctor", "env", "D3DLOSS_DISABLE=true", WINE, self.game, status=1))
        self.d3dloss("doctor", "env", "WINE_D3D_CONFIG=renderer=gl", WINE, self.game,
                     status=4 if RENDERER == "wined3d" else 0)
        self.assert_no_trace()

    def test_an_install_beside_a_game_promises_only_what_it_knows(self):
        stub = self.add("Stub.exe", "stub.exe")
        real = self.add("Binaries/Win64/X-Shipping.exe", "../install/game.exe")
        advice = 'only starts the game.*\\s*.*install --game ".*Win64.X-Shipping.exe"'
        for game in (stub, real):
            self.addCleanup(self.exe, "uninstall", "--game", game)
        self.assertRegex(self.exe("install", "--game", stub), advice)
        self.assertRegex(self.exe("doctor", "--game", stub, status=1), advice)
        self.assertNotIn("only starts", self.exe("install", "--game", real))
        self.assertIn("works if this exe itself draws and loads Direct3D by name",
                      self.exe("doctor", "--game", real))


if BACKEND not in ("wine-vk", "dxvk"):
    del Example, Doctor
if BACKEND != "dxvk":
    del Verdicts
tap.main()
