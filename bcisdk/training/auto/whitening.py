"""Fits the spatial whitening of each band, and brings recordings of several days together."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple, TypeVar

import numpy as np

from ..._utils.arrays import Array, Mask
from ...stages.alignment import STRIDE, CovarianceChange, RunningAlignment, calm_scatter
from ...stages.covariance import BandCovariances
from ..runs import IDLE, Run

MAX_SIZE = 24  # of a covariance matrix: calibration cannot learn a larger one
_FLOOR = 0.5  # of the median eigenvalue: directions with almost no power stay small
_SAME_DAY = 0.15  # as `CovarianceChange.distance`. Runs of one sitting mostly lie under this apart, and days 0.3 to 1
_LEAST_S = 2.0  # of signal, to take a covariance from
_LEAST_WEIGHT = 0.25  # of an earlier day's cue against today's, so that a short warm-up cannot outweigh much practice

Whitening = TypeVar("Whitening", RunningAlignment, BandCovariances)


class Aligned(NamedTuple):
    stage: RunningAlignment  # for play
    whitenings: Array  # for each run: under it, its rest looks like the newest day's
    weights: Array  # for each run: the newest day counts about as much as all earlier ones together


def fit_alignment(runs: Sequence[Run], bands: int, commands: Sequence[str]) -> Aligned:
    """`runs` are behind a filter bank, oldest first."""
    labels = [run.labels(commands, settle_s=1.0) for run in runs]
    sums = [
        [_scatter(run, bands, label == each) for each in range(1 + len(commands))]
        for run, label in zip(runs, labels, strict=True)
    ]
    scatters = np.array([[scatter for scatter, _ in run] for run in sums])  # (runs, classes, bands, channels, channels)
    weights = np.array([[weight for _, weight in run] for run in sums])[..., None, None]
    rest_s = [np.count_nonzero(label == IDLE) / run.rate_hz for run, label in zip(runs, labels, strict=True)]

    moves, earlier = _to_newest(scatters[:, IDLE], weights[:, IDLE], rest_s)
    scatters = (moves[:, None] @ scatters @ moves[:, None].swapaxes(-1, -2)).sum(axis=0)
    weights = np.maximum(weights.sum(axis=0), 1.0)
    overall = scatters.sum(axis=0) / weights.sum(axis=0)
    whitening = inverse_root(overall, _FLOOR)
    if whitening.shape[1] > MAX_SIZE:
        whitening = np.linalg.eigh(overall)[1][:, :, -MAX_SIZE:].swapaxes(1, 2) @ whitening
    at_rest, *in_commands = whitening @ (scatters / weights) @ whitening.swapaxes(1, 2)
    commanded = float(np.median([CovarianceChange(at_rest, each).distance for each in in_commands]))
    stage = RunningAlignment(whitening, at_rest, _SAME_DAY + min(commanded, 1.0))
    cued = np.array([np.count_nonzero(label > IDLE) for label in labels])
    weight = np.clip(cued @ (1 - earlier) / max(cued @ earlier, 1.0), _LEAST_WEIGHT, 1.0)
    return Aligned(stage, whitening @ moves, 1 - earlier * (1 - weight))


def _to_newest(scatters: Array, weights: Array, rest_s: Sequence[float]) -> tuple[Array, Array]:
    """For each run, the matrices that align it to the later ones, and the certainty that it is of an earlier day."""
    earlier = np.zeros(len(scatters))
    moves = np.broadcast_to(np.eye(scatters.shape[-1]), scatters.shape).copy()
    later, later_weight, later_s = np.zeros(scatters.shape[1:]), np.zeros(weights.shape[1:]), 0.0
    for index in reversed(range(len(scatters))):
        if min(rest_s[index], later_s) >= _LEAST_S:
            white = inverse_root(later / later_weight, _FLOOR)
            change = CovarianceChange(
                white @ (later / later_weight) @ white, white @ (scatters[index] / weights[index]) @ white
            )
            earlier[index] = change.certainty(_SAME_DAY, min(rest_s[index], later_s))
            moves[index] = np.linalg.solve(white, change.undoing(earlier[index]) @ white)
        later += moves[index] @ scatters[index] @ moves[index].swapaxes(1, 2)
        later_weight += weights[index]
        later_s += rest_s[index]
    return moves, earlier


def realigned(stage: Whitening, rest: Run) -> Whitening:
    """With a whitening under which today's `rest`, behind the filter bank, looks as it did in calibration."""
    scatter, weight = _scatter(rest, len(stage.whitening), rest.labels((), settle_s=1.0) == IDLE)
    today = stage.whitening @ (scatter / np.maximum(weight, 1.0)[:, None, None]) @ stage.whitening.swapaxes(1, 2)
    scale = np.einsum("bii->", today) / np.einsum("bii->", stage.at_rest)
    # A short rest measures the matrix roughly, so a little of the old one stays in.
    today = 0.9 * today + 0.1 * scale * stage.at_rest
    root = np.linalg.inv(inverse_root(stage.at_rest, 0.01))
    return replace(stage, whitening=root @ inverse_root(today, 0.01) @ stage.whitening)


def _scatter(run: Run, bands: int, columns: Mask) -> tuple[Array, Array]:
    samples = run.features.take(np.flatnonzero(columns)[::STRIDE], axis=1)
    return calm_scatter(samples.reshape(bands, len(samples) // bands, samples.shape[1]), run.rate_hz)


def inverse_root(covariances: Array, floor: float) -> Array:
    """The symmetric inverse square roots, after adding `floor` times the median eigenvalue."""
    power, directions = np.linalg.eigh(covariances)
    power = np.maximum(power, 0.0)
    power = power + floor * np.median(power, axis=1, keepdims=True) + 1e-7 * power[:, -1:] + 1e-30
    return np.asarray(directions / np.sqrt(power)[:, None] @ directions.swapaxes(1, 2))
