#!/usr/bin/env python3
"""nrschedd and nrsched-phy as two processes."""

import json
import signal
import socket
import sys
import time
import unittest
from pathlib import Path

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "support"))

from programs import Daemon, Program, wait_for


class SimulatedPhy(unittest.TestCase):
    def finish(self, phy):
        self.assertEqual(phy.wait(), 0, phy.log())
        return json.loads(phy.output())

    def run_in_lockstep(self, daemon, *arguments):
        return self.finish(daemon.start_phy("--lockstep", "--seconds", "0.25", *arguments))

    def assert_carried_traffic(self, stats):
        self.assertEqual((stats["violations"], stats["late_slots"], stats["bad_messages"]), (0, 0, 0))
        for ue in stats["ues"]:
            self.assertGreater(ue["dl"]["mbps"], 1)
            self.assertGreater(ue["ul"]["mbps"], 0)

    def wait_for_slots(self, daemon, count):
        target = daemon.stats()["slots"] + count
        wait_for(lambda: daemon.stats()["slots"] >= target, "more slots")

    def test_one_phy_after_another_carries_traffic_both_ways(self):
        daemon = Daemon(self)
        for _ in range(2):
            self.assert_carried_traffic(self.run_in_lockstep(daemon))
        self.assertEqual(daemon.stats()["bad_messages"], 0, daemon.log())

    def test_a_phy_that_was_killed_is_replaced(self):
        daemon = Daemon(self)
        first = daemon.start_phy("--lockstep")
        self.wait_for_slots(daemon, 100)
        first.kill()
        self.assert_carried_traffic(self.run_in_lockstep(daemon))

    def test_lockstep_repeats_for_a_seed(self):
        runs = [self.run_in_lockstep(Daemon(self, "ues.0.channel.model=tdl-c"), "--seed", seed)["ues"]
                for seed in "556"]
        self.assertEqual(runs[0], runs[1])
        self.assertNotEqual(runs[0], runs[2])

    def test_ues_arrive_by_random_access_and_come_back_when_removed(self):
        daemon = Daemon(self, "common.sib1=0102", "ues=[{count: 3, attach: random-access}]")
        self.assertEqual(daemon.start_phy().wait(), 2)
        phy = daemon.join_phy()
        wait_for(lambda: daemon.stats()["connected_ues"] == 3, "three arrivals")
        daemon.ctl("ue", "remove", str(daemon.stats()["ues"][0]["rnti"]))
        wait_for(lambda: daemon.stats()["connected_ues"] == 3, "its return")
        self.wait_for_slots(daemon, 100)
        stats = daemon.stop_phy(phy)
        self.assertEqual((stats["connected_ues"], stats["access"]["arrivals"]), (3, 4))

    def test_segmented_payloads_arrive(self):
        daemon = Daemon(self, "cell.prbs=273", "cell.layers.dl=4", "ues.0.channel={snr_db: 35, antennas: 4}")
        stats = self.run_in_lockstep(daemon)
        self.assert_carried_traffic(stats)
        self.assertGreater(stats["dl"]["mbps"], 65000 * 8 / 500 * 0.4)

    def test_lockstep_survives_every_fault(self):
        daemon = Daemon(self, "faults={lose_feedback: 0.1, repeat_feedback: 0.1, skip_slots: 0.05, "
                              "reorder: 0.05, corrupt: 0.05}")
        self.assertGreater(self.run_in_lockstep(daemon)["dl"]["mbps"], 1)
        self.assertGreater(daemon.stats()["bad_messages"], 0)

    def test_a_different_carrier_is_refused_and_both_say_why(self):
        daemon = Daemon(self)
        phy = daemon.start_phy("--set", "cell.prbs=51")
        self.assertEqual(phy.wait(), 1)
        self.assertIn("cell.prbs", phy.log())
        daemon.wait_for_log("refused CONFIG.request because of .*cell.prbs")

    def test_a_signal_ends_a_real_time_run_with_its_stats(self):
        daemon = Daemon(self)
        phy = daemon.start_phy()
        self.wait_for_slots(daemon, 200)
        phy.process.send_signal(signal.SIGINT)
        self.assertGreater(self.finish(phy)["dl"]["grants"], 0)
        daemon.wait_for_log("it has stopped")

    def test_the_slots_that_a_held_up_daemon_misses_are_late(self):
        daemon = Daemon(self)
        phy = daemon.start_phy()

        def hold_up():
            daemon.process.send_signal(signal.SIGSTOP)
            time.sleep(0.02)
            daemon.process.send_signal(signal.SIGCONT)
            return daemon.stats()["late_slots"] >= 30

        wait_for(hold_up, "late slots")
        phy.process.terminate()
        self.assertGreater(self.finish(phy)["late_slots"], 0)

    def test_the_phy_ends_well_with_a_daemon_that_stops_and_badly_with_one_that_dies(self):
        for number, status in (signal.SIGTERM, 0), (signal.SIGKILL, 1):
            daemon = Daemon(self)
            phy = daemon.start_phy("--lockstep")
            self.wait_for_slots(daemon, 50)
            daemon.process.send_signal(number)
            daemon.wait()
            self.assertEqual(phy.wait(), status, phy.log())
            self.assertGreater(json.loads(phy.output())["slots"], 0)

    def test_the_phy_tries_again_when_it_is_turned_away(self):
        daemon = Daemon(self)
        with socket.create_connection(daemon.p5) as squatter:
            squatter.recv(1)
            phy = daemon.start_phy("--lockstep", "--seconds", "0.25")
            daemon.wait_for_log("refused a connection")
        self.assert_carried_traffic(self.finish(phy))

    def test_port_0_is_bad_usage(self):
        phy = Program(self, "nrsched-phy", "-c", Daemon(self).config)
        self.assertEqual(phy.wait(), 2)
        self.assertIn("port 0", phy.log())


unittest.main()
