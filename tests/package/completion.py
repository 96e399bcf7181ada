#!/usr/bin/env python3
"""Completion in bash keeps up with each program's --help."""

import os
import re
import subprocess
import sys
import unittest
from pathlib import Path

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "support"))

from programs import BUILD, SOURCE, scratch_directory

PROGRAMS = "nrschedd", "nrschedctl", "nrsched-phy", "nrsched-sim", "nrsched-tun"

# Calls what is registered for the program, as readline would.
DRIVER = """
source "$1"
COMP_WORDS=("${@:2}")
COMP_CWORD=$(($# - 2))
compopt() { [[ $2 != default ]] || echo FILES; }
read -r _ _ function _ < <(complete -p "$2")
"$function" "$2" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}" && printf '%s\\n' "${COMPREPLY[@]}"
"""


def run(*command):
    return subprocess.run(command, env={**os.environ, "PATH": f"{BUILD}:{os.environ['PATH']}"},
                          capture_output=True, text=True, check=True).stdout


def offers(line):
    return set(run("bash", "-c", DRIVER, "-", SOURCE / "conf/completion/nrschedctl", *line.split(" ")).split())


class Completion(unittest.TestCase):
    def test_every_option_is_offered(self):
        for program in *PROGRAMS, "nrsched-sim bench":
            options = run(*program.split(), "--help").partition("Options:")[2]
            self.assertEqual(offers(f"{program} -"), set(re.findall(r"--[\w-]+", options)), program)

    def test_every_command_is_offered(self):
        listing = run("nrschedctl", "--help").partition("Commands:\n")[2].partition("\n\n")[0]
        commands = re.findall(r"^  ([\w-]+)(?: ([a-z][\w-]*))?", listing, re.MULTILINE)
        self.assertIn(("ue", "add"), commands)
        self.assertEqual(offers("nrschedctl "), {first for first, _ in commands})
        self.assertEqual(offers("nrschedctl ue "), {second for first, second in commands if first == "ue"})
        self.assertEqual(offers("nrsched-sim "), {"bench"})

    def test_every_calculator_is_offered_and_then_a_file(self):
        kinds = run("nrschedctl", "--help").partition("Kinds:")[2].partition(".")[0].replace(",", " ").split()
        self.assertIn("tbs", kinds)
        self.assertEqual(offers("nrschedctl calc "), set(kinds))
        self.assertEqual(offers("nrschedctl calc tbs "), {"FILES"})

    def test_an_options_value_is_not_taken_for_a_command(self):
        for options in "--json", "--run-dir calc", "--run-dir = calc":
            self.assertEqual(offers(f"nrschedctl {options} ue re"), {"remove"})

    def test_an_option_gets_its_kind_of_value(self):
        directory = scratch_directory(self)
        (directory / "north").mkdir()
        (directory / "notes").touch()
        self.assertEqual(offers(f"nrschedctl --run-dir {directory}/no"), {f"{directory}/north"})
        self.assertEqual(offers("nrschedd -c "), {"FILES"})
        self.assertEqual(offers("nrsched-tun --pdcp ="), {"12", "18"})
        self.assertEqual(offers("nrsched-sim --seed "), set())


unittest.main()
