"""The PHY's side of nFAPI, step by step under a test's control. It shares no code with the product."""

import select
import socket
import struct
import unittest
import zlib

from programs import HANG_SECONDS, Daemon

PARAM, CONFIG, START, STOP, STOP_INDICATION, ERROR = 0x00, 0x02, 0x04, 0x05, 0x06, 0x07
PNF_PARAM, PNF_CONFIG, PNF_START, START_RESPONSE = 0x100, 0x102, 0x104, 0x108
DL_TTI, UL_TTI, SLOT, UL_DCI, TX_DATA, RX_DATA, CRC, UCI = range(0x80, 0x88)
P7_HEADER = struct.Struct(">HHIBBII")
MORE_SEGMENTS = 0x80
SLOTS_PER_FRAME = 20


def p5_message(kind: int, body: bytes = b"") -> bytes:
    return struct.pack(">HHIH", 1, kind, len(body), 0) + body


def checksum(datagram: bytes) -> int:
    return zlib.crc32(datagram[:10] + bytes(4) + datagram[P7_HEADER.size:]) ^ 0xFFFFFFFF


def p7_datagram(kind: int, body: bytes, segment: int = 0, sequence: int = 0) -> bytes:
    fields = (1, kind, P7_HEADER.size + len(body), segment, sequence)
    return P7_HEADER.pack(*fields, checksum(P7_HEADER.pack(*fields, 0, 0) + body), 0) + body


def kind_of(message: bytes) -> int:
    return int.from_bytes(message[2:4], "big")


def slot_number(count: int) -> bytes:
    return struct.pack(">HH", count // SLOTS_PER_FRAME % 1024, count % SLOTS_PER_FRAME)


class ScriptedPhy:
    def __init__(self, test: unittest.TestCase, daemon: Daemon) -> None:
        self._test, self._daemon = test, daemon
        self.p5 = socket.create_connection(daemon.p5, HANG_SECONDS)
        self.p7 = socket.socket(type=socket.SOCK_DGRAM)
        test.addCleanup(self.close)
        self.p7.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4 << 20)
        self.p7.bind(("127.0.0.1", 0))
        self.p7.settimeout(HANG_SECONDS)
        self.segmented_messages = 0

    def close(self) -> None:
        self.p5.close()
        self.p7.close()

    def port_tlv(self) -> bytes:
        return struct.pack(">HH", 0x105, 2) + struct.pack("<H", self.p7.getsockname()[1]) + bytes(2)

    def _read(self, size: int) -> bytes:
        data = b""
        while len(data) < size and (more := self.p5.recv(size - len(data))):
            data += more
        return data

    def receive_p5(self) -> bytes:
        """Empty if the daemon has closed the connection."""
        header = self._read(10)
        return header + self._read(int.from_bytes(header[4:8], "big"))

    def expect_p5(self, kind: int) -> bytes:
        message = self.receive_p5()
        self._test.assertTrue(message, self._daemon.log())
        self._test.assertEqual(kind_of(message), kind)
        return message

    def handshake_script(self) -> list[tuple[int, bytes]]:
        return [(PNF_PARAM, p5_message(PNF_PARAM + 1, bytes(2))),
                (PNF_CONFIG, p5_message(PNF_CONFIG + 1, bytes(1))),
                (PNF_START, p5_message(PNF_START + 1, bytes(4))),
                (PARAM, p5_message(PARAM + 1, b"\0\1" + self.port_tlv())),
                (CONFIG, p5_message(CONFIG + 1, bytes(5))),
                (START, p5_message(START_RESPONSE, bytes(1)))]

    def shake_hands(self) -> "ScriptedPhy":
        for request, response in self.handshake_script():
            self.expect_p5(request)
            self.p5.sendall(response)
        self._daemon.wait_for_log(f"serving the PHY at 127.0.0.1:{self.p5.getsockname()[1]} ")
        return self

    def send_p7(self, datagram: bytes) -> None:
        self.p7.sendto(datagram, self._daemon.p7)

    def receive_p7(self) -> bytes:
        """One message, with its segments checked and joined."""
        bodies: list[bytes] = []
        sequences = set()
        while True:
            datagram = self.p7.recv(1 << 16)
            _, kind, size, segment, sequence, check, _ = P7_HEADER.unpack_from(datagram)
            self._test.assertEqual((size, check, segment % MORE_SEGMENTS),
                                   (len(datagram), checksum(datagram), len(bodies)))
            self._test.assertLessEqual(size, 65000)
            bodies.append(datagram[P7_HEADER.size:])
            sequences.add(sequence)
            if not segment & MORE_SEGMENTS:
                break
        self._test.assertEqual(len(sequences), 1)
        self.segmented_messages += len(bodies) > 1
        return p7_datagram(kind, b"".join(bodies), 0, sequence)

    def receive_slot(self) -> list[bytes]:
        """The answer to one SLOT.indication."""
        requests = [self.receive_p7()]
        while kind_of(requests[-1]) != UL_TTI:
            requests.append(self.receive_p7())
        return requests

    def receive_waiting(self) -> list[bytes]:
        requests = []
        while select.select([self.p7], [], [], 0)[0]:
            requests.append(self.receive_p7())
        return requests

    def run_slots(self, first: int, count: int) -> list[bytes]:
        requests = []
        for slot in range(first, first + count):
            self.send_p7(p7_datagram(SLOT, slot_number(slot)))
            for request in self.receive_slot():
                self._test.assertEqual(request[P7_HEADER.size:][:4], slot_number(slot))
                requests.append(request)
        return requests
