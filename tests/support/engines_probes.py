"""The Unity, Godot, browser and Python clients, each really running, behind one interface."""

import contextlib
import functools
import os
import shutil
import subprocess
import threading
import time
from pathlib import Path

import psutil
from websockets.exceptions import ConnectionClosed
from websockets.sync.server import serve

from bcisdk.adapters.network import UdpClient, maps, osc
from bcisdk.adapters.network.frames import Frame
from support.engines import Port, until
from support.needs import need_program

ROOT = Path(__file__).resolve().parents[2]
UNITY, GODOT, PROBES = ROOT / "adapters/unity", ROOT / "adapters/godot", ROOT / "tests/adapters/engines"
WEB = ROOT / "adapters/web"
RELEASED = ["lost", "", "0", "0", "0"]
_GODOT_3_PROJECT = """config_version=4
[application]
run/main_scene="res://probe.tscn"
[debug]
settings/fps/force_fps=30
"""
_PROBE_SCENE = """[gd_scene load_steps=2 format=2]
[ext_resource path="res://probe.gd" type="Script" id=1]
[node name="Probe" type="Node"]
script = ExtResource( 1 )
"""


class Probe(Port):
    """Holds a client's reports: its port, each event, and its state whenever that changes."""

    option, encode = "--osc", staticmethod(osc.encode_bundle)
    expects_errors = False
    process = log = None

    def take(self, datagram):
        self.got.append(datagram.decode())

    def lines(self, *prefixes):
        assert self.process is None or self.process.poll() is None, self.log.read_text()
        return [line for line in list(self.got) if line.startswith(prefixes)]

    @property
    def client_port(self):
        return int(until(lambda: self.lines("port "))[0].split()[1])

    @property
    def events(self):
        return self.lines("control_", "switch_", "artifact_", "signal_", "locked", "unlocked", "off the")

    @property
    def state(self):
        """Signal, held commands, switch, velocity x and y, the two charges, probabilities, budget, calibration."""
        return until(lambda: self.lines("state "))[-1].removeprefix("state ").split("|")

    def latest(self, subject):
        """The fields of the newest report on the player or the choice."""
        return (self.lines(f"{subject} ") or [""])[-1].removeprefix(f"{subject} ").split("|")

    def order(self, order, await_word="obeyed"):
        """An order's words are separated by `|`."""
        before = self.got.count(f"{await_word} {order}")
        self.send(order.encode(), self.sender[1])
        until(lambda: self.got.count(f"{await_word} {order}") > before)


class Bridge(Port):
    """A WebSocket server that passes datagrams on as messages, so that one test suits every client."""

    def __init__(self):
        self.heard = []  # the client's messages, which may be too long for a datagram
        self._connection = None
        self._server = serve(self._serve, "127.0.0.1", 0, compression=None, close_timeout=0.1)
        self.url = f"ws://127.0.0.1:{self._server.socket.getsockname()[1]}/ws"
        threading.Thread(target=self._server.serve_forever, daemon=True).start()
        super().__init__()

    def take(self, datagram):
        with contextlib.suppress(ConnectionClosed):
            if self._connection:
                self._connection.send(datagram.decode(errors="replace"))

    def hang_up(self):
        self._connection.close()

    def _serve(self, connection):
        self._connection = connection
        with contextlib.suppress(ConnectionClosed):
            for message in connection:
                assert isinstance(message, str)
                self.heard.append(message.encode())

    def close(self):
        self._server.shutdown()
        super().close()


class WebProbe(Probe):
    option, encode = "--web", staticmethod(maps.encode_json)

    def __init__(self):
        super().__init__()
        self.bridge = Bridge()
        self.got.append(f"port {self.bridge.port}")

    def close(self):
        self.bridge.close()
        super().close()


class HandMadeServer(Port):
    """Sends a client frames made by hand, and keeps its requests."""

    def __init__(self, client):
        super().__init__()
        self.client, self.sequence = client, 0
        if client.option == "--web":
            self.got = client.bridge.heard

    @property
    def requests(self):
        if self.client.option == "--osc":
            return [request for datagram in list(self.got) for request in osc.decode_requests(datagram)]
        return [maps.decode_request(datagram) for datagram in list(self.got)]

    def tell(self, now, *events, run=1, sequence=None, **extras):
        self.sequence = self.sequence + 1 if sequence is None else sequence
        frame = Frame(run, self.sequence, 1.5, now, tuple(enumerate(events)), **extras)
        self.send(self.client.encode(frame)[0], self.client.client_port)

    def repeat(self, now, condition, **fields):
        """Like a real server, so that a slow machine does not look like silence."""
        until(lambda: self.tell(now, **fields) or condition())


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def compile_csharp(output, *sources, target="library"):
    options = ["-langversion:6", "-warnaserror", f"-target:{target}", f"-out:{output}"]
    result = subprocess.run([need_program("mcs", "mono-mcs"), *options, *sources], capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr


@contextlib.contextmanager
def _running(probe, command, log, **environment):
    probe.log = log
    with log.open("w") as output:
        probe.process = process = subprocess.Popen(command, stdout=output, stderr=output, env=os.environ | environment)
    try:
        until(lambda: probe.lines("state "))
        yield probe
        assert process.poll() is None, log.read_text()
        assert probe.expects_errors or "ERROR" not in log.read_text().upper(), log.read_text()
    finally:
        process.kill()
        process.wait()
        probe.process = None  # its reports can still be read


@contextlib.contextmanager
def unity(folder, symbol="ENABLE_MONO", **environment):
    program = folder.parent / f"UnityProbe-{symbol}.exe"  # shared by the tests of one process
    if not program.exists():
        sources = [*UNITY.glob("Runtime/*.cs"), PROBES / "UnityStubs.cs", PROBES / "Probe.cs"]
        compile_csharp(program, f"-define:{symbol}", *sources, target="exe")
    with Probe() as probe:
        command = [need_program("mono", "mono-mcs"), program, str(probe.port)]
        with _running(probe, command, folder / f"unity-{probe.port}.log", **environment):
            yield probe


@contextlib.contextmanager
def godot(folder, kind=Probe, **environment):
    engine = need_program("godot3-server", "godot3-server")
    with kind() as probe:
        project = shutil.copytree(GODOT, folder / f"godot-{probe.port}")
        shutil.copy(PROBES / "probe.gd", project)
        (project / "project.godot").write_text(_GODOT_3_PROJECT)
        (project / "probe.tscn").write_text(_PROBE_SCENE)
        environment |= {"PROBE_REPORTS_TO": str(probe.port), "PROBE_URL": probe.bridge.url if kind is WebProbe else ""}
        homes = {f"XDG_{kind}_HOME": str(project) for kind in ("DATA", "CONFIG", "CACHE")}
        with _running(probe, [engine, "--path", project], project / "log", LANG="en_US", **environment, **homes):
            yield probe


@contextlib.contextmanager
def browser(folder):
    """The browser client under Node.js, whose WebSocket follows the same standard."""
    with WebProbe() as probe:
        node = [need_program("node", "nodejs"), "--experimental-websocket"]
        with _running(probe, [*node, PROBES / "probe.js", str(probe.port), probe.bridge.url], folder / "node.log"):
            yield probe


class _PythonProbe(Probe):
    option, encode = "--udp", staticmethod(maps.encode_msgpack)

    def __init__(self, client):
        super().__init__()
        self.client, self.orders, self.running = client, [], True
        self.got.append(f"port {client.port}")

    def order(self, order, await_word="obeyed"):
        self.orders.append(order)
        until(lambda: f"{await_word} {order}" in self.got)

    def play(self):
        while self.running:
            for each in self.client.poll():
                self.got.append(f"{each.kind} {each.command}" if each.kind.startswith("control") else each.kind.value)
            now = self.client.state
            numbers = [round(100 * share) for share in (*now.velocity, now.charge, now.switch_charge)]
            shares = ",".join(f"{name}:{round(100 * share)}" for name, share in now.probabilities.items())
            fields = [now.signal, now.command or "", int(now.switched_on), *numbers, shares]
            if self.lines("state ")[-1:] != [line := "state " + "|".join(map(str, fields))]:
                self.got.append(line)
            if self.orders:
                self.got.append(f"obeying {(order := self.orders.pop())}")
                {"stall": lambda: time.sleep(3), "close": self.client.close}[order]()
                self.got.append(f"obeyed {order}")
            time.sleep(0.03)


@contextlib.contextmanager
def python(folder):
    with UdpClient(0) as client, _PythonProbe(client) as probe:
        thread = threading.Thread(target=probe.play)
        thread.start()
        try:
            yield probe
        finally:
            probe.running = False
            thread.join()


CLIENTS = {"unity": unity, "godot": godot, "python": python}
WEB_CLIENTS = {"browser": browser, "godot-web": functools.partial(godot, kind=WebProbe)}
