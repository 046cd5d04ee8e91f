"""The linear classifiers that the default design blends, each with one discriminant for every command."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..._utils.arrays import Array, Indices, Mask
from ...stages.alignment import calm_weights
from ..runs import IGNORED
from .pieces import Pieces, Singles
from .whitening import inverse_root

CLASSIFIERS = ("wide", "patterns", "templates")
_STEP = 4  # pieces between training windows: closer ones overlap too much to add anything
# In mean variances of the features: minutes of EEG need heavy shrinkage. The wide one is for as many windows as
# features, and goes with the root of their ratio, as the spread of a sample covariance's eigenvalues does.
_WIDE_RIDGE, _PATTERN_RIDGE = 4.0, 1.5
_SHAPE_SCALE = 0.43  # against log power, so that the ridge treats the two alike


@dataclass(frozen=True, eq=False)
class Ensemble:
    """The weights are as in `BandEvidence`, with (classifiers, commands) as the last axes in place of its rows."""

    on_shapes: Array  # (bands, size, size, classifiers, commands)
    filters: Array
    on_powers: Array  # (bands * filters, classifiers, commands)
    midpoints: Array  # (classifiers, commands): halfway between rest and the commands
    left_out: Array  # (n, classifiers, commands): each piece as judged by a fit without it, less that fit's midpoints


def fit_ensemble(pieces: Pieces, commands: int, template_filters: Array, template_weights: Array) -> Ensemble:
    """A wide discriminant on whole covariances, one on the player's common spatial patterns, and the templates."""
    bands, size = len(pieces.covariances), pieces.size
    rows, columns = np.triu_indices(size)
    axes = np.tile(np.eye(size), (bands, 1, 1))
    scales = np.tile(_SHAPE_SCALE * np.where(rows == columns, 1, np.sqrt(2)), bands).astype(np.float32)
    wide = np.hstack([pieces.shapes() * scales, pieces.log_powers(axes)])
    fixed = pieces.log_powers(template_filters) @ template_weights
    labels, folds, weights = pieces.early_labels[::_STEP], pieces.folds[::_STEP], pieces.weights[::_STEP]
    training, steady = labels != IGNORED, pieces.steady_windows(wide, _STEP)
    scatter = _scatter(steady[training])
    ridge = _WIDE_RIDGE * np.sqrt(wide.shape[1] / max(1, np.count_nonzero(training)))
    calm = calm_weights(pieces.windows(pieces.band_powers.T).astype(np.float64)) * pieces.weights[:, None]

    def fit(fold: int) -> tuple[Array, Array, Array, Array, Array]:
        kept = training & (folds != fold)
        without = scatter - _scatter(steady[training & ~kept])
        wide_weights = _discriminants(without, steady[kept], labels[kept], weights[kept], commands, ridge)
        piece_labels = np.where(pieces.folds == fold, IGNORED, pieces.early_labels)
        patterns = _spatial_patterns(pieces, piece_labels, calm, commands)
        power = pieces.log_powers(patterns)
        level = pieces.steady_windows(power, _STEP)[kept]
        spread = np.sqrt(((level - class_means(level, labels[kept], commands)[labels[kept]]) ** 2).mean(axis=0)) + 1e-3
        level = level / spread
        pattern_weights = _discriminants(_scatter(level), level, labels[kept], weights[kept], commands, _PATTERN_RIDGE)
        pattern_weights /= spread[:, None]
        outputs = np.stack([wide @ wide_weights.astype(np.float32), power @ pattern_weights, fixed], axis=1)
        means = class_means(outputs, piece_labels, commands)
        midpoints = (means[0] + means[1:].mean(axis=0)) / 2
        return outputs - midpoints, midpoints, wide_weights, patterns, pattern_weights

    left_out = np.zeros((len(wide), len(CLASSIFIERS), commands))
    for fold in np.unique(pieces.folds):
        held: Mask = pieces.folds == fold
        left_out[held] = fit(fold)[0][held]
    _, midpoints, wide_weights, patterns, pattern_weights = fit(-1)

    on_shapes = np.zeros((bands, size, size, len(CLASSIFIERS), commands))
    on_shapes[:, rows, columns, 0] = (wide_weights[: len(scales)] * scales[:, None]).reshape(bands, -1, commands)
    filters = np.concatenate([axes, patterns, template_filters], axis=1)
    on_powers, at = np.zeros((bands, filters.shape[1], len(CLASSIFIERS), commands)), 0
    for classifier, own in enumerate((wide_weights[len(scales) :], pattern_weights, template_weights)):
        count = len(own) // bands
        on_powers[:, at : at + count, classifier] = own.reshape(bands, count, commands)
        at += count
    return Ensemble(on_shapes, filters, on_powers.reshape(-1, len(CLASSIFIERS), commands), midpoints, left_out)


def class_means(features: NDArray[np.floating], labels: Indices, commands: int, weights: Array | float = 1.0) -> Array:
    """Idle first. A class without examples gets the overall mean."""
    shares = (weights * (labels == np.arange(1 + commands)[:, None]) + 1e-9).astype(features.dtype)
    return np.tensordot(shares / shares.sum(axis=1, keepdims=True), features, 1).astype(np.float64)


def _scatter(features: Singles) -> Singles:
    return features.T @ features


def _discriminants(
    scatter: Singles, features: Singles, labels: Indices, weights: Array, commands: int, ridge: float
) -> Array:
    """Shrinkage LDA of each command against idle, as (features, commands). Its scale hardly depends on the count."""
    from scipy.linalg import cho_factor, cho_solve

    means = class_means(features, labels, commands).astype(np.float32)
    within = scatter - (means.T * np.bincount(labels, minlength=1 + commands).astype(np.float32)) @ means
    penalty = ridge * max(float(np.trace(within)), 1e-3 * float(np.trace(scatter))) / len(within) + 1e-6
    within[np.diag_indices(len(within))] += penalty
    factor = cho_factor(within.T, overwrite_a=True, check_finite=False)
    means = class_means(features, labels, commands, weights).astype(np.float32)
    return np.asarray(penalty * cho_solve(factor, (means[1:] - means[0]).T, check_finite=False), dtype=np.float64)


def _spatial_patterns(pieces: Pieces, labels: Indices, calm: Array, commands: int) -> Array:
    """(bands, n, size): the filters whose power falls most with any command or with each, and one that rises most."""
    shares = (calm.T[:, None] * (labels == np.arange(1 + commands)[:, None]) + 1e-9).astype(np.float32)
    triangles = (shares / shares.sum(axis=2, keepdims=True) @ pieces.covariances).swapaxes(0, 1)
    means = np.zeros((*triangles.shape[:2], pieces.size, pieces.size))
    rows, columns = np.triu_indices(pieces.size)
    means[..., rows, columns] = means[..., columns, rows] = triangles
    idle, each, any_command = means[0], means[1:], means[1:].mean(axis=0)

    white = inverse_root(any_command, 0.05)

    def falling(difference: Array) -> Array:
        return np.asarray(np.linalg.eigh(white @ difference @ white)[1].swapaxes(1, 2) @ white)

    shared = falling(any_command - idle)
    found = [shared[:, :3], shared[:, -1:]]
    if commands > 1:
        found += [falling(mean - other)[:, :1] for mean in each for other in (idle, any_command)]
    return np.concatenate(found, axis=1)
