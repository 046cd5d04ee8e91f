import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal

from bcisdk.decoder.mains import DelayedRemover, without_mains
from bcisdk.sources import Effects
from support.players import player
from support.radio import hum, lose


def eeg(rate, seconds=20):
    return player(3, rate=rate, effects=Effects(mains=0, muscle=0, eyes=0)).record(seconds, cues=()).samples


def rhythms(samples, rate):
    sos = signal.butter(4, (8, 30), "bandpass", fs=rate, output="sos")
    return signal.sosfilt(sos, samples - samples[:, :1])[:, 5 * rate :]


def error(cleaned, truth, rate):
    return np.linalg.norm(rhythms(cleaned - truth, rate)) / np.linalg.norm(rhythms(truth, rate))


@pytest.mark.parametrize("hz", [49.9, 60.05])
@pytest.mark.parametrize("rate", [100, 125, 160, 250, 500])
def test_the_hum_goes_and_the_rhythms_stay(rate, hz):
    truth = eeg(rate) + 50_000
    cleaned = without_mains(truth + hum(truth.shape, rate, hz, 500), rate)
    assert (cleaned - truth)[:, rate:].std() < 3
    assert error(cleaned, truth, rate) < 0.1


def test_a_harmonic_that_aliases_into_the_rhythms_goes_too():
    truth = eeg(125)
    at_25_hz = hum(truth.shape, 125, rms_uv=10, order=2)
    cleaned = without_mains(truth + hum(truth.shape, 125) + at_25_hz, 125)
    assert error(cleaned, truth, 125) < 0.2 * error(truth + at_25_hz, truth, 125)


@pytest.mark.parametrize("way", ["marked", "repeated", "spliced"])
@pytest.mark.parametrize("rate", [125, 250])
def test_a_loss_under_hum_does_not_click(rate, way):
    truth = eeg(rate)
    ticks = np.arange(truth.shape[1])
    lost = (ticks % 194 == 96) | (ticks % 194 >= 194 - round(0.032 * rate))
    cleaned = without_mains(lose(truth + hum(truth.shape, rate), lost, way), rate)
    assert error(cleaned, truth[:, ~lost] if way == "spliced" else truth, rate) < 0.3


def test_a_long_gap_stays_missing():
    samples = eeg(250, 4)
    samples[:, 300:308] = samples[:, 600:650] = np.nan
    assert np.flatnonzero(np.isnan(without_mains(samples, 250)).any(axis=0)).tolist() == list(range(600, 650))


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.lists(st.integers(0, 750), max_size=8), st.lists(st.tuples(st.integers(0, 749), st.integers(1, 80))))
def test_chunking_changes_nothing_wherever_the_gaps_are(cuts, gaps):
    samples = np.random.default_rng(0).normal(0, 10, (3, 750)) + hum((3, 750), 250)
    for start, length in gaps:
        samples[: 1 + length % 4, start : start + length] = np.nan
    remover = DelayedRemover(3, 250)
    pieces = [remover.push(piece) for piece in np.split(samples, sorted(cuts), axis=1)]
    np.testing.assert_allclose(np.hstack(pieces), DelayedRemover(3, 250).push(samples), atol=1e-6)
