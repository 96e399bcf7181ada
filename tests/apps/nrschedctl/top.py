#!/usr/bin/env python3
"""nrschedctl top on a pipe and on a terminal."""

import os
import pty
import re
import select
import signal
import subprocess
import sys
import termios
import unittest
from pathlib import Path

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "support"))

from programs import BUILD, HANG_SECONDS, Daemon, Program, scratch_directory, wait_for


class Top(unittest.TestCase):
    def read_until(self, terminal, end):
        seen = b""
        while end not in seen:
            self.assertTrue(select.select([terminal], [], [], HANG_SECONDS)[0], seen)
            seen += os.read(terminal, 1 << 16)
        return seen.decode()

    def test_a_pipe_gets_that_many_plain_frames(self):
        result = Daemon(self).ctl("top", "--count", "3", "--interval", "0.01")
        self.assertEqual(result.returncode, 0, result.stderr)
        self.assertEqual(result.stdout.count("2 UEs; the daemon waits for a PHY"), 3)
        self.assertNotIn("\033", result.stdout)

    def test_it_shows_a_running_cell_and_outlives_its_daemon(self):
        first = Daemon(self)
        top = Program(self, "nrschedctl", "--run-dir", first.run_dir, "top", "--interval", "0.02")
        phy = first.start_phy("--lockstep", "--seconds", "1000")
        wait_for(lambda: re.search(r"\nDL +[1-9][\d.]* Mbit/s", top.output()), "a rate")
        phy.kill()
        first.kill()
        wait_for(lambda: "Waiting for the daemon" in top.output(), "its absence")
        Daemon(self, "ues.0.count=5", run_dir=first.run_dir)
        wait_for(lambda: "5 UEs" in top.output(), "the new daemon")

    def test_bad_usage_and_a_missing_daemon_are_named(self):
        for arguments, status, cause in [(["top"], 1, "no daemon listens"), (["top", "--count", "0"], 2, "--count"),
                                         (["top", "--interval", "1e9"], 2, "--interval"),
                                         (["stats", "--count", "1"], 2, "the form is")]:
            top = Program(self, "nrschedctl", "--run-dir", scratch_directory(self), *arguments)
            self.assertEqual((top.wait(), top.output()), (status, ""))
            self.assertIn(cause, top.log())

    def test_it_fits_the_terminal_and_restores_it_however_it_ends(self):
        daemon = Daemon(self, "ues.0.count=50")
        for ending in b"q", signal.SIGINT, signal.SIGTERM, signal.SIGHUP:
            ours, theirs = pty.openpty()
            self.addCleanup(os.close, ours)
            self.addCleanup(os.close, theirs)
            termios.tcsetwinsize(theirs, (12, 40))
            modes = termios.tcgetattr(theirs)
            top = subprocess.Popen([BUILD / "nrschedctl", "--run-dir", daemon.run_dir, "top", "--interval", "3600"],
                                   stdin=theirs, stdout=theirs, env={**os.environ, "TERM": "xterm"})
            self.addCleanup(top.kill)
            lines = re.sub(r"\033\[[?\d]*\w|\r", "", self.read_until(ours, b"more")).split("\n")
            self.assertEqual((len(lines), max(map(len, lines)), lines[-1]), (12, 40, "and 48 more"))
            self.assertNotEqual(termios.tcgetattr(theirs), modes)
            if ending == b"q":
                os.write(ours, ending)
            else:
                top.send_signal(ending)
            self.read_until(ours, b"\033[?25h\033[?1049l")
            self.assertEqual(top.wait(HANG_SECONDS), 0)
            self.assertEqual(termios.tcgetattr(theirs), modes)


unittest.main()
