#!/usr/bin/env python3
"""The handshake and traffic over the kernel's SCTP. If this kernel has none, in User Mode Linux."""

import json
import os
import shlex
import shutil
import signal
import socket
import struct
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "support"))

from programs import BUILD, HANG_SECONDS, SKIPPED, Daemon
from scripted_cu import ERROR_INDICATION, ScriptedCu

UML_MODULES = Path("/usr/lib/uml/modules")
SCTP_SNDRCV, SCTP_EVENTS = 1, 11
UE_MODIFICATION = bytes.fromhex("0007000f 000002 0028 00 02 0001 0029 00 02 0001")

# The guest sees the host's files, and writes only to its own directory.
GUEST_INIT = """#!/bin/sh
export PATH={path} NRSCHED_BUILD={build} TMPDIR=/dev/shm
mount -t proc proc /proc
mount -t sysfs sysfs /sys
mkdir -p /dev/shm && mount -t tmpfs tmpfs /dev/shm
mkdir -p /dev/shm/lib /dev/shm/out
mount -t hostfs -o {directory} hostfs /dev/shm/out
ln -s {modules} /dev/shm/lib/modules
modprobe -d /dev/shm sctp
echo none >/proc/sys/net/sctp/cookie_hmac_alg
ip link set lo up
{python} {script} --in-guest
echo $? >/dev/shm/out/status
sync
echo o >/proc/sysrq-trigger
sleep 10
"""


class Sctp(unittest.TestCase):
    def carry_traffic(self, daemon, transport, over):
        phy = daemon.start_phy("--lockstep", "--seconds", "0.1", "--set", f"phy.transport={transport}")
        self.assertEqual(phy.wait(), 0, phy.log() + daemon.log())
        self.assertIn(f"over {over}", phy.log())
        stats = json.loads(phy.output())
        self.assertEqual((stats["violations"], stats["bad_messages"]), (0, 0))
        self.assertGreater(stats["dl"]["mbps"], 1)
        self.assertGreater(stats["ul"]["mbps"], 0)
        self.assertEqual(daemon.stats()["bad_messages"], 0, daemon.log())

    def test_traffic_flows(self):
        self.carry_traffic(Daemon(self, "phy.transport=sctp"), "sctp", "SCTP")

    def test_the_stop_request_arrives(self):
        daemon = Daemon(self, "phy.transport=sctp")
        phy = daemon.start_phy("--lockstep")
        phy.wait_for_log("started by the daemon")
        daemon.process.terminate()
        self.assertEqual((daemon.wait(), phy.wait()), (0, 0), phy.log())

    def test_auto_prefers_sctp_and_takes_tcp_beside_it(self):
        self.carry_traffic(Daemon(self), "auto", "SCTP")
        self.carry_traffic(Daemon(self), "tcp", "TCP")

    def test_auto_falls_back_on_a_daemon_that_has_only_tcp(self):
        self.carry_traffic(Daemon(self, "phy.transport=tcp"), "auto", "TCP")

    def test_f1_survives_an_oversized_message_and_a_restart_of_the_cu(self):
        cu = ScriptedCu(self, "sctp")
        cu.daemon.wait_for_log("cannot reach the CU at .* over SCTP")
        cu.set_up()
        cu.send(bytes(50000))
        cu.receive(ERROR_INDICATION)
        cu.wait_for_f1("bad_messages", 1)
        cu.socket.close()
        cu.set_up()

    def test_a_ue_has_stream_1_unless_the_cu_uses_stream_0_for_it(self):
        cu = ScriptedCu(self, "sctp")
        cu.set_up()
        cu.socket.setsockopt(socket.IPPROTO_SCTP, SCTP_EVENTS, b"\x01")
        for stream in 1, 0:
            cu.socket.sendmsg([UE_MODIFICATION], [(socket.IPPROTO_SCTP, SCTP_SNDRCV, struct.pack("H30x", stream))])
            message = b""
            while message[1:2] != UE_MODIFICATION[1:2]:
                message, controls, _, _ = cu.socket.recvmsg(1 << 16, 256)
            self.assertEqual(struct.unpack_from("H", controls[0][2])[0], stream)


def kernel_has_sctp():
    try:
        socket.socket(socket.AF_INET, socket.SOCK_STREAM, socket.IPPROTO_SCTP).close()
    except OSError:
        return False
    return True


def run_in_guest(kernel, directory):
    init, status = directory / "init", directory / "status"
    values = {"path": os.environ["PATH"] + ":/usr/sbin:/sbin", "build": BUILD, "directory": directory,
              "modules": UML_MODULES, "python": sys.executable, "script": Path(__file__).resolve()}
    init.write_text(GUEST_INIT.format(**{key: shlex.quote(str(value)) for key, value in values.items()}))
    init.chmod(0o755)
    guest = subprocess.Popen([kernel, "mem=512M", "rootfstype=hostfs", "rootflags=/", "ro", "quiet",
                              f"init={init}", f"uml_dir={directory}", "con=null", "con0=null,fd:1"],
                             stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                             start_new_session=True)
    try:
        console = guest.communicate(timeout=3 * HANG_SECONDS)[0]
    except subprocess.TimeoutExpired:
        os.killpg(guest.pid, signal.SIGKILL)
        console = guest.communicate()[0]
    print(console.decode(errors="replace"))
    return int(status.read_text()) if status.exists() else 1


def main():
    if "--in-guest" in sys.argv or kernel_has_sctp():
        unittest.main(argv=sys.argv[:1])
    kernel = shutil.which("linux.uml")
    if not kernel:
        print("skipped: this kernel has no SCTP, and user-mode-linux is not installed")
        sys.exit(SKIPPED)
    if b"__asan_init" in (BUILD / "nrschedd").read_bytes():
        print("skipped: this kernel has no SCTP, and ASan does not fit User Mode Linux's address space")
        sys.exit(SKIPPED)
    with tempfile.TemporaryDirectory(prefix="nrsched-") as directory:
        sys.exit(run_in_guest(kernel, Path(directory)))


main()
