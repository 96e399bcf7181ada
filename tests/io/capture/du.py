#!/usr/bin/env python3
"""nrsched-sim --pcap of a DU, as tshark reads it down to RRC."""

import os
import subprocess
import sys
import unittest
from collections import defaultdict
from pathlib import Path
from xml.etree import ElementTree

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "support"))

from programs import HANG_SECONDS, SOURCE, Program, scratch_directory, set_options

CELL = SOURCE / "tests/cells/du.yaml"
MEANT = {
    "f1ap.GNB_DU_ID": {"77"},
    "f1ap.nRPCI": {"321"},
    "f1ap.fiveQI": {"1", "9"},
    "f1ap.dRBID": {"1", "2"},
    "nr-rrc.subCarrierSpacingCommon": {"1"},  # scs30or120
    "nr-rrc.trackingAreaCode": {"000009"},
    "nr-rrc.cellIdentity": {"0000000050"},  # 36 bits
    "nr-rrc.freqBandIndicatorNR": {"78"},
    "nr-rrc.carrierBandwidth": {"51"},
    "nr-rrc.nrofDownlinkSlots": {"3"},
    "nr-rrc.logicalChannelIdentity": {"1", "2", "4", "5"},
    "nr-rrc.mcs_Table": {"0"},  # qam256
    "nas_5gs.5g_tmsi": {"0", "1", "2"},
    "mac-nr.rnti-type": {"0", "2", "3", "4"},  # BCH, RA, C and SI
    "rlc-nr.mode": {"2", "4"},  # UM and AM
    "nrup.pdu_type": {"0", "1"},
}


class DuCapture(unittest.TestCase):
    def setUp(self):
        self.file = scratch_directory(self) / "du.pcap"

    def simulate(self, *arguments):
        return Program(self, "nrsched-sim", "-c", CELL, "--seconds", "0.3", *arguments,
                       *set_options(("ues.0.count=2", "ues.1.count=1", "cell.pci=321")))

    def tshark(self, *arguments):
        done = subprocess.run(["tshark", "-n", "-r", self.file, *arguments],
                              env={**os.environ, "WIRESHARK_CONFIG_DIR": str(SOURCE / "conf/wireshark-du")},
                              capture_output=True, text=True, timeout=HANG_SECONDS, check=False)
        self.assertEqual(done.returncode, 0, done.stderr)
        return done.stdout

    def dissect(self, *fields):
        lines = self.tshark("-T", "fields", *(f"-e{field}" for field in fields)).splitlines()
        return [dict(zip(fields, line.split("\t"))) for line in lines]

    def am_pdus(self):
        """The direction, UE, DRB and header fields of each AM PDU of a DRB."""
        for pdu in ElementTree.fromstring(self.tshark("-T", "pdml", "-J", "rlc-nr mac-nr")).iter("proto"):
            fields = defaultdict(list)
            for field in pdu.iter("field") if pdu.get("name") == "rlc-nr" else ():
                name, shown = field.get("name").removeprefix("rlc-nr.").removeprefix("am."), field.get("show")
                self.assertNotEqual(name, "_ws.malformed")
                if shown in ("True", "False") or (shown or "").isdigit():
                    fields[name].append(int(shown) if shown.isdigit() else int(shown == "True"))
            if fields["mode"] == [4] and fields["bearer-type"] == [5]:
                yield fields["direction"][0], fields["ueid"][0], fields["bearer-id"][0], fields

    def test_nothing_is_malformed_and_the_values_are_those_that_were_meant(self):
        self.assertEqual(self.simulate("--pcap", self.file).wait(), 0)
        rows = self.dissect("frame.protocols", "_ws.col.Info", "_ws.malformed", "_ws.expert.message", *MEANT)
        self.assertEqual([row for row in rows if row["_ws.malformed"] or row["_ws.expert.message"]], [])
        self.assertEqual({field: {value for row in rows for value in row[field].split(",") if value}
                          for field in MEANT}, MEANT)
        for carrier in "f1ap", "mac-nr":
            said = " ".join(row["_ws.col.Info"] for row in rows if carrier in row["frame.protocols"])
            for message in ("MIB", "SIB1", "RRC Setup Request", "RRC Setup Complete", "UE Capability Information",
                            "RRC Reconfiguration Complete"):
                self.assertIn(message, said, carrier)

    def test_rlc_am_numbers_polls_and_status_reports_agree_in_a_lossy_run(self):
        lossy = set_options(("scheduler.harq_rounds=1", "services.web.bler_target=0.2"))
        self.assertEqual(self.simulate("--pcap", self.file, "--seconds", "1.5", *lossy).wait(), 0)
        sent, nacked, polls, acks = defaultdict(set), defaultdict(set), 0, []
        for direction, ue, bearer, fields in self.am_pdus():
            own, other = (direction, ue, bearer), (1 - direction, ue, bearer)
            if "sn" in fields:
                sent[own].update(fields["sn"])
                polls += fields["p"] == [1]
                continue
            acks += fields["ack-sn"]
            self.assertLessEqual(fields["ack-sn"][0], max(sent[other], default=-1) + 1)
            self.assertTrue(all(sn < fields["ack-sn"][0] for sn in fields.get("nack-sn", [])))
            nacked[other].update(fields.get("nack-sn", []))
        downlinks = [numbers for (direction, _, _), numbers in sent.items() if direction == 1]
        self.assertEqual(len(downlinks), 3)
        for numbers in downlinks:
            self.assertEqual(numbers, set(range(len(numbers))))
        self.assertGreater(polls, 20)
        self.assertGreater(max(acks), 60)
        self.assertGreater(sum(map(len, nacked.values())), 10)

    def test_the_same_seed_gives_the_same_file(self):
        other = self.file.with_name("other.pcap")
        for file in self.file, other:
            self.assertEqual(self.simulate("--pcap", file).wait(), 0)
        self.assertGreater(other.stat().st_size, 50000)
        self.assertEqual(self.file.read_bytes(), other.read_bytes())

    def test_bad_files_and_options_name_their_cause(self):
        for arguments, status, cause in [(("--pcap", self.file / "below"), 1, "No such file"),
                                         (("--pcap", "/dev/full"), 1, "No space left"),
                                         (("--pcap", "-"), 2, "a file's name"),
                                         (("--pcap", self.file, "--grid", self.file), 2, "is also"),
                                         (("--pcap", self.file, "--sweep", "cell.pci=1,2"), 2, "one run")]:
            program = self.simulate(*arguments)
            self.assertEqual(program.wait(), status, program.log())
            self.assertIn(cause, program.log())


unittest.main()
