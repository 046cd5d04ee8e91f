"""One contract for the Unity, Godot, browser and Python clients, checked on the running code."""

import random
import time

import pytest

from bcisdk.adapters.network import osc
from bcisdk.adapters.network.frames import Calibration, Frame, Settings
from support.engines import Port, event, state, until
from support.engines_probes import CLIENTS, RELEASED, WEB_CLIENTS, HandMadeServer, unity

LAST = 2**31 - 1
engines_only = pytest.mark.parametrize("client", ["unity", "godot"], indirect=True)


@pytest.fixture(params=CLIENTS | WEB_CLIENTS)
def client(request, tmp_path):
    with (CLIENTS | WEB_CLIENTS)[request.param](tmp_path) as probe:
        yield probe


@pytest.fixture
def server(client):
    with HandMadeServer(client) as sender:
        sender.repeat(state(), lambda: client.state[0] == "ok")
        yield sender


def controls(client):
    return client.lines("control_", "switch_")


def test_the_whole_state_arrives_and_silence_releases_it(client, server):
    odd = "füße /#%"
    fields = {"switched_on": True, "velocity": (-0.6, 0.8), "charge": 0.25, "switch_charge": 0.75}
    server.repeat(state(odd, probabilities={"left": 0.1, odd: 0.9}, **fields), lambda: client.state[1])
    assert client.state[:8] == ["ok", odd, "1", "-60", "80", "25", "75", f"left:10,{odd}:90"]
    began = time.monotonic()
    server.tell(state(odd, **fields))
    until(lambda: client.state[:5] == RELEASED)
    assert time.monotonic() - began > 0.9
    assert client.events[-5:] == [
        f"control_started {odd}",
        "switch_on",
        f"control_ended {odd}",
        "switch_off",
        "signal_lost",
    ]


def test_lost_events_are_made_up_and_a_quick_tap_is_not_missed(client, server):
    server.tell(state("left"))
    server.tell(state("right"), event("control_ended", "left"), event("control_started", "right"))
    server.tell(state(), event("control_started", "feet"), event("control_ended", "feet"), event("switch_off"))
    server.tell(state(signal="artifact"))
    server.tell(state(locked=True), settings=Settings(1.0, False, True))
    server.repeat(state(), lambda: "unlocked" in client.events)
    taps = [f"control_{edge} {command}" for command in ("left", "right", "feet") for edge in ("started", "ended")]
    assert controls(client) == taps
    assert client.lines("artifact") == ["artifact_started", "artifact_ended"]
    assert client.lines("locked", "unlocked") == ["locked", "unlocked"]


def test_repeats_and_stragglers_are_dropped_across_a_wrap_and_a_restart(client, server):
    started = event("control_started", "left")
    server.tell(state("left"), started, run=2, sequence=LAST)
    server.tell(state("left"), started, run=2, sequence=LAST)
    server.tell(state("right"), run=2, sequence=LAST - 1)
    server.tell(state(), run=2, sequence=0)
    server.tell(state("right"), run=2, sequence=LAST)
    server.tell(state("feet"), run=3, sequence=1)
    server.tell(state("right"), run=2, sequence=5)
    server.repeat(state(), lambda: "control_ended feet" in client.events, run=3)
    assert controls(client) == [
        f"control_{edge} {command}" for command in ("left", "feet") for edge in ("started", "ended")
    ]


def test_a_stalled_game_gets_nothing_stale(client, server):
    client.order("stall", await_word="obeying")
    server.tell(state("left"), event("control_started", "left"))
    server.tell(state(), event("control_ended", "left"))
    server.repeat(state("feet"), lambda: controls(client))
    assert controls(client) == ["control_started feet"]


@pytest.mark.parametrize("client", CLIENTS, indirect=True)
def test_damaged_packets_do_no_harm(client, server):
    chance = random.Random(0)
    whole = client.encode(Frame(9, 1, 0.0, state("left"), ((1, event("control_started", "left")),)))[0]
    looping = b"#bundle\0" + bytes(8) + (-4).to_bytes(4, "big", signed=True)
    for damaged in [b"", looping, bytes(9000), *(whole[:length] for length in range(0, 200, 3))]:
        server.send(damaged, client.client_port)
    server.repeat(state(charge=0.5), lambda: client.state[5] == "50")
    assert controls(client) == []
    for _ in range(100):
        mutant = bytearray(whole)
        mutant[chance.randrange(len(whole))] = chance.randrange(128)
        server.send(mutant, client.client_port)
    server.repeat(state("feet"), lambda: client.state[1] == "feet", run=77)


def test_closing_releases_and_frees_the_port(client, server):
    server.repeat(state("left", switched_on=True, velocity=(1, 0)), lambda: client.state[1])
    client.order("close")
    until(lambda: client.state[:5] == RELEASED)
    assert client.events[-2:] == ["control_ended left", "switch_off"]
    if client.option != "--web":
        Port(client.client_port).close()


@engines_only
def test_messages_that_a_later_server_adds_are_skipped(client, server):
    added = b"\0\0\0\x18/bci/mood\0\0\0,d\0\0" + bytes(8)
    client.encode = lambda frame: [osc.encode_bundle(frame)[0] + added]
    server.repeat(state("left"), lambda: client.state[1] == "left")


@pytest.mark.parametrize("client", ["unity", "godot", *WEB_CLIENTS], indirect=True)
def test_a_calibration_and_the_settings_are_shown(client, server):
    shown = Calibration("cue", "Left", "Squeeze", "left", 3.5, 0.25, 60, False, 0.5, (("C3", "flat"),), "Drop-outs")
    server.repeat(state(), lambda: client.state[9], calibration=shown, settings=Settings(2.5, True, False))
    assert client.state[8:] == ["250", "cue,Left,Squeeze,left,350,25,50,flat,Drop-outs"]


@pytest.mark.parametrize("client", ["godot"], indirect=True)
def test_godot_sends_action_events_while_paused_and_after_rebinding(client, server):
    client.order("pause")
    server.repeat(state("left"), lambda: client.state[1] == "left")
    client.order("rebind")
    server.tell(state())
    server.repeat(state("left"), lambda: client.state[1] == "jump")
    assert client.lines("action") == ["action bci_left 1", "action bci_left 0", "action jump 1"]


@pytest.mark.parametrize("client", ["godot"], indirect=True)
def test_godot_presses_its_actions_again_after_losing_the_focus(client, server):
    held = state("left", switched_on=True, velocity=(-1, 0))
    server.repeat(held, lambda: client.state[1] == "left")
    client.order("lose_focus")
    server.repeat(held, lambda: any(line.startswith("state") for line in client.got[client.got.index("focus lost") :]))
    assert client.state[:5] == ["ok", "left", "1", "-100", "0"]
    server.repeat(state(), lambda: client.state[:5] == ["ok", "", "0", "0", "0"])


def test_unity_listens_though_exclusive_address_use_throws(tmp_path):
    with unity(tmp_path, "ENABLE_IL2CPP") as client:
        assert client.lines("port "), "it gave up"
        with HandMadeServer(client) as server:
            server.repeat(state("left"), lambda: client.state[1] == "left")


@pytest.mark.parametrize("client", WEB_CLIENTS, indirect=True)
def test_a_websocket_survives_junk_and_reconnects(client, server):
    for junk in (b"", b"[1]", b"null", b'{"version": 1}', b'{"version": 2, "run": 5, "sequence": 1, "signal": "ok"}'):
        server.send(junk, client.client_port)
    server.repeat(state("left"), lambda: client.state[1] == "left")
    client.bridge.hang_up()
    until(lambda: client.state[:5] == RELEASED)
    server.repeat(state("right"), lambda: client.state[1] == "right")
    assert controls(client) == ["control_started left", "control_ended left", "control_started right"]
