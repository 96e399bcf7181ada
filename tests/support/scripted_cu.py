"""A CU's end of F1-C that a test drives step by step, over SCTP or over nrschedd(8)'s TCP framing."""

import socket
import struct
import unittest

from programs import HANG_SECONDS, Daemon, wait_for

DU_CELL = """
phy: {p5: "127.0.0.1:0", p7: "127.0.0.1:0"}
f1: {address: "127.0.0.1:0"}
"""
F1_SETUP, ERROR_INDICATION = b"\x00\x01", b"\x00\x02"


def setup_response(request: bytes) -> bytes:
    """It repeats the transaction ID, and activates cell 1 of PLMN 00101."""
    return bytes.fromhex("40010021 000003") + request[request.index(b"\x00\x4e\x00\x02"):][:6] + bytes.fromhex(
        "0003 00 0f 0000 0004 00 09 0000f1100000000010 00aa 00 01 00")


class ScriptedCu:
    """Its port is bound, but refuses connections until accept()."""

    def __init__(self, test: unittest.TestCase, transport: str = "tcp") -> None:
        self._test, self._is_tcp = test, transport == "tcp"
        self._listener = socket.socket(proto=socket.IPPROTO_TCP if self._is_tcp else socket.IPPROTO_SCTP)
        test.addCleanup(self._listener.close)
        self._listener.settimeout(HANG_SECONDS)
        self._listener.bind(("127.0.0.1", 0))
        self.daemon = Daemon(test, f"f1.cu=127.0.0.1:{self._listener.getsockname()[1]}",
                             f"f1.transport={transport}", cell=DU_CELL)

    def accept(self) -> None:
        self._listener.listen()
        self.socket = self._listener.accept()[0]
        self._test.addCleanup(self.socket.close)
        self.socket.settimeout(HANG_SECONDS)

    def send(self, message: bytes) -> None:
        self.socket.sendall(struct.pack(">I", len(message)) + message if self._is_tcp else message)

    def _take(self, size: int) -> bytes:
        taken = b""
        while len(taken) < size and (part := self.socket.recv(size - len(taken))):
            taken += part
        return taken

    def receive(self, start: bytes) -> bytes:
        """The next message that starts so."""
        while True:
            message = self._take(int.from_bytes(self._take(4), "big")) if self._is_tcp else self.socket.recv(1 << 16)
            self._test.assertTrue(message, self.daemon.log())
            if message.startswith(start):
                return message

    def wait_for_f1(self, key: str, value: str | int) -> None:
        wait_for(lambda: self.daemon.stats()["f1"][key] == value, f"f1.{key} to be {value}")

    def set_up(self) -> None:
        self.accept()
        self.send(setup_response(self.receive(F1_SETUP)))
        self.wait_for_f1("state", "active")
