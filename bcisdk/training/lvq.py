"""Learning vector quantisation: LVQ3 (Kohonen 1990) and its distinction-sensitive form (Pregenzer 1998).

For speed, many codebooks are trained side by side, and each sums the updates of twenty examples at a time.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from .._utils.arrays import Array, Indices, Mask
from ..stages.classifiers import NearestNeighbour

Floats = NDArray[np.float32]

_BATCH = 20
_FIRST_RATE = 0.05  # falls to zero
_WINDOW = 0.3  # how near the border a point must be to move it
_SETTLING = 0.1  # LVQ3's epsilon: the pull when both nearest vectors are right
_LEAST_RELEVANCE = 1e-4


def fit_lvq3(idle: Array, control: Array, vectors: int = 3, *, iterations: int = 2000) -> NearestNeighbour:
    """Fit a nearest-neighbour codebook by LVQ3, keeping the best of eight seeded starts.

    Parameters
    ----------
    idle, control : ndarray of shape (features, examples)
        The two classes, which weigh equally.
    vectors : int, default 3
        Codebook vectors for each class.
    iterations : int, default 2000
        Examples shown in each start.

    Returns
    -------
    NearestNeighbour
    """
    random = np.random.default_rng(0)
    points, is_control = _stack(idle, control)
    unit = float(points.std()) or 1.0
    points /= unit
    pools = [np.tile(np.flatnonzero(is_control == side), (8, 1)) for side in (False, True)]
    books = _Codebooks(_first_vectors(points, pools, vectors, random), learn_relevance=False)
    books.train(points, is_control, _presentations(pools, iterations, random))
    best = books.vectors[books.accuracy(points, pools).argmax()].astype(np.float64) * unit
    return NearestNeighbour(best[:vectors], best[vectors:])


def in_order(codebook: NearestNeighbour, direction: Array) -> NearestNeighbour:
    """The same vectors, with those that lie furthest along `direction` standing for control.

    Where the classes overlap heavily, LVQ leaves their vectors interleaved, and an idle one may end up outermost. The
    clearest commands then get the lowest margin of all. This keeps the direction that the feature was designed for.
    """
    vectors = np.concatenate([codebook.idle, codebook.control])
    vectors = vectors[np.argsort(vectors @ direction, kind="stable")]
    return NearestNeighbour(vectors[: len(codebook.idle)], vectors[len(codebook.idle) :])


def dslvq_relevance(idle: Array, control: Array, *, repeats: int = 100, iterations: int = 10_000) -> Array:
    """Rank features by distinction-sensitive learning vector quantisation.

    Each repeat trains on a random half of the examples, and counts by how far it beats chance on the other half.

    Parameters
    ----------
    idle, control : ndarray of shape (features, examples)
        The two classes, which weigh equally.
    repeats : int, default 100
        How many codebooks are trained. They are seeded, so the result is repeatable.
    iterations : int, default 10000
        Examples shown to each.

    Returns
    -------
    ndarray of shape (features,)
        Each feature's relevance. They add up to 1.
    """
    random = np.random.default_rng(0)
    points, is_control = _stack(idle, control)
    points = (points - points.mean(axis=0)) / np.maximum(points.std(axis=0), 1e-6)
    shuffled = [random.permuted(np.tile(np.flatnonzero(is_control == side), (repeats, 1)), axis=1) for side in (0, 1)]
    training_set = [pool[:, : (pool.shape[1] + 1) // 2] for pool in shuffled]
    # One vector a class: with more, few examples are near the border, and those few decide the relevance.
    books = _Codebooks(_first_vectors(points, training_set, 1, random), learn_relevance=True)
    books.train(points, is_control, _presentations(training_set, iterations, random))
    merit = np.maximum(books.accuracy(points, [pool[:, pool.shape[1] // 2 :] for pool in shuffled]) - 0.5, 1e-3)
    relevance: Array = merit @ books.relevance / merit.sum()
    return relevance


class _Codebooks:
    """`vectors` is (books, vectors, features), with each book's idle vectors before its control vectors."""

    def __init__(self, vectors: Floats, *, learn_relevance: bool) -> None:
        books, count, features = vectors.shape
        self.vectors = vectors
        self.relevance = np.full((books, features), 1 / features, dtype=np.float32)
        self._is_control = np.arange(count) >= count // 2
        self._learn_relevance = learn_relevance

    def train(self, points: Floats, is_control: Mask, order: Indices) -> None:
        """`order` is (steps, books, examples): the points that each book is shown at each step."""
        nearness = ((1 - _WINDOW) / (1 + _WINDOW)) ** 2
        for rate, shown in zip(np.linspace(_FIRST_RATE, 0, len(order), dtype=np.float32), order, strict=True):
            batch = points[shown]
            distances = self._distances(batch)
            two = distances.argsort(axis=2)[..., :2]
            right = self._is_control[two] == is_control[shown][..., None]
            near, far = np.moveaxis(np.take_along_axis(distances, two, 2), 2, 0)
            contested = (right[..., 0] != right[..., 1]) & (near > nearness * far)
            if self._learn_relevance:
                self._weigh(batch, np.where(right[..., :1], two, two[..., ::-1]), contested * (rate / 10))
            settled = right[..., :1] & right[..., 1:]
            pull = np.zeros_like(distances)
            np.put_along_axis(pull, two, rate * ((2 * right - 1) * contested[..., None] + _SETTLING * settled), 2)
            self.vectors += pull.transpose(0, 2, 1) @ batch - pull.sum(axis=1)[..., None] * self.vectors

    def _distances(self, batch: Floats) -> Floats:
        """(books, examples, vectors), squared, with each feature scaled by its relevance."""
        weights = (self.relevance * self.relevance)[..., None]
        vectors = self.vectors.transpose(0, 2, 1)
        scaled = vectors * weights
        distances: Floats = (batch * batch) @ weights - 2 * (batch @ scaled) + (vectors * scaled).sum(axis=1)[:, None]
        return distances

    def _weigh(self, batch: Floats, right_and_wrong: Indices, rates: Floats) -> None:
        """A feature gains where the point is nearer to the right vector than to the wrong one."""
        books = np.arange(len(batch))[:, None]
        lead, behind = (self.vectors[books, right_and_wrong[..., side]] for side in (1, 0))
        for gap in (lead, behind):
            np.abs(np.subtract(gap, batch, out=gap), out=gap)
        lead -= behind
        sizes = np.abs(lead, out=behind) @ np.ones(batch.shape[2], dtype=np.float32)
        gain = ((rates / (sizes + 1e-12)).astype(np.float32)[:, None] @ lead)[:, 0]
        relevance = np.maximum(self.relevance * (1 - rates.sum(axis=1, keepdims=True)) + gain, _LEAST_RELEVANCE)
        self.relevance = (relevance / relevance.sum(axis=1, keepdims=True)).astype(np.float32)

    def accuracy(self, points: Floats, pools: list[Indices]) -> Array:
        """Each book's mean of the two classes' accuracies, on its own row of each pool."""
        said = [self._is_control[self._distances(points[pool]).argmin(axis=2)].mean(axis=1) for pool in pools]
        accuracy: Array = (1 - said[0] + said[1]) / 2
        return accuracy


def _stack(idle: Array, control: Array) -> tuple[Floats, Mask]:
    points = np.ascontiguousarray(np.concatenate([idle, control], axis=1).T, dtype=np.float32)
    return points, np.arange(len(points)) >= idle.shape[1]


def _first_vectors(points: Floats, pools: list[Indices], count: int, random: np.random.Generator) -> Floats:
    """Means of a few random examples each: inside the class, yet different from one another."""
    few = [np.take_along_axis(pool, random.integers(pool.shape[1], size=(len(pool), 4 * count)), 1) for pool in pools]
    means: Floats = points[np.concatenate(few, axis=1).reshape(len(pools[0]), 2 * count, 4)].mean(axis=2)
    return means


def _presentations(pools: list[Indices], iterations: int, random: np.random.Generator) -> Indices:
    """Half of each batch from each class, so that plentiful idle examples do not push the border."""
    books = np.arange(len(pools[0]))[:, None]
    size = (-(-iterations // _BATCH), len(books), _BATCH // 2)
    return np.concatenate([pool[books, random.integers(pool.shape[1], size=size)] for pool in pools], axis=2)
