"""Evidence from each short piece of EEG on its own, without a window."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .._utils.arrays import Array
from .base import MAX_STATE, Stage, Step, Stream
from .checks import check_array, check_whole, check_work

# Both are shares of a whitened signal's power of 1. A short piece's power is often near zero by chance.
SHAPE_FLOOR, POWER_FLOOR = 0.05, 0.15


@dataclass(frozen=True, eq=False)
class BandEvidence(Stage, kind="band-evidence"):
    """A linear classifier on each `hop` samples of whitened bands.

    It reads two things. A band's *shape* is its covariance divided by its mean power, which is bounded, so that no
    artifact can make it large. `on_shapes` is (bands, rows, size, size). The other is the log power behind the
    (bands, n, size) spatial `filters`, and `on_powers` is (rows, bands * n).
    """

    hop: int
    on_shapes: Array
    filters: Array
    on_powers: Array
    bias: Array

    def output(self, stream: Stream) -> Stream:
        check_whole(self, "hop", 1, MAX_STATE)
        check_array(self, "filters", None, None, None)
        check_array(self, "bias", None)
        (bands, count, size), rows = self.filters.shape, len(self.bias)
        check_array(self, "on_shapes", bands, rows, size, size)
        check_array(self, "on_powers", rows, bands * count)
        self.check(bands * size == stream.width, "does not match its input")
        self.check_state(bands * (size + count) * self.hop)
        check_work(self, stream, bands * size * (size + count + rows * size / self.hop))
        return Stream(rows, stream.rate_hz / self.hop)

    def start(self, stream: Stream) -> Step:
        (bands, count, size), rows, hop = self.filters.shape, len(self.bias), self.hop
        # The last row gives the mean power, in the same product as the others.
        mean_power = np.broadcast_to(np.eye(size) / size, (bands, 1, size, size))
        on_scatter = np.concatenate([self.on_shapes, mean_power], axis=1).reshape(bands, rows + 1, -1) / hop
        mean, pending = np.full(hop, 1 / hop), np.empty((stream.width, 0))

        def judge(samples: Array) -> Array:
            piece = samples.reshape(bands, size, hop)
            sums = (on_scatter @ (piece @ piece.swapaxes(1, 2).copy()).reshape(bands, -1, 1))[:, :, 0]
            filtered = (self.filters @ piece).reshape(bands * count, hop)
            powers = np.log((filtered * filtered).dot(mean) + POWER_FLOOR)
            shapes = (1 / (sums[:, rows] + SHAPE_FLOOR)).dot(sums[:, :rows])
            return np.asarray(shapes + self.on_powers.dot(powers) + self.bias)

        def step(block: Array) -> Array:
            nonlocal pending
            if pending.size:
                block = np.concatenate([pending, block], axis=1)
            elif block.shape[1] == hop:
                return judge(block)[:, None]
            whole = block.shape[1] - block.shape[1] % hop
            pending = block[:, whole:].copy()
            return np.array([judge(block[:, at : at + hop]) for at in range(0, whole, hop)]).reshape(-1, rows).T

        return step
