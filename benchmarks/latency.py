"""From a sample's arrival to the packet's departure, through the real `bcisdk serve`, beside a bare relay.

    python benchmarks/latency.py [--seconds 120]

Simulated EEG goes into an LSL outlet one decision's worth at a time. The clock runs from just before that push until
the server's last output has been received here, so it also counts LSL's transport and waking this process. The relay
is the least that any Python program could take: it pulls from LSL and sends one python-osc message, decoding nothing.
A second server answers on its WebSocket, where another client has stopped reading. They take turns, so that all meet
the same load. At the end, the process named by --exit-with is killed. Everything stays on loopback.
"""

import argparse
import contextlib
import json
import os
import socket
import subprocess
import sys
import tempfile
import time
from pathlib import Path

os.environ["LSLAPICFG"] = str(Path(__file__).resolve().parents[1] / "tests/support/loopback_lsl.cfg")

import numpy as np
import psutil
import pylsl
from websockets.exceptions import ConnectionClosed
from websockets.sync.client import connect

from bcisdk.sources import Simulator

WARM_UP_S, PATIENCE_S = 5, 0.5
RELAY = """
import sys, pylsl
from pythonosc.udp_client import SimpleUDPClient
inlet = pylsl.StreamInlet(pylsl.resolve_byprop("name", sys.argv[1])[0])
client = SimpleUDPClient("127.0.0.1", int(sys.argv[2]))
while True:
    if inlet.pull_chunk(timeout=5.0, max_samples=int(sys.argv[3]))[1]:
        client.send_message("/sample", 1)
"""


class Lane:
    """An outlet that feeds one program, and the port on which that program answers."""

    def __init__(self, label, eeg):
        self.label, self.name, self.delays_ms = label, f"latency-{os.getpid()}-{id(self)}", []
        info = pylsl.StreamInfo(self.name, "EEG", len(eeg.channels), eeg.rate, "float32", self.name)
        info.set_channel_labels(list(eeg.channels))
        info.set_channel_units("microvolts")
        self.outlet = pylsl.StreamOutlet(info)
        self.socket = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        self.socket.bind(("127.0.0.1", 0))
        self.port = str(self.socket.getsockname()[1])
        self.stream_time = None

    def time_block(self, block):
        with contextlib.suppress(BlockingIOError, TimeoutError):
            while True:
                self.is_new(self.receive(0.0))
        began = time.perf_counter()
        self.outlet.push_chunk(block)
        with contextlib.suppress(TimeoutError):  # an answer that never comes counts as the time waited for it
            while not self.is_new(self.receive(PATIENCE_S)) and time.perf_counter() - began < PATIENCE_S:
                pass
        self.delays_ms.append(1000 * (time.perf_counter() - began))

    def receive(self, timeout_s):
        self.socket.settimeout(timeout_s)
        return self.socket.recv(65536)

    def is_new(self, packet):
        """A heartbeat repeats the stream time."""
        if not packet.startswith(b"{"):
            return True
        before, self.stream_time = self.stream_time, json.loads(packet)["time"]
        return self.stream_time != before


class WebLane(Lane):
    def connect(self, stack):
        address = f"ws://127.0.0.1:{self.port}/ws"
        self.client = stack.enter_context(connect(address, proxy=None, max_queue=None))
        never_read = connect(address, proxy=None, max_queue=1, ping_interval=None, close_timeout=0)
        stack.enter_context(contextlib.suppress(ConnectionClosed))  # the server drops it after a while
        stack.enter_context(never_read)

    def receive(self, timeout_s):
        return self.client.recv(timeout_s, decode=False)


def start(stack, *arguments):
    process = subprocess.Popen([sys.executable, *arguments], stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL)
    stack.callback(process.wait)
    stack.callback(process.terminate)
    return process


def cpu_seconds(processes):
    return np.array([sum(psutil.Process(process.pid).cpu_times()[:2]) for process in processes])


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seconds", type=float, default=120)
    seconds = parser.parse_args().seconds
    player = Simulator()
    profile, eeg = player.default_profile(), player.record(WARM_UP_S + seconds)
    size = round(eeg.rate / profile.decisions_hz)
    samples = np.ascontiguousarray(eeg.samples.T, dtype=np.float32)
    server, web, relay = lanes = Lane("OSC and UDP", eeg), WebLane("WebSocket", eeg), Lane("Relay, no decoding", eeg)

    with contextlib.ExitStack() as stack:
        saved = Path(stack.enter_context(tempfile.TemporaryDirectory())) / "expert.bci"
        profile.save(saved)
        sink = stack.enter_context(socket.socket(socket.AF_INET, socket.SOCK_DGRAM))
        sink.bind(("127.0.0.1", 0))
        outputs = ["--osc", str(sink.getsockname()[1]), "--udp", server.port, "--json"]  # OSC leaves first
        game = start(stack, "-c", "import time; time.sleep(1e6)")
        serve = ["-m", "bcisdk", "serve", "--profile", saved, "--exit-with", str(game.pid)]
        servers = [
            start(stack, *serve, "--source", f"lsl:{server.name}", *outputs),
            start(stack, *serve, "--source", f"lsl:{web.name}", "--web", web.port),
        ]
        programs = [*servers, start(stack, "-c", RELAY, relay.name, relay.port, str(size))]
        if not all(lane.outlet.wait_for_consumers(60) for lane in lanes):
            raise SystemExit("A program did not connect to its stream within a minute.")
        web.connect(stack)
        began = time.perf_counter()
        for first in range(0, len(samples) - size + 1, size):
            if not relay.delays_ms:
                spent_before_s = cpu_seconds(programs)
            for turn, lane in enumerate(lanes):
                time.sleep(max(0.0, began + (first + turn * size / len(lanes)) / eeg.rate - time.perf_counter()))
                if first < WARM_UP_S * eeg.rate:
                    lane.outlet.push_chunk(samples[first : first + size])
                else:
                    lane.time_block(samples[first : first + size])
        spent_s = cpu_seconds(programs) - spent_before_s
        game.kill()
        killed = time.perf_counter()
        codes = [process.wait() for process in servers]
        exit_s = time.perf_counter() - killed

    print(f"Both servers had ended {exit_s:.2f} s after the game was killed, with the exit codes {codes}.")
    print(f"{len(eeg.channels)} simulated channels, {profile.decisions_hz:g} decisions a second, {seconds:g} s\n")
    print("| Output | Median | 99th percentile | Longest | Median, against the relay | Share of a core |")
    print("|---" * 6 + "|")
    for lane, cpu_s in zip(lanes, spent_s, strict=True):
        median, slow, longest = np.percentile(lane.delays_ms, [50, 99, 100])
        ratio = median / np.median(relay.delays_ms)
        times = " | ".join(f"{ms:.1f} ms" for ms in (median, slow, longest))
        print(f"| {lane.label} | {times} | {ratio:.1f} x | {cpu_s / seconds:.1%} |")


if __name__ == "__main__":
    main()
