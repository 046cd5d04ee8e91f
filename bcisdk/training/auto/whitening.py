"""Fits the spatial whitening of each band, and moves it to a new day."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..._utils.arrays import Array
from ...stages.covariance import BandCovariances
from ..runs import IDLE, Run

MAX_SIZE = 24  # of a covariance matrix: a second of EEG cannot fill a larger one, and calibration cannot learn it
_HOPS = 8
_STRIDE = 3  # neighbouring samples of a narrow band say the same
_FLOOR = 0.3  # of the median eigenvalue: directions with almost no power stay small
_LOUD = 1.5  # times the usual power: louder stretches count no more than that


def fit_covariances(runs: Sequence[Run], bands: int) -> BandCovariances:
    """From runs behind a filter bank."""
    at_rest, overall = (mean_covariance(runs, bands, idle_only) for idle_only in (True, False))
    whitening = inverse_root(overall, _FLOOR)
    if len(whitening[0]) > MAX_SIZE:
        strongest = np.linalg.eigh(overall)[1][:, :, -MAX_SIZE:].swapaxes(1, 2)
        whitening = strongest @ whitening
    return BandCovariances(whitening, whitening @ at_rest @ whitening.swapaxes(1, 2), int(runs[0].rate_hz / 8), _HOPS)


def realigned(stage: BandCovariances, rest: Run) -> BandCovariances:
    """With a whitening under which today's `rest`, behind the filter bank, looks as it did in calibration."""
    today = (
        stage.whitening @ mean_covariance([rest], len(stage.whitening), idle_only=True) @ stage.whitening.swapaxes(1, 2)
    )
    scale = np.einsum("bii->", today) / np.einsum("bii->", stage.at_rest)
    # A short rest measures the matrix roughly, so a little of the old one stays in.
    today = 0.9 * today + 0.1 * scale * stage.at_rest
    root = np.linalg.inv(inverse_root(stage.at_rest, 0.01))
    return replace(stage, whitening=root @ inverse_root(today, 0.01) @ stage.whitening)


def mean_covariance(runs: Sequence[Run], bands: int, idle_only: bool) -> Array:
    """(bands, channels, channels), from half-second pieces."""
    channels, size = len(runs[0].features) // bands, round(runs[0].rate_hz / 2 / _STRIDE)
    total, weight = np.zeros((bands, channels, channels)), np.zeros(bands)
    for run in runs:
        columns = np.flatnonzero(run.labels((), settle_s=1.0) == IDLE if idle_only else run.usable)[::_STRIDE]
        if count := len(columns) // size:
            pieces = run.features.take(columns[: count * size], axis=1).reshape(bands, channels, count, size)
            weights = calm_weights(np.einsum("bcnt,bcnt->nb", pieces, pieces)).T
            pieces *= np.sqrt(weights)[:, None, :, None]
            total += [band @ band.T for band in pieces.reshape(bands, channels, -1)]
            weight += size * weights.sum(axis=1)
    return total / np.maximum(weight, 1.0)[:, None, None]


def calm_weights(power: Array) -> Array:
    """Weights for a mean over the rows of (n, bands) `power`, such that a burst cannot outweigh the rest."""
    return np.asarray(1 / np.maximum(power / (_LOUD * np.median(power, axis=0) + 1e-30), 1.0))


def inverse_root(covariances: Array, floor: float) -> Array:
    """The symmetric inverse square roots, after adding `floor` times the median eigenvalue."""
    power, directions = np.linalg.eigh(covariances)
    power = np.maximum(power, 0.0)
    power = power + floor * np.median(power, axis=1, keepdims=True) + 1e-7 * power[:, -1:] + 1e-30
    return np.asarray(directions / np.sqrt(power)[:, None] @ directions.swapaxes(1, 2))
