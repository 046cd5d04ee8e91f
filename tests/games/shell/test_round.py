import pytest

from bcisdk import InputError, SelfPacedController, SourceError
from bcisdk.games.park.game import ParkGame
from bcisdk.games.shell.autopilot import Autopilot
from bcisdk.games.shell.round import Round, play_headless
from support.park import THREE, Remote, run
from support.players import player, profile
from support.sources import Flaky


class Echo(Autopilot):
    def decide(self, view, seconds):
        return (view,)


@pytest.mark.parametrize("rate_hz", [10, 60])
def test_the_autopilot_acts_on_what_it_saw_300_ms_ago(rate_hz):
    pilot, late = Echo(), round(0.3 * rate_hz)
    answers = [pilot.watch(frame, frame / rate_hz) for frame in range(100)]
    assert answers == [()] * late + [(frame,) for frame in range(100 - late)]


def test_a_lost_signal_stops_the_clock_and_the_player():
    remote = Remote()
    round_ = Round(game := ParkGame(THREE), remote)
    remote.hold("feet")
    run(round_, 1)
    before = game.result()
    remote.hold(signal="lost")
    run(round_, 5)
    assert game.result() == before
    remote.hold()
    run(round_, 1)
    assert game.seconds == 2


def test_commands_given_during_a_pause_do_not_count():
    remote = Remote()
    round_ = Round(game := ParkGame(THREE), remote)
    round_.pause(True)
    for command in ("left", None):
        remote.hold(command)
        run(round_, 1)
    round_.pause(False)
    run(round_, 1)
    assert (game.seconds, game.result()["commands"]["left"]["count"]) == (1, 0)


def test_an_autopilot_needs_someone_to_instruct():
    with pytest.raises(InputError, match="pretend player"):
        Round(ParkGame(THREE), Remote(), autopilot=True)


def test_headless_play_gives_up_on_a_silent_source():
    source = Flaky(player())
    source.silence(True)
    with SelfPacedController(source, profile(), threaded=False) as bci, pytest.raises(SourceError, match="No signal"):
        play_headless(ParkGame(bci.commands), bci)
