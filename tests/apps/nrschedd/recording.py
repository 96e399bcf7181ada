#!/usr/bin/env python3
"""A real PHY's recorded side, played to nrschedd, and an independent decoder on all that comes back."""

import struct
import sys
import unittest
from pathlib import Path

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "support"))

from programs import SHARED, SKIPPED, Daemon, wait_for
from scripted_phy import (PARAM, SLOT, SLOTS_PER_FRAME, UCI, ScriptedPhy, kind_of, p7_datagram,
                          slot_number)

RECORDING = SHARED / "nfapi" / "oai-session.pcap.gz"
if not RECORDING.exists():
    print(f"skipped: there is no {RECORDING}")
    sys.exit(SKIPPED)
sys.path.insert(0, str(RECORDING.parent))

import nfapi

RNTI = 0x1234
VNF_PORTS = 50001, 50011
RECORDED_PORT_TLV = bytes.fromhex("0105 0002 5ac3 0000")
CELL = """
cell:
  carrier_mhz: 3619.2
  prbs: 106
  tdd: {pattern: DDDDDDDSUU, special: {dl: 6, ul: 4}}
  layers: {dl: 1, ul: 1}
phy: {p5: "127.0.0.1:0", p7: "127.0.0.1:0"}
services:
  embb: {mcs_table: qam256}
ues:
  - rnti: 0x1234
    bearers:
      - {service: embb, dl: {kind: full-buffer}}
"""


def best_feedback(slot, pucch):
    """Every bit a one: all ACKs, and the highest rank and CQI."""
    def ones(count):
        return struct.pack(">BH", 0, count) + ((1 << count) - 1).to_bytes(count // 8 + 1, "little")

    acks, csi = pucch["ack_bits"], pucch["csi1_bits"]
    if pucch["format"] < 2:
        kind, parts = 1, bytes([acks, 0]) + bytes(acks) if acks else b""
    else:
        kind, parts = 2, b"".join(ones(count) for count in (acks, csi) if count)
    pdu = struct.pack(">HHBIHBBHH", kind, 0, 2 * bool(acks) + 4 * bool(csi), pucch["handle"],
                      pucch["rnti"], 0, 200, 31, 900)
    return p7_datagram(UCI, slot_number(slot) + b"\0\1" + pdu + parts)


class Recording(unittest.TestCase):
    def decode_slot(self, requests):
        """Returns the slot's PDUs by kind, having checked that they agree with each other."""
        pdus = {"pdsch": [], "pdcch": [], "pucch": [], "payload": []}
        for request in requests:
            message = nfapi.p7(request)
            self.assertNotIn("rest", message)
            for pdu in message["pdus"]:
                pdus.setdefault(pdu.get("pdu", "payload"), []).append(pdu)
        if pdus["pdsch"]:
            self.assertEqual([(pdsch["pdu_index"], pdsch["codewords"][0]["tb_bytes"]) for pdsch in pdus["pdsch"]],
                             [(payload["pdu_index"], len(payload["data"]) // 2) for payload in pdus["payload"]])
        addressed = {dci["rnti"] for pdcch in pdus["pdcch"] for dci in pdcch["dcis"]}
        self.assertLessEqual({pdsch["rnti"] for pdsch in pdus["pdsch"]}, addressed)
        return pdus

    def test_the_recorded_ue_is_granted_data_throughout(self):
        daemon = Daemon(self, cell=CELL)
        phy = ScriptedPhy(self, daemon)
        grants = []
        for _, is_p7, port, payload in nfapi.packets(RECORDING):
            if port in VNF_PORTS:
                if not is_p7:
                    self.assertEqual(nfapi.p5(phy.receive_p5())["message"], nfapi.p5(payload)["message"])
            elif not is_p7:
                is_params = kind_of(payload) == PARAM + 1
                phy.p5.sendall(payload.replace(RECORDED_PORT_TLV, phy.port_tlv()) if is_params else payload)
            else:
                phy.send_p7(payload)
                if kind_of(payload) == SLOT:
                    # This PHY is spared empty UL_TTIs, so only the stats show that a slot is done.
                    wait_for(lambda: daemon.stats()["slots"] > len(grants), "the slot")
                    grants.append([pdsch["rnti"] for pdsch in self.decode_slot(phy.receive_waiting())["pdsch"]])

        self.assertEqual(len(grants), 4000)
        # The recorded feedback answers another scheduler's grants, so the UE soon gets only probes.
        self.assertGreater(grants[:4 * SLOTS_PER_FRAME].count([RNTI]), SLOTS_PER_FRAME)
        for first in range(0, len(grants), 40 * SLOTS_PER_FRAME):
            self.assertIn([RNTI], grants[first:first + 40 * SLOTS_PER_FRAME], f"no grant from slot {first}")
        stats = daemon.stats()
        self.assertEqual((stats["slots"], stats["bad_messages"]), (4000, 0), daemon.log())
        self.assertEqual(stats["dl"]["grants"], sum(map(len, grants)))
        self.assertIn("serving the PHY", daemon.log())

    def test_the_segmented_payloads_of_a_wide_carrier_decode(self):
        daemon = Daemon(self, "cell.prbs=273", "cell.layers.dl=4", cell=CELL)
        phy = ScriptedPhy(self, daemon).shake_hands()
        largest = 0
        for slot in range(200):
            pdus = self.decode_slot(phy.run_slots(slot, 1))
            largest = max([largest, *(len(payload["data"]) // 2 for payload in pdus["payload"])])
            for pucch in pdus["pucch"]:
                if pucch["ack_bits"] or pucch["csi1_bits"]:
                    phy.send_p7(best_feedback(slot, pucch))
        self.assertGreater(largest, 65000)
        self.assertGreater(phy.segmented_messages, 20)
        self.assertEqual(daemon.stats()["bad_messages"], 0, daemon.log())


unittest.main()
