"""The remover for callers that have no blocks of their own."""

from __future__ import annotations

import numpy as np

from ..._utils.arrays import Array
from ...eeg.gaps import FILLED_S, all_known, is_known, run_lengths
from ...eeg.limits import MAX_RATE_HZ, MIN_RATE_HZ
from .remover import MainsRemover

_DELAY_S = 1 / 32
_WHOLE_BLOCK_S = 1 / 8


class DelayedRemover:
    """Takes any chunks, and holds back up to 1/32 s of samples. Of a long gap, all but the start stays missing."""

    def __init__(self, channels: int, rate_hz: float) -> None:
        self._size = max(1, int(_DELAY_S * rate_hz))
        self._remover = MainsRemover(channels, rate_hz, self._size)
        self._longest_filled = FILLED_S * rate_hz
        self._gap_so_far = np.zeros(channels, dtype=np.int64)
        self._pending = np.empty((channels, 0))

    def push(self, samples: Array) -> Array:
        waiting = np.hstack([self._pending, samples])
        whole = waiting.shape[1] // self._size * self._size
        self._pending = waiting[:, whole:].copy()
        if not whole:
            return waiting[:, :0]
        cleaned = np.hstack(
            [self._remover.push(waiting[:, at : at + self._size]) for at in range(0, whole, self._size)]
        )
        if self._gap_so_far.any() or not all_known(waiting):
            gaps = run_lengths(~is_known(waiting[:, :whole]), self._gap_so_far)
            self._gap_so_far = gaps[:, -1]
            cleaned[gaps > self._longest_filled] = np.nan
        return cleaned


def without_mains(samples: Array, rate_hz: float) -> Array:
    """A whole (channels, samples) signal without its hum. Short gaps are filled, and long ones stay missing."""
    if not MIN_RATE_HZ / 2 <= rate_hz <= 2 * MAX_RATE_HZ:  # nothing decodes that, and the model would be huge
        return samples
    size = max(1, int(_WHOLE_BLOCK_S * rate_hz))
    remover, cleaned = MainsRemover(len(samples), rate_hz, size), np.empty(samples.shape)
    for at in range(0, samples.shape[1], size):
        cleaned[:, at : at + size] = remover.push(samples[:, at : at + size])
    for row, missing in zip(cleaned, ~is_known(samples), strict=True):
        if missing.any():
            lengths = run_lengths(missing[None])[0] + run_lengths(missing[None, ::-1])[0, ::-1] - 1
            row[lengths > FILLED_S * rate_hz] = np.nan
    return cleaned
