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


def fit_lda(idle: Array, control: Array) -> Linear:
    """Fisher's discriminant, scaled as the log odds of `control`."""
    centred = _centred([idle, control])
    within = centred @ centred.T / centred.shape[1]
    within += np.eye(len(within)) * (_RIDGE * np.trace(within) / len(within) or 1)
    low, high = idle.mean(axis=1), control.mean(axis=1)
    weights = np.linalg.solve(within, high - low)
    return Linear(weights[None], np.array([-weights @ (low + high) / 2]))


def fit_pairwise_lda(classes: Sequence[Array]) -> Chain:
    """A discriminant for each pair of classes, and their vote."""
    pairs = [fit_lda(second, first) for first, second in combinations(classes, 2)]
    weights, bias = np.concatenate([pair.weights for pair in pairs]), np.concatenate([pair.bias for pair in pairs])
    return Chain((Linear(weights, bias), PairwiseVote()))


def fit_klt(classes: Sequence[Array], dimensions: int) -> Linear:
    """The Karhunen-Loève transform: the projection on the directions of greatest variance."""
    mean = np.mean([examples.mean(axis=1) for examples in classes], axis=0)
    centred = [examples - mean[:, None] for examples in classes]
    covariance = np.mean([examples @ examples.T / examples.shape[1] for examples in centred], axis=0)
    directions = np.linalg.eigh(covariance)[1][:, ::-1][:, :dimensions].T.copy()
    return Linear(directions, -directions @ mean)


def fit_rest_scale(idle_scores: Array) -> Linear:
    """Rescales a score so that rest's median is 0 and its 97th percentile is 1.

    The threshold is found on the folds' models and used on the final one, so all their scores need the same scale.
    """
    middle, high = np.quantile(idle_scores, [0.5, 0.97]).tolist()
    unit = high - middle if high - middle > 1e-9 else 1.0
    return Linear(np.array([[1 / unit]]), np.array([-middle / unit]))


def fit_intent(idle_scores: Array, control_scores: Array) -> Intent:
    """The logistic curve from a score to the probability of control. It never falls, even for a useless score."""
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
    """Stepwise discriminant analysis by Wilks' lambda: at least one feature and at most `most`.

    The best feature enters while its partial F exceeds 3.84, and the worst leaves when its own falls below 2.71.
    `overlap` examples count as one, for windows that share most of their samples.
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
