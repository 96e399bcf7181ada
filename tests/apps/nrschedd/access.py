#!/usr/bin/env python3
"""What an RRC layer does with the control socket: events, paging and system information."""

import json
import struct
import sys
import unittest
from pathlib import Path

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "support"))

from packets import Client
from programs import SOURCE, Daemon, Program, wait_for
from scripted_phy import P7_HEADER, RX_DATA, TX_DATA, UCI, ScriptedPhy, kind_of, p7_datagram, slot_number

RACH = 0x89
PRACH, PUSCH, PUCCH = range(3)
QUALITY = struct.pack(">BHH", 170, 31, 0)
REQUEST = bytes.fromhex("1a2b3c4d5e06")
CELL = """
phy: {p5: "127.0.0.1:0", p7: "127.0.0.1:0"}
common:
  sib1: "51 b1 51 b1"
  system_information: [{message: "52 b2 52 b2", period_frames: 8}]
  setup: "5e 70 5e 70"
ues: [{name: fixed, count: 0}, {name: guests, attach: random-access, silence_ms: 100}]
"""


def uplink_pdus(ul_tti):
    body = ul_tti[P7_HEADER.size + 4:]
    at = 5
    for _ in range(body[0]):
        kind, size = struct.unpack_from(">HH", body, at)
        yield kind, body[at + 4:at + size]
        at += size


def carries(requests, word):
    """TX_DATA has its bytes in words of four, each reversed."""
    return any(kind_of(request) == TX_DATA and bytes.fromhex(word)[::-1] in request for request in requests)


def arrive(phy):
    """Plays a UE up to the acknowledgement of Msg4. Returns the next slot, the RNTI and the requests."""
    awaited, requests = PRACH, []
    for slot in range(200):
        requests += phy.run_slots(slot, 1)
        pdu = dict(uplink_pdus(requests[-1])).get(awaited)
        if pdu is None:
            continue
        if awaited == PRACH:
            kind, body = RACH, struct.pack(">BHBBBBBBBHI", 1, 0, 0, slot % 20, 0, 0, 0, 1, 7, 0, 0)
        elif awaited == PUSCH:
            block = bytes([52]) + REQUEST
            kind, body = RX_DATA, b"\0\1" + pdu[4:8] + pdu[2:4] + struct.pack(">BI", 0, len(block)) + QUALITY + block
        else:
            kind, body = UCI, struct.pack(">HHHB", 1, 1, 0, 2) + pdu[2:6] + pdu[:2] + b"\0" + QUALITY + b"\1\0\0"
        phy.send_p7(p7_datagram(kind, slot_number(slot) + body))
        if awaited == PUCCH:
            return slot + 1, int.from_bytes(pdu[:2], "big"), requests
        awaited += 1
    raise AssertionError(f"no uplink PDU of type {awaited} came")


class Access(unittest.TestCase):
    def subscribe(self, daemon, request):
        client = daemon.connect("control.sock")
        client.sendall(request)
        lines = client.makefile("rb")
        self.addCleanup(lines.close)
        self.assertNotIn("error", json.loads(lines.readline()))
        return (json.loads(line) for line in lines)

    def test_subscribers_hear_of_a_ue_that_arrives_and_falls_silent_and_then_it_is_gone(self):
        daemon = Daemon(self, cell=CELL)
        events, changes = self.subscribe(daemon, b"events\n"), self.subscribe(daemon, b"ue watch\n")
        phy = ScriptedPhy(self, daemon).shake_hands()
        slot, rnti, requests = arrive(phy)
        phy.run_slots(slot, 1)
        self.assertEqual(daemon.stats()["connected_ues"], 1, daemon.log())
        ue = {"rnti": rnti, "group": 1, "seat": 0}
        self.assertEqual(next(events), {"event": "ue-arrived", **ue, "request": REQUEST.hex()})
        self.assertTrue(carries(requests, "51b151b1"))
        phy.run_slots(slot + 1, 300)
        stats = daemon.stats()
        self.assertEqual((stats["connected_ues"], stats["access"]), (0, {
            "preambles": 1, "responses": 1, "arrivals": 1, "refusals": 0, "losses": 1, "pages": 0}))
        self.assertEqual(next(events), {"event": "ue-lost", **ue, "request": ""})
        entry = {**ue, "group": "guests", "group_index": 1}
        self.assertEqual([next(changes), next(changes)], [{"arrived": entry}, {"lost": entry}])
        client = Client(self, daemon.run_dir / "data.sock")
        client.send(rnti, 0, b"x")
        self.assertEqual(client.receive().body[1:], b"unknown_ue")

    def test_nrschedctl_prints_events_and_no_other_change_until_the_daemon_stops(self):
        daemon = Daemon(self, "ues.0={count: 2, silence_ms: 1}", cell=CELL)
        ctl = Program(self, "nrschedctl", "--run-dir", daemon.run_dir, "events")
        ctl.wait_for_log("waiting for events")
        self.assertEqual(daemon.ctl("block", "100").returncode, 0)
        ScriptedPhy(self, daemon).shake_hands().run_slots(0, 140)
        wait_for(lambda: ctl.output().count("\n") >= 2, "two events")
        daemon.process.terminate()
        self.assertEqual((daemon.wait(), ctl.wait()), (0, 1))
        self.assertIn("the daemon has stopped", ctl.log())
        self.assertEqual(sorted((event["event"], event["seat"]) for event in map(json.loads, ctl.output().splitlines())),
                         [("ue-lost", 0), ("ue-lost", 1)])

    def test_a_subscriber_that_does_not_read_is_dropped(self):
        daemon = Daemon(self, "cell.prbs=273", cell=CELL)
        changes = self.subscribe(daemon, b"ue watch\n")
        request = b"block " + b" ".join(b"%d" % prb for prb in range(170, 250, 2)) + b"\n"
        for sent in range(100000):
            self.assertNotIn("error", daemon.ask(request, "control.sock"))
            if sent % 500 == 0 and "dropped a client that does not read" in daemon.log():
                break
        else:
            self.fail("it was never dropped")
        ScriptedPhy(self, daemon).shake_hands().run_slots(0, 5)
        self.assertIn("blocked_prbs", next(changes))

    def test_a_page_goes_out_once_in_the_frame_of_its_ue(self):
        daemon = Daemon(self, cell=CELL)
        phy = ScriptedPhy(self, daemon).shake_hands()
        self.assertEqual(daemon.ctl("page", "35", "9A 6E 9a 6e").returncode, 0)
        frames = [frame for frame in range(40) if carries(phy.run_slots(20 * frame, 20), "9a6e9a6e")]
        self.assertEqual((frames, daemon.stats()["access"]["pages"]), ([35 % 32], 1))

    def test_system_information_is_replaced(self):
        daemon = Daemon(self, cell=CELL)
        phy = ScriptedPhy(self, daemon).shake_hands()
        words = "51b151b1", "52b252b2", "61c161c1", "62c262c2"
        before = phy.run_slots(0, 160)
        for index in 0, 1:
            self.assertEqual(daemon.ctl("si", str(index), words[2 + index]).returncode, 0)
        after = phy.run_slots(160, 160)
        self.assertEqual([carries(before, word) for word in words], [True, True, False, False])
        self.assertEqual([carries(after, word) for word in words], [False, False, True, True])

    def test_each_refusal_names_its_cause(self):
        daemon = Daemon(self, cell=CELL)
        for arguments, status, cause in [
                ("page 1024 00", 1, "0 to 1023"), ("page x 00", 2, "whole number"), ("page 1", 2, "UE_ID HEX"),
                ("page 1 0", 2, "hexadecimal"), ("page 1 " + "00" * 373, 2, "372 bytes"),
                ("si 2 00", 1, "no such message"), ("si 4294967296 00", 1, "0 for SIB1"),
                ("si 0 0000000000", 1, "longer than the configured"), ("events 1", 2, "the form is")]:
            done = daemon.ctl(*arguments.split())
            self.assertEqual(done.returncode, status, arguments)
            self.assertIn(cause, done.stderr)
        for request in b"page", b"page 1", b"page 1 \xff\xff", b"si -1 00", b"events now":
            self.assertIn("error", daemon.ask(request + b"\n", "control.sock"))
        answers = [daemon.ask(b"page 0 00\n", "control.sock") for _ in range(65)]
        self.assertEqual(answers[63], {"bytes": 1})
        self.assertIn("64 pages wait", answers[64]["error"])
        self.assertIn("common.sib1", Daemon(self).ctl("page", "1", "00").stderr)

    def test_show_gives_the_common_grant_free_and_drx_settings(self):
        daemon = Daemon(self, "phy={p5: '127.0.0.1:0', p7: '127.0.0.1:0'}", "services.steering.grant_type=1",
                        "services.steering.mcs=9", cell=(SOURCE / "conf/campus.yaml").read_text())
        added = daemon.ask(b"ue add 0 laptops\n", "control.sock")["rnti"]
        laptop, robot = (daemon.ask(b"ue show %d\n" % rnti, "control.sock") for rnti in (added, 0x5101))
        self.assertLessEqual({"drx-LongCycle": 80, "drx-onDurationTimer": 10, "drx-InactivityTimer": 20}.items(),
                             laptop["drx-Config"].items())
        self.assertEqual([laptop["cs-RNTI"], laptop["sps-Config"], robot["drx-Config"]], [None] * 3)
        self.assertEqual(robot["sps-Config"]["period_slots"], 20)
        self.assertEqual(robot["configuredGrantConfig"]["rrc-ConfiguredUplinkGrant"]["mcsAndTBS"], 9)
        self.assertEqual(robot["common"]["rach-ConfigCommon"]["occasion"], {"period_slots": 20, "offset": 19})
        self.assertEqual(robot["common"]["si-SchedulingInfo"]["schedulingInfoList"], [{"si-Periodicity": 16}])


unittest.main()
