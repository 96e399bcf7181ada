"""A client of data.sock and ue.sock, written from nrschedd(8)."""

import socket
import struct
import unittest
from pathlib import Path
from typing import NamedTuple

from programs import HANG_SECONDS

HEADER = struct.Struct(">BBHI")
PACKET, SUBSCRIBE, UNSUBSCRIBE, DONE, REFUSED = range(1, 6)
ALL_UES, ALL_BEARERS = 0, 255
MAX_BYTES = 9216
FIRST, SECOND = 0x4601, 0x4602

# Bearers 0 and 1 carry users' packets, and 2 has sources.
CELL = """
phy: {p5: "127.0.0.1:0", p7: "127.0.0.1:0"}
ues:
  - name: phones
    count: 2
    bearers:
      - {}
      - {}
      - dl: {kind: periodic, bytes: 100, per_second: 100}
        ul: {kind: periodic, bytes: 100, per_second: 100}
  - {name: Field sensors, count: 0, bearers: [{}]}
"""


class Frame(NamedTuple):
    kind: int
    bearer: int
    rnti: int
    tag: int
    body: bytes


class Client:
    def __init__(self, test: unittest.TestCase, path: Path) -> None:
        self._test = test
        self.socket = socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET)
        test.addCleanup(self.socket.close)
        self.socket.settimeout(HANG_SECONDS)
        self.socket.connect(str(path))

    def send(self, rnti: int, bearer: int, body: bytes, tag: int = 0, kind: int = PACKET) -> None:
        self.socket.send(HEADER.pack(kind, bearer, rnti, tag) + body)

    def receive(self) -> Frame:
        datagram = self.socket.recv(HEADER.size + MAX_BYTES)
        return Frame._make((*HEADER.unpack_from(datagram), datagram[HEADER.size:]))

    def subscribe(self, rnti: int = ALL_UES, bearer: int = ALL_BEARERS, kind: int = SUBSCRIBE) -> "Client":
        self.send(rnti, bearer, b"", 7, kind)
        self._test.assertEqual(self.receive(), (DONE, bearer, rnti, 7, b""))
        return self
