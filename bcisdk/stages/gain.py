"""Automatic gain control."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .._utils.arrays import Array
from .base import MAX_STATE, Stage, Step, Stream
from .checks import check_array, check_whole
from .windows import windowed


@dataclass(frozen=True, eq=False)
class GainControl(Stage, kind="gain-control"):
    """Turns each row down while it has lately been larger than usual. It never turns one up.

    A detector behind it does not take a larger background, as with closed eyes, for a stream of commands. A row's size
    is the square of the mean root of its magnitude, which a blink or a command moves far less than it moves the RMS.

    Parameters
    ----------
    usual : ndarray of shape (rows,)
        Each row's usual size, in the input's units.
    columns : int
        How many of the latest columns give the present size (all so far, at first).
    """

    usual: Array
    columns: int

    def output(self, stream: Stream) -> Stream:
        check_array(self, "usual", stream.width)
        self.check((self.usual > 0).all(), "needs positive sizes")
        check_whole(self, "columns", 1, MAX_STATE)
        return windowed(self, stream, self.columns, 1)

    def start(self, stream: Stream) -> Step:
        past = np.empty((stream.width, 0))

        def step(block: Array) -> Array:
            nonlocal past
            roots = np.concatenate([past, np.sqrt(np.abs(block))], axis=1)
            totals = np.concatenate([np.zeros((len(block), 1)), roots.cumsum(axis=1)], axis=1)
            ends = np.arange(past.shape[1], roots.shape[1]) + 1
            firsts = np.maximum(ends - self.columns, 0)
            sizes = ((totals[:, ends] - totals[:, firsts]) / (ends - firsts)) ** 2
            past = roots[:, -self.columns :]
            lowered: Array = block / np.maximum(sizes / self.usual[:, None], 1.0)
            return lowered

        return step
