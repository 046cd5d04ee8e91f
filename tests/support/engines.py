"""A scripted controller, sockets on free loopback ports, a lossy relay and a real `bcisdk serve`."""

import contextlib
import random
import re
import socket
import subprocess
import sys
import threading
import time

from pythonosc.osc_bundle import OscBundle

from bcisdk import Event, EventKind, State

COMMANDS = ("left", "right", "feet")
PATIENCE_S = 90  # only a failing test waits this long


def state(command=None, **fields):
    defaults = {"probabilities": {"left": 0.5, "right": 0.25, "feet": 0.125}, "signal": "ok"}
    return State(intentional=command is not None, command=command, **defaults | fields)


def event(kind, command=None, time=1.5):
    return Event(EventKind(kind), command, time)


def until(condition, patience_s=PATIENCE_S):
    deadline = time.monotonic() + patience_s
    while not (result := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)
    return result


def messages(bundle):
    return [(message.address, message.params) for message in OscBundle(bundle)]


class Scripted:
    """A controller that says what the test tells it to."""

    def __init__(self, commands=COMMANDS):
        self.commands, self.state, self.time = commands, State(), 0.0
        self.closed = False
        self._events = []

    def hold(self, command, **fields):
        if self.state.command not in (None, command):
            self._events.append(event("control_ended", self.state.command, self.time))
        if command not in (None, self.state.command):
            self._events.append(event("control_started", command, self.time))
        self.state = state(command, **fields)

    def poll(self):
        events, self._events = self._events, []
        return events

    def close(self):
        self.hold(None, signal="lost")
        self.closed = True


class Port:
    """Collects whatever arrives on a loopback port."""

    def __init__(self, port=0):
        self.socket = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        self.socket.bind(("127.0.0.1", port))
        self.socket.settimeout(0.05)
        self.port = self.socket.getsockname()[1]
        self.address = f"127.0.0.1:{self.port}"
        self.got, self.sender = [], None
        self._open = True
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    def send(self, datagram, port):
        self.socket.sendto(datagram, ("127.0.0.1", port))

    def take(self, datagram):
        self.got.append(datagram)

    def _run(self):
        while self._open:
            with contextlib.suppress(TimeoutError, ConnectionError):
                datagram, self.sender = self.socket.recvfrom(65536)
                self.take(datagram)

    def close(self):
        self._open = False
        self._thread.join()
        self.socket.close()

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self.close()


class Relay(Port):
    """Passes datagrams on, but drops about a fifth, repeats a fifth and holds a fifth back behind later ones."""

    def __init__(self, onward_port, seed):
        self.onward_port, self.fates = onward_port, set()
        self._random, self._late, self._withheld = random.Random(seed), [], 0
        super().__init__()

    def take(self, datagram):
        fate = self._random.choice(["dropped", "repeated", "late", "kept", "kept"])
        self._withheld = self._withheld + 1 if fate in ("dropped", "late") else 0
        if self._withheld > 3:  # a whole second without frames would be a lost signal, which is tested apart
            fate, self._withheld = "kept", 0
        self.fates.add(fate)
        if fate == "late":
            self._late.append(datagram)
        elif fate != "dropped":
            for each in [datagram] * (2 if fate == "repeated" else 1) + self._late[::-1]:
                self.send(each, self.onward_port)
            self._late.clear()


@contextlib.contextmanager
def serving(log, *arguments, **popen):
    """`bcisdk serve` in another process, with its output in the file `log`. Its ports are `.talkback` and `.web`."""
    with log.open("wb") as output:
        popen = {"stdin": subprocess.DEVNULL, "stdout": output, "stderr": output} | popen
        process = subprocess.Popen([sys.executable, "-m", "bcisdk", "serve", *map(str, arguments)], **popen)
    try:

        def announced():
            ended = process.poll() is not None
            found = re.search(r"Talk back on [\d.]+:(\d+)", log.read_text(errors="replace"))
            assert found or not ended, log.read_text()
            return found

        process.talkback = int(until(announced, 600)[1])  # the simulator's first use calibrates it
        page = re.search(r"Set-up page: http://127.0.0.1:(\d+)/", log.read_text(errors="replace"))
        process.web = page and int(page[1])
        yield process
    finally:
        process.kill()
        process.wait()
