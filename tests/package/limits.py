#!/usr/bin/env python3
"""A daemon under a cap on its memory refuses what passes a limit, and goes on."""

import json
import resource
import sys
import unittest
from pathlib import Path

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "support"))

from packets import FIRST, MAX_BYTES, REFUSED, UNSUBSCRIBE, Client
from programs import BUILD, Daemon, wait_for
from scripted_phy import TX_DATA, ScriptedPhy, kind_of

CAN_CAP = b"__asan_init" not in (BUILD / "nrschedd").read_bytes()
SPARE_BYTES = 48 << 20
CELL = """
phy: {p5: "127.0.0.1:0", p7: "127.0.0.1:0"}
ues: [{count: 4096, bearers: [{}]}]
"""


class Limits(unittest.TestCase):
    def setUp(self):
        self.daemon = Daemon(self, cell=CELL)
        self.daemon.ask(b"\n")  # now the stats' thread has reserved its heap
        pid = self.daemon.process.pid
        cap = int(Path(f"/proc/{pid}/statm").read_text().split()[0]) * resource.getpagesize() + SPARE_BYTES
        if CAN_CAP:
            resource.prlimit(pid, resource.RLIMIT_AS, (cap, cap))

    def fill(self, client, rnti):
        """Offers a packet more than a mebibyte holds. Returns the causes of the refusals."""
        for _ in range((1 << 20) // MAX_BYTES + 1):
            client.send(rnti, 0, bytes(MAX_BYTES))
        client.send(rnti, 0, b"", kind=UNSUBSCRIBE)
        causes = []
        while (reply := client.receive()).kind == REFUSED:
            causes.append(reply.body[1:].decode())
        return causes

    def data_client(self):
        return Client(self, self.daemon.run_dir / "data.sock")

    def test_an_endless_request_is_cut_off(self):
        for name in "stats.sock", "control.sock":
            client = self.daemon.connect(name)
            with self.assertRaises(ConnectionError):
                client.sendall(bytes(2 * SPARE_BYTES))
            self.assertIn("longer than 1024", json.loads(client.recv(1024))["error"])

    def test_clients_past_the_limit_are_told_so(self):
        for name in "stats.sock", "control.sock":
            clients = [self.daemon.connect(name) for _ in range(100)]
            self.assertIn("too many clients", json.loads(clients[16].recv(1024))["error"])
        clients = [self.data_client() for _ in range(100)]
        self.assertEqual(clients[64].receive().body[1:], b"too_many_clients")
        clients[63].subscribe()

    def test_a_ue_past_the_limit_is_refused(self):
        self.assertIn("are taken", self.daemon.ask(b"ue add\n", "control.sock")["error"])
        self.assertEqual(len(self.daemon.stats()["ues"]), 4096)

    def test_a_bearer_holds_a_mebibyte(self):
        self.assertEqual(self.fill(self.data_client(), FIRST), ["queue_full"])

    def test_all_queues_share_a_budget_which_an_empty_one_gives_back(self):
        daemon = Daemon(self, "ues.0.count=4", "cell.queues_mib=3", cell=CELL)
        client = Client(self, daemon.run_dir / "data.sock")
        self.assertEqual([set(self.fill(client, FIRST + ue)) for ue in range(3)],
                         [{"queue_full"}, {"queue_full"}, {"no_memory"}])
        phy = daemon.join_phy()
        wait_for(lambda: daemon.stats()["services"]["embb"]["dl"]["queued"] == 0, "empty queues")
        daemon.stop_phy(phy)
        self.assertEqual(self.fill(client, FIRST + 3), ["queue_full"])

    @unittest.skipUnless(CAN_CAP, "AddressSanitizer needs all of the address space")
    def test_without_memory_packets_are_refused_and_the_cell_goes_on(self):
        client, phy = self.data_client(), ScriptedPhy(self, self.daemon).shake_hands()
        causes = [self.fill(client, FIRST + ue) for ue in range(2 * SPARE_BYTES >> 20)]
        self.assertEqual((causes[0], set(causes[-1])), (["queue_full"], {"no_memory"}))
        self.assertIn(TX_DATA, map(kind_of, phy.run_slots(0, 100)))
        self.assertGreater(self.daemon.stats()["data"]["refused"]["no_memory"], 0)


unittest.main()
