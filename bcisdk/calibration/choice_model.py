"""Fits the model of choices to one player."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._utils.arrays import Array
from ..choice.model import (
    BIN_S,
    USUAL_CORRELATION,
    USUAL_LAG_S,
    ChoiceModel,
    rebound_shape,
    sustained_shape,
)
from ..choice.reduction import KEPT_IN_PLAY, reduced_model
from ..training.runs import Run

_LAGS_S = (0.4, 0.5, 0.6, 0.75, 1.0, 1.25, 1.5, 2.0, 2.5)
_RAW_LAG_S, _RAW_CORRELATION = 0.6, 0.2  # the usual ones of raw evidence, which no window has delayed or smeared
_LAG_SD_S = 0.2  # between people
_KNOT_S = 30.0  # anything slower than this is drift
_PRIOR_BINS = 100  # the usual correlation counts as much as so many measured bins
_OWN_SHARE = 0.5  # whole left-out runs are the truer test, but come from models that saw less data
_REBOUND_SHARE = 0.5  # the rest is shrinkage, since few seconds measure it


class _Regression(NamedTuple):
    effects: Array  # (commands + 1, rows): the last is the rebound
    errors: Array  # (commands + 1,): their standard errors, in deviations of the noise
    rest: Array  # (rows,)
    residuals: Array  # (bins, rows)
    follows: Array  # (bins,): 1 where a bin comes straight after the one before


def fit_choice_model(runs: Sequence[Run], commands: Sequence[str], means: Array | None) -> ChoiceModel:
    """`runs` hold evidence from models that were not fitted to them. `means` are the design's own, if it has any."""
    usual_lag_s, usual_correlation = (
        (USUAL_LAG_S, USUAL_CORRELATION) if means is None else (_RAW_LAG_S, _RAW_CORRELATION)
    )
    fits = {lag_s: _regress(runs, commands, lag_s) for lag_s in _LAGS_S}
    lag_s = min(fits, key=lambda lag_s: _misfit(fits[lag_s]) + ((lag_s - usual_lag_s) / _LAG_SD_S) ** 2)
    effects, errors, rest, residuals, follows = fits[lag_s]
    covariance = residuals.T @ residuals / max(len(residuals), 1) + 1e-12 * np.eye(len(rest))
    first = residuals[:, 0] / np.sqrt(covariance[0, 0])
    products = (first[1:] * first[:-1]) @ follows[1:] + _PRIOR_BINS * usual_correlation
    correlation = float(np.clip(products / (follows.sum() + _PRIOR_BINS), 0.1, 0.9))
    responses = effects[:-1]
    if means is None:  # what does not stand out from its own error is taken for nothing
        error_variance = errors[:-1, None] ** 2 * np.diag(covariance) * (1 + correlation) / (1 - correlation)
        responses = responses * responses**2 / (responses**2 + error_variance)
    else:
        responses, rest = _OWN_SHARE * responses + (1 - _OWN_SHARE) * KEPT_IN_PLAY * means, np.zeros_like(rest)
        covariance = (covariance + np.eye(len(rest))) / 2
    return reduced_model(responses, covariance, rest, _REBOUND_SHARE * effects[-1, 0], lag_s, correlation)


def _misfit(fit: _Regression) -> float:
    """Twice the negative log likelihood, counting every second bin as independent."""
    return float(len(fit.residuals) / 2 * np.log((fit.residuals[:, 0] ** 2).sum() + 1e-12))


def _regress(runs: Sequence[Run], commands: Sequence[str], lag_s: float) -> _Regression:
    """Least squares of the binned evidence on the shape of each command's response, with drift taken out of both."""
    count = len(commands) + 1
    parts = [_binned(run, commands, lag_s) for run in runs]
    steady = np.vstack([part for part, _, _ in parts])
    shapes, evidence = steady[:, :count], steady[:, count:]
    inverse = np.linalg.inv(shapes.T @ shapes + 1e-3 * np.eye(count))
    effects = inverse @ shapes.T @ evidence
    mean = np.vstack([whole for _, whole, _ in parts]).sum(axis=0) / max(len(steady), 1)
    follows = np.concatenate([follows for _, _, follows in parts])
    rest = mean[count:] - mean[:count] @ effects
    return _Regression(effects, np.sqrt(np.diag(inverse)), rest, evidence - shapes @ effects, follows)


def _binned(run: Run, commands: Sequence[str], lag_s: float) -> tuple[Array, Array, Array]:
    """For each usable bin: the shapes and the evidence less their drift, the same as they are, and its adjacency."""
    times = run.times
    shapes, usable = np.zeros((len(commands) + 1, len(times))), run.usable & np.isfinite(run.features).all(axis=0)
    for cue in run.cues:
        sustained = sustained_shape(times - cue.onset, cue.duration, lag_s)
        if cue.command in commands:
            shapes[commands.index(cue.command)] += sustained
            shapes[-1] += rebound_shape(times - cue.onset, cue.duration, lag_s)
        else:
            usable = usable & (sustained == 0)
    size = round(BIN_S * run.rate_hz)
    bins = len(times) // size
    kept = np.flatnonzero(usable[: bins * size].reshape(bins, size).all(axis=1))
    rows = np.vstack([shapes, np.nan_to_num(run.features, posinf=0.0, neginf=0.0)])
    whole = rows[:, : bins * size].reshape(len(rows), bins, size).mean(axis=2).T[kept]
    if not len(kept):
        return whole, whole, np.zeros(0)
    knots, spacing = np.linspace(0, bins, max(1, round(run.seconds / _KNOT_S)) + 1, retstep=True)
    drift = np.maximum(0.0, 1 - np.abs(kept[:, None] - knots) / spacing)
    steady = whole - drift @ np.linalg.lstsq(drift, whole, rcond=None)[0]
    return steady, whole, (np.diff(kept, prepend=-2) == 1).astype(np.float64)
