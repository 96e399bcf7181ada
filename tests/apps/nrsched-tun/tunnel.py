#!/usr/bin/env python3
"""IP across the cell: each end's nrsched-tun is in a network namespace of its own."""

import json
import os
import shutil
import subprocess
import sys
import unittest
from pathlib import Path

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "support"))

from packets import CELL, FIRST, Client
from programs import BUILD, HANG_SECONDS, SKIPPED, Daemon, Program, wait_for

os.environ["PATH"] += ":/usr/sbin:/sbin"
IS_ROOT = os.geteuid() == 0
UNSHARE = [shutil.which("unshare") or "unshare", "--net", *([] if IS_ROOT else ["--map-root-user"])]
CELL_IP, UE_IP = "10.45.0.1", "10.45.0.2"


class End(Program):
    def __init__(self, test, daemon, address, *options):
        super().__init__(test, *UNSHARE, BUILD / "nrsched-tun", "--run-dir", daemon.run_dir,
                         "--rnti", hex(FIRST), "--json", *options)
        self.test = test
        self.wait_for_log("the device is nrsched0")
        self.enter = [shutil.which("nsenter"), "--target", str(self.process.pid), "--net",
                      *([] if IS_ROOT else ["--user", "--preserve-credentials"])]
        self.run("ip", "link", "set", "nrsched0", "addrgenmode", "none", check=False)  # no IPv6 chatter
        self.run("ip", "address", "add", f"{address}/24", "dev", "nrsched0")
        self.run("ip", "link", "set", "nrsched0", "up")

    def wait_until_joined(self, times=1):
        self.wait_for_log(f"(?s)(joined bearer.*){{{times}}}")
        return self

    def run(self, *command, check=True):
        done = subprocess.run([*self.enter, *command], capture_output=True, text=True, timeout=HANG_SECONDS)
        self.test.assertFalse(check and done.returncode, done.stdout + done.stderr + self.log())
        return done.stdout

    def ping(self, address, size=56):
        self.run("ping", "-n", "-A", "-c", "5", "-s", str(size), "-w", str(HANG_SECONDS), address)

    def send_udp(self, address, payload):
        self.run(sys.executable, "-c", "import socket; socket.socket(type=socket.SOCK_DGRAM)"
                 f".sendto({payload!r}, ({address!r}, 9))")

    def counts(self):
        self.process.terminate()
        self.test.assertEqual(self.wait(), 0, self.log())
        return json.loads(self.output())


class Tunnel(unittest.TestCase):
    def start(self, *options):
        self.daemon = Daemon(self, cell=CELL)
        self.phy = self.daemon.join_phy()
        return (End(self, self.daemon, CELL_IP, *options).wait_until_joined(),
                End(self, self.daemon, UE_IP, "--ue", *options).wait_until_joined())

    def test_ping_and_iperf3_cross_both_ways(self):
        cell, ue = self.start()
        cell.ping(UE_IP)
        ue.ping(CELL_IP, 4000)
        for direction in [], ["--reverse"]:
            server = Program(self, *ue.enter, "iperf3", "--server", "--one-off", "--forceflush")
            wait_for(lambda: "listening" in server.output(), "iperf3")
            result = json.loads(cell.run("iperf3", "--client", UE_IP, "--bytes", "8M", "--json", *direction))
            self.assertGreater(result["end"]["sum_received"]["bytes"], 1 << 20)
            self.assertEqual(server.wait(), 0)
        for counts in cell.counts(), ue.counts():
            self.assertGreater(min(counts["sent"], counts["received"]), 700)
            self.assertEqual(counts["unusable"], 0)
        self.daemon.stop_phy(self.phy)

    def test_pdcp_headers_count_up_and_control_pdus_are_left_out(self):
        for bits, headers in ("12", [b"\x80\0", b"\x80\1"]), ("18", [b"\x80\0\0", b"\x80\0\1"]):
            cell, ue = self.start("--pdcp", bits)
            onlooker = Client(self, self.daemon.run_dir / "ue.sock").subscribe()
            onlooker.send(FIRST, 0, b"\0\0\0\0\0")
            cell.wait_for_log("no PDCP data PDU")
            for header in headers:
                cell.send_udp(UE_IP, b"hello")
                self.assertEqual(onlooker.receive().body[:len(header) + 1], header + b"\x45")
            ue.ping(CELL_IP)
            self.assertEqual(cell.counts()["unusable"], 1)
            self.daemon.stop_phy(self.phy)

    def test_both_ends_outlive_the_daemon(self):
        cell, ue = self.start()
        self.daemon.kill()
        self.phy.wait()
        cell.wait_for_log("waiting for")
        cell.send_udp(UE_IP, b"lost")
        Daemon(self, cell=CELL, run_dir=self.daemon.run_dir).join_phy()
        ue.wait_until_joined(2)
        cell.wait_until_joined(2).ping(UE_IP)
        counts = cell.counts()
        self.assertEqual((counts["connections"], counts["unsent"]), (2, 1))

    def test_a_refusal_is_logged_and_counted(self):
        cell = End(self, Daemon(self, cell=CELL), CELL_IP, "--bearer", "5").wait_until_joined()
        cell.send_udp(UE_IP, b"x")
        cell.wait_for_log("refused: unknown_bearer")
        self.assertEqual(cell.counts()["refused"]["unknown_bearer"], 1)

    def test_a_deleted_device_ends_it(self):
        cell = End(self, Daemon(self, cell=CELL), CELL_IP).wait_until_joined()
        cell.run("ip", "link", "delete", "nrsched0")
        self.assertEqual(cell.wait(), 1)
        self.assertIn("the device is gone", cell.log())

    def test_bad_usage_names_the_option(self):
        for option, value in ("--rnti", "0"), ("--bearer", "10"), ("--pdcp", "16"):
            tun = Program(self, *UNSHARE, BUILD / "nrsched-tun", "--rnti", "1", option, value)
            self.assertEqual(tun.wait(), 2)
            self.assertIn(option, tun.log())


if subprocess.run([*UNSHARE, "ip", "tuntap", "add", "mode", "tun"], check=False).returncode:
    print("skipped: this user may not make network namespaces with TUN devices")
    sys.exit(SKIPPED)
unittest.main()
