import numpy as np
import pytest

from bcisdk import GuidedCalibration, InputError
from bcisdk.control.imagery import IMAGERIES
from bcisdk.guided.tryout import most_distinct
from bcisdk.sources import Simulator
from support.guided import commands_in, run_until
from support.players import CHANNELS, profile


class GoodAtSome(Simulator):
    """Nothing shows in the EEG when this player tries any other command."""

    def __init__(self, working):
        super().__init__(seed=2, commands=IMAGERIES, channels=CHANNELS)
        self._working = working

    def imagine(self, *commands):
        super().imagine(*(name for name in commands if name in self._working))


@pytest.mark.parametrize("working", [{"hands", "feet"}, {"right"}])
def test_the_time_goes_to_the_commands_that_work(working):
    with GuidedCalibration(GoodAtSome(working), IMAGERIES, keep_best=2, minutes=9, seed=0, threaded=False) as guided:
        prompts = run_until(guided)
    assert set(guided.commands) == set(guided.profile.commands) == working
    counts = commands_in(guided.recording)
    assert all(counts[name] >= 9 if name in working else counts[name] == 6 for name in IMAGERIES)
    assert guided.recording.seconds == pytest.approx(9 * 60, abs=45)
    assert np.diff([prompt.progress for prompt in prompts]).min() > -1e-9
    told = next(prompt for prompt in prompts if prompt.title == "What works for you")
    assert ("both hands" in told.text) == ("hands" in working)


def test_two_strong_commands_that_look_alike_are_not_both_kept():
    means = np.array([[3.0, 1.0], [3.1, 1.1], [2.0, -1.5], [0.2, 0.0]])
    assert most_distinct(means, 1) == (1,)
    assert most_distinct(means, 2) == most_distinct(means, 4) == (1, 2)


@pytest.mark.parametrize("count", [0, 1.5, True, "2"])
def test_an_impossible_count_is_refused(count):
    with pytest.raises(InputError, match="keep_best"):
        GuidedCalibration("sim", keep_best=count)


def test_a_top_up_cannot_change_the_commands():
    with pytest.raises(InputError, match="either profile or keep_best"):
        GuidedCalibration("sim", profile=profile(), keep_best=1)


def test_the_plain_simulator_can_try_both_hands_and_another_player_only_what_it_has():
    with GuidedCalibration("sim", IMAGERIES, keep_best=2, threaded=False) as guided:
        assert guided.commands == IMAGERIES
    with GuidedCalibration(Simulator(commands=("left", "feet")), IMAGERIES, keep_best=1, threaded=False) as guided:
        assert guided.commands == ("left", "feet")
