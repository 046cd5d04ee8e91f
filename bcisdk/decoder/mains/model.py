"""A Gaussian model of half a second of signal: ordinary EEG, plus a slowly changing line at 50 Hz and one at 60 Hz.

The most probable split of a window into those parts removes the hum. The same model gives the most probable value of a
missing sample, and says how surprising each sample is. Because the lines are modelled at the sample times, it makes no
difference whether they lie below the Nyquist frequency or alias.
"""

from __future__ import annotations

import functools
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._utils.arrays import Array, Mask

Phasors = NDArray[np.complex128]

MAINS_HZ = (50.0, 60.0)
WINDOW_S = 0.5
_HUM_UV = 1000.0  # a dry electrode's hum; anything much larger than EEG gives the same split
_HUM_WIDTH_HZ = 0.2  # how far a grid, or a headset's clock, strays; it also lets the size change within the window
_ALPHA_HZ, _ALPHA_WIDTH_HZ = 10.5, 2.0
_SPECTRUM_S = 16  # long enough that the autocovariance does not wrap around
_NO_LINES: Phasors = np.empty((0, len(MAINS_HZ), 0), dtype=np.complex128)


class Split(NamedTuple):
    eeg: Array  # (channels, samples)
    lines: Phasors  # (channels, 2, samples): the real parts are the hum at 50 and at 60 Hz; empty if not asked for
    surprise: Array  # (samples,): the squared, standardised prediction errors, summed over the channels


class SignalModel:
    """Windows hold up to `size` samples, and are centred on the EEG's level."""

    def __init__(self, rate_hz: float, block_size: int) -> None:
        self.size = max(round(WINDOW_S * rate_hz), 2 * block_size)
        ticks = np.arange(self.size)
        lags = np.subtract.outer(ticks, ticks)
        lags_s = lags / rate_hz
        envelope = _HUM_UV**2 * np.exp(-0.5 * (2 * np.pi * _HUM_WIDTH_HZ * lags_s) ** 2)
        lines = np.array([envelope * np.exp(2j * np.pi * hz * lags_s) for hz in MAINS_HZ])
        covariance = _eeg_autocovariance(rate_hz)[np.abs(lags)] + lines.real.sum(axis=0)
        # Triangular, so that its leading corner whitens any shorter window.
        self._whitening = np.tril(np.linalg.inv(np.linalg.cholesky(covariance)))
        self._to_lines = np.ascontiguousarray((lines @ self._whitening.T).transpose(0, 2, 1))
        self._block_size = block_size
        to_lines = self._whitening.T @ self._to_lines[:, :, -block_size:]
        to_eeg = np.eye(self.size)[:, -block_size:] - to_lines.real.sum(axis=0)
        self._to_newest = np.hstack([to_eeg, self._whitening[-block_size:].T, *to_lines.view(np.float64)])
        self._to_eeg_and_errors = self._to_newest[:, : 2 * block_size].copy()

    def split_newest(self, window: Array, with_lines: bool) -> Split:
        """The last block of a full window that lacks no sample. This is the usual case, and takes one product."""
        count = self._block_size
        parts = window @ (self._to_newest if with_lines else self._to_eeg_and_errors)
        errors, lines = parts[:, count : 2 * count], _NO_LINES
        if with_lines:
            lines = parts[:, 2 * count :].view(np.complex128).reshape(-1, len(MAINS_HZ), count)
        return Split(parts[:, :count], lines, np.add.reduce(errors * errors))

    def split(self, window: Array, missing: Mask) -> Split:
        """The whole of any window. What it holds where it is `missing` does not matter, if it is finite."""
        count = window.shape[1]
        filled, errors = self._filled(window, missing)
        lines = (errors @ self._to_lines[:, :count, :count].view(np.float64)).view(np.complex128)
        return Split(filled - lines.real.sum(axis=0), lines.transpose(1, 0, 2), np.add.reduce(errors * errors))

    def surprise(self, window: Array, missing: Mask) -> Array:
        return np.asarray(np.add.reduce(self._filled(window, missing)[1] ** 2))

    def _filled(self, window: Array, missing: Mask) -> tuple[Array, Array]:
        """The window with the values that make it least surprising, and its prediction errors."""
        whitening = self._whitening[: window.shape[1], : window.shape[1]]
        if not missing.any():
            return window, window @ whitening.T
        filled = window.copy()
        if (missing == missing[0]).all():
            _fill(filled, missing[0], whitening)
        else:
            for pattern in np.unique(missing[missing.any(axis=1)], axis=0):
                rows = (missing == pattern).all(axis=1)
                filled[rows] = _fill(filled[rows], pattern, whitening)
        return filled, filled @ whitening.T


@functools.lru_cache(maxsize=8)
def signal_model(rate_hz: float, block_size: int) -> SignalModel:
    return SignalModel(rate_hz, block_size)


def _fill(window: Array, missing: Mask, whitening: Array) -> Array:
    effects = whitening[:, missing]
    window[:, missing] = 0.0
    window[:, missing] = -np.linalg.solve(effects.T @ effects, effects.T @ whitening @ window.T).T
    return window


def _eeg_autocovariance(rate_hz: float) -> Array:
    """From a typical scalp spectrum in µV²/Hz: amplifier noise, the 1/f background, drift and eyes, and alpha."""
    count = 2 * round(_SPECTRUM_S * rate_hz / 2)
    hz = np.maximum(np.fft.rfftfreq(count, 1 / rate_hz), 0.5)
    density = 0.1 + 20 / hz + 500 / hz**3 + 10 * np.exp(-0.5 * ((hz - _ALPHA_HZ) / _ALPHA_WIDTH_HZ) ** 2)
    return np.asarray(np.fft.irfft(density, count) * rate_hz / 2)
