"""Runs a new bundle as a game would, so that a broken one is found now and not by a player."""

from __future__ import annotations

import json
import os
import socket
import subprocess
import time
from pathlib import Path
from typing import NamedTuple

from ....errors import BciError
from .entry import LOAD_LIBRARIES
from .freezing import last_lines

_PATIENCE_S = 600.0  # the first start may calibrate the simulator, while a virus scanner reads every new file
_WAKE_S = 0.2
_LARGEST_DATAGRAM_BYTES = 65536


class StartSeconds(NamedTuple):
    first_frame: float
    decoding: float


def run(program: Path, workspace: Path, brainflow: bool) -> StartSeconds:
    """Check the bundle with no Python on its path and none of the user's players, and time its second start."""
    environment = {name: value for name, value in os.environ.items() if not name.startswith(("PYTHON", "PYLSL"))}
    environment |= {"PATH": "", "BCISDK_HOME": str(workspace / "home"), "BCISDK_CACHE": str(workspace / "cache")}
    check = [str(program), LOAD_LIBRARIES, *(["brainflow"] if brainflow else [])]
    loaded = subprocess.run(check, env=environment, stdin=subprocess.DEVNULL, capture_output=True)
    if loaded.returncode != 0:
        raise _failure("could not load its libraries", loaded.stderr)
    _time_start(program, environment, workspace / "first.log")
    return _time_start(program, environment, workspace / "second.log")


def _time_start(program: Path, environment: dict[str, str], log: Path) -> StartSeconds:
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as receiver, log.open("wb") as output:
        receiver.bind(("127.0.0.1", 0))
        receiver.settimeout(_WAKE_S)
        command = [str(program), "serve", "--source", "sim", "--json", "--udp", str(receiver.getsockname()[1])]
        command += ["--web", "0", "--exit-with", str(os.getpid())]
        began, first_frame_s = time.monotonic(), None
        server = subprocess.Popen(command, env=environment, stdin=subprocess.DEVNULL, stdout=output, stderr=output)
        try:
            while server.poll() is None and time.monotonic() - began < _PATIENCE_S:
                try:
                    frame = json.loads(receiver.recv(_LARGEST_DATAGRAM_BYTES))
                except TimeoutError:
                    continue
                elapsed_s = time.monotonic() - began
                first_frame_s = first_frame_s or elapsed_s
                if frame["signal"] != "lost":
                    return StartSeconds(first_frame_s, elapsed_s)
        finally:
            server.kill()
            server.wait()
    raise _failure("did not serve the simulator", log.read_bytes())


def _failure(what: str, log: bytes) -> BciError:
    # What goes in follows the requirements recorded at installation, which a clone can outgrow.
    remedy = '\nIn your clone of bcisdk, run: pip install ".[bundle]"' if b"No module named" in log else ""
    return BciError(f"The new bundle {what}, so it was not kept. It said:\n{last_lines(log)}{remedy}")
