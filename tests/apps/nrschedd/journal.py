#!/usr/bin/env python3
"""The daemon's log: its level, its limits, and a reader that stops."""

import fcntl
import os
import re
import socket
import subprocess
import sys
import unittest
from pathlib import Path

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "support"))

from programs import BUILD, CELL, HANG_SECONDS, Daemon, scratch_directory, set_options, wait_for


class Journal(unittest.TestCase):
    def start(self, *settings, as_journal=False):
        """One whose standard error is a pipe."""
        directory = scratch_directory(self)
        (directory / "cell.yaml").write_text(CELL)
        self.run_dir = directory / "run"
        reader, self.writer = os.pipe()
        self.log = self.enterContext(open(reader, encoding="utf-8"))
        pipe = os.fstat(self.writer)
        environment = {**os.environ, "JOURNAL_STREAM": f"{pipe.st_dev}:{pipe.st_ino}" if as_journal else ""}
        self.daemon = subprocess.Popen([BUILD / "nrschedd", "-c", directory / "cell.yaml", "--run-dir", self.run_dir,
                                        *set_options(settings)], stderr=self.writer, env=environment)
        self.addCleanup(self.daemon.wait)
        self.addCleanup(self.daemon.kill)
        wait_for(lambda: self.ctl("ue", "list") == 0, "the daemon")

    def ctl(self, *arguments):
        return subprocess.run([BUILD / "nrschedctl", "--run-dir", self.run_dir, "--timeout", str(HANG_SECONDS),
                               *arguments], capture_output=True, check=False).returncode

    def stop(self):
        """Returns the rest of the log."""
        os.close(self.writer)
        self.daemon.terminate()
        self.assertEqual(self.daemon.wait(HANG_SECONDS), 0)
        return self.log.read()

    def test_the_journal_gets_priorities_from_the_level_up(self):
        self.start(as_journal=True)
        self.assertRegex(self.stop(), "^<6>listening")
        self.start("log.level=warning", as_journal=True)
        self.assertEqual(self.ctl("ue", "add"), 0)
        self.assertEqual(self.stop(), "")

    def test_a_full_pipe_stalls_nothing_and_the_loss_is_counted(self):
        self.start()
        self.assertIn("listening", os.read(self.log.fileno(), 4096).decode())
        size = fcntl.fcntl(self.writer, fcntl.F_GETPIPE_SZ)
        os.write(self.writer, b"x" * size)
        self.assertEqual([self.ctl("ue", "add") for _ in range(3)], [0] * 3)
        self.assertEqual(len(os.read(self.log.fileno(), size)), size)
        self.assertRegex(self.stop(), "^nrschedd: lost 3 messages .*\nnrschedd: stopping")

    def test_what_clients_and_strangers_provoke_is_limited_and_counted(self):
        daemon = Daemon(self)
        with socket.socket(type=socket.SOCK_DGRAM) as stranger:
            for _ in range(100):
                daemon.ask(b"block 7\n", "control.sock")
                stranger.sendto(b"?", daemon.p7)
        wait_for(lambda: daemon.stats()["bad_messages"] == 100, "the datagrams")
        daemon.process.terminate()
        self.assertEqual(daemon.wait(), 0)
        log = daemon.log()
        left_out = sum(map(int, re.findall(r"left out (\d+) messages like this: blocked blocks: 7", log)))
        self.assertGreater(left_out, 0)
        self.assertEqual(log.count("nrschedd: blocked blocks") + left_out, 100)
        self.assertEqual(sum(map(int, re.findall(r"dropped a P7 message: .*\((\d+) more", log))), 99)


unittest.main()
