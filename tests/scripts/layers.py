#!/usr/bin/env python3
"""scripts/layers, on small trees with one breach each."""

import subprocess
import sys
import unittest
from pathlib import Path

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "support"))
from programs import SOURCE, scratch_directory

ORDER, PRIVATE, CYCLE = "only what comes after it", "is private to sched/", "a cycle of folders"


class Layers(unittest.TestCase):
    def check(self, *includes):
        """Each is "SOURCE HEADER", or "SOURCE HEADER SPELLING"."""
        root = scratch_directory(self)
        for include in includes:
            source, header, *spelling = include.split()
            for path in (root / source, root / header):
                path.parent.mkdir(parents=True, exist_ok=True)
                path.touch()
            with open(root / source, "a") as file:
                print("#include", *spelling or [f'"{header}"'], file=file)
        return subprocess.run([SOURCE / "scripts/layers", root], capture_output=True, text=True, check=False)

    def assert_breach(self, cause, *includes):
        result = self.check(*includes)
        self.assertEqual(result.returncode, 1, includes)
        self.assertIn(cause, result.stderr)

    def test_includes_that_point_down_pass(self):
        result = self.check(
            "apps/a/main.c apps/a/report/page.h", "apps/a/main.c sim/run.h", "config/keys.c du/du.h",
            "du/du.c mac/mac.h", "mac/mac.c sched/cell.h", "mac/mac.c sched/result/result.h",
            "io/json.c sched/explain.h", "sched/slot.c sched/state.h", "sched/slot.c sched/sps/sps.h",
            "sched/pdsch/pdsch.c sched/harq/harq.h", "sched/harq/harq.c nr/tbs.h", "rrc/rrc.c util/base.h")
        self.assertEqual((result.returncode, result.stderr), (0, ""))

    def test_an_include_of_a_higher_layer_is_named_with_its_line(self):
        self.assert_breach("nr/tbs.c:2: includes config/config.h", "nr/tbs.c util/base.h", "nr/tbs.c config/config.h")

    def test_layers_of_one_rank_do_not_use_each_other(self):
        self.assert_breach(ORDER, "fapi/p7.c rlc/rlc.h")
        self.assert_breach(ORDER, "sched/pusch/pusch.c sched/pdsch/pdsch.h")

    def test_the_scheduler_has_an_order_of_its_own(self):
        self.assert_breach(ORDER, "sched/harq/harq.c sched/grant/grant.h")

    def test_only_the_top_of_the_scheduler_sees_its_state(self):
        self.assert_breach(ORDER, "sched/urllc/puncture.c sched/state.h")
        self.assert_breach(PRIVATE, "mac/mac.c sched/state.h")

    def test_the_schedulers_parts_are_private(self):
        self.assert_breach(PRIVATE, "mac/mac.c sched/harq/harq.h")

    def test_a_program_does_not_use_another(self):
        self.assert_breach("another program", "apps/a/main.c apps/b/report/page.h")

    def test_subfolders_form_no_cycle(self):
        self.assert_breach(CYCLE, "sim/phy.c sim/ue/ue.h", "sim/ue/ue.c sim/phy.h")
        self.assert_breach(CYCLE, "io/a/a.c io/b/b.h", "io/b/b.c io/c/c.h", "io/c/c.c io/a/a.h")

    def test_other_spellings_of_an_include_count_too(self):
        self.assert_breach(ORDER, 'nr/tbs.c mac/mac.h "../mac/mac.h"')
        self.assert_breach(ORDER, "nr/tbs.c mac/mac.h <mac/mac.h>")

    def test_a_new_folder_needs_a_place(self):
        self.assert_breach("extra: has no place", "extra/a.c util/base.h")
        self.assert_breach("sched/extra: has no place", "sched/extra/a.c util/base.h")

    def test_an_empty_tree_does_not_pass(self):
        self.assert_breach("no C files")


unittest.main()
