"""The hum's harmonics, which a low sample rate folds into the rhythms: at 125 Hz, 100 and 150 Hz both land on 25 Hz.

A notch there would cost EEG. But a harmonic keeps its phase relative to the hum itself, even across a splice, so it can
be predicted from the hum and subtracted.
"""

from __future__ import annotations

import numpy as np

from ..._utils.arrays import Array
from .model import MAINS_HZ, Phasors

_ORDERS = (2, 3, 4, 5)
_LEAST_HUM_UV = 30.0  # the harmonics of a smaller hum are lost in the EEG
_FIT_EVERY_S = 1.0
_MEMORY_S = 10.0
_CLEARANCE_HZ = 3.0  # an alias this near to 0 Hz or to a line is drift, or is removed with that line
_SIGNIFICANT = 40.0  # chi-squared with 2 degrees of freedom; this high because a rhythm is far from white noise
_RIDGE = 1e-3  # two harmonics can share an alias


class Harmonics:
    """Regresses each channel on powers of its own hum's phase."""

    def __init__(self, rate_hz: float) -> None:
        self.found = False
        self._rate_hz = rate_hz
        self._waiting: list[tuple[Array, Phasors]] = []
        self._waiting_samples = 0
        self._is_humming = True
        self._line = -1
        self._orders: list[int] = []
        self._gram = self._moments = self._weights = np.zeros(0)

    def predict(self, lines: Phasors) -> Array:
        """(channels, samples). Only for when some have been `found`."""
        return np.asarray((self._weights @ self._regressors(lines[:, self._line]))[:, 0])

    @property
    def wants_lines(self) -> bool:
        """While the hum is small, one look at it each second is enough."""
        return self._is_humming or self._waiting_samples >= _FIT_EVERY_S * self._rate_hz

    def learn(self, eeg: Array, lines: Phasors) -> None:
        """`eeg` still holds its harmonics. `lines` is only read if they were wanted."""
        wanted = self.wants_lines
        self._waiting_samples += eeg.shape[1]
        if wanted:
            self._waiting.append((eeg, lines))
        if not wanted or self._waiting_samples < _FIT_EVERY_S * self._rate_hz:
            return
        waiting, self._waiting, self._waiting_samples = self._waiting, [], 0
        sizes_uv = np.abs(lines[:, :, 0]).max(axis=0)
        was_humming, self._is_humming = self._is_humming, bool(sizes_uv.max() >= _LEAST_HUM_UV)
        if not (was_humming and self._is_humming):
            self.found = False
            return
        if (line := int(sizes_uv.argmax())) != self._line:
            self._follow(line, len(eeg))
        if self._orders:
            self._fit(np.hstack([eeg for eeg, _ in waiting]), np.hstack([lines[:, line] for _, lines in waiting]))

    def _follow(self, line: int, channels: int) -> None:
        taken_hz = [0.0, *(self._alias_hz(hz) for hz in MAINS_HZ)]
        self._line, self.found = line, False
        self._orders = [
            order
            for order in _ORDERS
            if min(abs(self._alias_hz(order * MAINS_HZ[line]) - hz) for hz in taken_hz) > _CLEARANCE_HZ
        ]
        count = 2 * len(self._orders)
        self._gram, self._moments = np.zeros((channels, count, count)), np.zeros((channels, count, 1))

    def _fit(self, eeg: Array, hum: Phasors) -> None:
        # Differences are nearly white. Dividing by their variance makes a second with an artifact count for little.
        steps, regressors = np.diff(eeg), np.diff(self._regressors(hum))
        weighted = regressors / (np.mean(steps * steps, axis=1) + 1e-12)[:, None, None]
        kept = 1 - _FIT_EVERY_S / _MEMORY_S
        self._gram = kept * self._gram + weighted @ regressors.transpose(0, 2, 1)
        self._moments = kept * self._moments + weighted @ steps[:, :, None]
        precision = np.diagonal(self._gram, axis1=1, axis2=2)
        ridge = (_RIDGE * precision + 1e-12)[:, None] * np.eye(precision.shape[1])
        weights = np.linalg.solve(self._gram + ridge, self._moments)[:, :, 0]
        # Shrunk by significance, so that where there is no harmonic no rhythm is subtracted in its place.
        chi_squared = (self._moments[:, :, 0] ** 2 / (precision + 1e-12)).reshape(len(eeg), 2, -1).sum(axis=1)
        trust = np.maximum(1 - (_SIGNIFICANT / (chi_squared + 1e-12)) ** 2, 0.0)
        self._weights = (weights * np.tile(trust, 2))[:, None]
        self.found = bool(trust.any())

    def _regressors(self, hum: Phasors) -> Array:
        """(channels, 2 * orders, samples), the cosines and then the sines. They grow with the hum, as harmonics do."""
        turn = hum / (np.abs(hum) + 1e-12)
        powers = [hum]
        for _ in range(1, self._orders[-1]):
            powers.append(powers[-1] * turn)
        chosen = np.array([powers[order - 1] for order in self._orders])
        return np.concatenate([chosen.real, chosen.imag]).transpose(1, 0, 2)

    def _alias_hz(self, hz: float) -> float:
        return abs(hz - self._rate_hz * round(hz / self._rate_hz))
