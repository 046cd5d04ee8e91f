import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bcisdk.errors import InputError
from bcisdk.stages.base import Stream
from bcisdk.stages.gain import GainControl
from bcisdk.stages.windows import Debias, Delay, MovingAverage, MovingMaximum
from support.streaming import in_blocks, streamed

NOISE = np.random.default_rng(0).normal(size=(2, 90))


@pytest.mark.parametrize(("stage", "summary"), [(MovingAverage, np.mean), (MovingMaximum, np.max)])
@given(columns=st.integers(1, 120), hop=st.integers(1, 20), sizes=st.lists(st.integers(1, 50), min_size=1))
def test_windows_match_a_plain_loop_however_the_input_is_cut(stage, summary, columns, hop, sizes):
    expected = [summary(NOISE[:, max(0, end - columns) : end], axis=1) for end in range(hop, 91, hop)]
    np.testing.assert_allclose(in_blocks(stage(columns, hop), NOISE, 100, sizes).T, expected, atol=1e-12)


@given(columns=st.integers(1, 120), sizes=st.lists(st.integers(1, 50), min_size=1))
def test_gain_control_matches_a_plain_loop_however_the_input_is_cut(columns, sizes):
    usual = np.array([0.2, 0.7])
    levels = [np.sqrt(np.abs(NOISE[:, max(0, end - columns) : end])).mean(axis=1) ** 2 for end in range(1, 91)]
    expected = NOISE / np.maximum(np.array(levels) / usual, 1).T
    np.testing.assert_allclose(in_blocks(GainControl(usual, columns), NOISE, 100, sizes), expected, atol=1e-9)


def test_gain_control_undoes_a_lasting_rise_but_keeps_a_brief_one_and_a_fall():
    signal = np.concatenate([np.ones(100), [9], np.ones(100), np.full(100, 4), np.full(100, 0.5)])
    out = GainControl(np.ones(1), 50).run(signal[None], 10)[0]
    assert out[100] > 8
    np.testing.assert_allclose(out[[300, 400]], [1, 0.5])


def test_a_huge_value_leaves_no_trace_once_it_is_out_of_the_window():
    assert MovingAverage(2).run(np.array([[1e30, 1, 1, 1]]), 10)[0, 2:].tolist() == [1, 1]


@pytest.mark.parametrize("arguments", [(0,), (10**9,), (3_000_000,), (2.5,), ("4",), (True,), (4, 0), (4, None)])
def test_unusable_windows_are_refused(arguments):
    with pytest.raises(InputError, match="moving-average"):
        MovingAverage(*arguments).output(Stream(8, 128))


@pytest.mark.parametrize("columns", [0, 7])
def test_delay_repeats_the_first_column_until_it_has_filled(columns):
    expected = np.pad(NOISE, ((0, 0), (columns, 0)), mode="edge")[:, :90]
    np.testing.assert_array_equal(streamed(Delay(columns), NOISE, 16), expected)


def test_debias_removes_a_level_and_keeps_a_brief_peak():
    score = np.full((1, 400), 0.3)
    score[0, 350] = 0.9
    debiased = streamed(Debias(320), score, 16)[0]
    np.testing.assert_allclose(debiased[:350], 0, atol=1e-12)
    assert debiased[350] == pytest.approx(0.6 - 0.6 / 320)
