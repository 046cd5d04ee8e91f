"""Fitted classifiers, stored as arrays."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .._utils.arrays import Array
from .base import Stage, Step, Stream
from .checks import check_array, check_number, check_work


@dataclass(frozen=True, eq=False)
class Linear(Stage, kind="linear"):
    """`weights @ column + bias`, for each column.

    Parameters
    ----------
    weights : ndarray of shape (outputs, inputs)
        As `coef_` in scikit-learn.
    bias : ndarray of shape (outputs,)
        As `intercept_` in scikit-learn.
    """

    weights: Array
    bias: Array

    def output(self, stream: Stream) -> Stream:
        check_array(self, "weights", None, stream.width)
        check_array(self, "bias", len(self.weights))
        check_work(self, stream, self.weights.size)
        return Stream(len(self.weights), stream.rate_hz)

    def start(self, stream: Stream) -> Step:
        return lambda block: self.weights @ block + self.bias[:, None]


@dataclass(frozen=True, eq=False)
class NearestNeighbour(Stage, kind="nearest-neighbour"):
    """One row, above zero where the nearest codebook vector is one of `control` and not of `idle`.

    The margin is the squared distance to the nearest idle vector less that to the nearest control vector, so it keeps
    growing beyond the codebook.

    Parameters
    ----------
    idle, control : ndarray of shape (vectors, inputs)
        Each class's codebook.
    """

    idle: Array
    control: Array

    def output(self, stream: Stream) -> Stream:
        check_array(self, "idle", None, stream.width)
        check_array(self, "control", None, stream.width)
        check_work(self, stream, self.idle.size + self.control.size)
        return Stream(1, stream.rate_hz)

    def start(self, stream: Stream) -> Step:
        vectors, idle = np.concatenate([self.idle, self.control]), len(self.idle)

        def step(block: Array) -> Array:
            distances = squared_distances(vectors, block)
            margin: Array = distances[:idle].min(axis=0, keepdims=True) - distances[idle:].min(axis=0)
            return margin

        return step


@dataclass(frozen=True, eq=False)
class RbfSvm(Stage, kind="rbf-svm"):
    """One row: the decision value of a support vector machine with a Gaussian kernel.

    Parameters
    ----------
    vectors : ndarray of shape (vectors, inputs)
        The support vectors.
    weights : ndarray of shape (vectors,)
        Their signed dual coefficients.
    bias : float
        Added to the weighted sum of kernels.
    gamma : float
        The kernel is exp(-gamma * squared distance).
    """

    vectors: Array
    weights: Array
    bias: float
    gamma: float

    def output(self, stream: Stream) -> Stream:
        check_array(self, "vectors", None, stream.width)
        check_array(self, "weights", len(self.vectors))
        check_number(self, "bias")
        check_number(self, "gamma", 0)
        check_work(self, stream, 100 * len(self.vectors) + self.vectors.size)
        return Stream(1, stream.rate_hz)

    def start(self, stream: Stream) -> Step:
        weights = self.weights[None]
        return lambda block: weights @ np.exp(-self.gamma * squared_distances(self.vectors, block)) + self.bias


def squared_distances(vectors: Array, block: Array) -> Array:
    """(vectors, columns), from each row of `vectors` to each column of `block`."""
    lengths = (vectors * vectors).sum(axis=1)[:, None] + (block * block).sum(axis=0)
    distances: Array = np.maximum(lengths - 2 * vectors @ block, 0)
    return distances
