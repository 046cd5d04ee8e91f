"""Causal resampling between any two rates."""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from .._utils.arrays import Array
from .base import Chain, Stage, Step, Stream

_LOBES = 8  # on each side, in periods of the lower rate: also the delay
_PHASES = 512
_BATCH = 64  # outputs gathered at once, to bound memory


@dataclass(frozen=True, eq=False)
class Resample(Stage, kind="resample"):
    """Windowed-sinc interpolation: flat to 0.38 of the lower rate, and late by 8 of its periods.

    Parameters
    ----------
    rate_hz : float
        The output's columns a second. If the input has that rate, it passes unchanged and without delay.
    """

    rate_hz: float

    def output(self, stream: Stream) -> Stream:
        self.check(stream.rate_hz / 256 <= self.rate_hz <= stream.rate_hz * 256, "changes the rate over 256-fold")
        self.check_state(2 * self._half(stream) * (stream.width + _PHASES))
        return Stream(stream.width, self.rate_hz)

    def start(self, stream: Stream) -> Step:
        if stream.rate_hz == self.rate_hz:
            return Chain().start(stream)
        stride, outputs = Fraction(stream.rate_hz / self.rate_hz).limit_denominator(100_000).as_integer_ratio()
        table = _kernels(self._half(stream), min(1.0, self.rate_hz / stream.rate_hz))
        taps = table.shape[1]
        history: Array | None = None
        seen = 0

        def step(block: Array) -> Array:
            nonlocal history, seen
            if history is None:
                history = np.repeat(block[:, :1], taps, axis=1)
            joined = np.concatenate([history, block], axis=1)
            windows = np.lib.stride_tricks.sliding_window_view(joined, taps, axis=1)
            total = seen + block.shape[1]
            due = np.arange(seen * outputs // stride, total * outputs // stride, dtype=np.int64) + 1
            newest, phase = np.divmod(due * stride, outputs)
            out = np.empty((len(block), len(due)))
            for at in range(0, len(due), _BATCH):
                part = slice(at, at + _BATCH)
                kernels = table[phase[part] * _PHASES // outputs]
                out[:, part] = (windows[:, newest[part] - seen] * kernels).sum(axis=2)
            history, seen = joined[:, -taps:], total
            return out

        return step

    def _half(self, stream: Stream) -> int:
        return math.ceil(_LOBES * max(1.0, stream.rate_hz / self.rate_hz))


def _kernels(half: int, cutoff: float) -> Array:
    """(phases, taps), oldest sample first. Each sums to 1, so an electrode's offset cannot ripple."""
    offsets = np.arange(1 - half, half + 1) - np.arange(_PHASES)[:, None] / _PHASES
    window = np.i0(6.0 * np.sqrt(np.clip(1 - (offsets / half) ** 2, 0, None)))
    kernels: Array = np.sinc(cutoff * offsets) * window
    return np.asarray(kernels / kernels.sum(axis=1, keepdims=True))
