#!/usr/bin/env python3
"""Urgent packets between SLOT.indications. A slow host may miss any one slot, so none is counted on."""

import struct
import sys
import time
import unittest
from pathlib import Path

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "support"))

from packets import FIRST, Client
from programs import HANG_SECONDS, Daemon
from scripted_phy import DL_TTI, SLOT, ScriptedPhy, kind_of, p7_datagram, slot_number

AMENDMENT = struct.pack(">HH", 0xF501, 0)
CELL = """
cell: {duplex: fdd, carrier_mhz: 2140}
phy: {p5: "127.0.0.1:0", p7: "127.0.0.1:0", lead_symbols: 3}
services: {urgent: {mini_slot: 2, mcs: 5, deadline_ms: 1}}
ues: [{count: 8, processing: 2}]
"""
SOURCE = "ues.0.bearers=[{dl: {kind: poisson, bytes: 32, per_second: 200}}]"


class Amendments(unittest.TestCase):
    def is_amended(self, phy, slot, act=lambda: None):
        phy.send_p7(p7_datagram(SLOT, slot_number(slot)))
        requests = phy.receive_slot()
        act()
        time.sleep(0.002)
        return any(kind_of(request) == DL_TTI and request.endswith(AMENDMENT)
                   for request in requests + phy.receive_waiting())

    def assert_some_slot_is_amended(self, phy, act=lambda: None):
        deadline, slot = time.monotonic() + HANG_SECONDS, 0
        while not self.is_amended(phy, slot, act):
            self.assertLess(time.monotonic(), deadline)
            slot += 1

    def test_a_sources_packet_is_scheduled_by_the_timer(self):
        self.assert_some_slot_is_amended(ScriptedPhy(self, Daemon(self, SOURCE, cell=CELL)).shake_hands())

    def test_a_clients_packet_is_scheduled_when_it_comes(self):
        daemon = Daemon(self, cell=CELL)
        client = Client(self, daemon.run_dir / "data.sock")
        self.assert_some_slot_is_amended(ScriptedPhy(self, daemon).shake_hands(),
                                         lambda: client.send(FIRST, 0, b"now"))

    def test_a_phy_without_the_feature_gets_none(self):
        phy = ScriptedPhy(self, Daemon(self, SOURCE, "phy.features=[mini-slots]", cell=CELL)).shake_hands()
        self.assertFalse(any(self.is_amended(phy, slot) for slot in range(100)))

    def test_a_phy_in_lockstep_gets_urgent_packets_with_their_slots(self):
        daemon = Daemon(self, SOURCE, cell=CELL)
        phy = daemon.start_phy("--lockstep", "--seconds", "0.2")
        self.assertEqual(phy.wait(), 0, phy.log())
        self.assertIn("in lockstep", daemon.log())
        self.assertNotIn("dropped", phy.log())
        self.assertGreater(daemon.stats()["services"]["urgent"]["dl"]["delivered"], 100)


unittest.main()
