#!/usr/bin/env python3
"""nrschedd as a DU, with nrsched-phy --cu as its PHY, its UEs and its CU."""

import os
import subprocess
import sys
import unittest
from pathlib import Path

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "support"))

from programs import HANG_SECONDS, SOURCE, Daemon, scratch_directory, wait_for

CELL = (SOURCE / "tests/cells/du.yaml").read_text()
NETWORK = f"127.{1 + os.getpid() // 256 % 254}.{os.getpid() % 256}"  # F1's ports are fixed
SETTINGS = ("phy.p5=127.0.0.1:0", "phy.p7=127.0.0.1:0", f"f1.cu={NETWORK}.1", f"f1.address={NETWORK}.2",
            "ues.0.count=2", "ues.1.count=1")


class Cu(unittest.TestCase):
    def carry_traffic(self, daemon, drb_setups):
        phy = daemon.start_phy("--lockstep", "--cu")
        wait_for(lambda: phy.process.poll() is not None or daemon.stats()["f1"]["drb_setups"] >= drb_setups,
                 "the bearers")
        self.assertIsNone(phy.process.poll(), phy.log())
        daemon.wait_for_slots(1500)
        stats = daemon.stop_phy(phy)
        self.assertEqual((stats["bad_messages"], len(stats["ues"])), (0, 3), phy.log())
        for service in "web", "calls":
            for direction in "dl", "ul":
                self.assertGreater(stats["services"][service][direction]["delivered"], 10)

    def test_ues_attach_and_do_so_again_with_a_new_cu(self):
        capture = scratch_directory(self) / "du.pcap"
        daemon = Daemon(self, *SETTINGS, cell=CELL, options=("--pcap", capture))
        self.carry_traffic(daemon, 5)
        wait_for(lambda: not daemon.stats()["ues"], "the UEs to go with their CU")
        self.carry_traffic(daemon, 10)
        self.assertEqual(daemon.stats()["f1"]["setups"], 2)
        daemon.process.terminate()
        self.assertEqual(daemon.wait(), 0)
        protocols = subprocess.run(["tshark", "-n", "-r", capture, "-Tfields", "-eframe.protocols"],
                                   capture_output=True, text=True, timeout=HANG_SECONDS, check=True).stdout
        self.assertIn(":f1ap:nr-rrc", protocols)
        self.assertIn(":gtp", protocols)

    def test_a_cell_without_f1_has_no_cu(self):
        daemon = Daemon(self)
        phy = daemon.start_phy("--cu")
        self.assertEqual(phy.wait(), 2)
        self.assertIn("no DU", phy.log())


unittest.main()
