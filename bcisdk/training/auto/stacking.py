"""Blends the classifiers into evidence, by how well each did on windows that it was not fitted to."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..._utils.arrays import Array
from ...stages.band_evidence import BandEvidence
from ..runs import IDLE, IGNORED
from .ensemble import Ensemble, class_means
from .pieces import Pieces

# The blend of (wide, patterns, templates) that suits most people, and how firmly it is held.
_DETECTING, _DETECTING_RIDGE = (1.0, 0.15, 0.1), 0.3
_CHOOSING, _CHOOSING_RIDGE = (1.0, 1.0, 3.0), 0.5
_LEAST_EFFECT, _USUAL_CONTRAST = 0.3, 0.5  # in standard deviations
_TOWARDS_EQUAL = 0.5  # a few cues measure one command's effect roughly, so it leans on the others'


@dataclass(frozen=True, eq=False)
class Evidence:
    """Its mean over a window is 0 at rest, with a variance of 1. See `ReadsEvidence`."""

    readout: BandEvidence
    means: Array
    left_out: Array  # (n, rows): each piece as judged by a fit without it
    steady: Array  # the same, less drift


def stack(ensemble: Ensemble, pieces: Pieces, hop: int) -> Evidence:
    count, kinds, commands = ensemble.left_out.shape
    windows = pieces.windows(ensemble.left_out.reshape(count, -1)).reshape(count, kinds, commands)
    drift = pieces.drift(windows.reshape(count, -1)).reshape(windows.shape)
    steady = (windows - drift).astype(np.float64)
    known = pieces.labels != IGNORED
    labels = pieces.labels[known]
    means = class_means(steady[known], labels, commands)
    means, residuals = means[1:] - means[0], steady[known] - means[labels]

    common = residuals.mean(axis=2)
    detecting = _blend(common.T @ common / len(common), means.mean(axis=(0, 2)), _DETECTING, _DETECTING_RIDGE)
    effects = means.mean(axis=2) @ detecting
    expected = _lean(effects, np.full(commands, max(effects.mean(), _LEAST_EFFECT))).clip(_LEAST_EFFECT, 50)[:, None]
    mixing = np.tile(detecting[:, None, None] / commands, (1, commands, 1))  # (classifiers, commands, rows)
    if commands > 1:
        centring = np.eye(commands) - 1 / commands
        contrasts, gaps = residuals[labels != IDLE] @ centring, means @ centring
        covariance = np.einsum("nak,nbk->ab", contrasts, contrasts) / max(1, len(contrasts)) / (commands - 1)
        own = np.einsum("kak->a", gaps) / (commands - 1)
        choosing = _blend(covariance, own, _CHOOSING, _CHOOSING_RIDGE)
        contrast = max(float(own @ choosing), 0.0)
        usual = max(contrast, (contrast + _USUAL_CONTRAST) / 2) * centring
        found = np.einsum("jak,a->jk", gaps, choosing)
        if own @ choosing < 0:  # worse than chance is chance
            found = np.tile(found.mean(axis=0), (commands, 1))
        expected = np.hstack([expected, _lean(found, usual).clip(-50, 50)])
        mixing = np.concatenate([mixing, choosing[:, None, None] * centring], axis=2)

    at_rest = class_means(windows[known], labels, commands)[IDLE]
    readout = BandEvidence(
        hop,
        np.tensordot(ensemble.on_shapes, mixing, 2).transpose(0, 3, 1, 2).copy(),
        ensemble.filters,
        np.tensordot(ensemble.on_powers, mixing, 2).T.copy(),
        -np.tensordot(ensemble.midpoints + at_rest, mixing, 2),
    )
    return Evidence(
        readout, expected, *(np.tensordot(ensemble.left_out - level, mixing, 2) for level in (at_rest, drift))
    )


def _lean(measured: Array, usual: Array) -> Array:
    return (measured + _TOWARDS_EQUAL * usual) / (1 + _TOWARDS_EQUAL)


def _blend(covariance: Array, effects: Array, usual: tuple[float, ...], ridge: float) -> Array:
    """The discriminant without negative weights, drawn towards the `usual` one and scaled to unit variance."""
    from scipy.optimize import nnls

    spread = np.sqrt(np.diag(covariance))
    alive = spread > 1e-9
    weights = np.zeros(len(spread))
    if alive.any():
        spread = spread[alive]
        correlation = covariance[np.ix_(alive, alive)] / np.outer(spread, spread) + 1e-6 * np.eye(len(spread))
        effects, prior = effects[alive] / spread, np.array(usual)[alive]
        prior /= np.sqrt(prior @ correlation @ prior)
        prior *= max(prior @ effects, _LEAST_EFFECT)
        root = np.linalg.cholesky(correlation + ridge * np.eye(len(spread)))
        best = nnls(root.T, np.linalg.solve(root, effects + ridge * prior))[0] + 0.02 * prior
        weights[alive] = best / np.sqrt(best @ correlation @ best) / spread
    return weights
