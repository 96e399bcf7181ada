#!/usr/bin/env python3
"""UEs that come and go on a running cell."""

import json
import random
import sys
import unittest
from pathlib import Path

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "support"))

from packets import CELL, FIRST, SECOND, Client
from programs import SOURCE, Daemon


class Ues(unittest.TestCase):
    def ue(self, daemon, *arguments):
        done = daemon.ctl("ue", *arguments)
        self.assertEqual(done.returncode, 0, done.stderr)
        return json.loads(done.stdout) if "--json" in arguments else done.stdout

    def assert_crosses(self, daemon, rnti):
        cell, ue = (Client(self, daemon.run_dir / name).subscribe(rnti) for name in ("data.sock", "ue.sock"))
        for sender, receiver in (cell, ue), (ue, cell):
            sender.send(rnti, 0, b"hello")
            self.assertEqual(receiver.receive().body, b"hello")

    def test_an_added_ue_carries_packets_until_it_is_removed(self):
        daemon = Daemon(self, cell=CELL)
        phy = daemon.join_phy()
        self.assertEqual(self.ue(daemon, "add"), "0x4603\n")
        self.assertEqual(self.ue(daemon, "add", "0x77", "--group", "field SENSORS", "--json"),
                         {"rnti": 0x77, "seat": 3, "group": "Field sensors", "group_index": 1})
        self.assertIn("0x0077     3  Field sensors\n", self.ue(daemon, "list"))
        daemon.wait_for_slots(2)
        self.assert_crosses(daemon, 0x77)
        self.ue(daemon, "remove", "119")
        daemon.wait_for_slots(2)
        for name in "data.sock", "ue.sock":
            client = Client(self, daemon.run_dir / name)
            client.send(0x77, 0, b"x")
            self.assertEqual(client.receive().body[1:], b"unknown_ue")
        for ues in self.ue(daemon, "list", "--json"), daemon.stats(), daemon.stop_phy(phy):
            self.assertEqual([ue["rnti"] for ue in ues["ues"]], [FIRST, SECOND, 0x4603])

    def test_a_phy_that_comes_later_has_the_ues_of_that_time(self):
        daemon = Daemon(self, cell=CELL)
        self.ue(daemon, "remove", hex(FIRST))
        self.ue(daemon, "add", "9", "--group", "1")
        phy = daemon.join_phy()
        self.assert_crosses(daemon, 9)
        self.assertEqual([ue["rnti"] for ue in daemon.stop_phy(phy)["ues"]], [9, SECOND])

    def test_hasty_changes_are_no_violation(self):
        daemon = Daemon(self, "ues.0.bearers=[{dl: {kind: full-buffer}, ul: {kind: full-buffer}}]",
                        "cell.spare_ues=60", cell=CELL)
        phy, draw, present = daemon.join_phy(), random.Random(1), set()
        for _ in range(600):
            rnti = draw.randint(1, 6)
            answer = daemon.ask(b"ue %s %d\n" % (b"remove" if rnti in present else b"add", rnti), "control.sock")
            present ^= {answer["rnti"]} if "rnti" in answer else set()
        daemon.wait_for_slots(100)
        self.assertEqual({ue["rnti"] for ue in daemon.stop_phy(phy)["ues"]}, present | {FIRST, SECOND})

    def test_each_refusal_names_its_cause_and_changes_nothing(self):
        daemon = Daemon(self, "cell.spare_ues=0", cell=CELL)
        before = self.ue(daemon, "list")
        for arguments, status, cause in [
                ("add", 1, "cell.spare_ues"), ("add 0x4601", 1, "another UE"), ("add 0xffff", 1, "reserved"),
                ("add --group phnes", 1, "did you mean phones"), ("add --group 2", 1, "no such group"),
                ("remove 5", 1, "no UE has"), ("show 5", 1, "no UE has"), ("add 0", 2, "no RNTI"),
                ("show 65536", 2, "no RNTI"), ("remove x", 2, "no RNTI"), ("remove", 2, "ue remove RNTI"),
                ("list --group phones", 2, "ue list [--json]"), ("", 2, "add remove list show")]:
            done = daemon.ctl("ue", *arguments.split())
            self.assertEqual(done.returncode, status, arguments)
            self.assertIn(cause, done.stderr)
        for request in b"ue add x", b"ue add 1 \xff", b"ue remove", b"ue list 1", b"ue watch 1", b"ue adder":
            self.assertIn("error", daemon.ask(request + b"\n", "control.sock"))
        self.assertIn("unknown command", daemon.ask(b"ue remove 0x4601\n", "stats.sock")["error"])
        self.assertEqual(self.ue(daemon, "list"), before)

    def test_watchers_hear_of_each_change_and_leave_room_for_others(self):
        daemon, watchers = Daemon(self, cell=CELL), []
        for _ in range(8):
            client = daemon.connect("control.sock")
            client.sendall(b"ue watch\n")
            watchers.append(client.makefile("rb"))
            self.addCleanup(watchers[-1].close)
            self.assertEqual(len(json.loads(watchers[-1].readline())["ues"]), 2)
        self.assertIn("too many", daemon.ask(b"ue watch\n", "control.sock")["error"])
        entry = self.ue(daemon, "add", "--json")
        self.ue(daemon, "remove", str(entry["rnti"]))
        for watcher in watchers:
            self.assertEqual([json.loads(watcher.readline()) for _ in range(2)],
                             [{"added": entry}, {"removed": entry}])

    def test_show_gives_stated_settings_as_rrc_encodes_them(self):
        daemon = Daemon(self, "phy.p5=127.0.0.1:0", "phy.p7=127.0.0.1:0",
                        cell=(SOURCE / "conf/oai.yaml").read_text())
        ue = self.ue(daemon, "show", "0x1234", "--json")
        self.assertEqual(ue["bwp"], {"bwp-Id": 1, "subcarrierSpacing": 30, "locationAndBandwidth": 28875})
        self.assertEqual(ue["carrier"]["frequencyInfoDL"]["point_a_khz"], 3600120)
        self.assertEqual(ue["carrier"]["ssb"]["offsetToPointA"], 86)
        self.assertEqual(ue["pdcch-Config"]["controlResourceSetToAddModList"][0]["frequencyDomainResources"],
                         "1" * 16 + "0" * 29)
        self.assertEqual([row["startSymbolAndLength"]
                          for row in ue["pdsch-Config"]["pdsch-TimeDomainAllocationList"]], [40, 54, 57])
        self.assertEqual(ue["csi-ReportConfig"]["reportQuantity"], "ssb-Index-RSRP")
        self.assertLessEqual({"logicalChannelIdentity": 4, "logicalChannelGroup": 1, "sn-FieldLength": 12}.items(),
                             ue["bearers"][0].items())
        self.assertIn("\npusch-Config.pusch-TimeDomainAllocationList.0.k2: 6\n", self.ue(daemon, "show", "0x1234"))

    def test_show_gives_each_ue_its_own_reports(self):
        daemon = Daemon(self, cell=CELL)
        first, second = (self.ue(daemon, "show", hex(rnti), "--json") for rnti in (FIRST, SECOND))
        self.assertEqual(first["carrier"], second["carrier"])
        self.assertNotEqual(first["csi-ReportConfig"], second["csi-ReportConfig"])
        self.assertNotEqual(*(ue["pucch-Config"]["schedulingRequestResource"] for ue in (first, second)))


unittest.main()
