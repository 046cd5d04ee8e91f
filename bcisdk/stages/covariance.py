"""Each band's covariance matrix, and features of it that a linear classifier can use."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .._utils.arrays import Array
from .base import MAX_STATE, Stage, Step, Stream
from .checks import check_array, check_whole, check_work

POWER_FLOOR = 0.01  # of a whitened signal's power of 1


@dataclass(frozen=True, eq=False)
class BandCovariances(Stage, kind="band-covariances"):
    """At every `hop`-th sample, the covariance of the latest `hops * hop` in each band of a filter bank.

    `whitening` is (bands, size, channels) and is applied first. A column holds (bands, size, size), flattened.
    `at_rest` has that shape too: the mean while the calibrating player was idle, which re-centring restores.
    """

    whitening: Array
    at_rest: Array
    hop: int
    hops: int

    def output(self, stream: Stream) -> Stream:
        check_array(self, "whitening", None, None, None)
        bands, size, channels = self.whitening.shape
        check_array(self, "at_rest", bands, size, size)
        check_whole(self, "hop", 1, MAX_STATE)
        check_whole(self, "hops", 1, 64)
        self.check(bands * channels == stream.width, "does not match its input")
        self.check_state(bands * size * (size * self.hops + self.hop))
        check_work(self, stream, bands * size * (channels + size + size * self.hops / self.hop))
        return Stream(bands * size * size, stream.rate_hz / self.hop)

    def start(self, stream: Stream) -> Step:
        bands, size, channels = self.whitening.shape
        pending = np.empty((bands, size, 0))
        recent = np.zeros((self.hops, bands * size * size))
        seen, ones = 0, np.ones(self.hops)

        def step(block: Array) -> Array:
            nonlocal pending, seen
            white = self.whitening @ block.reshape(bands, channels, -1)
            if pending.size:
                white = np.concatenate([pending, white], axis=2)
            out = np.empty((white.shape[2] // self.hop, recent.shape[1]))
            for index, column in enumerate(out):
                piece = white[:, :, index * self.hop : (index + 1) * self.hop]
                recent[seen % self.hops] = (piece @ piece.swapaxes(1, 2).copy()).ravel()
                seen += 1
                np.matmul(ones / (self.hop * min(seen, self.hops)), recent, out=column)
            pending = white[:, :, len(out) * self.hop :]
            return out.T

        return step


@dataclass(frozen=True, eq=False)
class CovarianceFeatures(Stage, kind="covariance-features"):
    """From `BandCovariances`: the rows of `Resolvent`, then the log power behind (bands, n, size) `filters`."""

    filters: Array

    def output(self, stream: Stream) -> Stream:
        check_array(self, "filters", None, None, None)
        bands, count, size = self.filters.shape
        self.check(bands * size * size == stream.width, "does not match its input")
        check_work(self, stream, bands * size * size * (size + count))
        return Stream(bands * (size * (size + 1) // 2 + count), stream.rate_hz)

    def start(self, stream: Stream) -> Step:
        bands, count, size = self.filters.shape
        flatten, ones = Resolvent(size), np.ones(size)

        def step(block: Array) -> Array:
            covariances = block.T.reshape(-1, bands, size, size)
            power = (self.filters @ covariances * self.filters).reshape(-1, size).dot(ones)
            logs = np.log(np.abs(power) + POWER_FLOOR).reshape(-1, bands * count)
            return np.concatenate([flatten(covariances), logs], axis=1).T

        return step


class Resolvent:
    """The upper triangles of -4 (C + I)^-1, from (n, bands, size, size) whitened covariances to (n, features).

    Around C = I it has the slope and the curvature of the matrix logarithm, which gives the Riemannian tangent space.
    It needs no eigenvectors, and it is bounded, so that no artifact can make a feature large.
    """

    def __init__(self, size: int) -> None:
        from scipy.linalg.lapack import dtrtri

        rows, columns = np.triu_indices(size)
        self._upper = rows * size + columns
        self._scale = np.where(rows == columns, -4.0, -4.0 * math.sqrt(2))
        self._identity, self._invert_triangle = np.eye(size), dtrtri

    def __call__(self, covariances: NDArray[np.floating]) -> Array:
        count, bands, size, _ = covariances.shape
        shifted = covariances.reshape(-1, size, size) + self._identity
        try:  # through the Cholesky factor, at under half the cost of numpy's inverse
            roots = np.linalg.cholesky(shifted)
            for root in roots:
                self._invert_triangle(root.T, 0, 0, 1)  # in place
            inverses = roots.swapaxes(1, 2).copy() @ roots
        except np.linalg.LinAlgError:  # so large a signal that the identity is lost in rounding
            inverses = np.linalg.pinv(np.nan_to_num(shifted), hermitian=True)
        upper = inverses.reshape(count, bands, size * size).take(self._upper, axis=2) * self._scale
        return np.asarray(upper.reshape(count, bands * len(self._upper)))
