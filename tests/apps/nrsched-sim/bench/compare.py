#!/usr/bin/env python3
"""scripts/compare, between a mock peer and a mock simulator whose figures are known."""

import subprocess
import sys
import unittest
from pathlib import Path

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).resolve().parents[3] / "support"))

from programs import SOURCE, scratch_directory

# Called as: -R SLOTS -u UES. It takes 100 ns a UE, but its first run is an outlier.
PEER = r"""
[ -e "$0.log" ] && median=${4}00 || median=999999
echo "$* $(grep Cpus_allowed_list /proc/self/status)" >>"$0.log"
echo "\"scheduler\" performance for $2 repetitions. All values are in nanoseconds."
echo " Percentiles:         |  50th  |  75th  |  90th  |  99th  | 99.9th |99.99th | Worst  |"
echo " TDD scheduling $4 UEs| $median.0| 1.0| 2.0| 80000.0| 3.0| 4.0| 5.0|"
"""

# Called as: bench --workload NAME --ues UES ...
SIMULATOR = r"""
case $3$5 in plain4096) median=2.4 ;; mixed1024) median=25.6 ;; *) median=1.6 ;; esac
echo "{\"slot_us\": {\"p50\": $median, \"p99\": 8}, \"peak_rss_mib\": 12.5, \"ratio\": 1.25}"
"""


class Compare(unittest.TestCase):
    def setUp(self):
        self.directory = scratch_directory(self)

    def program(self, name, body):
        path = self.directory / name
        path.write_text(f"#!/bin/sh\n{body}\n")
        path.chmod(0o755)
        return path

    def compare(self, peer, *options, simulator=SIMULATOR):
        return subprocess.run(
            [sys.executable, SOURCE / "scripts/compare", peer, "--simulator",
             self.program("simulator", simulator), *options],
            cwd=self.directory, capture_output=True, text=True, check=False)

    def assert_refused(self, result, cause):
        self.assertNotEqual(result.returncode, 0)
        self.assertIn(cause, result.stderr)
        self.assertNotIn("Traceback", result.stderr)
        self.assertEqual(result.stdout, "")

    def test_ratios_are_of_medians_over_rounds_on_one_core(self):
        result = self.compare(self.program("peer", PEER).name, "--rounds", "3")
        self.assertEqual(result.returncode, 0, result.stderr)
        rows = [line.split() for line in result.stdout.splitlines() if line[:5].strip().isdigit()]
        self.assertEqual([row[:7] + [row[8]] for row in rows], [
            [ues, peer_us, "1.60", ratio, "80.00", "8.00", "0.100", "12.5"]
            for ues, peer_us, ratio in (("32", "3.20", "0.500"), ("128", "12.80", "0.125"),
                                        ("512", "51.20", "0.031"), ("1024", "102.40", "0.016"))])
        self.assertRegex(result.stdout, r"4096 .*: 1\.50 .*\n.*mixed.*: 0\.25 .*\n.*wire.*: 1\.25 ")
        calls = (self.directory / "peer.log").read_text().splitlines()
        self.assertEqual(len(calls), 12)
        for call in calls:
            self.assertRegex(call, r"^-R 20000 -u \d+ Cpus_allowed_list:\s+\d+$")

    def test_a_wrong_path_is_named(self):
        self.assert_refused(self.compare("absent"), "absent is not a file")
        self.assert_refused(self.compare(self.directory), "is not a file")
        (self.directory / "source.cpp").write_text("int main() {}")
        self.assert_refused(self.compare("source.cpp"), "source.cpp: Permission denied")

    def test_a_peer_that_fails_or_prints_something_else_gives_no_table(self):
        self.assert_refused(self.compare(self.program("peer", "exit 3")), "status 3")
        for body in ("", r"printf '\377\033[2J'", PEER.replace("nano", "micro"),
                     PEER.replace("80000.0", "nan"), PEER.replace("$4 UEs", "1 UEs")):
            result = self.compare(self.program("peer", body))
            self.assert_refused(result, "printed no percentiles")
            self.assertNotIn("\033", result.stderr)

    def test_unreadable_figures_of_our_own_give_no_table(self):
        for body in ("echo", "echo []", SIMULATOR.replace("ratio", "other")):
            self.assert_refused(self.compare(self.program("peer", PEER), simulator=body),
                                "cannot read the figures")

    def test_bad_options_are_refused(self):
        peer = self.program("peer", PEER)
        self.assert_refused(self.compare(peer, "--rounds", "0"), "above 0")
        self.assert_refused(self.compare(peer, "--core", "-1"), "--core must be one of")


if __name__ == "__main__":
    unittest.main()
