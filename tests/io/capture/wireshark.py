#!/usr/bin/env python3
"""nrschedd --pcap, as tshark reads it, and on files that fill up or block."""

import os
import subprocess
import sys
import unittest
from pathlib import Path

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "support"))

from packets import CELL, FIRST, Client
from programs import HANG_SECONDS, SOURCE, Daemon, Program, scratch_directory, wait_for

BUSY = "ues.0.bearers.2={dl: {kind: full-buffer}, ul: {kind: full-buffer}}"


class Capture(unittest.TestCase):
    def setUp(self):
        self.file = scratch_directory(self) / "cell.pcap"

    def start(self, *settings, options=()):
        self.daemon = Daemon(self, *settings, cell=CELL, options=("--pcap", self.file, *options))
        self.phy = self.daemon.join_phy()

    def finish(self, status=0):
        self.assertEqual(self.daemon.stop_phy(self.phy)["late_slots"], 0)
        self.daemon.process.terminate()
        self.assertEqual(self.daemon.wait(), status)

    def dissect(self, *fields):
        done = subprocess.run(["tshark", "-n", "-r", self.file, "-T", "fields",
                               *(f"-e{field}" for field in fields)],
                              env={**os.environ, "WIRESHARK_CONFIG_DIR": str(SOURCE / "conf/wireshark")},
                              capture_output=True, text=True, timeout=HANG_SECONDS, check=False)
        self.assertEqual(done.returncode, 0, done.stderr)
        return [line.split("\t") for line in done.stdout.splitlines()]

    def test_tshark_finds_mac_and_rlc_both_ways_and_nothing_malformed(self):
        self.start("ues.0.channel={model: tdl-c, snr_db: 12, distance_m: 300}")
        cell, ue = (Client(self, self.daemon.run_dir / name).subscribe() for name in ("data.sock", "ue.sock"))
        for size in [1, 5, 254, 255, 256, 1500, 9216] * 3 + [254] * 40:  # some of these go whole
            cell.send(FIRST, 1, b"\xdd" * size)
            ue.send(FIRST, 1, b"\xaa" * size)
        self.daemon.wait_for_slots(1000)
        self.finish()
        rows = self.dissect("frame.protocols", "_ws.malformed", "_ws.expert.message", "mac-nr.direction",
                            "mac-nr.rnti", "rlc-nr.um.si", "rlc-nr.um.data")
        self.assertGreater(len(rows), 100)
        for protocols, malformed, complaint, *_ in rows:
            self.assertEqual((protocols.split(":")[1], malformed, complaint), ("mac-nr", "", ""))
        for direction, byte in ("0", "aa"), ("1", "dd"):
            own = [row for row in rows if row[3:5] == [direction, "0x4601"]]
            self.assertEqual({int(si, 0) for row in own for si in row[5].split(",") if si} - {3}, {0, 1, 2})
            self.assertTrue(any(byte * 254 in row[6].split(",") for row in own))

    def test_it_stops_at_its_limit_and_says_so_once(self):
        self.start(BUSY, options=("--pcap-limit", "1"))
        wait_for(lambda: not self.daemon.stats()["capture"]["running"], "the limit")
        self.daemon.wait_for_slots(100)
        written = self.daemon.stats()["capture"]["written"]
        self.finish()
        self.assertEqual(self.daemon.log().count("limit of 1 MiB"), 1)
        self.assertTrue(900000 < self.file.stat().st_size <= 1 << 20)
        self.assertEqual(len(self.dissect("mac-nr.rnti")), written)

    def test_a_file_that_blocks_costs_pdus_but_no_slot_nor_the_exit(self):
        os.mkfifo(self.file)
        self.addCleanup(os.close, os.open(self.file, os.O_RDONLY | os.O_NONBLOCK))
        self.start(BUSY, "cell.prbs=273", "ues.0.channel.snr_db=30")
        wait_for(lambda: self.daemon.stats()["capture"]["dropped"], "the ring to fill")
        self.daemon.wait_for_slots(100)
        self.finish(status=1)
        self.assertIn("its end is lost", self.daemon.log())

    def test_a_full_disk_ends_only_the_capture(self):
        self.file = "/dev/full"
        self.start(BUSY)
        self.daemon.wait_for_log("capture has stopped: No space left")
        self.daemon.wait_for_slots(100)
        self.finish()
        self.assertEqual(self.daemon.log().count("capture has stopped"), 1)

    def test_bad_options_name_their_cause(self):
        config, run_dir = Daemon(self, cell=CELL).config, scratch_directory(self)
        for options, status, cause in [(("--pcap", self.file / "below"), 1, "No such file"),
                                       (("--pcap", self.file, "--pcap-limit", "0"), 2, "--pcap-limit")]:
            daemon = Program(self, "nrschedd", "-c", config, "--run-dir", run_dir, *options)
            self.assertEqual(daemon.wait(), status)
            self.assertIn(cause, daemon.log())


unittest.main()
