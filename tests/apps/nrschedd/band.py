#!/usr/bin/env python3
"""The band of a running cell: its picture, its barred PRBs, and events that change it."""

import json
import sys
import unittest
from pathlib import Path
from xml.etree import ElementTree

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "support"))

from programs import SOURCE, Daemon

FREE_PORTS = "phy.p5=127.0.0.1:0", "phy.p7=127.0.0.1:0"


class Band(unittest.TestCase):
    def ctl(self, daemon, *arguments):
        done = daemon.ctl(*arguments)
        self.assertEqual(done.returncode, 0, done.stderr)
        return json.loads(done.stdout) if "--json" in arguments else done.stdout

    def granted(self, daemon):
        daemon.wait_for_slots(60)
        ranges = [text.split("-") for slot in self.ctl(daemon, "grid", "--json")["slots"]
                  for mark in slot["dl"]["marks"] + slot["ul"]["marks"] if mark["rnti"]
                  for text in mark["prbs"].split()]
        return {prb for ends in ranges for prb in range(int(ends[0]), int(ends[-1]) + 1)}

    def test_blocks_change_on_a_running_cell_and_the_phy_follows(self):
        daemon = Daemon(self, "scheduler.blocked_prbs=64-71")
        self.assertEqual(self.ctl(daemon, "block"), "64-71\n")
        self.assertEqual(self.ctl(daemon, "block", "44-47,30", "40-43"), "30 40-47\n")
        phy = daemon.join_phy()
        self.assertEqual(self.granted(daemon) & {30, 40, 47, 64}, {64})
        for _ in range(10):
            self.ctl(daemon, "block", "64-71")
            self.assertEqual(self.ctl(daemon, "block", "none", "--json"), {"blocked_prbs": "none"})
        self.assertLessEqual({30, 40, 64}, self.granted(daemon))
        daemon.stop_phy(phy)

    def test_each_refusal_names_its_cause_and_changes_nothing(self):
        daemon = Daemon(self, "scheduler.blocked_prbs=50")
        for arguments, status, cause in [
                ("block 9-3", 2, "upwards"), ("block 7 x", 2, "not a block"), ("block 200", 1, "reaches past"),
                ("block 0-105", 1, "no room"), ("block --svg", 2, "the form is"), ("grid", 1, "waits for a PHY"),
                ("grid --slots 0", 2, "1 to 40"), ("grid --slots 41", 2, "1 to 40"),
                ("grid --svg --json", 2, "not both")]:
            done = daemon.ctl(*arguments.split())
            self.assertEqual((done.returncode, done.stdout), (status, ""), arguments)
            self.assertIn(cause, done.stderr)
        self.assertIn("not a block", daemon.ask(b"block 1-\xff\n", "control.sock")["error"])
        self.assertIn("unknown command", daemon.ask(b"block none\n")["error"])
        self.assertIn("1 to 40", daemon.ask(b"grid 4000\n")["error"])
        self.assertEqual(self.ctl(daemon, "block"), "50\n")

    def test_the_grid_is_plain_text_in_a_pipe_or_svg(self):
        daemon = Daemon(self)
        self.assertEqual(daemon.start_phy("--lockstep", "--seconds", "0.1").wait(), 0)
        text = self.ctl(daemon, "grid")
        self.assertRegex(text, r"(?s)^Downlink\n104(\|.{14}){5}\|\n.*Uplink\n.*# control")
        self.assertNotIn("\033", text)
        svg = ElementTree.fromstring(self.ctl(daemon, "grid", "--svg", "--slots", "40"))
        self.assertLessEqual({"control", "broadcast", "lch"}, {node.get("class") for node in svg.iter()})

    def test_the_phy_has_the_daemon_follow_the_events(self):
        daemon = Daemon(self, "events=[{at_s: 0.05, set: {ues.0.count: 4, scheduler.blocked_prbs: 40-47}},"
                              " {at_s: 0.1, set: {ues.0.count: 3}}]")
        alone = daemon.start_phy()
        self.assertEqual(alone.wait(), 2)
        self.assertIn("--run-dir", alone.log())
        phy = daemon.join_phy("--seconds", "0.15")
        self.assertEqual(phy.wait(), 0, phy.log())
        for stats in json.loads(phy.output()), daemon.stats():
            self.assertEqual([ue["rnti"] for ue in stats["ues"]], [0x4601, 0x4602, 0x4603])
        self.assertEqual(self.ctl(daemon, "block"), "40-47\n")

    def test_show_gives_the_extended_settings(self):
        daemon = Daemon(self, *FREE_PORTS, "cell.bwp={first_prb: 3, prbs: 100}",
                        cell=(SOURCE / "conf/extended.yaml").read_text())
        caller, point = (self.ctl(daemon, "ue", "show", rnti, "--json") for rnti in ("0x4601", "0x4607"))
        self.assertEqual(caller["bwp"]["locationAndBandwidth"], 275 * 99 + 3)
        self.assertEqual(caller["extended"]["tables"][1]["tbs"],
                         {"rule": "up", "size_set": 3, "limit": 632, "quantum": 1})
        self.assertEqual(caller["extended"]["retransmission"]["layout_tables"][0]["rows"][0],
                         {"blocks": "100", "units": "010010"})
        self.assertLessEqual({"first_prb": 5, "width_prbs": 24, "gap_prbs": 32, "channels": 72}.items(),
                             caller["extended"]["dch"]["dl"].items())
        self.assertEqual(caller["pdcch-Config"]["searchSpacesToAddModList"][-1]["dci-Formats"], "format2-1")
        self.assertEqual(point["pdsch-Config"]["mcs-Table"], "sturdy")
        self.assertEqual(point["pdsch-Config"]["mini_slot_symbols"], 2)
        self.assertEqual(point["extended"]["tables"][0]["qm_and_rate"][3], [4, 0.3])
        self.assertIsNone(point["pusch-Config"]["uci-OnPUSCH"])
        self.assertIsNone(point["aperiodic_csi"])

    def test_show_gives_the_settings_of_uplink_control(self):
        daemon = Daemon(self, *FREE_PORTS, "scheduler.uci_beta.in_dci=true", "scheduler.uci_corrections.rate_ratio=1.5",
                        cell=(SOURCE / "conf/uplink.yaml").read_text())
        camera = self.ctl(daemon, "ue", "show", "0x4601", "--json")
        uci = camera["pusch-Config"]["uci-OnPUSCH"]
        self.assertEqual(uci["scaling"], 0.8)
        self.assertEqual([(betas["betaOffsetACK-Index1"], betas["betaOffsetCSI-Part2-Index2"])
                          for betas in uci["betaOffsets"]["dynamic"]], [(4, 6), (5, 7), (6, 8), (7, 9)])
        self.assertEqual(camera["aperiodic_csi"]["cqi-FormatIndicator"], "subbandCQI")
        self.assertLessEqual({"ul_codewords": 2, "rv_word": "joint", "self_words": 4, "soft_buffer_bits": 16896}.items(),
                             camera["extended"].items())
        self.assertEqual(camera["extended"]["uci"], {"method": "layer-weighted", "counting": "layers", "ports": 2,
                                                     "gamma": 1.3, "margin": 1.25, "codeword_margins": [1, 1]})
        self.assertIn("betaOffsetACK-Index3", self.ctl(daemon, "ue", "show", "0x4601"))


unittest.main()
