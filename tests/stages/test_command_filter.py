"""The hidden Markov filter of the default design, on made-up evidence."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from bcisdk.stages.command_filter import CommandFilter
from support.streaming import streamed

RATE = 8
MEANS = np.array([[4.0, 1.5, -1.5], [4.0, -1.5, 1.5]])
FILTER = CommandFilter(MEANS, 1.0, 1.0)


def rest(seconds):
    """Its mean over one second has a variance of 1."""
    return np.sqrt(RATE) * np.random.default_rng(0).standard_normal((3, RATE * seconds))


def test_the_score_follows_a_command_within_a_second_and_the_probabilities_name_it():
    evidence = np.zeros((3, 30 * RATE))
    evidence[:, 20 * RATE : 24 * RATE] = MEANS[1][:, None]
    score, first, second = streamed(FILTER, evidence, RATE)
    assert score[: 20 * RATE].max() < -2
    assert score[21 * RATE : 24 * RATE].min() > 0
    assert score[25 * RATE :].max() < -2
    assert second[23 * RATE] > 0.9 > 10 * first[23 * RATE]


def test_one_burst_of_any_size_starts_nothing():
    evidence = np.zeros((3, 30 * RATE))
    evidence[0, 20 * RATE] = 1e6
    assert FILTER.run(evidence, RATE)[0].max() < 0


def test_the_score_waits_while_it_is_unclear_which_command_it_is():
    clear, unclear = (np.zeros((3, 22 * RATE)) for _ in range(2))
    clear[:, 20 * RATE :], unclear[0, 20 * RATE :] = MEANS[0][:, None], MEANS[0, 0]
    assert FILTER.run(clear, RATE)[0, 21 * RATE] > FILTER.run(unclear, RATE)[0, 21 * RATE] + 1


def test_slow_drift_is_not_a_command():
    drifting = rest(900) + np.array([[5.0], [-3.0], [3.0]]) * np.linspace(0, 1, 900 * RATE)
    assert FILTER.run(drifting, RATE)[1:, -100 * RATE :].sum(axis=0).mean() < 0.3


def test_a_long_command_is_kept_but_an_endless_one_becomes_rest():
    evidence = rest(160)
    evidence[:, 10 * RATE :] += MEANS[0][:, None]
    first = FILTER.run(evidence, RATE)[1]
    assert first[30 * RATE : 60 * RATE].mean() > 0.6
    assert first[100 * RATE :].mean() < 0.2


@settings(max_examples=40, derandomize=True, deadline=None)
@given(arrays(np.float64, (3, 24), elements=st.floats(-1e9, 1e9)))
def test_any_evidence_gives_a_finite_score_and_probabilities(evidence):
    out = FILTER.run(evidence, RATE)
    assert np.isfinite(out).all()
    assert out[1:].min() >= 0
    assert out[1:].sum(axis=0).max() <= 1 + 1e-9


@pytest.mark.parametrize("count", [1, 3, 8])
def test_each_of_any_number_of_commands_is_named(count):
    means = np.hstack([np.full((count, 1), 3.0), 3 * (np.eye(count) - 1 / count)])
    for index, mean in enumerate(means):
        evidence = np.hstack([np.zeros((1 + count, 10 * RATE)), np.tile(mean[:, None], 3 * RATE)])
        assert CommandFilter(means, 1.0, 1.0).run(evidence, RATE)[1 + index, -1] > 0.8
