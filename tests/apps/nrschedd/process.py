#!/usr/bin/env python3
"""Pinning, locked memory and real-time priority. Nothing here ever runs at that priority."""

import os
import re
import resource
import subprocess
import sys
import unittest
from pathlib import Path

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "support"))

from programs import BUILD, CELL, HANG_SECONDS, Daemon, scratch_directory, set_options
from scripted_phy import ScriptedPhy

CAP_IPC_LOCK, CAP_SYS_NICE = 1 << 14, 1 << 23
LOCKING_IS_FAKED = b"__asan_init" in (BUILD / "nrschedd").read_bytes()


def field(status, name):
    return re.search(rf"^{name}:\s*(\w+)", status, re.MULTILINE).group(1)


def capabilities(*wrapper):
    status = subprocess.run([*wrapper, "cat", "/proc/self/status"], capture_output=True, text=True, check=True)
    return int(field(status.stdout, "CapPrm"), 16)


def locked_kib(daemon):
    return int(field(Path(f"/proc/{daemon.process.pid}/status").read_text(), "VmLck"))


class Process(unittest.TestCase):
    def run_daemon(self, *settings, wrapper=()):
        directory = scratch_directory(self)
        (directory / "cell.yaml").write_text(CELL)
        return subprocess.run([*wrapper, BUILD / "nrschedd", "-c", directory / "cell.yaml", "--run-dir",
                               directory / "run", *set_options(settings)],
                              capture_output=True, text=True, timeout=HANG_SECONDS, check=False)

    def unprivileged(self):
        wrapper = ["prlimit", "--rtprio=0", "--memlock=65536"]
        if capabilities() & (CAP_IPC_LOCK | CAP_SYS_NICE):
            wrapper += ["setpriv", "--bounding-set=-ipc_lock,-sys_nice", "--inh-caps=-ipc_lock,-sys_nice"]
        try:
            if not capabilities(*wrapper) & (CAP_IPC_LOCK | CAP_SYS_NICE):
                return wrapper
        except (OSError, subprocess.CalledProcessError):
            pass
        return self.skipTest("the privileges cannot be dropped here")

    def assert_refused(self, result, pattern):
        self.assertEqual(result.returncode, 1, result.stderr)
        self.assertRegex(result.stderr, pattern)
        self.assertNotIn("listening", result.stderr)

    def test_by_default_nothing_is_pinned_raised_or_locked(self):
        daemon = Daemon(self)
        self.assertEqual(os.sched_getaffinity(daemon.process.pid), os.sched_getaffinity(0))
        self.assertEqual(os.sched_getscheduler(daemon.process.pid), os.sched_getscheduler(0))
        self.assertEqual(locked_kib(daemon), 0)

    def test_the_slots_thread_is_pinned_and_the_others_are_not(self):
        allowed = os.sched_getaffinity(0)
        daemon = Daemon(self, f"process.cpus={max(allowed)}",
                        options=("--pcap", scratch_directory(self) / "cell.pcap"))
        pid = daemon.process.pid
        others = {int(task) for task in os.listdir(f"/proc/{pid}/task")} - {pid}
        self.assertEqual(os.sched_getaffinity(pid), {max(allowed)})
        self.assertEqual([os.sched_getaffinity(task) for task in others], [allowed] * 3)  # stats, reload, capture

    def test_a_list_of_cpus_is_taken_whole(self):
        allowed = os.sched_getaffinity(0)
        daemon = Daemon(self, f"process.cpus=[{min(allowed)}, {max(allowed)}-{max(allowed)}]")
        self.assertEqual(os.sched_getaffinity(daemon.process.pid), {min(allowed), max(allowed)})

    def test_an_absent_cpu_is_refused_even_beside_a_present_one(self):
        for cpus in "1023", f"[{min(os.sched_getaffinity(0))}, 1023]":
            self.assert_refused(self.run_daemon(f"process.cpus={cpus}"), r"process\.cpus: CPU 1023 .*AllowedCPUs")

    def test_a_wrong_value_is_a_bad_configuration(self):
        for setting in "cpus=1024", "cpus=3-2", "cpus=-1", "cpus=first", "cpus={a: 1}", "realtime_priority=100":
            result = self.run_daemon(f"process.{setting}")
            self.assertEqual(result.returncode, 2, setting)
            self.assertIn("process." + setting.split("=")[0], result.stderr)

    @unittest.skipIf(LOCKING_IS_FAKED, "AddressSanitizer ignores mlockall")
    def test_a_daemon_with_locked_memory_runs_slots(self):
        if not capabilities() & CAP_IPC_LOCK and resource.getrlimit(resource.RLIMIT_MEMLOCK)[0] >= 0:
            self.skipTest("locked memory is limited here")
        daemon = Daemon(self, "process.lock_memory=true")
        ScriptedPhy(self, daemon).shake_hands().run_slots(0, 10)
        self.assertGreater(locked_kib(daemon), 1024)
        self.assertEqual(daemon.stats()["slots"], 10)

    @unittest.skipIf(LOCKING_IS_FAKED, "AddressSanitizer ignores mlockall")
    def test_refused_locking_names_the_key_and_the_limit(self):
        self.assert_refused(self.run_daemon("process.lock_memory=true", wrapper=self.unprivileged()),
                            r"process\.lock_memory: .*Cannot allocate memory.*LimitMEMLOCK")

    def test_a_refused_priority_names_the_key_and_the_limit(self):
        self.assert_refused(self.run_daemon("process.realtime_priority=7", wrapper=self.unprivileged()),
                            r"process\.realtime_priority: .*not permitted.*LimitRTPRIO=7")


unittest.main()
