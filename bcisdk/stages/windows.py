"""Stages that summarise the latest columns."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .._utils.arrays import Array, Indices
from .base import MAX_STATE, Stage, Step, Stream
from .checks import check_whole, check_work


class Slider:
    """Cuts a stream into windows of `columns`, one ending at every `hop`-th column.

    Before the stream begins it is taken as zero, or as its first column if `hold_first`.
    """

    def __init__(self, columns: int, hop: int = 1, *, hold_first: bool = False) -> None:
        self._columns, self._hop, self._hold_first = columns, hop, hold_first
        self._past: Array | None = None
        self._seen = 0

    def push(self, block: Array) -> tuple[Array, Indices]:
        """The windows that end in this block, as (rows, windows, columns), and how many real columns each has."""
        if self._past is None:
            self._past = np.repeat(block[:, :1] * float(self._hold_first), self._columns - 1, axis=1)
        joined = np.ascontiguousarray(np.concatenate([self._past, block], axis=1))
        first, size = -(self._seen + 1) % self._hop, joined.itemsize
        ends = np.arange(self._seen + first + 1, self._seen + block.shape[1] + 1, self._hop, dtype=np.int64)
        # Overlapping views, as from numpy's stride tricks, which cost more than a live block's arithmetic.
        shape, strides = (len(block), len(ends), self._columns), (joined.shape[1] * size, self._hop * size, size)
        windows: Array = np.ndarray(shape, joined.dtype, joined, first * size if len(ends) else 0, strides)
        self._past = joined[:, block.shape[1] :]
        self._seen += block.shape[1]
        return windows, np.minimum(ends, self._columns)


def windowed(stage: Stage, stream: Stream, columns: int, hop: int, cost: float = 1) -> Stream:
    """Checks a stage that slides a window, at `cost` operations for each number in it, and gives its output."""
    stage.check_state(stream.width * columns)
    check_work(stage, stream, cost * stream.width * columns / hop)
    return Stream(stream.width, stream.rate_hz / hop)


@dataclass(frozen=True, eq=False)
class _Windowed(Stage):
    columns: int
    hop: int = 1

    def output(self, stream: Stream) -> Stream:
        check_whole(self, "columns", 1, MAX_STATE)
        check_whole(self, "hop", 1, MAX_STATE)
        return windowed(self, stream, self.columns, self.hop)


@dataclass(frozen=True, eq=False)
class MovingAverage(_Windowed, kind="moving-average"):
    """Each row's mean over a sliding window, or over all so far until the window has filled.

    Parameters
    ----------
    columns : int
        The window's length.
    hop : int, default 1
        The mean is given at every `hop`-th column.
    """

    def start(self, stream: Stream) -> Step:
        slider = Slider(self.columns, self.hop)

        def step(block: Array) -> Array:
            # Summed afresh: a running total would keep the rounding error of a huge artifact for ever.
            windows, filled = slider.push(block)
            means: Array = windows.sum(axis=2) / filled
            return means

        return step


@dataclass(frozen=True, eq=False)
class MovingMaximum(_Windowed, kind="moving-maximum"):
    """Each row's maximum over a sliding window.

    Parameters
    ----------
    columns : int
        The window's length.
    hop : int, default 1
        The maximum is given at every `hop`-th column.
    """

    def start(self, stream: Stream) -> Step:
        slider = Slider(self.columns, self.hop, hold_first=True)
        return lambda block: slider.push(block)[0].max(axis=2)


@dataclass(frozen=True, eq=False)
class Delay(Stage, kind="delay"):
    """The input, later. The first column is repeated until the delay has passed.

    Parameters
    ----------
    columns : int
        The delay.
    """

    columns: int

    def output(self, stream: Stream) -> Stream:
        check_whole(self, "columns", 0, MAX_STATE)
        return windowed(self, stream, self.columns + 1, 1)

    def start(self, stream: Stream) -> Step:
        slider = Slider(self.columns + 1, hold_first=True)
        return lambda block: slider.push(block)[0][:, :, 0].copy()


@dataclass(frozen=True, eq=False)
class Debias(Stage, kind="debias"):
    """The input less its moving average (Mohammadi et al. 2012, equation 5).

    Parameters
    ----------
    columns : int
        The average's length.
    """

    columns: int

    def output(self, stream: Stream) -> Stream:
        check_whole(self, "columns", 1, MAX_STATE)
        return windowed(self, stream, self.columns, 1)

    def start(self, stream: Stream) -> Step:
        average = MovingAverage(self.columns).start(stream)
        return lambda block: block - average(block)
