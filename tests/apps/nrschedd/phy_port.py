#!/usr/bin/env python3
"""PHYs that come, go, stall and send nonsense."""

import ctypes
import signal
import socket
import struct
import sys
import time
import unittest
from pathlib import Path

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "support"))

from programs import Daemon, wait_for
from scripted_phy import (CONFIG, CRC, DL_TTI, ERROR, MORE_SEGMENTS, PNF_PARAM, SLOT, STOP_INDICATION,
                          TX_DATA, UL_DCI, UL_TTI, ScriptedPhy, kind_of, p5_message, p7_datagram,
                          slot_number)

SO_ATTACH_FILTER, BPF_RETURN = 26, 6


def make_deaf(connection):
    """The kernel drops all that comes for it, as if its host were switched off."""
    drop_all = ctypes.create_string_buffer(struct.pack("HBBI", BPF_RETURN, 0, 0, 0))
    connection.setsockopt(socket.SOL_SOCKET, SO_ATTACH_FILTER, struct.pack("HP", 1, ctypes.addressof(drop_all)))


class PhyPort(unittest.TestCase):
    def setUp(self):
        self.daemon = Daemon(self)

    def connect(self):
        return ScriptedPhy(self, self.daemon)

    def assert_served(self, phy, first_slot):
        self.assertIn(TX_DATA, map(kind_of, phy.run_slots(first_slot, 100)))

    def test_a_slots_requests_come_in_order_with_ul_tti_last(self):
        phy, order = self.connect().shake_hands(), [DL_TTI, TX_DATA, UL_DCI, UL_TTI]
        for slot in range(40):
            kinds = [kind_of(request) for request in phy.run_slots(slot, 1)]
            self.assertEqual(kinds, [kind for kind in order if kind in kinds])

    def test_of_the_slots_that_waited_out_a_stall_only_the_last_is_scheduled(self):
        phy = ScriptedPhy(self, self.daemon).shake_hands()
        phy.run_slots(0, 1)
        before = self.daemon.stats()["late_slots"]
        self.daemon.process.send_signal(signal.SIGSTOP)
        wait_for(lambda: ") T " in Path(f"/proc/{self.daemon.process.pid}/stat").read_text(), "the stop")
        for slot in range(1, 101):
            phy.send_p7(p7_datagram(SLOT, slot_number(slot)))
        time.sleep(0.02)
        self.daemon.process.send_signal(signal.SIGCONT)
        self.assertEqual(phy.receive_slot()[-1][18:22], slot_number(100))
        self.assertEqual(self.daemon.stats()["late_slots"] - before, 100)

    def test_the_next_phy_is_served_from_any_slot_number(self):
        for first_slot in 5000, 0, 20440:
            phy = self.connect().shake_hands()
            self.assert_served(phy, first_slot)
            phy.close()
        stats = self.daemon.stats()
        self.assertEqual((stats["slots"], stats["bad_messages"]), (300, 0))

    def test_a_phy_that_says_it_has_stopped_makes_room(self):
        phy = self.connect().shake_hands()
        phy.p5.sendall(p5_message(STOP_INDICATION))
        self.assertEqual(phy.receive_p5(), b"")
        self.assert_served(self.connect().shake_hands(), 0)

    def test_a_second_phy_cannot_displace_the_first(self):
        first = self.connect().shake_hands()
        for slot in range(3):
            first.run_slots(slot, 1)
            self.assertEqual(self.connect().receive_p5(), b"")
        self.assert_served(first, 3)
        self.assertEqual(self.daemon.log().count("refused a connection"), 1)
        self.daemon.process.terminate()
        self.assertEqual(self.daemon.wait(), 0)
        self.assertRegex(self.daemon.log(), r"refused a connection: .* \(2 more")

    def test_a_stalled_phy_keeps_its_place_for_longer_than_one_whose_host_is_gone(self):
        stalled, other_daemon = self.connect().shake_hands(), Daemon(self)
        stalled.run_slots(0, 10)
        make_deaf(ScriptedPhy(self, other_daemon).shake_hands().p5)
        other_daemon.wait_for_log("its host does not answer")
        self.assert_served(ScriptedPhy(self, other_daemon).shake_hands(), 700)
        self.assertEqual(self.connect().receive_p5(), b"")
        self.assert_served(stalled, 10)

    def test_a_stalled_handshake_times_out(self):
        stalled = self.connect()
        stalled.expect_p5(PNF_PARAM)
        stalled.p5.sendall(b"\0\0\1")
        self.assertEqual(stalled.receive_p5(), b"")
        self.daemon.wait_for_log("did not answer PNF_PARAM.request")
        self.assert_served(self.connect().shake_hands(), 0)

    def test_a_handshake_that_comes_byte_by_byte_works(self):
        phy = self.connect()
        phy.p5.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        for request, response in phy.handshake_script():
            phy.expect_p5(request)
            for byte in response:
                phy.p5.sendall(bytes([byte]))
        self.assert_served(phy, 0)

    def test_a_daemon_on_all_addresses_names_the_one_that_the_phy_reached(self):
        self.daemon = Daemon(self, "phy.p7=0.0.0.0:0")
        phy = self.connect()
        for request, response in phy.handshake_script():
            message = phy.expect_p5(request)
            if request == CONFIG:
                self.assertIn(struct.pack(">HH4BHHH", 0x100, 4, 127, 0, 0, 1, 0x102, 2, self.daemon.p7[1]),
                              message)
            phy.p5.sendall(response)
        self.assert_served(phy, 0)

    def test_a_peer_that_is_no_phy_is_dropped(self):
        self.connect().p5.sendall(b"GET / HTTP/1.1\r\n\r\n")
        self.daemon.wait_for_log("no nFAPI peer")
        self.assertEqual(self.daemon.stats()["bad_messages"], 1)
        self.assert_served(self.connect().shake_hands(), 0)

    def test_bad_p5_messages_are_counted_and_the_phy_stays(self):
        phy = self.connect().shake_hands()
        phy.p5.sendall(p5_message(0x777) + p5_message(PNF_PARAM + 1, bytes(2))
                       + p5_message(ERROR, b"\0") + p5_message(ERROR, b"\0\0\0\0\x80\3"))
        self.daemon.wait_for_log("frame out of sync")
        self.assertEqual(self.daemon.stats()["bad_messages"], 4)
        self.assert_served(phy, 0)

    def test_bad_p7_messages_are_counted_and_each_cause_is_logged_once(self):
        phy = self.connect().shake_hands()
        phy.run_slots(0, 10)
        good = p7_datagram(SLOT, slot_number(10))
        bad = {"shorter than a header": b"",
               "size is not": good[:-1],
               "checksum": good[:-1] + b"\7",
               "type is unknown": p7_datagram(0x99, slot_number(10)),
               "ends early": p7_datagram(CRC, slot_number(9) + b"\0\1"),
               "frame or slot number is out": p7_datagram(SLOT, struct.pack(">HH", 1024, 0))}
        ill_timed = [p7_datagram(SLOT, slot_number(9)), p7_datagram(SLOT, struct.pack(">HH", 0, 20)),
                     p7_datagram(UL_DCI, slot_number(10) + b"\0")]
        for datagram in 2 * [*bad.values(), *ill_timed]:
            phy.send_p7(datagram)
        self.assert_served(phy, 10)
        self.assertEqual(self.daemon.stats()["bad_messages"], 2 * (len(bad) + len(ill_timed)))
        for cause in bad:
            self.assertEqual(self.daemon.log().count(cause), 1, cause)

    def test_p7_from_anyone_else_is_dropped(self):
        phy = self.connect().shake_hands()
        with socket.socket(type=socket.SOCK_DGRAM) as stranger:
            stranger.sendto(p7_datagram(SLOT, slot_number(3000)), self.daemon.p7)
        self.assert_served(phy, 0)
        stats = self.daemon.stats()
        self.assertEqual((stats["slots"], stats["bad_messages"]), (100, 1))

    def test_an_indication_in_reversed_segments_with_a_vendor_tlv_is_answered(self):
        phy = self.connect().shake_hands()
        body = slot_number(7) + struct.pack(">HH", 0xF123, 3) + b"abc"
        phy.send_p7(p7_datagram(SLOT, body[3:], 1))
        phy.send_p7(p7_datagram(SLOT, body[:3], MORE_SEGMENTS))
        self.assertEqual(phy.receive_slot()[-1][18:22], slot_number(7))
        self.assertEqual(self.daemon.stats()["bad_messages"], 0)


unittest.main()
