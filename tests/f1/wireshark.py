#!/usr/bin/env python3
"""tshark reads each F1AP message of samples.c as what it is, with the values that we meant."""

import shutil
import struct
import subprocess
import sys
import unittest
from pathlib import Path
from xml.etree import ElementTree

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "support"))

from programs import BUILD, HANG_SECONDS, SKIPPED

UPPER_PDU = 252
TO_F1AP = struct.pack(">HH4sI", 12, 4, b"f1ap", 0)
UE = "GNB_CU_UE_F1AP_ID=4294967295 GNB_DU_UE_F1AP_ID=256"
CAUSE = "radioNetwork=12"
DIAGNOSTICS = "triggeringMessage=0 iE_ID=999 iECriticality=2 typeOfError=1"
FAILURE = f"TransactionID=200 {CAUSE} TimeToWait=4 {DIAGNOSTICS}"
CELL = ("nRPCI=1007 fiveGS_TAC=66051 nRARFCN=384000,422000 freqBandIndicatorNr=1,1 nRNRB=8,14 nRSCS=0,0 "
        "sST=01,02 sD=00:00:05 mIB_message=00:00:00")
VOICE = ("fiveQI=1,1 qoSPriorityLevel=20,20 maxFlowBitRateDownlink=4000000000000 maxFlowBitRateUplink=128000 "
         "guaranteedFlowBitRateDownlink=64000 guaranteedFlowBitRateUplink=32000 sD=ab:cd:ef qoSFlowIdentifier=7,63 "
         "rLCMode=1,0 PDCPSNLength=0,1 packetDelayBudget=20 pER_Exponent=4 delayCritical=0")
TUNNELS = "gTP_TEID=de:ad:be:ef,00:00:00:01 transportLayerAddressIPv4=127.0.0.3 transportLayerAddressIPv6=::1"
RESET = "TransactionID=200 gNB_CU_UE_F1AP_ID=1 gNB_DU_UE_F1AP_ID=2,70000"

# The first values of each field.
EXPECTED = {
    "Reset": f"{RESET} {CAUSE}",
    "ResetAcknowledge": f"{RESET} {DIAGNOSTICS}",
    "ErrorIndication": f"{UE} {CAUSE} {DIAGNOSTICS}",
    "F1SetupRequest": f"GNB_DU_ID=68719476735 GNB_DU_Name=north-1 {CELL}",
    "F1SetupResponse": "GNB_CU_Name=north-1 nRPCI=7",
    "F1SetupFailure": FAILURE,
    "GNBDUConfigurationUpdate": f"{CELL} service_state=0,1",
    "GNBDUConfigurationUpdateAcknowledge": "nRPCI=7 pLMN_Identity=13:40:01,00:f1:10",
    "GNBDUConfigurationUpdateFailure": FAILURE,
    "GNBCUConfigurationUpdate": "nRPCI=7 pLMN_Identity=13:40:01,00:f1:10",
    "GNBCUConfigurationUpdateAcknowledge": "misc=3",
    "GNBCUConfigurationUpdateFailure": FAILURE,
    "InitialULRRCMessageTransfer": "GNB_DU_UE_F1AP_ID=256 C_RNTI=17921 TransactionID=200",
    "DLRRCMessageTransfer": f"{UE},3 SRBID=2 RRCDeliveryStatusRequest=0",
    "ULRRCMessageTransfer": f"{UE} SRBID=2",
    "RRCDeliveryReport": f"{UE} delivery_status=4095 triggering_message=17 SRBID=2",
    "UEContextSetupRequest": f"{UE} sRBID=2 dRBID=2,32 {VOICE} {TUNNELS} BitRate=1000000000",
    "UEContextSetupResponse": f"{UE} dRBID=2,32,4,5 lCID=5,2 {TUNNELS} protocol=4 radioNetwork=8",
    "UEContextSetupFailure": f"{UE} {CAUSE} {DIAGNOSTICS}",
    "UEContextModificationRequest": f"{UE} dRBID=2,32,2,1,8,9 sRBID=2,3 {VOICE} TransmissionActionIndicator=1 "
                                    "RRCReconfigurationCompleteIndicator=0 GNB_DUConfigurationQuery=0",
    "UEContextModificationResponse": f"{UE} dRBID=2,32,2,1,4,5,6 transport=1 C_RNTI=17921 FullConfiguration=0",
    "UEContextModificationFailure": f"{UE} {CAUSE}",
    "UEContextModificationRequired": f"{UE} sRBID=3 dRBID=8,9 {CAUSE}",
    "UEContextModificationConfirm": f"{UE} {DIAGNOSTICS}",
    "UEContextModificationRefuse": f"{UE} {CAUSE}",
    "UEContextReleaseRequest": f"{UE} {CAUSE}",
    "UEContextReleaseCommand": f"{UE},3 {CAUSE} SRBID=2",
    "UEContextReleaseComplete": f"{UE} {DIAGNOSTICS}",
    "Paging": "indexLength10=ff:c0 fiveG_S_TMSI=fe:dc:ba:98:76:54 PagingDRX=2",
}


def dissect(messages):
    """The samples hold no real PDCP PDUs."""
    records = (TO_F1AP + message for message in messages)
    pcap = struct.pack("<IHHQII", 0xa1b2c3d4, 2, 4, 0, 65535, UPPER_PDU) + b"".join(
        struct.pack("<QII", 0, len(record), len(record)) + record for record in records)
    done = subprocess.run(["tshark", "-n", "-r", "-", "-T", "pdml", "--disable-protocol", "nr-rrc",
                           "--disable-protocol", "pdcp-nr"],
                          input=pcap, capture_output=True, timeout=HANG_SECONDS, check=True)
    return ElementTree.fromstring(done.stdout).findall("packet")


class Wireshark(unittest.TestCase):
    def test_each_message_reads_as_it_was_meant(self):
        lines = subprocess.check_output([BUILD / "tests/f1/print_samples"], text=True).splitlines()
        samples = dict(line.split() for line in lines)
        self.assertEqual(list(samples), list(EXPECTED))
        for name, packet in zip(samples, dissect(map(bytes.fromhex, samples.values())), strict=True):
            fields = [(each.get("name"), each.get("show")) for each in packet.iter()]
            with self.subTest(name):
                self.assertIn(f"f1ap.{name}_element", dict(fields))
                self.assertFalse({"_ws.malformed", "_ws.expert"} & set(dict(fields)))
            for key, values in (pair.split("=") for pair in EXPECTED[name].split()):
                with self.subTest(f"{name} {key}"):
                    found = [value for field, value in fields if field == f"f1ap.{key}"]
                    self.assertEqual(found[:values.count(",") + 1], values.split(","))


if not shutil.which("tshark"):
    print("skipped: tshark is not installed")
    sys.exit(SKIPPED)
unittest.main()
