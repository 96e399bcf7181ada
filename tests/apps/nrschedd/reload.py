#!/usr/bin/env python3
"""A running daemon reads its file again, and tells why a UE gets no more."""

import json
import os
import signal
import sys
import unittest
from pathlib import Path

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "support"))

from packets import FIRST, Client
from programs import Daemon, wait_for

CELL = """
phy: {p5: "127.0.0.1:0", p7: "127.0.0.1:0"}
services: {web: {}}
ues:
  - {name: phones, count: 2, channel: {snr_db: 30}}
"""
GROWN = CELL.replace("web: {}", "web: {priority: 5}, maps: {mcs_table: qam256}") + """
  - {name: cars, count: 3, bearers: [{service: maps, dl: {kind: full-buffer}}]}
"""


def rntis(daemon):
    return [ue["rnti"] for ue in daemon.stats()["ues"]]


class Reload(unittest.TestCase):
    def test_a_new_service_and_its_ues_are_served_and_can_go_again(self):
        daemon = Daemon(self, cell=CELL)
        phy = daemon.join_phy()
        daemon.config.write_text(GROWN)
        done = daemon.ctl("reload")
        self.assertEqual((done.returncode, done.stdout), (0, "reloaded: 3 UEs added, 0 removed\n"), done.stderr)
        wait_for(lambda: all(ue["dl"]["mbps"] for ue in daemon.stats()["ues"][2:]), "data for the cars")
        self.assertIn('service="maps"', daemon.ctl("metrics").stdout)
        daemon.config.write_text(CELL)
        self.assertEqual(daemon.ask(b"reload\n", "control.sock"), {"added": 0, "removed": 3})
        self.assertEqual(rntis(daemon), [FIRST, FIRST + 1])
        self.assertGreater(daemon.stop_phy(phy)["services"]["maps"]["dl"]["delivered"], 0)

    def test_packets_that_wait_or_are_on_air_all_arrive(self):
        daemon = Daemon(self, cell=CELL)
        daemon.join_phy()
        cell, ue = (Client(self, daemon.run_dir / name).subscribe(FIRST) for name in ("data.sock", "ue.sock"))
        for turn, policy in enumerate(("rr", "pf", "max-rate", "qos")):
            daemon.config.write_text(CELL + f"scheduler: {{policy: {policy}}}\n")
            sent = [bytes([turn, i]) * 500 for i in range(40)]
            for i, packet in enumerate(sent):
                cell.send(FIRST, 0, packet)
                if i % 10 == 0:
                    daemon.process.send_signal(signal.SIGHUP)
            self.assertEqual(sorted(ue.receive().body for _ in sent), sent)
        daemon.wait_for_log("reloaded")

    def test_a_refused_file_leaves_the_old_settings(self):
        daemon = Daemon(self, cell=CELL)
        for text, reason in ((GROWN + "cell: {prbs: 51}\n", "cell.prbs: this cannot change"),
                             (GROWN + "schedular: {}\n", "did you mean scheduler?"),
                             (GROWN.replace("count: 3", "count: 30"), "30 more need seats"),
                             ("", "the file is empty")):
            with self.subTest(reason):
                daemon.config.write_text(text)
                done = daemon.ctl("reload")
                self.assertEqual(done.returncode, 1)
                self.assertIn(reason, done.stderr)
                self.assertIn(reason, daemon.log())
        daemon.config.unlink()
        self.assertIn("No such file", daemon.ctl("reload").stderr)
        os.mkfifo(daemon.config)
        self.assertIn("only a regular file", daemon.ctl("reload").stderr)
        self.assertEqual((list(daemon.stats()["services"]), len(rntis(daemon))), (["web"], 2))

    def test_settings_of_the_command_line_and_live_changes_stay(self):
        daemon = Daemon(self, "ues.0.count=3", cell=CELL)
        self.assertEqual(daemon.ctl("ue", "add", "0x77").returncode, 0)
        self.assertEqual(daemon.ctl("block", "40-43").returncode, 0)
        self.assertEqual(json.loads(daemon.ctl("reload", "--json").stdout), {"added": 0, "removed": 0})
        self.assertEqual(rntis(daemon), [FIRST, FIRST + 1, FIRST + 2, 0x77])
        self.assertEqual(daemon.ask(b"block\n", "control.sock"), {"blocked_prbs": "40-43"})
        daemon.config.write_text(CELL + "scheduler: {blocked_prbs: 50-53}\n")
        self.assertEqual(daemon.ctl("reload").returncode, 0)
        self.assertEqual(daemon.ask(b"block\n", "control.sock"), {"blocked_prbs": "50-53"})

    def test_the_stats_socket_does_not_reload(self):
        self.assertIn("unknown command", Daemon(self, cell=CELL).ask(b"reload\n")["error"])


class Explain(unittest.TestCase):
    def test_it_names_the_reason_of_each_direction(self):
        daemon = Daemon(self, "services.web.maximum_mbps=1", "ues.0.count=1",
                        "ues.0.bearers=[{dl: {kind: full-buffer}}]", cell=CELL)
        self.assertIn("no-phy", daemon.ctl("explain", hex(FIRST)).stdout)
        daemon.join_phy()
        daemon.wait_for_slots(600)
        answer = json.loads(daemon.ctl("explain", hex(FIRST), "--json").stdout)
        self.assertEqual([each["reason"] for each in answer["dl"]["reasons"]], ["maximum-rate"])
        self.assertIn("no-data", [each["reason"] for each in answer["ul"]["reasons"]])
        self.assertIn("maximum_mbps", daemon.ctl("explain", hex(FIRST)).stdout)
        self.assertIn("no UE has that RNTI", daemon.ctl("explain", "9").stderr)
        self.assertEqual(answer["dl"]["reasons"][0]["key"], "services.web.maximum_mbps")

    def test_it_names_who_has_the_prbs_and_a_phy_that_has_stopped(self):
        daemon = Daemon(self, "ues.0.count=1", "ues.0.bearers=[{dl: {kind: full-buffer}}]", cell=CELL)
        phy = daemon.join_phy()
        daemon.wait_for_slots(600)
        wait_for(lambda: "PRBs ran out: service web has 100%" in daemon.ctl("explain", hex(FIRST)).stdout,
                 "the bottleneck")
        phy.process.send_signal(signal.SIGSTOP)
        self.addCleanup(phy.process.send_signal, signal.SIGCONT)
        wait_for(lambda: "no-phy" in daemon.ctl("explain", hex(FIRST)).stdout, "no-phy")


if __name__ == "__main__":
    unittest.main()
