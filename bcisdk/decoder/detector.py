"""Detects muscles and dead electrodes, by the inverse filter of Scherer et al. 2007, section 2.2."""

from __future__ import annotations

import math
from collections import deque
from enum import IntEnum

import numpy as np

from .._utils.arrays import Array, Mask
from ..profile.cleaning import AR_ORDER, Cleaning
from .rest_level import RestLevel

EMG_FACTOR = 5.0  # times the residual's RMS at rest, as in the paper
WINDOW_S = 0.25  # of the running RMS, and of the test for flatness
_NOISY_S = 3.0  # an electrode that alone stays over the threshold this long is named
_SHARED = 0.5  # of the residual's power: a click is alike on every channel, and muscles differ from one to the next


class Finding(IntEnum):
    CLEAN = 0
    CLICK = 1
    MUSCLE = 2
    FLAT = 3


class ArtifactDetector:
    """Judges the latest quarter second at every block."""

    def __init__(self, cleaning: Cleaning, rate_hz: float, block_size: int) -> None:
        self._cleaning = cleaning
        self._rate_hz = rate_hz
        self.window = max(block_size, round(WINDOW_S * rate_hz))
        self._rest = RestLevel(cleaning.residual_rms_uv, rate_hz / block_size) if cleaning.follows_rest else None
        self._set_limits(cleaning.residual_rms_uv)
        self._averaging = np.full(self.window, 1 / self.window)
        self._blocks_in_window = math.ceil(self.window / block_size) + 1  # a recording's last block may be short
        self.restart()

    def restart(self) -> None:
        """Forget the signal, but not the level of rest."""
        channels = len(self._cleaning.flat_uv)
        self.dead: Mask = np.zeros(channels, dtype=bool)
        self._newest = self._residual = np.empty((channels, 0))
        self._raw: deque[Array] = deque(maxlen=self._blocks_in_window)
        self._noisy_s = np.zeros(channels)
        self._alarmed = False

    def inspect(self, eeg: Array, raw: Array) -> Finding:
        """`raw` is the same block with its hum: a flat line is only exactly flat before any filter."""
        self._raw.append(raw)
        joined = np.concatenate([self._newest, self._cleaning.without_eyes(eeg)], axis=1)
        self._newest = joined[:, -AR_ORDER:]
        if joined.shape[1] > AR_ORDER:
            latest = inverse_filter(joined, self._cleaning.inverse_filters)
            self._residual = np.concatenate([self._residual, latest], axis=1)[:, -self.window :]
        if self._residual.shape[1] < self.window:
            return Finding.CLEAN
        residual, flat = self._residual, self._flat(raw)
        # About its mean, which is what offsets and slow waves leave in it.
        variances = (residual * residual) @ self._averaging - (residual @ self._averaging) ** 2
        loud, any_flat = variances > self._limits, np.count_nonzero(flat)
        if self._rest and not any_flat and self._rest.add(variances):
            self._set_limits(self._rest.rms_uv)
        if not (any_flat or np.count_nonzero(loud)):
            if self._alarmed:
                self.dead, self._noisy_s, self._alarmed = flat, np.zeros(len(flat)), False
            return Finding.CLEAN
        self._noisy_s = (self._noisy_s + eeg.shape[1] / self._rate_hz) * loud
        self.dead, self._alarmed = flat, True
        if loud.sum() <= max(1, len(loud) // 4):  # many at once are a muscle, not an electrode
            self.dead = flat | (self._noisy_s > _NOISY_S)
        if any_flat:
            return Finding.FLAT
        shared = len(loud) * residual.mean(axis=0).var() > _SHARED * variances.sum()
        return Finding.CLICK if shared else Finding.MUSCLE

    def _flat(self, raw: Array) -> Mask:
        """The block's two ends nearly always settle it, which saves a look at the whole window."""
        flat: Mask = np.abs(raw[:, 0] - raw[:, -1]) <= self._cleaning.flat_uv
        if np.count_nonzero(flat):
            window = np.concatenate(self._raw, axis=1)[:, -self.window :]
            flat = np.abs(window - raw[:, -1:]).max(axis=1) <= self._cleaning.flat_uv
        return flat

    def _set_limits(self, rest_uv: Array) -> None:
        self._limits = np.full(len(rest_uv), np.inf)
        self._limits[self._cleaning.watched] = (EMG_FACTOR * rest_uv[self._cleaning.watched]) ** 2


def inverse_filter(samples: Array, filters: Array) -> Array:
    """Each channel's prediction error, AR_ORDER samples shorter than the input."""
    samples = np.ascontiguousarray(samples)
    (channels, count), (row, item) = samples.shape, samples.strides
    lagged: Array = np.ndarray((channels, count - AR_ORDER, AR_ORDER + 1), samples.dtype, samples, 0, (row, item, item))
    return (lagged @ filters[:, :, None])[:, :, 0]
