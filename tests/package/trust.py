#!/usr/bin/env python3
"""Who may do what to a running daemon, and two daemons beside each other."""

import json
import os
import socket
import subprocess
import sys
import unittest
from pathlib import Path

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "support"))

from programs import BUILD, Daemon, Program, scratch_directory
from scripted_phy import SLOT, ScriptedPhy, p7_datagram, slot_number

SOCKETS = {"stats.sock": socket.SOCK_STREAM, "control.sock": socket.SOCK_STREAM,
           "data.sock": socket.SOCK_SEQPACKET}
STRANGER = 54321  # a user and a group that own nothing


def admits(path, kind, groups):
    """Whether another user, who is in these groups, can connect."""
    own_group, own_groups = os.getegid(), os.getgroups()
    try:
        os.setgroups(groups)
        os.setegid(STRANGER)
        os.seteuid(STRANGER)
        with socket.socket(socket.AF_UNIX, kind) as client:
            return client.connect_ex(str(path)) == 0
    finally:
        os.seteuid(0)
        os.setegid(own_group)
        os.setgroups(own_groups)


class Rights(unittest.TestCase):
    def test_the_stats_socket_takes_no_command_that_changes_the_cell(self):
        daemon = Daemon(self, "cell.spare_ues=1")
        before = daemon.ask(b"ue list\n", "control.sock"), daemon.ask(b"block\n", "control.sock")
        for request in "ue add", "ue remove 17921", "block 0-7", "page 1 00", "si 0 00", "reload":
            self.assertIn("unknown command", daemon.ask(f"{request}\n".encode())["error"], request)
        self.assertEqual((daemon.ask(b"ue list\n", "control.sock"), daemon.ask(b"block\n", "control.sock")),
                         before)

    @unittest.skipIf(os.geteuid() != 0, "only root can be another user")
    def test_a_stranger_only_reads_and_a_member_of_the_group_may_do_all_whatever_the_umask(self):
        self.addCleanup(os.umask, os.umask(0))
        for umask in 0, 0o077:
            os.umask(umask)
            run_dir = scratch_directory(self)
            run_dir.chmod(0o755)
            Daemon(self, run_dir=run_dir)
            for groups, expected in ([], {"stats.sock"}), ([os.getegid()], set(SOCKETS)):
                self.assertEqual({name for name, kind in SOCKETS.items() if admits(run_dir / name, kind, groups)},
                                 expected)


class Phys(unittest.TestCase):
    def setUp(self):
        self.daemon = Daemon(self)

    def assert_counts(self, slots, bad_messages):
        stats = self.daemon.stats()
        self.assertEqual((stats["slots"], stats["bad_messages"]), (slots, bad_messages))

    def test_p7_is_dropped_before_the_handshake_and_after_another_phys(self):
        first = ScriptedPhy(self, self.daemon)
        first.send_p7(p7_datagram(SLOT, slot_number(3000)))
        self.daemon.wait_for_log("not from the PHY")
        first.shake_hands().run_slots(0, 5)
        first.p5.close()
        self.daemon.wait_for_log("lost the PHY")
        second = ScriptedPhy(self, self.daemon).shake_hands()
        first.send_p7(p7_datagram(SLOT, slot_number(3000)))
        second.run_slots(0, 5)
        self.assert_counts(10, 2)

    def test_p7_from_the_phys_port_on_another_address_is_dropped(self):
        phy = ScriptedPhy(self, self.daemon).shake_hands()
        with socket.socket(type=socket.SOCK_DGRAM) as stranger:
            stranger.bind(("127.0.0.2", phy.p7.getsockname()[1]))
            stranger.sendto(p7_datagram(SLOT, slot_number(3000)), self.daemon.p7)
        phy.run_slots(0, 5)
        self.assert_counts(5, 1)

    def test_a_second_phy_cannot_break_into_a_handshake(self):
        first = ScriptedPhy(self, self.daemon)
        for request, response in first.handshake_script():
            first.expect_p5(request)
            self.assertEqual(ScriptedPhy(self, self.daemon).receive_p5(), b"")
            first.p5.sendall(response)
        first.run_slots(0, 5)
        self.assert_counts(5, 0)


class TwoCells(unittest.TestCase):
    def test_each_has_its_own_phy_and_the_client_asks_which_is_meant(self):
        root = scratch_directory(self)

        def stats(*options):
            return subprocess.run([BUILD / "nrschedctl", "stats", "--json", "--timeout", "60", *options],
                                  env={**os.environ, "RUNTIME_DIRECTORY": str(root)},
                                  capture_output=True, text=True, check=False)

        north = ScriptedPhy(self, Daemon(self, run_dir=root / "north")).shake_hands()
        north.run_slots(0, 3)
        self.assertEqual(json.loads(stats().stdout)["slots"], 3)
        ScriptedPhy(self, Daemon(self, run_dir=root / "south")).shake_hands().run_slots(0, 7)
        north.run_slots(3, 1)
        self.assertRegex(stats().stderr, "--run-dir .*north, south")
        for name, slots in ("north", 4), ("south", 7):
            self.assertEqual(json.loads(stats("--run-dir", root / name).stdout)["slots"], slots)

    def test_a_port_that_is_taken_is_named_with_the_cure(self):
        north = Daemon(self)
        for key, (host, port) in ("phy.p5", north.p5), ("phy.p7", north.p7):
            south = Program(self, "nrschedd", "-c", north.config, "--run-dir", scratch_directory(self),
                            "--set", f"{key}={host}:{port}")
            self.assertEqual(south.wait(), 1)
            self.assertRegex(south.log(), f"{key}: .*{port}.*in use; give each cell ports of its own")


unittest.main()
