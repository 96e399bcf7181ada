#!/usr/bin/env python3
"""How tests are counted: by a test program that lacks the reference data, and by scripts/tally."""

import os
import subprocess
import sys
import unittest
from pathlib import Path

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "support"))
from programs import BUILD, SKIPPED, SOURCE, scratch_directory


class Tally(unittest.TestCase):
    def run_dci_tests(self, shared, fork):
        return subprocess.run([BUILD / "tests/nr/dci"], capture_output=True, text=True, check=False,
                              env={**os.environ, "NRSCHED_SHARED": str(shared), "CK_FORK": fork})

    def test_a_test_without_its_data_is_skipped_and_the_others_run(self):
        for fork in ("yes", "no"):
            result = self.run_dci_tests(scratch_directory(self), fork)
            self.assertEqual(result.returncode, SKIPPED, result.stdout)
            self.assertIn("skipped: the reference data lacks vectors/dci11.csv", result.stdout)
            self.assertRegex(result.stdout, r"\n[1-9]\d* passed, 0 failed, 1 skipped\n$")

    def test_a_test_with_damaged_data_fails(self):
        shared = scratch_directory(self)
        (shared / "vectors").mkdir()
        (shared / "vectors/dci11.csv").write_text("prbs\n106\n")
        result = self.run_dci_tests(shared, "yes")
        self.assertEqual(result.returncode, 1)
        self.assertRegex(result.stdout, r" passed, 1 failed, 0 skipped\n$")

    def test_each_kind_of_log_is_counted(self):
        for result, log, expected in (
                ("SKIP", "5 passed, 0 failed, 2 skipped\n", "5 passed, 0 failed, 2 skipped"),
                ("FAIL", "5 passed, 3 failed, 2 skipped\n", "5 passed, 3 failed, 2 skipped"),
                ("FAIL", "5 passed, 0 failed, 0 skipped\na leak\n", "5 passed, 1 failed, 0 skipped"),
                ("PASS", "Ran 4 tests in 0.1s\n\nOK (skipped=1)\n", "3 passed, 0 failed, 1 skipped"),
                ("FAIL", "Ran 4 tests in 0.1s\n\nFAILED (failures=1, errors=1)\n", "2 passed, 2 failed, 0 skipped"),
                ("PASS", "", "1 passed, 0 failed, 0 skipped"),
                ("SKIP", "", "0 passed, 0 failed, 1 skipped"),
                ("ERROR", "", "0 passed, 1 failed, 0 skipped")):
            directory = scratch_directory(self)
            (directory / "a.py.trs").write_text(f":test-result: {result}\n:global-test-result: {result}\n")
            (directory / "a.py.log").write_text(log)
            output = subprocess.check_output([SOURCE / "scripts/tally", directory], text=True)
            self.assertEqual(output.splitlines()[-1], expected)


unittest.main()
