#!/usr/bin/env python3
"""nrsched-sim bench as a user runs it."""

import json
import subprocess
import sys
import unittest
from pathlib import Path

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).resolve().parents[3] / "support"))

from programs import BUILD


def bench(*options):
    return subprocess.run([BUILD / "nrsched-sim", "bench", "--slots", "200", *options],
                          capture_output=True, text=True, check=False)


class Bench(unittest.TestCase):
    def figures(self, *options):
        result = bench("--json", *options)
        self.assertEqual(result.returncode, 0, result.stderr)
        return json.loads(result.stdout)

    def test_checking_adds_the_violations_and_leaves_the_schedule_as_it_is(self):
        for workload in ("plain", "mixed"):
            unchecked = self.figures("--workload", workload)
            checked = self.figures("--workload", workload, "--check")
            self.assertEqual(list(checked), [*unchecked, "violations"])
            self.assertEqual(checked["violations"], 0)
            self.assertEqual(list(checked["slot_us"]), ["p50", "p99", "p99_9", "max"])
            for name in ("served_ues", "grants_per_dl_slot", "mbps"):
                self.assertGreater(checked[name], 0)
                self.assertEqual(checked[name], unchecked[name])
        self.assertRegex(bench("--check").stdout, r"\nviolations +0\n")

    def test_wire_adds_the_bare_loop_and_the_ratio_of_the_medians(self):
        wire = self.figures("--workload", "wire")
        self.assertEqual(list(wire), [*self.figures(), "bare_us", "ratio"])
        self.assertAlmostEqual(wire["ratio"], wire["slot_us"]["p50"] / wire["bare_us"]["p50"], 2)

    def test_f1_carries_what_the_cu_offers_to_every_ue(self):
        f1 = self.figures("--workload", "f1", "--ues", "4")
        self.assertEqual((f1["slots"], f1["served_ues"], f1["violations"]), (200, 4, 0))
        self.assertAlmostEqual(f1["mbps"], 1411, delta=100)

    def test_watched_times_a_daemon_with_and_without_clients(self):
        watched = self.figures("--workload", "watched")
        self.assertEqual((watched["slots"], watched["served_ues"]), (200, 32))
        self.assertGreater(watched["polls"], 0)
        self.assertGreater(watched["unwatched_us"]["p50"], 0)
        self.assertAlmostEqual(watched["p99_9_ratio"] * watched["unwatched_us"]["p99_9"] / watched["slot_us"]["p99_9"],
                               1, 3)
        refused = bench("--workload", "watched", "--set", "process.cpus=1023")
        self.assertEqual(refused.returncode, 1)
        self.assertIn("CPU 1023", refused.stderr)

    def test_peak_memory_is_its_own_and_not_its_callers(self):
        ballast = b"x" * (128 << 20)
        self.assertLess(self.figures()["peak_rss_mib"], len(ballast) >> 20)

    def test_bad_options_are_named(self):
        for options in (["--ues", "0"], ["--ues", "4097"], ["--slots", "0"], ["--workload", "x"],
                        ["--check", "--workload", "wire"], ["--set", "log.level=info"]):
            result = bench(*options)
            self.assertEqual((result.returncode, result.stdout), (2, ""))
            self.assertIn(options[0], result.stderr)


if __name__ == "__main__":
    unittest.main()
