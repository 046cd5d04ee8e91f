"""Linear fits. Examples are (features, examples), one array for each class; classes weigh equally."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from .._utils.arrays import Array, Mask
from ..stages.base import Chain
from ..stages.classifiers import Linear
from ..stages.decisions import Intent, PairwiseVote

_RIDGE = 1e-9  # of the mean variance: only keeps duplicate or flat features from breaking the solve
_TOLERANCE = 1e-3  # a feature with less of its variance unexplained by those chosen is redundant
_F_TO_ENTER, _F_TO_REMOVE = 3.84, 2.71


def fit_lda(idle: Array, control: Array, shrinkage: float = 0.0) -> Linear:
    """Fit Fisher's linear discriminant.

    Parameters
    ----------
    idle, control : ndarray of shape (features, examples)
        The two classes, which weigh equally.
    shrinkage : float, default 0
        From 0 to 1: how far the features' correlations are shrunk towards zero. It helps when examples are few.

    Returns
    -------
    Linear
        One row: the log odds of `control`.
    """
    centred = _centred([idle, control])
    within = centred @ centred.T / centred.shape[1]
    within += shrinkage * (np.diag(np.diag(within)) - within)
    within += np.eye(len(within)) * (_RIDGE * np.trace(within) / len(within) or 1)
    low, high = idle.mean(axis=1), control.mean(axis=1)
    weights = np.linalg.solve(within, high - low)
    return Linear(weights[None], np.array([-weights @ (low + high) / 2]))


def fit_pairwise_lda(classes: Sequence[Array], shrinkage: float = 0.0) -> Chain:
    """Fit a discriminant for each pair of classes, and let them vote.

    Parameters
    ----------
    classes : sequence of ndarray of shape (features, examples)
        Two or more classes.
    shrinkage : float, default 0
        As for `fit_lda`.

    Returns
    -------
    Chain
        From the features to each class's share. The shares add up to 1.
    """
    pairs = [fit_lda(second, first, shrinkage) for first, second in combinations(classes, 2)]
    weights, bias = np.concatenate([pair.weights for pair in pairs]), np.concatenate([pair.bias for pair in pairs])
    return Chain((Linear(weights, bias), PairwiseVote()))


def fit_klt(classes: Sequence[Array], dimensions: int) -> Linear:
    """Fit the Karhunen-Loève transform, which is principal component analysis.

    Parameters
    ----------
    classes : sequence of ndarray of shape (features, examples)
        They weigh equally.
    dimensions : int
        How many directions of greatest variance to keep.

    Returns
    -------
    Linear
        The centred projection on those directions.
    """
    mean = np.mean([examples.mean(axis=1) for examples in classes], axis=0)
    centred = [examples - mean[:, None] for examples in classes]
    covariance = np.mean([examples @ examples.T / examples.shape[1] for examples in centred], axis=0)
    directions = np.linalg.eigh(covariance)[1][:, ::-1][:, :dimensions].T.copy()
    return Linear(directions, -directions @ mean)


def fit_rest_scale(idle_scores: Array) -> Linear:
    """Rescales a score so that rest's median is 0 and its 97th percentile is 1.

    The threshold is found on the folds' models and used on the final one, so all their scores need the same scale.

    Parameters
    ----------
    idle_scores : ndarray of shape (examples,)
        The score at rest.

    Returns
    -------
    Linear
    """
    middle, high = np.quantile(idle_scores, [0.5, 0.97]).tolist()
    unit = high - middle if high - middle > 1e-9 else 1.0
    return Linear(np.array([[1 / unit]]), np.array([-middle / unit]))


def fit_spread_scale(idle_scores: Array, control_scores: Array) -> Linear:
    """Rescales a score to a mean of 0 and a standard deviation of 1 over both classes, which weigh equally.

    For a classifier that chooses its features, this keeps the folds' scales alike better than `fit_rest_scale`: the
    less data it has, the narrower it makes the rest that it was fitted to, but the further apart it puts the classes.
    """
    middle = (idle_scores.mean() + control_scores.mean()) / 2
    unit = float(np.sqrt(np.mean([((scores - middle) ** 2).mean() for scores in (idle_scores, control_scores)]))) or 1.0
    return Linear(np.array([[1 / unit]]), np.array([-middle / unit]))


def fit_distance_scale(idle_scores: Array, control_scores: Array) -> Linear:
    """Rescales a score so that the classes' means lie at -1 and 1.

    It goes further than `fit_spread_scale`, for a classifier that chooses among hundreds of features.
    """
    low, high = float(idle_scores.mean()), float(control_scores.mean())
    unit = max(high - low, float(idle_scores.std())) / 2 or 1.0
    return Linear(np.array([[1 / unit]]), np.array([-(low + high) / 2 / unit]))


def separation(classes: Sequence[Array]) -> float:
    """The spread between the classes' means against that within them (the Hotelling-Lawley trace)."""
    means = np.array([examples.mean(axis=1) for examples in classes]).T
    within = np.mean([np.atleast_2d(np.cov(examples, bias=True)) for examples in classes], axis=0)
    return float(np.trace(np.linalg.pinv(within, hermitian=True) @ np.atleast_2d(np.cov(means))))


def fit_intent(idle_scores: Array, control_scores: Array) -> Intent:
    """Fit the logistic curve from a score to the probability of control. It never falls, even for a useless score.

    Parameters
    ----------
    idle_scores, control_scores : ndarray of shape (examples,)
        The score at rest and during commands. The two weigh equally.

    Returns
    -------
    Intent
    """
    scores = np.concatenate([idle_scores, control_scores])
    slope, offset = fit_logistic(scores, np.arange(len(scores)) >= len(idle_scores), balanced=True)
    return Intent(slope, offset) if slope > 0 else Intent(0.0, 0.0)


def fit_logistic(scores: Array, positive: Mask, *, balanced: bool) -> tuple[float, float]:
    """Platt scaling: the slope and offset that turn scores into the log odds of `positive`."""
    from sklearn.linear_model import LogisticRegression

    mean, spread = float(scores.mean()), float(scores.std()) or 1.0
    fitted = LogisticRegression(C=10, class_weight="balanced" if balanced else None)
    fitted.fit((scores[:, None] - mean) / spread, positive)
    slope = float(fitted.coef_[0, 0]) / spread
    return slope, float(fitted.intercept_[0]) - slope * mean


def select_stepwise(classes: Sequence[Array], most: int, overlap: float = 1.0) -> tuple[int, ...]:
    """Choose features by stepwise discriminant analysis with Wilks' lambda.

    The best feature enters while its partial F exceeds 3.84, and the worst leaves when its own falls below 2.71.

    Parameters
    ----------
    classes : sequence of ndarray of shape (features, examples)
        Two or more classes.
    most : int
        The most features to keep.
    overlap : float, default 1
        How many examples count as one, for windows that share most of their samples.

    Returns
    -------
    tuple of int
        At least one row, in the order chosen, as `Pick` takes them.
    """
    within, total = _centred(classes), _centred([np.concatenate(classes, axis=1)])
    examples, groups = within.shape[1], len(classes)
    variation = (within * within).sum(axis=1)
    chosen: list[int] = []

    def partial_f(candidates: list[int] | slice, given: list[int]) -> Array:
        inside, overall = (_unexplained(rows[candidates], rows[given]) for rows in (within, total))
        useful = inside > _TOLERANCE * variation[candidates]
        ratio = np.divide(overall, inside, out=np.ones_like(inside), where=useful)
        f: Array = (ratio - 1) * (examples - groups - len(given)) / (groups - 1) / overlap
        return f

    for _ in range(3 * most):
        f = partial_f(slice(None), chosen)
        f[chosen] = -np.inf
        if chosen and (len(chosen) == most or f.max() <= _F_TO_ENTER):
            break
        chosen.append(int(f.argmax()))
        staying = [partial_f([one], [other for other in chosen if other != one])[0] for one in chosen]
        if len(chosen) > 1 and min(staying) < _F_TO_REMOVE:
            del chosen[int(np.argmin(staying))]
    return tuple(chosen)


def _centred(classes: Sequence[Array]) -> Array:
    return np.concatenate([examples - examples.mean(axis=1, keepdims=True) for examples in classes], axis=1)


def _unexplained(rows: Array, given: Array) -> Array:
    """Each row's sum of squares after regression on the `given` rows."""
    explained = rows @ np.linalg.qr(given.T)[0]
    left: Array = np.einsum("ij,ij->i", rows, rows) - np.einsum("ij,ij->i", explained, explained)
    return left
