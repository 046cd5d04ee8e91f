"""Support vector machines, fitted by LIBSVM and kept as arrays. Examples are (features, examples), in time order."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations, product

import numpy as np

from .._utils.arrays import Array, Indices, Mask
from ..stages.base import Chain
from ..stages.classifiers import Linear, RbfSvm, squared_distances
from ..stages.decisions import PairwiseCoupling
from ..stages.pointwise import Sigmoid
from .discriminants import fit_logistic

_POWERS = range(-8, 2)  # of two, for both the cost and gamma


@dataclass(frozen=True)
class RbfSettings:
    """The cost and kernel width of an SVM, and the Platt scaling of its left-out decision values."""

    cost: float
    gamma: float
    slope: float
    offset: float


def tune_rbf_svm(idle: Array, control: Array, *, full_search: bool = False) -> RbfSettings:
    """Choose an RBF SVM's cost and kernel width by ten-fold cross-validation.

    The best setting has the highest Youden index, which is the true less the false positive rate.

    Parameters
    ----------
    idle, control : ndarray of shape (features, examples)
        The two classes, each in time order.
    full_search : bool, default False
        Try all 100 settings, instead of every third step of the grid and then the neighbours of the best.

    Returns
    -------
    RbfSettings
        For `fit_rbf_svm`.
    """
    points, positive, _ = _standardised(idle, control)
    distances = squared_distances(points.T, points)
    tried: dict[tuple[int, int], Array] = {}

    def merit(cell: tuple[int, int]) -> tuple[float, int, int]:
        if cell not in tried:
            tried[cell] = _left_out(np.exp(-(2.0 ** cell[1]) * distances), positive, 2.0 ** cell[0], 10)
        said = tried[cell] > 0
        return said[positive].mean() - said[~positive].mean(), cell[0], -cell[1]  # ties go to the smoother kernel

    coarse = _POWERS if full_search else _POWERS[::3]
    best = max(product(coarse, coarse), key=merit)
    near = ([power for power in _POWERS if abs(power - centre) <= 1] for centre in best)
    cost, gamma = max(product(next(near), next(near)), key=merit)
    slope, offset = fit_logistic(tried[cost, gamma], positive, balanced=False)
    return RbfSettings(2.0**cost, 2.0**gamma, abs(slope), offset)


def fit_rbf_svm(idle: Array, control: Array, settings: RbfSettings) -> Chain:
    """Fit a support vector machine with a Gaussian kernel, on standardised features.

    Parameters
    ----------
    idle, control : ndarray of shape (features, examples)
        The two classes.
    settings : RbfSettings
        From `tune_rbf_svm`.

    Returns
    -------
    Chain
        From the features to one row: the posterior probability of `control`.
    """
    points, positive, standardise = _standardised(idle, control)
    kernel = np.exp(-settings.gamma * squared_distances(points.T, points))
    support, weights, bias = _solve(kernel, positive, settings.cost)
    machine = RbfSvm(
        points.T[support], settings.slope * weights, settings.slope * bias + settings.offset, settings.gamma
    )
    return Chain((standardise, machine, Sigmoid()))


def fit_linear_svm(classes: Sequence[Array], cost: float = 1.0) -> Chain:
    """Fit a linear SVM with probabilities: a machine for each pair of classes, Platt scaling and pairwise coupling.

    Parameters
    ----------
    classes : sequence of ndarray of shape (features, examples)
        Two or more classes, each in time order. They weigh equally.
    cost : float, default 1
        The SVM's C, on standardised features and divided by their number.

    Returns
    -------
    Chain
        From the features to each class's probability.
    """
    rows, biases = [], []
    for first, second in combinations(classes, 2):
        points, positive, standardise = _standardised(second, first)
        kernel = points.T @ points / len(points)
        slope, offset = fit_logistic(_left_out(kernel, positive, cost, 5), positive, balanced=True)
        support, weights, bias = _solve(kernel, positive, cost)
        normal = abs(slope) * points[:, support] @ weights / len(points)
        rows.append(normal @ standardise.weights)
        biases.append(normal @ standardise.bias + abs(slope) * bias + offset)
    return Chain((Linear(np.array(rows), np.array(biases)), PairwiseCoupling()))


def _standardised(negative: Array, positive: Array) -> tuple[Array, Mask, Linear]:
    points = np.concatenate([negative, positive], axis=1)
    mean, spread = points.mean(axis=1), np.maximum(points.std(axis=1), 1e-6)
    is_positive = np.arange(points.shape[1]) >= negative.shape[1]
    return (points - mean[:, None]) / spread[:, None], is_positive, Linear(np.diag(1 / spread), -mean / spread)


def _left_out(kernel: Array, positive: Mask, cost: float, folds: int) -> Array:
    """Each example's decision value when its fold is left out. Folds are unbroken, since neighbours overlap."""
    fold = np.empty(len(positive), dtype=np.int64)
    for side in (positive, ~positive):
        fold[side] = np.arange(side.sum()) * folds // side.sum()
    values = np.zeros(len(positive))
    for left in np.unique(fold):
        training_set, held = np.flatnonzero(fold != left), np.flatnonzero(fold == left)
        if 0 < positive[training_set].sum() < len(training_set):
            support, weights, bias = _solve(kernel[training_set][:, training_set], positive[training_set], cost)
            values[held] = kernel[held][:, training_set[support]] @ weights + bias
    return values


def _solve(kernel: Array, positive: Mask, cost: float) -> tuple[Indices, Array, float]:
    """The support vectors' indices, their weights and the bias, with both classes weighing equally."""
    from sklearn import config_context
    from sklearn.svm import SVC

    share = float(positive.mean())
    with config_context(assume_finite=True, skip_parameter_validation=True):
        machine = SVC(C=cost, kernel="precomputed", class_weight={0: 0.5 / (1 - share), 1: 0.5 / share})
        machine.fit(kernel, positive.astype(np.int64))
    return machine.support_, machine.dual_coef_[0], float(machine.intercept_[0])
