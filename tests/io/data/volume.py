#!/usr/bin/env python3
"""100000 packets of random sizes each way, over a channel that loses some."""

import contextlib
import random
import select
import sys
import unittest
from pathlib import Path

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "support"))

from packets import CELL, FIRST, MAX_BYTES, PACKET, SECOND, Client
from programs import Daemon, wait_for

PACKETS = 100000
WINDOW = 200  # how far a sender runs ahead of what has arrived
QUIET_SLOTS = 200
NOISE = random.Random(1).randbytes(2 * MAX_BYTES)


class Flow:
    """Packet n starts with its number; its size, bytes, UE and bearer follow from that."""

    def __init__(self, seed, sender, receiver):
        draw = random.Random(seed)
        self.sizes = [draw.randint(4, draw.choice([60] * 12 + [300] * 30 + [1500] * 7 + [MAX_BYTES]))
                      for _ in range(PACKETS)]
        self.sender, self.receiver = sender, receiver
        self.sent, self.arrived, self.allowed = 0, set(), WINDOW
        self.latest = [0] * 4  # that has arrived, on each bearer of each UE
        receiver.socket.setblocking(False)

    def packet(self, number):
        body = number.to_bytes(4, "big") + NOISE[number % MAX_BYTES:][:self.sizes[number] - 4]
        return (FIRST, SECOND)[number % 2], number // 2 % 2, body

    def send_allowed(self):
        while self.sent < min(self.allowed, PACKETS):
            self.sender.send(*self.packet(self.sent), self.sent)
            self.sent += 1

    def take_waiting(self, test):
        with contextlib.suppress(BlockingIOError):
            while True:
                self.take(test, self.receiver.receive())

    def take(self, test, frame):
        number = int.from_bytes(frame.body[:4], "big")
        test.assertEqual((frame.kind, frame.rnti, frame.bearer, frame.body), (PACKET, *self.packet(number)))
        test.assertNotIn(number, self.arrived)
        self.arrived.add(number)
        self.latest[number % 4] = max(self.latest[number % 4], number)
        self.allowed = max(self.allowed, min(self.latest) + WINDOW)


class Volume(unittest.TestCase):
    def take_waiting(self, flows, seconds):
        ready = select.select([flow.receiver.socket for flow in flows], [], [], seconds)[0]
        for flow in flows:
            flow.take_waiting(self)
        return ready

    def test_each_arrives_intact_and_at_most_once_or_is_counted_as_dropped(self):
        daemon = Daemon(self, "ues.0.bearers=[{}, {}]", "scheduler.harq_rounds=2",
                        "services={lossy: {mcs: 24}}",
                        "ues.0.channel={model: tdl-a, delay_spread_ns: 30, speed_kmh: 30, antennas: 4, snr_db: 12}",
                        cell=CELL)
        phy = daemon.join_phy()
        cell, ue = daemon.run_dir / "data.sock", daemon.run_dir / "ue.sock"
        flows = (Flow(1, Client(self, cell), Client(self, ue).subscribe()),
                 Flow(2, Client(self, ue), Client(self, cell).subscribe()))
        quiet_since = 0
        while any(flow.sent < PACKETS for flow in flows):
            for flow in flows:
                flow.send_allowed()
            if not self.take_waiting(flows, 0.002):
                slots = daemon.stats()["slots"]
                if slots > quiet_since + QUIET_SLOTS:  # the end of the window is lost
                    quiet_since = slots
                    for flow in flows:
                        flow.allowed = flow.sent + WINDOW // 4
        for flow in flows:
            flow.sender.subscribe(0x4699)  # answered after all its packets, and none was refused
        wait_for(lambda: not self.take_waiting(flows, 0) and
                 daemon.stats()["services"]["lossy"]["dl"]["queued"] == 0, "the queues to empty")
        daemon.wait_for_slots(1000)
        self.take_waiting(flows, 0)
        at_ue, at_cell = daemon.stop_phy(phy), daemon.stats()

        # A NACK that is decoded as an ACK loses a TB's packets unknown to the sender.
        unseen = {"dl": at_ue["ul"]["ack_errors"] * WINDOW, "ul": 0}
        for name, flow, sender, receiver in ("dl", flows[0], at_cell, at_ue), ("ul", flows[1], at_ue, at_cell):
            counts, missing = sender["services"]["lossy"][name], PACKETS - len(flow.arrived)
            # A UE keeps a failed TB until its HARQ process is used again.
            counted = counts["dropped"] + counts["queued"] + receiver["data"]["unread"]
            print(f"{name}: {missing} missing, {counted} counted, at most {unseen[name]} unseen")
            self.assertEqual(counts["offered"], PACKETS)
            self.assertEqual(receiver["data"]["delivered"], len(flow.arrived))
            self.assertTrue(0 < missing < PACKETS * 0.6, missing)
            self.assertLessEqual(abs(missing - counted), unseen[name])


unittest.main()
