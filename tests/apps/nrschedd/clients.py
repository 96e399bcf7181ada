#!/usr/bin/env python3
"""The stats socket, with good clients and bad ones."""

import json
import socket
import sys
import unittest
from pathlib import Path

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "support"))

from programs import Daemon, Program, wait_for
from scripted_phy import ScriptedPhy


def answer_of(client):
    with client.makefile("rb") as stream:
        return json.loads(stream.readline())


class Clients(unittest.TestCase):
    def test_stats_are_one_line_and_then_the_connection_closes(self):
        daemon = Daemon(self)
        ScriptedPhy(self, daemon).shake_hands().run_slots(0, 25)
        client = daemon.connect()
        client.sendall(b"sta")
        client.sendall(b"ts\r\n")
        client.shutdown(socket.SHUT_WR)
        with client.makefile("rb") as stream:
            line, rest = stream.read().split(b"\n")
        stats = json.loads(line)
        self.assertEqual((stats["slots"], len(stats["ues"]), rest), (25, 2, b""))
        self.assertGreater(stats["slot_us"]["max"], 0)

    def test_nrschedctl_reads_them(self):
        daemon = Daemon(self)
        ctl = Program(self, "nrschedctl", "--run-dir", daemon.run_dir, "stats", "--json")
        self.assertEqual(ctl.wait(), 0, ctl.log())
        self.assertEqual(json.loads(ctl.output()), daemon.stats())

    def test_a_bad_request_gets_its_cause(self):
        daemon = Daemon(self)
        for request, cause in [(b"\n", "unknown"), (b"statsx\n", "unknown"), (b"\xff\xfe\n", "unknown"),
                               (b"stats now\n", "no arguments"), (b"stats\0\n", "zero byte"),
                               (b"x" * 1023 + b"\n", "unknown"), (b"x" * 1024 + b"\n", "longer"),
                               (b"x" * 20000, "longer")]:
            self.assertIn(cause, daemon.ask(request)["error"], request[:20])
        client = daemon.connect()
        client.sendall(b"stats")
        client.shutdown(socket.SHUT_WR)
        self.assertIn("no line end", answer_of(client)["error"])

    def test_clients_past_the_limit_are_told_so_and_idle_ones_are_dropped(self):
        daemon = Daemon(self)
        idle = [daemon.connect() for _ in range(16)]
        self.assertIn("too many", answer_of(daemon.connect())["error"])
        for client in idle:
            self.assertEqual(client.recv(1), b"")
        self.assertEqual(daemon.stats()["schema"], 1)

    def test_a_client_that_never_reads_or_leaves_early_stalls_nothing(self):
        daemon = Daemon(self, "ues.0.count=4000")  # the answer outgrows the socket's buffer
        phy = ScriptedPhy(self, daemon).shake_hands()
        deaf, hasty = daemon.connect(), daemon.connect()
        deaf.sendall(b"stats\n")
        hasty.sendall(b"stats\n")
        hasty.close()
        wait_for(lambda: deaf.recv(1, socket.MSG_PEEK), "the answer's start")
        phy.run_slots(0, 20)
        self.assertEqual(daemon.stats()["slots"], 20)

    def test_each_ue_is_listed_once_and_the_packets_add_up_while_slots_run(self):
        daemon = Daemon(self, "ues.0.count=300")
        daemon.start_phy("--lockstep", "--seconds", "1000")
        daemon.wait_for_slots(20)
        for _ in range(5):
            stats = daemon.stats()
            flow = stats["services"]["embb"]["dl"]
            self.assertEqual([ue["rnti"] for ue in stats["ues"]], list(range(0x4601, 0x4601 + 300)))
            self.assertEqual(flow["offered"], flow["delivered"] + flow["dropped"] + flow["queued"])
            self.assertEqual(flow["mbps"], stats["dl"]["mbps"])

    def test_a_notification_waits_for_the_end_of_a_long_list(self):
        daemon = Daemon(self, "ues.0.count=4000")
        watcher = daemon.connect("control.sock")
        watcher.sendall(b"ue watch\n")
        watcher.recv(1, socket.MSG_PEEK)
        removed = daemon.ask(b"ue remove 21920\n", "control.sock")
        with watcher.makefile("rb") as stream:
            ues, news = json.loads(stream.readline())["ues"], json.loads(stream.readline())
        self.assertEqual((len(ues), ues[-1], news), (4000, removed, {"removed": removed}))
        self.assertEqual(daemon.ask(b"ue list\n", "control.sock")["ues"], ues[:-1])

    def test_it_stops_cleanly_with_questions_in_hand(self):
        daemon = Daemon(self, "ues.0.count=4000")
        for _ in range(8):
            daemon.connect().sendall(b"stats\n")
        daemon.process.terminate()
        self.assertEqual(daemon.wait(), 0, daemon.log())


unittest.main()
