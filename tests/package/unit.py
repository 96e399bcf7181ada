#!/usr/bin/env python3
"""The installed unit, as systemd's own tools judge it."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "support"))

from programs import BUILD, SKIPPED

# What the daemon calls beyond the commonplace: for its "process" section, and on its sockets.
CALLS = {"sched_setaffinity", "sched_getaffinity", "sched_setscheduler", "mlockall", "madvise", "flock",
         "umask", "recvmmsg", "sendmmsg", "accept4", "timerfd_settime"}


def run(*command, **variables):
    return subprocess.run(command, env={**os.environ, **variables}, stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT, text=True, check=False)


def calls_of(name):
    if not name.startswith("@"):
        return {name}
    members = re.findall(r"^ +([@\w-]+)$", run("systemd-analyze", "syscall-filter", name).stdout, re.MULTILINE)
    return set().union(*map(calls_of, members))


class Unit(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.root = Path(tempfile.mkdtemp(prefix="nrsched-"))
        cls.addClassCleanup(shutil.rmtree, cls.root)
        made = run("make", "-s", "-C", BUILD, "install", f"DESTDIR={cls.root}", MAKEFLAGS="")
        assert made.returncode == 0, made.stdout
        cls.text = next(cls.root.rglob("nrschedd@.service")).read_text()
        cls.unit = cls.root / "nrschedd@north.service"
        cls.unit.write_text(re.sub(r"^(Exec\w+=)", rf"\g<1>{cls.root}", cls.text, flags=re.MULTILINE))

    def values(self, key):
        return re.findall(rf"^{key}=(.*)", self.text, re.MULTILINE)

    def test_it_verifies_with_the_programs_where_they_are_installed(self):
        result = run("systemd-analyze", "verify", "--man=no", self.unit)
        self.assertEqual(result.returncode, 0, result.stdout)
        self.assertNotIn("nrschedd", result.stdout)  # a mistyped key is only a warning

    def test_its_exposure_is_2_or_less(self):
        result = run("systemd-analyze", "security", "--offline=yes", "--threshold=20", self.unit)
        self.assertEqual(result.returncode, 0, result.stdout)
        self.assertIn("Overall exposure level", result.stdout)

    def test_the_sandbox_permits_what_the_process_section_asks_for(self):
        allowed, denied = self.values("SystemCallFilter")
        self.assertEqual(CALLS - (calls_of(allowed) - calls_of(denied.lstrip("~"))), set())
        self.assertEqual([self.values(key) for key in ("LimitRTPRIO", "LimitMEMLOCK", "RestrictRealtime")],
                         [["99"], ["infinity"], []])

    def test_sysusers_makes_its_user_and_group(self):
        (self.root / "etc").mkdir(exist_ok=True)
        result = run("systemd-sysusers", "--dry-run", f"--root={self.root}",
                     next(self.root.rglob("sysusers.d/nrsched.conf")))
        for kind in "user", "group":
            self.assertRegex(result.stdout, f"Creating {kind} '?{self.values('User')[0]}\\b")


if not shutil.which("systemd-analyze"):
    print("skipped: systemd is not installed")
    sys.exit(SKIPPED)
unittest.main()
