#!/usr/bin/env python3
"""nrsched-sim --report and --sweep as a user runs them. The page is parsed strictly, as XML."""

import json
import math
import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from xml.etree import ElementTree

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).resolve().parents[3] / "support"))

from programs import BUILD

NAME = """<script>alert("é")</script>&amp;'%s"""


def cell(service="voice", group="phones", share="all", count=2):
    source = {"kind": "poisson", "bytes": 100, "per_second": 1000}
    return {
        "cell": {"prbs": 24},
        "slices": {share: {"min_share": 0.5}},
        "services": {service: {"deadline_ms": 3, "slice": share}},
        "ues": [{"name": group, "count": count, "bearers": [{"service": service, "dl": source}]}],
    }


def text(element):
    return "".join(element.itertext())


def rows(page, kind):
    return [[text(item) for item in row] for row in page.find(f".//table[@class='{kind}']")]


class Case(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.page = self.folder / "page.html"
        self.write(cell())

    def write(self, content, name="cell.yaml"):
        self.file = self.folder / name
        self.file.write_text(json.dumps(content, ensure_ascii=False), encoding="utf-8")

    def sim(self, *options, status=0, **more):
        result = subprocess.run(
            [BUILD / "nrsched-sim", "-c", self.file, "--seconds", "0.05", *options],
            capture_output=True, encoding="utf-8", check=False, timeout=60, **more)
        self.assertEqual(result.returncode, status, result.stderr)
        return result.stderr if status else result.stdout

    def report(self, *options):
        printed = self.sim("--report", self.page, *options)
        source = self.page.read_text(encoding="utf-8")
        self.assertNotRegex(source, r"(?i)(?<![a-z])(nan|inf)(?![a-z])|url\(|@import")
        page = ElementTree.fromstring(source)
        for element in page.iter():
            self.assertNotRegex(element.tag, "script|link|img|image|frame|object")
            self.assertFalse([key for key in element.attrib if re.search("^on|src|href", key)])
        return page, printed

    def refusal(self, *options, status=2):
        """If it ran first, it would not end."""
        return self.sim("--seconds", "1e6", *options, status=status)


class Report(Case):
    def test_the_page_has_the_figures_of_the_same_run_without_it(self):
        options = "--json", "--seed", "7", "--set", "services.voice.deadline_ms=2.5"
        page, printed = self.report(*options)
        self.assertEqual(printed, self.sim(*options))
        stats = json.loads(printed)
        flow = stats["services"]["voice"]["dl"]
        late = 1 - flow["on_time"] / (flow["delivered"] + flow["dropped"])
        _, (name, link, *figures) = rows(page, "services")
        self.assertEqual((name, link), ("voice", "DL"))
        self.assertTrue(flow["dropped"] and flow["on_time"])
        wanted = [flow["mbps"], *(flow["latency_ms"][key] for key in ("p50", "p99", "max")),
                  100 * late, 100 * flow["first_bler"]]
        for shown, value in zip(figures, wanted, strict=True):
            self.assertTrue(math.isclose(float(shown.rstrip("%")), value, rel_tol=0.006), shown)
        self.assertEqual([row[:2] for row in rows(page, "ues")[1:]],
                         [[f"0x{ue['rnti']:04x}", "phones"] for ue in stats["ues"]])
        for words in ("Seed7", "Air time0.05 s", "deadline 2.5 ms", "latency (ms)", "air time (s)",
                      "throughput (Mbit/s)", "resource block"):
            self.assertIn(words, text(page))

    def test_names_stay_text(self):
        self.write(cell("s" + NAME, "g" + NAME, "l" + NAME), "<b a='\">\n\x1b[2J\udcff.yaml")
        setting = "cell.pci=1 # </code><img src=x>\n"
        page, printed = self.report("--set", setting, "--sweep",
                                    f'ues.0.name={json.dumps("v" + NAME)},two\n  lines')
        self.assertEqual(text(page.find(".//h1")), "Simulation of <b a='\">??[2J?.yaml")
        self.assertIn(setting.replace("\n", "?"), map(text, page.iter("code")))
        self.assertEqual(rows(page, "services")[1][0], "s" + NAME)
        self.assertEqual(rows(page, "slices")[1][0], "l" + NAME)
        self.assertEqual(rows(page, "ues")[1][1], "v" + NAME)
        self.assertEqual([row[2] for row in rows(page, "sweep")[1:3]],
                         [json.dumps("v" + NAME), "two?  lines"])
        self.assertEqual(len({len(line) for line in printed.splitlines() if line}), 1)
        self.assertIn("s" + NAME, printed)

    def test_many_ues_are_ranked_and_summed_up_by_group(self):
        self.write(cell(group=NAME, count=33))
        page, _ = self.report("--seconds", "0.01")
        self.assertEqual(rows(page, "groups")[1][:3], [NAME, "DL", "33"])
        self.assertIn("UEs, from the fastest", text(page))

    def test_a_run_with_little_to_show_says_so(self):
        for options, words in ((["--set", "ues=[]"], "No UE was connected"),
                               (["--seconds", "1e-9"], "0 slots"),
                               (["--set", "ues.0.bearers.0.dl.bytes=9000", "--set",
                                 "services.voice.deadline_ms=999"], "A backlog is left"),
                               (["--set", "services.voice.deadline_ms=0.1"], "(100%)")):
            self.assertIn(words, text(self.report(*options)[0]))

    def test_a_wrong_path_is_named_before_the_run_and_no_file_is_lost(self):
        before = self.file.read_bytes()
        self.page.write_text("old")
        self.assertIn("no/p.html: No such", self.refusal("--report", self.folder / "no/p.html",
                                                         "--grid", self.page, status=1))
        self.assertIn("the configuration", self.refusal("--report", self.file))
        self.assertIn("the grid's", self.refusal("--report", self.page, "--grid", self.page))
        self.assertEqual((self.file.read_bytes(), self.page.read_text()), (before, "old"))
        self.report()
        self.assertEqual(self.page.read_text(encoding="utf-8"), self.sim("--report", "-"))
        self.assertIn("No space", self.sim("--report", "/dev/full", status=1))


class Sweep(Case):
    def test_each_run_is_the_one_that_its_value_gives_alone(self):
        key, values = "ues.0.channel.snr_db", ["[0, 9]", "25"]
        runs = json.loads(self.sim("-c", "/dev/stdin", "--json", "--sweep",
                                   f"{key}={','.join(values)}", "--set", f"{key}=3",
                                   input=self.file.read_text()))
        self.assertEqual([run.pop("sweep") for run in runs], [{key: value} for value in values])
        self.assertEqual(runs, [json.loads(self.sim("--json", "--set", f"{key}={value}"))
                                for value in values])
        self.assertNotEqual(*runs)

    def test_the_page_has_the_printed_table_even_if_a_run_lacks_a_flow(self):
        page, printed = self.report("--sweep", "ues.0.count=0,2")
        table = rows(page, "sweep")
        self.assertEqual(table, [re.split("  +", line) for line in printed.splitlines() if line])
        self.assertEqual([row[:3] for row in table[3:]], [["voice", "DL", n] for n in "02"])
        self.assertEqual(table[3][3:5], ["0", "-"])
        self.assertEqual(list(map(text, page.iter("summary"))), ["ues.0.count=0", "ues.0.count=2"])

    def test_a_wrong_value_is_named_before_the_first_run(self):
        self.assertRegex(self.refusal("--sweep", "cell.pci=1,2", "--sweep", "cell.prbs=51,999"),
                         "--sweep cell.pci=1, cell.prbs=999: cell.prbs: 999")
        self.assertIn("cell.pci=?[2J: ", self.refusal("--sweep", "cell.pci=1,\x1b[2J"))
        self.assertIn("a value is empty", self.refusal("--sweep", "cell.pci=1,"))
        self.assertNotIn("--sweep", self.refusal("--sweep", "cell.pci=1", "--set", "cell.prbs=9"))


if __name__ == "__main__":
    unittest.main()
