#!/usr/bin/env python3
"""A DU whose CU is absent, restarts, stalls, or sends what it should not."""

import socket
import sys
import unittest
from pathlib import Path

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "support"))

from programs import HANG_SECONDS
from scripted_cu import ERROR_INDICATION, F1_SETUP, ScriptedCu


class F1(unittest.TestCase):
    def setUp(self):
        self.cu = ScriptedCu(self)
        self.daemon = self.cu.daemon

    def test_it_waits_for_an_absent_cu_and_recovers_from_a_restart(self):
        self.daemon.wait_for_log("cannot reach the CU at .*: Connection refused; trying every second")
        self.cu.wait_for_f1("state", "connecting")
        self.cu.set_up()
        self.cu.socket.close()
        self.daemon.wait_for_log("lost the CU at .*: it closed the association")
        self.cu.set_up()
        self.cu.wait_for_f1("setups", 2)

    def test_it_hangs_up_on_a_cu_that_stalls(self):
        self.cu.accept()
        self.cu.receive(F1_SETUP)
        self.daemon.wait_for_log("lost the CU at .*: it does not answer")
        self.cu.set_up()

    def test_damaged_and_oversized_messages_are_counted_and_answered(self):
        self.cu.set_up()
        for count, message in enumerate([b"", b"\x00\x05\x00\x7f", bytes(200000)], 1):
            self.cu.send(message)
            self.cu.receive(ERROR_INDICATION)
            self.cu.wait_for_f1("bad_messages", count)
        self.cu.wait_for_f1("state", "active")

    def test_f1u_answers_an_echo_and_counts_an_oversized_packet(self):
        self.cu.set_up()
        port = int(self.daemon.wait_for_log(r"F1-U on [\d.]+:(\d+)")[1])
        with socket.socket(type=socket.SOCK_DGRAM) as user:
            user.settimeout(HANG_SECONDS)
            user.connect(("127.0.0.1", port))
            user.send(bytes.fromhex("30ff4e20 00000001") + bytes(20000))
            user.send(bytes.fromhex("32010004 00000000 12340000"))
            self.assertEqual(user.recv(100), bytes.fromhex("32020006 00000000 12340000 0e00"))
        self.cu.wait_for_f1("bad_packets", 1)


unittest.main()
