"""Makes today's EEG look like the calibration's, by the covariance of each band."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .._utils.arrays import Array
from .base import Stage, Step, Stream
from .checks import check_array, check_number, check_work

STRIDE = 3  # samples: neighbours in a narrow band say the same
PIECE_S = 0.5  # over which loudness is judged
_LOUD = 1.5  # times the median power: a louder piece counts no more than that, so a burst cannot outweigh the rest
_FLOOR = 0.2  # of a whitened signal's power of 1: directions with less hardly count, and are never blown up
_SAMPLING_S = 2.0  # a mean over t seconds lies about this / t from the true one, as `CovarianceChange.distance`
_FIRST_UPDATE_S, _LONGEST_UPDATE_S = 2.0, 16.0  # updates start often and thin out, as each costs an eigendecomposition
_MEMORY_S = 180.0  # far longer than a command, and short enough to follow gel as it dries


@dataclass(frozen=True, eq=False)
class RunningAlignment(Stage, kind="running-alignment"):
    """Whitens each band of a filter bank, and undoes what a newly fitted headset has changed.

    `whitening` is (bands, size, channels), and `at_rest` the (bands, size, size) covariance behind it in calibration.
    The running covariance is carried back onto that, as far as it lies further away than `tolerance`. Smaller changes
    are left alone, since they may be the player's commands.
    """

    whitening: Array
    at_rest: Array
    tolerance: float

    def output(self, stream: Stream) -> Stream:
        check_array(self, "whitening", None, None, None)
        bands, size, channels = self.whitening.shape
        check_array(self, "at_rest", bands, size, size)
        check_number(self, "tolerance", 0)
        self.check(bands * channels == stream.width, "does not match its input")
        self.check_state(stream.width * stream.rate_hz * _LONGEST_UPDATE_S / STRIDE)
        check_work(self, stream, bands * size * (channels + size + 20 * size * size / stream.rate_hz))
        return Stream(bands * size, stream.rate_hz)

    def start(self, stream: Stream) -> Step:
        return _Aligner(self, stream.rate_hz).push


class _Aligner:
    def __init__(self, stage: RunningAlignment, rate_hz: float) -> None:
        self._stage, self._rate_hz = stage, rate_hz
        self._transform = stage.whitening
        self._mean, self._mean_s = np.zeros(stage.at_rest.shape), 0.0
        self._begin_stretch()

    def push(self, block: Array) -> Array:
        bands, size, channels = self._transform.shape
        if block.shape[1] > (left := self._length - self._taken):
            return np.concatenate([self.push(block[:, :left]), self.push(block[:, left:])], axis=1)
        out = (self._transform @ block.reshape(bands, channels, -1)).reshape(bands * size, -1)
        self._stretch.append(block[:, -self._taken % STRIDE :: STRIDE].copy())
        self._taken += block.shape[1]
        if self._taken == self._length:
            self._update()
            self._begin_stretch()
        return out

    def _begin_stretch(self) -> None:
        seconds = min(max(self._mean_s / 2, _FIRST_UPDATE_S), _LONGEST_UPDATE_S)
        self._stretch: list[Array] = []
        self._length, self._taken = max(1, round(seconds * self._rate_hz)), 0

    def _update(self) -> None:
        stage, seconds = self._stage, self._length / self._rate_hz
        bands, _, channels = stage.whitening.shape
        white = stage.whitening @ np.concatenate(self._stretch, axis=1).reshape(bands, channels, -1)
        total, weight = calm_scatter(white, self._rate_hz)
        if not np.isfinite(total).all():
            return
        self._mean_s = min(self._mean_s + seconds, _MEMORY_S)
        self._mean += (total / np.maximum(weight, 1e-30)[:, None, None] - self._mean) * (seconds / self._mean_s)
        change = CovarianceChange(stage.at_rest, self._mean)
        self._transform = change.undoing(change.certainty(stage.tolerance, self._mean_s)) @ stage.whitening


class CovarianceChange:
    """From `before` to `after`, both (bands, size, size) covariances of whitened signals."""

    def __init__(self, before: Array, after: Array) -> None:
        floor = _FLOOR * np.eye(before.shape[1])
        powers = [np.maximum(np.einsum("bii->b", each), 1e-12) for each in (before, after)]
        self._log_gain = float(np.median(np.log(powers[1] / powers[0])))
        try:
            self._root = np.linalg.cholesky(before + floor)
            self._inverse_root = np.linalg.inv(self._root)
            relative = self._inverse_root @ (after / np.exp(self._log_gain) + floor) @ self._inverse_root.swapaxes(1, 2)
            ratios, self._axes = np.linalg.eigh(relative)
        except np.linalg.LinAlgError:  # `before` came from a profile, and is no covariance
            self._root = self._inverse_root = self._axes = np.broadcast_to(np.eye(len(floor)), before.shape)
            ratios = np.ones(before.shape[:2])
        self._log_ratios = np.log(np.maximum(ratios, 1e-12))

    @property
    def distance(self) -> float:
        """The mean square of the log of the change in power, over all directions: a squared Riemannian distance."""
        return float((self._log_ratios**2).mean()) + self._log_gain**2

    def certainty(self, tolerance: float, measured_s: float) -> float:
        """That the headset sits differently: 0 within the tolerance, and 1 far beyond it."""
        explained = tolerance + _SAMPLING_S / max(measured_s, 1e-3)
        return 1 - (explained / max(self.distance, explained)) ** 2

    def undoing(self, share: float) -> Array:
        """The matrices that carry signals back by this share of the way."""
        scales = np.exp(-share / 2 * (self._log_ratios + self._log_gain))
        back = (self._axes * scales[:, None]) @ self._axes.swapaxes(1, 2)
        return np.asarray(self._root @ back @ self._inverse_root)


def calm_scatter(samples: Array, rate_hz: float) -> tuple[Array, Array]:
    """Each band's weighted sum of outer products, and of weights, from every STRIDE-th sample of (bands, size, n)."""
    bands, size, count = samples.shape
    length = max(1, min(count, round(rate_hz * PIECE_S / STRIDE)))
    if not count:
        return np.zeros((bands, size, size)), np.zeros(bands)
    pieces = samples[:, :, : count - count % length].reshape(bands, size, -1, length)
    weights = calm_weights(np.einsum("bcnt,bcnt->nb", pieces, pieces)).T
    weighted = (pieces * np.sqrt(weights)[:, None, :, None]).reshape(bands, size, -1)
    return np.array([band @ band.T for band in weighted]), length * weights.sum(axis=1)


def calm_weights(power: Array) -> Array:
    """Weights for a mean over the rows of (n, bands) `power`, such that a burst cannot outweigh the rest."""
    return np.asarray(1 / np.maximum(power / (_LOUD * np.median(power, axis=0) + 1e-30), 1.0))
