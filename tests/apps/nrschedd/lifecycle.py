#!/usr/bin/env python3
"""nrschedd from its command line to its stop."""

import signal
import socket
import sys
import unittest
from pathlib import Path

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "support"))

from programs import CELL, HANG_SECONDS, Daemon, Program, scratch_directory, wait_for
from scripted_phy import STOP, ScriptedPhy


class Lifecycle(unittest.TestCase):
    def run_daemon(self, *arguments, **options):
        directory = scratch_directory(self)
        (directory / "cell.yaml").write_text(CELL)
        return Program(self, "nrschedd", "-c", directory / "cell.yaml", *arguments, **options)

    def test_check_accepts_a_good_file_and_starts_nothing(self):
        run_dir = scratch_directory(self) / "run"
        self.assertEqual(self.run_daemon("--check", "--run-dir", run_dir).wait(), 0)
        self.assertFalse(run_dir.exists())

    def test_a_wrong_setting_exits_2_and_names_the_key(self):
        daemon = self.run_daemon("--check", "--set", "cell.prbs=9999")
        self.assertEqual(daemon.wait(), 2)
        self.assertIn("cell.prbs", daemon.log())

    def test_no_file_is_bad_usage(self):
        daemon = Program(self, "nrschedd", "--check")
        self.assertEqual(daemon.wait(), 2)
        self.assertIn("-c FILE", daemon.log())

    def test_a_signal_stops_the_phy_and_removes_the_socket(self):
        for number in signal.SIGTERM, signal.SIGINT:
            daemon = Daemon(self)
            phy = ScriptedPhy(self, daemon).shake_hands()
            phy.run_slots(0, 10)
            daemon.process.send_signal(number)
            phy.expect_p5(STOP)
            self.assertEqual(daemon.wait(), 0)
            self.assertEqual(list(daemon.run_dir.iterdir()), [])

    def test_a_second_daemon_on_the_run_directory_is_refused_and_harms_nothing(self):
        first = Daemon(self)
        second = self.run_daemon("--run-dir", first.run_dir)
        self.assertEqual(second.wait(), 1)
        self.assertIn("another nrschedd", second.log())
        self.assertEqual(first.stats()["schema"], 1)

    def test_the_socket_of_a_killed_daemon_is_taken_over(self):
        first = Daemon(self)
        first.kill()
        self.assertTrue((first.run_dir / "stats.sock").exists())
        self.assertEqual(Daemon(self, run_dir=first.run_dir).stats()["schema"], 1)

    def test_a_file_in_the_sockets_place_is_kept(self):
        run_dir = scratch_directory(self)
        (run_dir / "stats.sock").write_text("precious")
        daemon = self.run_daemon("--run-dir", run_dir)
        self.assertEqual(daemon.wait(), 1)
        self.assertIn("in the way", daemon.log())
        self.assertEqual((run_dir / "stats.sock").read_text(), "precious")

    def test_a_run_directory_too_long_for_a_socket_is_named(self):
        daemon = self.run_daemon("--run-dir", scratch_directory(self) / ("x" * 120))
        self.assertEqual(daemon.wait(), 1)
        self.assertIn("shorter --run-dir", daemon.log())

    def test_a_port_in_use_exits_1_and_names_its_key(self):
        first = Daemon(self)
        for key, (host, port) in ("phy.p5", first.p5), ("phy.p7", first.p7):
            run_dir = scratch_directory(self)
            second = self.run_daemon("--run-dir", run_dir, "--set", f"{key}={host}:{port}")
            self.assertEqual(second.wait(), 1)
            self.assertIn(f"{key}: cannot listen on {host}:{port}", second.log())
            self.assertEqual(list(run_dir.iterdir()), [])

    def test_the_run_directory_defaults_to_that_of_systemd(self):
        run_dir = scratch_directory(self) / "nrsched" / "north"
        self.run_daemon(environment={"RUNTIME_DIRECTORY": str(run_dir)})
        self.assertTrue(wait_for((run_dir / "stats.sock").is_socket, "the socket"))

    def test_systemd_hears_of_readiness_the_phy_the_watchdog_and_the_stop(self):
        path = str(scratch_directory(self) / "notify")
        manager = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
        self.addCleanup(manager.close)
        manager.bind(path)
        manager.settimeout(HANG_SECONDS)

        def hear(start):
            wait_for(lambda: manager.recv(4096).startswith(start), start)

        daemon = Daemon(self, environment={"NOTIFY_SOCKET": path, "WATCHDOG_USEC": "400000"})
        hear(b"READY=1")
        hear(b"WATCHDOG=1")
        hear(b"WATCHDOG=1")
        phy = ScriptedPhy(self, daemon).shake_hands()
        hear(b"STATUS=serving")
        phy.close()
        hear(b"STATUS=waiting")
        daemon.process.terminate()
        hear(b"STOPPING=1")
        self.assertEqual(daemon.wait(), 0)


unittest.main()
