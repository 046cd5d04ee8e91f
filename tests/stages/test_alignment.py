"""The stages that make the default design's evidence."""

import numpy as np

from bcisdk.stages.alignment import RunningAlignment
from bcisdk.stages.band_evidence import POWER_FLOOR, SHAPE_FLOOR, BandEvidence
from support.streaming import streamed

RATE, SIZE = 128, 4
ALIGNMENT = RunningAlignment(np.eye(SIZE)[None], np.eye(SIZE)[None], tolerance=0.2)
NEW_FIT = 2 * np.diag([0.4, 1.0, 1.5, 3.0]) + 0.5 * np.eye(SIZE, k=1)


def noise(*shape):
    return np.random.default_rng(0).standard_normal(shape)


def powers(signal):
    return np.linalg.eigvalsh(np.cov(signal))


def test_a_headset_that_sits_differently_is_undone_within_half_a_minute():
    today = NEW_FIT @ noise(SIZE, 40 * RATE)
    assert powers(today).max() > 50 * powers(today).min()
    after = powers(streamed(ALIGNMENT, today, RATE)[:, 30 * RATE :])
    assert 0.2 < after.min() < after.max() < 1.6


def test_a_change_as_small_as_a_command_is_left_alone():
    commanding = np.diag([0.7, 1, 1, 1]) @ noise(SIZE, 90 * RATE)
    np.testing.assert_allclose(ALIGNMENT.run(commanding, RATE), commanding, atol=1e-9)


def test_a_burst_is_not_taken_for_a_new_fit():
    signal = noise(SIZE, 90 * RATE)
    signal[0, 40 * RATE : 42 * RATE] *= 100
    np.testing.assert_allclose(ALIGNMENT.run(signal, RATE), signal, atol=1e-9)


def test_silence_stays_finite_and_is_recovered_from():
    out = ALIGNMENT.run(np.hstack([np.zeros((SIZE, 10 * RATE)), noise(SIZE, 80 * RATE)]), RATE)
    assert np.isfinite(out).all()
    assert 0.6 < powers(out[:, -10 * RATE :]).mean() < 1.4


def test_band_evidence_is_linear_in_the_shape_and_the_log_powers_of_each_piece():
    on_shapes, filters, on_powers, signal = noise(2, 1, 3, 3), noise(2, 2, 3), noise(1, 4), noise(6, 160)
    out = streamed(BandEvidence(16, on_shapes, filters, on_powers, np.array([0.5])), signal, RATE)
    bands = signal[:, -16:].reshape(2, 3, 16)
    shapes = np.array([band @ band.T / 16 / (np.mean(band**2) + SHAPE_FLOOR) for band in bands])
    log_powers = np.log(((filters @ bands) ** 2).mean(axis=2) + POWER_FLOOR).ravel()
    assert out.shape == (1, 10)
    np.testing.assert_allclose(out[0, -1], (on_shapes[:, 0] * shapes).sum() + on_powers[0] @ log_powers + 0.5)
