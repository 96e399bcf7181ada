#!/usr/bin/env python3
"""The metrics, their HTTP listener, and the dashboard and alerts that read them."""

import json
import re
import shutil
import socket
import subprocess
import sys
import unittest
from pathlib import Path

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "support"))

from programs import CELL, HANG_SECONDS, SOURCE, Daemon, Program, scratch_directory, wait_for
from scripted_cu import ScriptedCu
from scripted_phy import ScriptedPhy

MONITORING = SOURCE / "conf/monitoring"
ODD_NAME = '<b>"a\\n"}</b> 1 # \u00e9'
ODD_CELL = CELL + f"""
slices: {{'{ODD_NAME}': {{min_share: 0.1}}}}
services: {{'{ODD_NAME}': {{slice: '{ODD_NAME}'}}}}
"""
needs_promtool = unittest.skipUnless(shutil.which("promtool"), "promtool is absent")


def samples(text):
    return {series: float(value) for series, value in
            (line.rsplit(" ", 1) for line in text.splitlines() if not line.startswith("#"))}


class Metrics(unittest.TestCase):
    def metrics(self, daemon):
        result = daemon.ctl("metrics")
        self.assertEqual(result.returncode, 0, result.stderr)
        return result.stdout

    def promtool(self, *arguments, text=None):
        result = subprocess.run(["promtool", *arguments], input=text, capture_output=True, text=True, check=False)
        self.assertEqual(result.returncode, 0, result.stdout + result.stderr)

    def test_they_agree_with_the_stats(self):
        daemon = Daemon(self)
        self.assertEqual(daemon.start_phy("--lockstep", "--seconds", "0.1").wait(), 0)
        daemon.wait_for_log("lost the PHY")
        stats, found = daemon.stats(), samples(self.metrics(daemon))
        flow, labels = stats["services"]["embb"]["dl"], '{direction="dl",service="embb"}'
        for series, value in [("slots_total", stats["slots"]), ("ues", 2),
                              ('grants_total{direction="ul"}', stats["ul"]["grants"]),
                              ('ue_cqi{rnti="0x4602"}', stats["ues"][1]["cqi"]),
                              ("service_delivered_packets_total" + labels, flow["delivered"]),
                              ("service_latency_seconds_count" + labels, flow["delivered"])]:
            self.assertGreater(value, 0, series)
            self.assertEqual(found["nrsched_" + series], value, series)
        self.assertAlmostEqual(1e3 * found["nrsched_service_latency_seconds_sum" + labels] / flow["delivered"],
                               flow["latency_ms"]["mean"], 3)
        for series, count in found.items():
            if bound := re.fullmatch(r'.*_bucket\{direction="dl",service="embb",le="(.*)"\}', series):
                is_past_median = 1e3 * float(bound.group(1)) * 1.008 >= flow["latency_ms"]["p50"]
                self.assertEqual(2 * count >= flow["delivered"], is_past_median, series)

    def test_they_show_whether_a_phy_is_served(self):
        daemon = Daemon(self)
        self.assertIn("\nnrsched_phy_connected 0\n", self.metrics(daemon))
        ScriptedPhy(self, daemon).shake_hands().run_slots(0, 2)
        self.assertIn("\nnrsched_phy_connected 1\n", self.metrics(daemon))

    def test_only_so_many_ues_get_series_and_all_are_counted(self):
        found = samples(self.metrics(Daemon(self, "ues.0.count=100", "metrics.ues=3")))
        self.assertEqual(sum(series.startswith("nrsched_ue_cqi") for series in found), 3)
        self.assertEqual(found["nrsched_ues_without_series"], 97)
        self.assertEqual(sum(count for series, count in found.items() if "ues_by_cqi" in series), 100)

    @needs_promtool
    def test_promtool_passes_them_with_odd_names(self):
        text = self.metrics(Daemon(self, cell=ODD_CELL))
        self.promtool("check", "metrics", text=text)
        for label in "service", "slice":
            self.assertIn(f"{label}={json.dumps(ODD_NAME, ensure_ascii=False)}}}", text)

    def test_the_dashboard_the_alerts_and_the_manual_name_only_what_exists(self):
        daemons = Daemon(self, cell=ODD_CELL), ScriptedCu(self).daemon
        known = {series.split("{")[0] for daemon in daemons for series in samples(self.metrics(daemon))}
        for path in MONITORING / "grafana.json", MONITORING / "alerts.yaml", SOURCE / "man/nrschedctl.1":
            named = set(re.findall(r"nrsched_\w+", path.read_text()))
            self.assertTrue(named, path)
            self.assertEqual(named - known, set(), path)

    @needs_promtool
    def test_the_alerts_fire_and_the_dashboards_queries_parse(self):
        panels = json.loads((MONITORING / "grafana.json").read_text())["panels"]
        queries = [target["expr"].replace("$__rate_interval", "1m") for panel in panels for target in panel["targets"]]
        rules = scratch_directory(self) / "queries.yaml"
        rules.write_text(json.dumps({"groups": [{"name": "panels", "rules": [
            {"record": f"query{i}", "expr": query} for i, query in enumerate(queries)]}]}))
        self.promtool("check", "rules", MONITORING / "alerts.yaml", rules)
        self.promtool("test", "rules", SOURCE / "tests/io/stats/alerts.yaml")


class Listener(unittest.TestCase):
    def start(self):
        daemon = Daemon(self, "metrics.listen=0")
        self.address = "127.0.0.1", int(daemon.wait_for_log(r"http://127\.0\.0\.1:(\d+)/metrics").group(1))
        return daemon

    def connect(self):
        client = socket.create_connection(self.address, HANG_SECONDS)
        self.addCleanup(client.close)
        return client

    def ask(self, request):
        answer = b""
        with self.connect() as client:
            try:
                client.sendall(request)
                while more := client.recv(1 << 16):
                    answer += more
            except ConnectionError:
                pass
        return answer

    def test_it_is_off_by_default(self):
        self.assertNotIn("metrics", Daemon(self).log())

    def test_it_serves_what_nrschedctl_prints_and_nothing_else(self):
        daemon = self.start()
        head, body = self.ask(b"GET /metrics HTTP/1.1\r\n\r\n").decode().split("\r\n\r\n")
        self.assertRegex(head, r"(?s)^HTTP/1.1 200 .*Content-Type: text/plain; version=0.0.4")
        self.assertEqual(body, daemon.ctl("metrics").stdout)
        self.assertRegex(self.ask(b"HEAD /metrics HTTP/1.1\r\n\r\n"), rb"(?s)^HTTP/1.1 200 .*\r\n\r\n$")
        for request in [b"GET / HTTP/1.1\r\n\r\n", b"POST /metrics HTTP/1.1\r\n\r\n", b"\xff\0\r\n\r\n",
                        b"GET /metrics HTTP/1.1\r\nContent-Length: 1\r\n\r\nx",
                        b"GET /metrics HTTP/1.1\r\nA: " + b"a" * 8192 + b"\r\n\r\n"] * 3:
            self.assertRegex(self.ask(request), rb"^HTTP/1.1 [45]", request[:40])
        self.assertNotIn(b"nrsched_", self.ask(b"x" * (1 << 20)))

    def test_clients_past_the_limit_are_told_so_until_one_leaves(self):
        self.start()
        idle = [self.connect() for _ in range(8)]
        for _ in range(3):
            self.assertRegex(self.ask(b""), rb"^HTTP/1.1 503 ")
        idle.pop().close()
        wait_for(lambda: b" 200 " in self.ask(b"GET /metrics HTTP/1.0\r\n\r\n"), "a free place")

    def test_a_port_that_is_taken_or_wrong_is_named(self):
        daemon = self.start()
        for value, status, cause in [(self.address[1], 1, "cannot listen on"), (65536, 2, "not a port"),
                                     ("true", 2, "give a port, or off"), ("[1]", 2, "single value")]:
            second = Program(self, "nrschedd", "-c", daemon.config, "--run-dir", scratch_directory(self),
                             "--set", f"metrics.listen={value}")
            self.assertEqual(second.wait(), status)
            self.assertRegex(second.log(), f"metrics.listen: .*{cause}")


unittest.main()
