"""The noise of the evidence at rest: how slowly it averages out, and a long rest made to resemble it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..._utils.arrays import Array, Mask
from .pieces import WINDOW

_MEMORY_S = 4.0  # anything slower is drift, which play takes off
_DECISION_S = 2.0  # about how much evidence one decision adds up
_NOISE_S = (0.5, 2.0)  # the range found in people, with room to spare
_CALM_AFTER_S = 0.5  # idle time this near a cue still holds some of the response
_LEAST_PIECES = 40  # of rest, to measure anything


@dataclass(frozen=True, eq=False)
class RestNoise:
    """Stationary Gaussian noise, as independent components along `axes`."""

    axes: Array  # (rows, components)
    autocovariances: Array  # (components, lags)
    upper_scale: float  # of the first row's upper tail, against a Gaussian's
    rate_hz: float

    @classmethod
    def of(cls, evidence: Array, idle: Mask, rate_hz: float) -> RestNoise:
        """From (n, rows) left-out evidence without its drift."""
        lags, count = np.arange(round(_MEMORY_S * rate_hz)), len(idle)
        if np.count_nonzero(idle) < _LEAST_PIECES:
            return cls(np.eye(evidence.shape[1]), np.tile(WINDOW * (lags == 0), (evidence.shape[1], 1)), 1.0, rate_hz)
        counted = idle.astype(np.float64)
        values = evidence * counted[:, None]
        axes = np.linalg.eigh(values.T @ values)[1]
        values = values @ axes
        pairs = np.array([counted[lag:] @ counted[: count - lag] for lag in lags])
        products = np.array([np.einsum("nr,nr->r", values[lag:], values[: count - lag]) for lag in lags])
        # Long lags rest on few pairs, so they are drawn towards zero.
        taper = np.sqrt(np.cos(np.pi / 2 * lags / len(lags))) / np.maximum(pairs, pairs[0] / 5)
        gaussian = cls(axes, products.T * taper, 1.0, rate_hz)

        # Rebounds and artifacts give the first row a long lower tail, but only its upper side can start a command.
        calm = np.convolve(~idle, np.ones(1 + round(_CALM_AFTER_S * rate_hz)))[:count] == 0
        means = np.convolve(evidence[:, 0], np.full(WINDOW, 1 / WINDOW))[:count][calm if calm.any() else idle]
        ratio = 2 * np.mean(np.maximum(means, 0.0) ** 2) / max(gaussian._variances_of_mean(WINDOW)[0], 1e-12)
        return cls(axes, gaussian.autocovariances, float(np.sqrt(np.clip(ratio, 0.5, 2.0))), rate_hz)

    def noise_s(self) -> tuple[float, float]:
        """For the first row and for the others: the variance of a mean over t seconds, times t."""
        first, *others = _DECISION_S * self._variances_of_mean(round(_DECISION_S * self.rate_hz))
        contrast = sum(others) / (len(others) - 1) if others else first  # they add up to zero, so one is spare
        return float(np.clip(first, *_NOISE_S)), float(np.clip(contrast, *_NOISE_S))

    def sample(self, seconds: float) -> Array:
        """(rows, columns), always the same."""
        columns = 2 * round(seconds * self.rate_hz / 2)
        both_sides = self.autocovariances * np.where(np.arange(self.autocovariances.shape[1]), 2, 1)
        power = np.maximum(np.fft.rfft(both_sides, columns).real, 0.0)
        phases = np.exp(2j * np.pi * np.random.default_rng(0).random(power.shape))
        noise: Array = self.axes @ np.fft.irfft(np.sqrt(power * columns) * phases, columns)
        noise[0] *= self.upper_scale
        return noise

    def _variances_of_mean(self, pieces: int) -> Array:
        lags = np.arange(pieces)
        weights = np.where(lags, 2, 1) * (pieces - lags) / pieces**2
        return np.asarray(self.axes**2 @ (self.autocovariances[:, :pieces] @ weights))
