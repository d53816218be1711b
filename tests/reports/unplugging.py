"""The example loses one of two cards, and goes on with the other."""

import ctypes
import json
import os
import re
import subprocess
import unittest
from pathlib import Path

import tap
from sandbox import BACKEND, BUILD, DRIVER, Sandbox
from subject import APIS

SYSFS = Path(os.environ["TEST_SYSFS"])
SLOTS = [SYSFS / "bus/pci/devices" / slot for slot in ("0000:0a:00.0", "0000:0b:00.0")]
DIST = Path(os.environ["TEST_DIST"])
Z_PIXMAP = 2


def read_pixel():
    """Red, green and blue of the X server's screen, inside the example's window."""
    xlib = ctypes.CDLL("libX11.so.6")
    xlib.XOpenDisplay.restype = xlib.XDefaultRootWindow.restype = ctypes.c_void_p
    xlib.XGetImage.restype = ctypes.c_void_p
    display = ctypes.c_void_p(xlib.XOpenDisplay(None))
    image = xlib.XGetImage(display, ctypes.c_void_p(xlib.XDefaultRootWindow(display)),
                           200, 150, 1, 1,
                           ctypes.c_long(-1), Z_PIXMAP)
    pixel = xlib.XGetPixel(ctypes.c_void_p(image), 0, 0)
    xlib.XCloseDisplay(display)
    return pixel >> 16 & 255, pixel >> 8 & 255, pixel & 255


class Unplugging(unittest.TestCase):
    def setUp(self):
        for slot in SLOTS:
            if (slot / "away").exists():
                (slot / "away").rename(slot / "drm")

    def start(self, api):
        game = self.enterContext(Sandbox(BUILD / "examples/recover.exe"))
        game.start(api, env={"FAULT_CARDS": "1", "D3DLOSS_LOG_PATH": str(game.folder)})
        self.await_frames(game, "Card A")
        return game

    def await_frames(self, game, card):
        """The example's colour moves from blue to red, with the same green."""
        def is_drawing():
            same = "(?s:(?!new device).)*"
            return re.search(f"new device on .*{card}{same}frames drawn{same}$", game.output())

        def has_seen_it_move():
            red, green, blue = read_pixel()
            if abs(green - 77) <= 1 and abs(red + blue - 255) <= 2:
                reds.add(red)
            return len(reds) > 5

        reds = set()
        self.assertTrue(game.wait_until(is_drawing), game.output())
        self.assertTrue(game.wait_until(has_seen_it_move), (reds, read_pixel(), game.output()))
        self.assertEqual(game.get_fault("newest_card"), "AB".index(card[-1]))

    def explain(self, game):
        [file] = game.folder.glob("*.json")
        words = subprocess.run([DIST / "d3dloss", "report", file], text=True, capture_output=True,
                               check=True).stdout
        return json.loads(file.read_text(encoding="utf-8")), words

    def test_the_example_ends_up_drawing_on_the_other_card(self):
        for api in APIS:
            with self.subTest(api):
                self.setUp()
                game = self.start(api)
                (SLOTS[0] / "drm").rename(SLOTS[0] / "away")
                game.set_fault("card_a_moves", 1)
                self.await_frames(game, "Card B")
                report, words = self.explain(game)
                self.assertEqual((report["reason"], report["adapter"], report["adapter_gone"],
                                  report["evidence"]["kind"]),
                                 ("DXGI_ERROR_DEVICE_REMOVED", "Card A", True, "unplugged"))
                self.assertIn("DEVICE_REMOVED: its adapter went away", game.output())
                self.assertRegex(words, "(?s)went away.*Recovered: +Yes")
                game.wait(0)

    def trigger(self, game, *options):
        with Sandbox(BUILD / "src/cli/d3dloss.exe", ()) as cli:
            [pid] = re.findall(r"(\d+) recover.exe", cli.run("list").output)
            return cli.run("trigger", "--pid", pid, *options)

    def test_a_trigger_unplugs_only_when_it_is_asked_to(self):
        game = self.start(APIS[-1])
        self.assertEqual(self.trigger(game, "--unplug", "--reason", "hung").status, 2)
        self.assertEqual(self.trigger(game, "--reason", "removed").status, 0)
        self.assertTrue(game.wait_until(lambda: game.output().count("new device") == 2))
        self.await_frames(game, "Card A")
        self.assertFalse(self.explain(game)[0]["adapter_gone"])
        next(game.folder.glob("*.json")).unlink()
        self.assertIn("Removed 1 device with DXGI_ERROR_DEVICE_REMOVED",
                      self.trigger(game, "--unplug").output)
        self.await_frames(game, "Card B")
        report, words = self.explain(game)
        self.assertEqual((report["cause"], report["adapter_gone"]), ("trigger", True))
        self.assertIn("as a test", words)

    def test_an_unreadable_sysfs_means_unchanged(self):
        with Sandbox(BUILD / "tests/contract/adapters_test.exe") as game:
            game.start("an_unreadable_sysfs_means_unchanged", env={"FAULT_CARDS": "1"})
            names = ["bus/pci", "class/drm"]
            self.assertTrue(game.wait_until(lambda: "READY" in game.output()), game.output())
            for name in names:
                (SYSFS / name).rename(SYSFS / f"{name}.hidden")
            game.wait_until(lambda: "DONE" in game.output())
            for name in names:
                (SYSFS / f"{name}.hidden").rename(SYSFS / name)
            result = game.wait()
        self.assertEqual(result.status, 0, result.output)


if DRIVER != "lavapipe" or BACKEND.endswith("-gl"):
    del Unplugging
tap.main()
