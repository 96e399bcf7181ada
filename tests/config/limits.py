#!/usr/bin/env python3
"""Files that pass a limit are refused, by programs that have little memory and processor time."""

import resource
import subprocess
import sys
import unittest
from pathlib import Path

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "support"))

from programs import BUILD

MIB = 1 << 20
CAN_CAP = b"__asan_init" not in (BUILD / "nrschedd").read_bytes()
HEADER = "bwp_start,bwp_size,bundle\n"
LAUGHS = "a0: &a0 [1]\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 50}]\n" for n in range(9))

CONFIGURATIONS = [
    ("[" * MIB, "nested too deeply"),
    ("- " * (MIB // 2), "nested too deeply"),
    ("[" + "1," * 400_000, "too many keys and values"),
    ("".join(f"{n}: 1\n" for n in range(100_000)), "too many keys;"),
    (LAUGHS, "with aliases expanded"),
    ("scheduler: {blocked_prbs: [&a '" + "1," * 250_000 + "'" + ", *a" * 60_000 + "]}", "aliases repeat too much"),
    ("".join(f"\x85%TAG !{n}! x" for n in range(60_000)) + "\n---\n{}", "%TAG"),
]

TABLES = [
    (HEADER + "1" * (15 * MIB), "longer than 64 KiB"),
    (HEADER + '"' + "\n" * MIB, "longer than 64 KiB"),
    (HEADER + "1," * MIB, "more than 256 cells"),
    (HEADER.strip() + ",note" * 254, "more than 256 cells"),
    (HEADER.strip() + "," + "n" * MIB, "longer than 64 KiB"),
    ("title\n" * 101 + HEADER, "no line near the top"),
]


@unittest.skipUnless(CAN_CAP, "AddressSanitizer needs all of the address space")
class Limits(unittest.TestCase):
    def assert_refused(self, command, cause, memory_mib, text=""):
        """The cap on time is only for a program that runs away: a refusal takes hundredths of it."""

        def cap():
            resource.setrlimit(resource.RLIMIT_AS, (memory_mib * MIB,) * 2)
            resource.setrlimit(resource.RLIMIT_CPU, (5, 5))

        with self.subTest(cause):
            done = subprocess.run(command, input=text.encode(), capture_output=True, preexec_fn=cap)
            self.assertEqual(done.returncode, 2)
            self.assertIn(cause, done.stderr.decode())

    def test_a_configuration_is_refused_within_48_mib(self):
        check = [BUILD / "nrschedd", "--check", "-c"]
        self.assert_refused([*check, "/dev/zero"], "too large", 48)
        for text, cause in CONFIGURATIONS:
            self.assert_refused([*check, "/dev/stdin"], cause, 48, text)

    def test_a_table_is_refused_within_80_mib(self):
        calc = [BUILD / "nrschedctl", "calc", "vrb"]
        self.assert_refused([*calc, "/dev/zero"], "too large", 80)
        for text, cause in TABLES:
            self.assert_refused(calc, cause, 80, text)


unittest.main()
