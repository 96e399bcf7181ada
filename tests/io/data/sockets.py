#!/usr/bin/env python3
"""data.sock and ue.sock: good packets, bad ones, and clients that misbehave."""

import socket
import stat
import sys
import threading
import unittest
from pathlib import Path

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "support"))

from packets import CELL, FIRST, HEADER, MAX_BYTES, PACKET, REFUSED, SECOND, SUBSCRIBE, UNSUBSCRIBE, Client
from programs import Daemon, wait_for

BAD = [  # the cause, its number, and the datagram
    ("unknown_ue", 2, HEADER.pack(PACKET, 0, 0x4699, 1) + b"x"),
    ("unknown_ue", 2, HEADER.pack(PACKET, 0, 0, 2) + b"x"),
    ("unknown_bearer", 3, HEADER.pack(PACKET, 3, FIRST, 3) + b"x"),
    ("unknown_bearer", 3, HEADER.pack(PACKET, 255, FIRST, 4) + b"x"),
    ("unknown_bearer", 3, HEADER.pack(SUBSCRIBE, 10, FIRST, 5)),
    ("oversized", 4, HEADER.pack(PACKET, 0, FIRST, 6) + bytes(MAX_BYTES + 1)),
    ("oversized", 4, HEADER.pack(PACKET, 0, FIRST, 7) + bytes(100000)),
    ("empty", 5, HEADER.pack(PACKET, 0, FIRST, 8)),
    ("malformed", 6, b""),
    ("malformed", 6, HEADER.pack(PACKET, 0, FIRST, 9)[:7]),
    ("malformed", 6, HEADER.pack(99, 0, FIRST, 10) + b"x"),
    ("malformed", 6, HEADER.pack(REFUSED, 0, FIRST, 11)),
    ("malformed", 6, HEADER.pack(SUBSCRIBE, 0, FIRST, 12) + b"x"),
    ("has_source", 7, HEADER.pack(PACKET, 2, FIRST, 13) + b"x"),
]


class Sockets(unittest.TestCase):
    def start(self, *settings):
        self.daemon = Daemon(self, *settings, cell=CELL)
        self.phy = self.daemon.join_phy()

    def cell(self):
        return Client(self, self.daemon.run_dir / "data.sock")

    def ue(self):
        return Client(self, self.daemon.run_dir / "ue.sock")

    def counts(self):
        return self.daemon.stats()["data"]

    def test_only_the_owner_and_the_group_may_send_or_change(self):
        self.start()
        for name in "data.sock", "ue.sock", "control.sock":
            self.assertEqual(stat.S_IMODE((self.daemon.run_dir / name).stat().st_mode), 0o660)

    def test_each_bad_datagram_is_refused_with_its_cause_and_disturbs_no_other(self):
        self.start()
        for sender, receiver in (self.cell, self.ue), (self.ue, self.cell):
            sender, receiver = sender(), receiver().subscribe()
            good = [bytes([i]) * size for i, size in enumerate([1, MAX_BYTES] * (len(BAD) // 2))]
            for (cause, number, datagram), packet in zip(BAD, good):
                sender.socket.send(datagram)
                sender.send(FIRST, 0, packet)
                echoed = HEADER.unpack(datagram[:8].ljust(8, b"\0"))[1:]
                self.assertEqual(sender.receive(), (REFUSED, *echoed, bytes([number]) + cause.encode()))
            self.assertCountEqual([receiver.receive().body for _ in good], good)
            receiver.socket.close()
        for counts in self.counts(), self.daemon.stop_phy(self.phy)["data"]:
            self.assertEqual((counts["accepted"], counts["delivered"]), (len(BAD), len(BAD)))
            for cause, count in counts["refused"].items():
                self.assertEqual(count, sum(row[0] == cause for row in BAD), cause)
        self.assertRegex(self.daemon.ctl("stats").stdout, "unknown bearer +3")

    def test_a_full_queue_names_the_packets_that_it_refuses_and_keeps_the_rest(self):
        self.daemon = Daemon(self, "services={small: {queue_kib: 16}}", cell=CELL)
        client = self.cell()
        for tag in range(20):
            client.send(FIRST, 0, bytes(1024), tag)
        self.assertEqual([client.receive() for _ in range(4)],
                         [(REFUSED, 0, FIRST, tag, b"\1queue_full") for tag in range(16, 20)])
        client.send(SECOND, 0, bytes(1024))
        client.subscribe()
        flow = self.daemon.stats()["services"]["small"]["dl"]
        self.assertEqual((flow["offered"], flow["queued"], flow["dropped"]), (21, 17, 4))

    def test_a_subscriber_gets_just_what_it_asked_for(self):
        self.start()
        everything, one_ue, one_bearer = (self.cell().subscribe(), self.cell().subscribe(SECOND),
                                          self.cell().subscribe(0, 1))
        just_one = self.cell().subscribe(FIRST).subscribe(FIRST, 1, UNSUBSCRIBE)
        just_one.socket.shutdown(socket.SHUT_WR)
        flows, sender = [(FIRST, 1), (SECOND, 0), (SECOND, 1), (FIRST, 0)] * 2, self.ue()
        for number, flow in enumerate(flows):
            sender.send(*flow, b"%d" % number)
            self.assertEqual(everything.receive(), (PACKET, flow[1], flow[0], number, b"%d" % number))
        for client, numbers in (one_ue, b"1256"), (one_bearer, b"0246"), (just_one, b"37"):
            self.assertEqual(b"".join(client.receive().body for _ in numbers), numbers)

    def test_what_a_client_sent_before_it_left_is_taken(self):
        self.start()
        receiver, client = self.ue().subscribe(), self.cell()
        for _ in range(100):
            client.socket.send(b"")
            client.send(FIRST, 0, b"bye")
        client.socket.close()
        self.assertEqual({receiver.receive().body for _ in range(100)}, {b"bye"})
        wait_for(lambda: self.counts()["clients"] == 0, "the client to be forgotten")

    def test_a_packet_for_nobody_is_counted(self):
        self.start()
        self.ue().send(FIRST, 0, b"x")
        wait_for(lambda: self.counts()["unclaimed"] == 1, "the count")

    def test_a_client_that_stops_reading_loses_packets_and_stalls_nobody(self):
        self.start()
        deaf, keen, sender = self.cell().subscribe(), self.cell().subscribe(), self.ue()
        sent = 0
        while not self.counts()["unread"]:
            for _ in range(10):
                sender.send(FIRST, 0, bytes(9000))
            for _ in range(10):
                self.assertEqual(keen.receive().tag, sent)
                sent += 1
        counts = self.counts()
        self.assertEqual(counts["delivered"] + counts["unread"], 2 * sent)
        for _ in range(sent - counts["unread"]):
            deaf.receive()
        sender.send(FIRST, 0, b"again")
        self.assertEqual(deaf.receive()[3:], (sent, b"again"))

    def test_slots_and_other_clients_go_on_under_a_flood(self):
        self.start()
        flooder, enough = self.cell(), threading.Event()

        def flood():
            while not enough.is_set():
                flooder.send(0x4699, 0, b"x")
        thread = threading.Thread(target=flood)
        thread.start()
        self.addCleanup(thread.join)
        self.addCleanup(enough.set)
        wait_for(lambda: self.counts()["unread_replies"], "replies that nobody reads")
        self.daemon.wait_for_slots(200)
        receiver = self.ue().subscribe()
        self.cell().send(FIRST, 0, b"through")
        self.assertEqual(receiver.receive().body, b"through")
        self.assertEqual(self.daemon.stop_phy(self.phy)["late_slots"], 0)

    def test_the_65th_client_is_told_why_and_gets_in_once_one_has_left(self):
        self.daemon = Daemon(self, cell=CELL)
        clients = [self.cell().subscribe() for _ in range(64)]
        self.assertEqual(self.cell().receive(), (REFUSED, 0, 0, 0, b"\x09too_many_clients"))
        clients[5].socket.close()
        wait_for(lambda: self.counts()["clients"] == 63, "a free place")
        self.cell().subscribe()


unittest.main()
