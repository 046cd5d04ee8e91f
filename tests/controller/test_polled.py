import asyncio
import threading

import pytest

from bcisdk import InputError, LockGesture, SelfPacedController, calibrate, decode
from bcisdk.adapters.pygame import PygameAdapter
from support.players import assert_paired, player, profile, starts, training_runs


@pytest.fixture
def bci():
    with SelfPacedController(player(), profile(), threaded=False) as controller:
        controller.step(6)
        controller.poll()
        yield controller


def imagine(bci, *commands, seconds=4):
    bci.source.imagine(*commands)
    bci.step(seconds)


def edges(bci, name):
    bci.poll()
    return bci.just_pressed(name), bci.pressed(name), bci.just_released(name)


def test_an_edge_lasts_one_poll_and_a_tap_between_polls_counts(bci):
    best, second, _ = bci.ranked_commands
    imagine(bci, best)
    assert [edges(bci, best), edges(bci, "best")] == [(True, True, False), (False, True, False)]
    assert bci.pressed("switch") == bci.state.switched_on
    assert not bci.pressed("second")
    imagine(bci, seconds=6)
    assert edges(bci, best) == (False, False, True)
    imagine(bci, second)
    imagine(bci, seconds=6)
    assert edges(bci, "second") == (True, False, True)


def test_a_rank_that_the_player_lacks_is_never_pressed_but_a_misspelling_is_an_error():
    lone = calibrate(training_runs()[0], commands=["feet"])
    with SelfPacedController(player(), lone, threaded=False, directions={"best": (1, 0), "second": (0, 1)}) as bci:
        bci.step(3)
        assert edges(bci, "second") == (False, False, False)
        assert bci.directions == {"feet": (1, 0)}
        with pytest.raises(InputError, match="Did you mean 'feet'"):
            bci.pressed("fet")
        with pytest.raises(InputError, match="Did you mean 'control_started'"):
            bci.on("control_start", print)
        with pytest.raises(InputError, match="async for"):
            bci.on("control_started", asyncio.sleep)


def test_callbacks_run_in_poll_and_get_the_end_on_close(bci):
    heard, others = [], []
    for kind in ("control_started", "control_ended"):
        bci.on(kind, command="feet")(heard.append)
    bci.on("control_started", others.append, command="left")
    bci.off(bci.on("control_started", pytest.fail))
    imagine(bci, "feet")
    assert heard == []
    events = bci.poll()
    assert heard == starts(events) != others
    bci.close()
    assert [event.kind for event in heard] == ["control_started", "control_ended"]
    assert_paired(events + bci.poll())


def test_a_callback_that_raises_loses_nothing(bci):
    heard = []
    bci.on("control_started", lambda event: 1 / 0)
    bci.on("control_started", heard.append)
    imagine(bci, "feet")
    with pytest.raises(ZeroDivisionError):
        bci.poll()
    assert starts(bci.poll()) == heard != []


def test_run_lasts_until_a_callback_closes(bci):
    threads = []
    bci.on("control_started", lambda event: bci.close())
    bci.on("control_ended", lambda event: threads.append(threading.current_thread()))
    bci.source.imagine("left")
    bci.run()
    assert threads == [threading.current_thread()]


@pytest.mark.parametrize("wrap", [lambda bci: bci, PygameAdapter])
def test_async_for_gives_every_event_even_across_a_break(wrap):
    run = player(3).record(30)

    async def collect():
        events = []
        async with wrap(SelfPacedController(run, profile(), threaded=False)) as bci:
            bci.step(20)
            async for event in bci:
                events.append(event)
                break
            return events + [event async for event in bci]

    assert asyncio.run(collect())[:-1] == decode(run, profile())


def test_async_for_lets_other_tasks_run_and_ends_on_close():
    async def main():
        async with SelfPacedController(player(), profile()) as bci:
            asyncio.get_running_loop().call_later(0.05, setattr, bci, "locked", True)
            asyncio.get_running_loop().call_later(0.1, bci.close)
            return [event.kind async for event in bci]

    assert "locked" in asyncio.run(main())


def test_a_rank_can_be_imagined_and_can_lock():
    gesture = LockGesture(("second",), hold_s=2)
    with SelfPacedController(player(), profile(), lock_gesture=gesture, threaded=False) as bci:
        bci.step(6)
        bci.imagine("second")
        assert bci.source.imagined == bci.ranked_commands[1:2]
        bci.step(8)
        assert bci.locked
        bci.imagine(None)
        assert bci.source.imagined == ()
