"""Tells a dropout that can be filled from a gap that must be concealed, and both from a silent electrode."""

from __future__ import annotations

import math

import numpy as np

from .._utils.arrays import Array, Mask
from ..eeg.gaps import BRIDGED_S, FILLED_S
from .detector import WINDOW_S

_WIDENING_S = 0.1  # resampling makes a gap this much longer


class SilenceTimer:
    """Times how long no channel has had a sample. Without `bridges`, as older profiles did, in whole blocks."""

    def __init__(self, rate_hz: float, bridges: bool) -> None:
        self._bridges = bridges
        self._limit = (BRIDGED_S + _WIDENING_S * bridges) * rate_hz
        self._samples = 0

    @property
    def is_too_long(self) -> bool:
        return self._samples >= self._limit

    def fills(self, block: Array) -> bool:
        """Take the next block. Returns whether it holds nothing."""
        if not math.isnan(block[0, -1]):
            self._samples = 0
            return False
        heard = np.flatnonzero(~np.isnan(block).all(axis=0))
        if len(heard):
            self._samples = (block.shape[1] - 1 - int(heard[-1])) * self._bridges
            return False
        self._samples += block.shape[1]
        return True


class RecentLosses:
    """Remembers which of the latest samples were missing."""

    def __init__(self, channels: int, rate_hz: float) -> None:
        self.silent: Mask | None = None  # the electrodes that have sent nothing for a while, though others have
        self._channels = channels
        self._window = round(WINDOW_S * rate_hz)
        self._most_filled = FILLED_S * rate_hz
        self._kept = round(BRIDGED_S * rate_hz) + 1
        self._missing: Mask | None = None  # None while there are none

    def add(self, missing: Mask | None, count: int) -> bool:
        """Take a block of `count` samples, with None if it is whole. Returns whether it lacks too much to be filled."""
        if missing is None and self._missing is None:
            return False
        before = np.zeros((self._channels, self._kept), dtype=bool) if self._missing is None else self._missing
        newest = np.zeros((self._channels, count), dtype=bool) if missing is None else missing
        recent = np.concatenate([before, newest], axis=1)[:, -self._kept :]
        self._missing, self.silent = recent if recent.any() else None, None
        if missing is None or recent[:, -max(self._window, count) :].sum(axis=1).max() <= self._most_filled:
            return False
        silent = np.asarray(recent.all(axis=1))
        self.silent = silent if silent.any() and not silent.all() else None
        return True
