"""The features that find a movement-related potential by its peaks."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .._utils.arrays import Array
from .base import Stage, Step, Stream
from .checks import check_array
from .windows import Slider, windowed

_MAX_DELAY = 4096


@dataclass(frozen=True, eq=False)
class BiScale(Stage, kind="bi-scale"):
    """The compound features of Mason and Birch 2000, equations 4 and 6, one for each row e.

    The feature is (e[n + a] - e[n + b]) * (e[n + c] - e[n + d]) if both differences are positive, and 0 otherwise.
    The one for column n comes out `delays.max()` columns later.

    Parameters
    ----------
    delays : ndarray of shape (rows, 4)
        (a, b, c, d) for each row, in whole columns.
    """

    delays: Array

    def output(self, stream: Stream) -> Stream:
        check_array(self, "delays", stream.width, 4)
        whole = (self.delays == np.round(self.delays)) & (np.abs(self.delays) <= _MAX_DELAY)
        self.check(whole.all(), f"needs whole delays of at most {_MAX_DELAY} columns")
        return windowed(self, stream, int(self.delays.max()) - int(self.delays.min()) + 1, 1)

    def start(self, stream: Stream) -> Step:
        places = self.delays.astype(np.int64) - int(self.delays.min())
        slider, rows = Slider(int(places.max()) + 1, hold_first=True), np.arange(stream.width)

        def step(block: Array) -> Array:
            a, b, c, d = slider.push(block)[0][rows, :, places.T]
            features: Array = np.maximum(a - b, 0) * np.maximum(c - d, 0)
            return features

        return step
