"""Runs the built programs for tests, on free ports and in directories of their own."""

import json
import os
import re
import shutil
import socket
import subprocess
import tempfile
import time
import unittest
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

SOURCE = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("NRSCHED_BUILD", ".")).resolve()
SHARED = Path(os.environ.get("NRSCHED_SHARED", SOURCE.parent / "shared"))
HANG_SECONDS = 120  # ends a test that hangs; no test measures speed
SKIPPED = 77

CELL = """
phy: {p5: "127.0.0.1:0", p7: "127.0.0.1:0"}
ues:
  - count: 2
    bearers:
      - dl: {kind: full-buffer}
        ul: {kind: periodic, bytes: 100, per_second: 200}
"""


def wait_for(condition: Callable[[], Any], what: str) -> Any:
    """Returns the condition's first true value."""
    deadline = time.monotonic() + HANG_SECONDS
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"waited in vain for {what}")
        time.sleep(0.01)
    return value


def scratch_directory(test: unittest.TestCase) -> Path:
    directory = Path(tempfile.mkdtemp(prefix="nrsched-"))
    test.addCleanup(shutil.rmtree, directory)
    return directory


def set_options(settings: tuple[str, ...]) -> list[str]:
    return [word for setting in settings for word in ("--set", setting)]


class Program:
    """A process that ends with the test at the latest."""

    def __init__(self, test: unittest.TestCase, name: str, *arguments: str | Path,
                 environment: Mapping[str, str] | None = None) -> None:
        self._files = scratch_directory(test)
        inherited = {key: value for key, value in os.environ.items()
                     if key not in ("NOTIFY_SOCKET", "WATCHDOG_USEC", "WATCHDOG_PID", "RUNTIME_DIRECTORY")}
        with open(self._files / "out", "wb") as out, open(self._files / "log", "wb") as log:
            self.process = subprocess.Popen([BUILD / name, *arguments], stdout=out, stderr=log,
                                            env={**inherited, **(environment or {})})
        test.addCleanup(self.kill)

    def kill(self) -> None:
        self.process.kill()
        self.process.wait()

    def wait(self) -> int:
        return self.process.wait(HANG_SECONDS)

    def output(self) -> str:
        return (self._files / "out").read_text()

    def log(self) -> str:
        return (self._files / "log").read_text()

    def wait_for_log(self, pattern: str) -> re.Match[str]:
        def look() -> re.Match[str] | None:
            has_ended = self.process.poll() is not None
            match = re.search(pattern, self.log())
            if has_ended and not match:
                raise AssertionError(f"it ended without logging {pattern!r}:\n{self.log()}")
            return match
        found: re.Match[str] = wait_for(look, f"{pattern!r} in the log")
        return found


class Daemon(Program):
    """An nrschedd that listens. Unless the test ends it, it must stop cleanly after the test."""

    def __init__(self, test: unittest.TestCase, *settings: str, cell: str = CELL,
                 run_dir: Path | None = None, environment: Mapping[str, str] | None = None,
                 options: tuple[str | Path, ...] = ()) -> None:
        directory = scratch_directory(test)
        self.config = directory / "cell.yaml"
        self.config.write_text(cell)
        self.run_dir = run_dir or directory / "run"
        self._test, self._settings = test, settings
        super().__init__(test, "nrschedd", "-c", self.config, "--run-dir", self.run_dir,
                         *set_options(settings), *options, environment=environment)
        ports = self.wait_for_log(r"listening for a PHY on [\d.]+:(\d+) .* P7 on [\d.]+:(\d+)\n")
        self.p5, self.p7 = (("127.0.0.1", int(port)) for port in ports.groups())
        test.addCleanup(self._stop_cleanly)

    def _stop_cleanly(self) -> None:
        if self.process.returncode is None:
            self.process.terminate()
            self._test.assertEqual(self.wait(), 0, self.log())

    def connect(self, name: str = "stats.sock") -> socket.socket:
        client = socket.socket(socket.AF_UNIX)
        self._test.addCleanup(client.close)
        client.settimeout(HANG_SECONDS)
        client.connect(str(self.run_dir / name))
        return client

    def ask(self, request: bytes, name: str = "stats.sock") -> Any:
        with self.connect(name) as client, client.makefile("rb") as answer:
            client.sendall(request)
            return json.loads(answer.readline())

    def stats(self) -> Any:
        return self.ask(b"stats\n")

    def wait_for_slots(self, count: int) -> None:
        target = self.stats()["slots"] + count
        wait_for(lambda: self.stats()["slots"] >= target, "more slots")

    def ctl(self, *arguments: str) -> subprocess.CompletedProcess[str]:
        return subprocess.run([BUILD / "nrschedctl", "--run-dir", self.run_dir, "--timeout", str(HANG_SECONDS),
                               *arguments], capture_output=True, text=True, check=False)

    def start_phy(self, *arguments: str) -> Program:
        """An nrsched-phy for the same cell."""
        return Program(self._test, "nrsched-phy", "-c", self.config, *set_options(self._settings),
                       "--set", f"phy.p5={self.p5[0]}:{self.p5[1]}", "--json", *arguments)

    def join_phy(self, *arguments: str) -> Program:
        """One in lockstep, which follows the daemon's UEs and has its socket open."""
        phy = self.start_phy("--lockstep", "--run-dir", str(self.run_dir), *arguments)
        phy.wait_for_log("carrying the UEs' packets")
        return phy

    def stop_phy(self, phy: Program) -> Any:
        """Returns its stats. It must have seen no violation."""
        phy.process.terminate()
        self._test.assertEqual(phy.wait(), 0, phy.log())
        return json.loads(phy.output())
