import dataclasses
import gc
import json
import threading
import time

import numpy as np
import pytest

from bcisdk import Event, EventKind, InputError, Recording, SelfPacedController, State, decode
from bcisdk.controller.worker import without_stale_pairs
from bcisdk.sources import Chunk, Replay
from support.players import assert_paired, player, profile, starts
from support.sources import Flaky, HomeMade


def collect(bci, done, timeout_s=60):
    events = []
    deadline = time.monotonic() + timeout_s
    while not done(bci.state):
        assert time.monotonic() < deadline
        bci.wait(0.1)
        events += bci.poll()
    return events


def holding(source, **options):
    bci = SelfPacedController(source, profile(), **options)
    events = collect(bci, lambda _: bci.time > 6)
    source.imagine("feet")
    return bci, events + collect(bci, lambda state: state.switched_on and state.intentional)


def test_state_is_frozen_and_changes_only_in_poll():
    with SelfPacedController(player(), profile(), threaded=False) as bci:
        bci.step(3)
        assert bci.state == State(probabilities={"left": 0, "right": 0, "feet": 0}, signal="lost")
        bci.poll()
        assert (bci.state.signal, bci.time) == ("ok", pytest.approx(3))
        with pytest.raises(TypeError):
            bci.state.probabilities["left"] = 1
        assert json.loads(json.dumps(dataclasses.asdict(bci.state)))["signal"] == "ok"


@pytest.mark.parametrize("frame_s", [1 / 144, 0.7])
def test_a_replay_gives_the_events_of_decode_at_any_frame_rate(frame_s):
    run = player(3).record(40)
    events = []
    with SelfPacedController(run, profile(), threaded=False) as bci:
        while not bci.ended:
            bci.step(frame_s)
            events += bci.poll()
    assert starts(events)
    assert events == [*decode(run, profile()), Event(EventKind.SIGNAL_LOST, None, 40.0)]


def test_closing_ends_what_is_held():
    source = Flaky(player(), live=True)
    bci, events = holding(source)
    bci.close()
    assert (bci.state.intentional, bci.state.switched_on, bci.state.velocity) == (False, False, (0, 0))
    assert_paired(events + bci.poll())
    assert source.closed
    assert bci.poll() == []


def test_a_silent_source_is_lost_and_then_restored():
    source = Flaky(player(), live=True)
    bci, events = holding(source)
    with bci:
        source.silence(True)
        events += collect(bci, lambda state: state.signal == "lost")
        assert_paired(events)
        assert bci.state.velocity == (0, 0)
        source.silence(False)
        assert collect(bci, lambda state: state.signal == "ok")[0].kind == "signal_restored"


def test_a_worker_error_releases_everything_and_reaches_the_caller():
    source = Flaky(player(), live=True)
    bci, events = holding(source)
    source.error = OSError("unplugged")
    with bci, pytest.raises(OSError, match="unplugged"):
        for _ in range(600):
            bci.wait(0.1)
            events += bci.poll()
    assert_paired(events)


def test_a_stalled_game_gets_no_stale_commands():
    run = player(3).record(60)
    with SelfPacedController(Flaky(Replay(run), live=True), profile()) as bci:
        while not bci.source.inner.ended:
            time.sleep(0.1)
        events = bci.poll()
    assert len(starts(decode(run, profile()))) >= 4
    assert len(starts(events)) <= 2
    assert all(event.time > 54 for event in events if event.kind == "control_ended")


def test_only_whole_stale_pairs_are_dropped():
    start, end = EventKind.CONTROL_STARTED, EventKind.CONTROL_ENDED
    kinds = [end, start, EventKind.SWITCH_ON, end, start, end]
    events = [Event(kind, "left", time) for time, kind in enumerate(kinds)]
    assert [event.time for event in without_stale_pairs(events, before=5)] == [0, 2, 4, 5]


@pytest.mark.parametrize("mode", ["paused", "locked"])
def test_pausing_and_locking_release_and_block(mode):
    with SelfPacedController(player(), profile(), threaded=False) as bci:
        bci.step(6)
        bci.source.imagine("left")
        bci.step(4)
        setattr(bci, mode, True)
        events = bci.poll()
        assert starts(events)
        assert_paired(events)
        bci.source.imagine()
        bci.step(5)
        bci.source.imagine("feet")
        bci.step(5)
        bci.source.imagine()
        bci.step(5)
        assert not starts(bci.poll())
        setattr(bci, mode, False)
        bci.source.imagine("right")
        bci.step(5)
        assert starts(bci.poll())


def test_a_forgotten_controller_stops_its_thread():
    before = threading.active_count()
    SelfPacedController(player(), profile())
    gc.collect()
    assert threading.active_count() <= before


def test_mistakes_are_named_at_construction():
    run = player().record(5, cues=())
    with pytest.raises(InputError, match="bcisdk calibrate"):
        SelfPacedController(run)
    with pytest.raises(InputError, match="lacks the channel CP4"):
        SelfPacedController(Recording(run.samples[:-1], run.rate, run.channels[:-1]), profile())
    for name in ("simulator", "", "x" * 5000):
        with pytest.raises(InputError, match="neither a source nor a file"):
            SelfPacedController(name)
    with pytest.raises(InputError, match="Did you mean 'left'"):
        SelfPacedController(player(), profile(), directions={"lefft": (1, 0)})
    with pytest.raises(InputError, match="map each command"):
        SelfPacedController(player(), profile(), directions=[(1, 0), (0, 1), (1, 1)])


def test_a_source_may_hand_over_lists_and_reuse_its_buffer():
    run = player(3).record(40)
    run = dataclasses.replace(run, samples=run.samples.astype(np.float32))
    with SelfPacedController(HomeMade(Replay(run)), profile(), threaded=False) as bci:
        bci.step(40)
        np.testing.assert_array_equal(bci.recent_eeg(4).samples, run.samples[:, -640:])
    assert bci.poll() == decode(run, profile())


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((np.zeros((8, 2)), 160, ["C3", "C4"]), "transpose"),
        ((np.zeros((1, 8)), 0, ["C3"]), "the rate is 0"),
        ((np.zeros((1, 8)), 160, ["C3"], (), -1), "gap_s is -1"),
    ],
)
def test_a_misshapen_chunk_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        Chunk(*arguments)


@pytest.mark.parametrize("trouble", ["error", "other channels"])
def test_a_failed_step_releases_everything(trouble):
    source = Flaky(player())
    with SelfPacedController(source, profile(), threaded=False) as bci:
        bci.step(6)
        source.imagine("feet")
        bci.step(4)
        events = bci.poll()
        assert bci.state.intentional
        if trouble == "error":
            source.error = OSError("unplugged")
        else:
            source.inner = player(channels=("C3", "C4"))
        with pytest.raises((OSError, InputError), match=r"unplugged|lacks the channels"):
            bci.step(1)
        assert_paired(events + bci.poll())
        assert (bci.state.intentional, bci.state.signal) == (False, "lost")


def test_commands_go_stale_while_the_signal_is_lost_too(monkeypatch):
    whole = player(3).record(40)
    end = next(event for event in decode(whole, profile()) if event.kind == "control_started").time + 1
    run = dataclasses.replace(whole, samples=whole.samples[:, : round(end * whole.rate)])
    source = Flaky(Replay(run), live=True)
    with SelfPacedController(source, profile()) as bci:
        while not source.inner.ended:
            time.sleep(0.1)
    monkeypatch.setattr("bcisdk.controller.device.monotonic", lambda: time.monotonic() + 60)
    assert not starts(bci.poll())


def test_waiting_on_a_replay_that_has_ended_does_not_hang():
    with SelfPacedController(player().record(0.5, cues=()), profile()) as bci:
        collect(bci, lambda _: bci.ended)
        assert bci.wait() is False
