"""The statistics of choosing, on made-up evidence of known strength."""

from collections import deque
from itertools import groupby

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bcisdk.choice.chooser import Chooser
from bcisdk.choice.coding import REST, assign_commands
from bcisdk.choice.reduction import model_from_means
from bcisdk.choice.request import checked_request

HZ = 8


class Player:
    """Evidence as a decoder gives it: a one-second average of noise and of the imagery, which begins late."""

    def __init__(self, means, believed=None, seed=0, noise=1.0, late_s=0.75):
        self.means = np.array(means, dtype=float)
        self.names = ["left", "right", "feet"][: len(self.means)]
        self.chooser = Chooser(model_from_means(np.array(believed or means, dtype=float)), self.names, HZ)
        self.rng, self.noise, self.time, self.level = np.random.default_rng(seed), noise, 0.0, 0.0
        self.late, self.window = deque([None] * round(late_s * HZ)), deque(maxlen=HZ)

    def tick(self, command=None):
        self.late.append(command)
        now = self.late.popleft()
        column = self.rng.normal(0, self.noise * np.sqrt(HZ), self.means.shape[1])
        self.window.append(column + (self.means[self.names.index(now)] if now else 0))
        self.time += 1 / HZ
        self.chooser.observe(np.sum(self.window, axis=0) / HZ + self.level, self.time, in_control=False)

    def choose(self, wanted, count=4, limit_s=120, watch_s=0, prior=None, wrong=0.05, drift_per_s=0.0):
        for _ in range(4 * HZ):
            self.tick()
        selection = self.chooser.begin(checked_request(map(str, range(count)), prior, wrong), self.time, listening=True)
        began_s = self.time + watch_s
        while selection.view.phase != "done" and self.time - began_s < limit_s:
            trying = wanted is not None and selection.view.phase == "cue" and self.time >= began_s
            self.level += drift_per_s / HZ
            self.tick(selection.view.commands[wanted] if trying else None)
        result = selection.view.result
        return None if result is None else int(result), self.time - began_s


def outcomes(player, tries=24, **options):
    results = [(n % 4, *player.choose(n % 4, **options)) for n in range(tries)]
    right = sum(chosen == wanted for wanted, chosen, _ in results)
    wrong = sum(chosen not in (wanted, None) for wanted, chosen, _ in results)
    return right, wrong, np.median([seconds for *_, seconds in results])


def test_a_weak_player_takes_longer_and_is_not_wrong_more_often():
    strong, weak = outcomes(Player([[3.0]])), outcomes(Player([[1.1]]))
    assert strong[:2] == (24, 0)
    assert weak[0] >= 21
    assert weak[1] <= 1
    assert strong[2] < 16 < 25 < weak[2]


def test_a_worse_day_costs_time_and_not_accuracy():
    right, wrong, _ = outcomes(Player([[1.3]], believed=[[2.2]], noise=1.3))
    assert right >= 20
    assert wrong <= 2


@pytest.mark.parametrize("size", [1.1, 3.0])
def test_rest_chooses_nothing_even_while_it_drifts_towards_a_command(size):
    player = Player([[size]])
    assert sum(player.choose(None, limit_s=90, drift_per_s=0.02)[0] is not None for _ in range(10)) <= 1


def test_a_player_may_watch_for_a_minute_first():
    right, _, seconds = outcomes(Player([[1.8]]), tries=8, watch_s=60)
    assert right == 8
    assert seconds < 35


@pytest.mark.parametrize("late_s", [1.75, 2.5])
def test_a_player_who_is_slow_to_read_the_cues_still_chooses(late_s):
    right, _, seconds = outcomes(Player([[2.2]], late_s=late_s), tries=8)
    assert right == 8
    assert seconds < 25


def test_commands_that_differ_make_a_large_choice_quicker():
    apart = [[2.5, 2.0, 0.0], [2.5, -1.0, 1.7], [2.5, -1.0, -1.7]]
    three, one = (Player(means).choose(617, count=1000, limit_s=200) for means in (apart, [[2.5]]))
    assert three[0] == one[0] == 617
    assert three[1] < 0.75 * one[1]


def test_a_likely_option_comes_sooner_and_an_impossible_one_never():
    def seconds(prior):
        player = Player([[1.8]])
        return np.median([player.choose(5, count=16, prior=prior)[1] for _ in range(7)])

    assert seconds([30 if n == 5 else 1 for n in range(16)]) < 0.7 * seconds(None)
    assert Player([[3.0]]).choose(0, prior=[0, 1, 1, 1], limit_s=60)[0] != 0


def test_a_smaller_tolerance_asks_for_more_evidence():
    assert outcomes(Player([[1.5]]), 12, wrong=1e-5)[2] > 1.4 * outcomes(Player([[1.5]]), 12, wrong=0.2)[2]


def test_cues_can_be_read_and_have_rests_between():
    player = Player([[1.0]])
    selection = player.chooser.begin(checked_request(["a", "b", "c", "d"], None, 0.05), 0.0, listening=True)
    shown = []
    for _ in range(40 * HZ):
        player.tick()
        shown.append(selection.view.commands if selection.view.phase == "cue" else None)
    spans = [(cues, len(list(ticks)) / HZ) for cues, ticks in groupby(shown)][1:-1]
    assert len(spans) > 10
    assert all(seconds >= 2 for _, seconds in spans)
    assert all(cues is None for cues, _ in spans[1::2])


def test_commands_that_cannot_be_told_apart_are_pooled():
    def used(responses):
        return set(assign_commands(np.full(9, 0.1), 0.1, np.array(responses), np.zeros((2, 2))).tolist())

    assert used([[2.0, 0.2], [2.1, -0.2]]) == {1, REST}
    assert used([[2.0, 1.5], [2.1, -1.5]]) == {0, 1, REST}


@given(st.lists(st.floats(1e-9, 1), min_size=2, max_size=40), st.floats(0, 50), st.floats(0.1, 8))
def test_the_likeliest_option_always_gets_a_command_and_some_option_rests(weights, idle, size):
    assigned = assign_commands(np.array(weights), idle, np.array([[size]]), np.zeros((1, 1)))
    assert assigned[np.argmax(weights)] == 0
    assert REST in assigned


@given(st.lists(st.sampled_from([1e12, -1e12, np.nan, np.inf, 0.0, 3.0, None, "suspend"]), max_size=25))
def test_beliefs_stay_probabilities_whatever_the_evidence(seconds):
    chooser = Chooser(model_from_means(np.array([[2.0, 1.0], [2.0, -1.0]])), ["left", "right"], HZ)
    selection = chooser.begin(checked_request(["a", "b", "c"], None, 0.05), 0.0, listening=True)
    for tick in range(len(seconds) * HZ):
        if (value := seconds[tick // HZ]) == "suspend":
            chooser.suspend(tick / HZ)
        else:
            chooser.observe(None if value is None else np.full(2, value), tick / HZ, in_control=False)
        assert selection.view.beliefs.sum() == pytest.approx(1)
        assert 0 <= selection.view.progress <= 1
