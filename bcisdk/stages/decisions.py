"""From classifiers' outputs to the rows that a design must end with: a score, then each command's probability."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from .._utils.arrays import Array, Indices
from .base import Stage, Step, Stream
from .checks import check_number, check_work
from .pointwise import Sigmoid, Softmax

_SUREST = 1e-7  # how near a pair's probability may come to 0 or 1, as in LIBSVM


class _Pairwise(Stage):
    """Takes the log odds of each pair of classes, (0, 1), (0, 2) ... (1, 2) ..., positive for the first of the pair."""

    def output(self, stream: Stream) -> Stream:
        classes = _classes(stream.width)
        self.check(math.comb(classes, 2) == stream.width, f"needs a row for each pair of classes, not {stream.width}")
        check_work(self, stream, 10 * classes**3)
        return Stream(classes, stream.rate_hz)


@dataclass(frozen=True)
class PairwiseVote(_Pairwise, kind="pairwise-vote"):
    """From the log odds of each pair of classes to each class's share, by its worst contest.

    A class that wins all its pairs has the largest share. For up to three classes that is the majority vote, and a
    three-way tie goes to the narrowest defeat.
    """

    def start(self, stream: Stream) -> Step:
        return lambda block: Softmax.apply(_contests(block, np.inf).min(axis=1) / 2)


@dataclass(frozen=True)
class PairwiseCoupling(_Pairwise, kind="pairwise-coupling"):
    """From the log odds of each pair of classes to class probabilities, as in LIBSVM (Wu, Lin and Weng 2004)."""

    def start(self, stream: Stream) -> Step:
        classes = _classes(stream.width)
        diagonal = np.arange(classes)

        def step(block: Array) -> Array:
            wins = np.clip(Sigmoid.apply(_contests(block, 0)), _SUREST, 1 - _SUREST).transpose(2, 0, 1)
            wins[:, diagonal, diagonal] = 0
            # Least squares under "they sum to 1", whose multiplier is the last unknown.
            system = np.ones((len(wins), classes + 1, classes + 1))
            system[:, :-1, :-1] = -wins * wins.transpose(0, 2, 1)
            system[:, diagonal, diagonal] = (wins * wins).sum(axis=1)
            system[:, -1, -1] = 0
            return np.clip(np.linalg.inv(system)[:, :-1, -1].T, 0, 1)

        return step


@dataclass(frozen=True)
class Intent(Stage, kind="intent"):
    """From a score, then each command's share, to that score, then each command's probability.

    A single command needs no row for its share.

    Parameters
    ----------
    slope, offset : float, default 1 and 0
        `slope * score + offset` is the log odds of intentional control.
    """

    slope: float = 1.0
    offset: float = 0.0

    def output(self, stream: Stream) -> Stream:
        check_number(self, "slope")
        check_number(self, "offset")
        return Stream(max(2, stream.width), stream.rate_hz)

    def start(self, stream: Stream) -> Step:
        def step(block: Array) -> Array:
            intent = Sigmoid.apply(self.slope * block[:1] + self.offset)
            return np.concatenate([block[:1], intent * block[1:] if len(block) > 1 else intent])

        return step


@dataclass(frozen=True)
class Strongest(Stage, kind="strongest"):
    """From each command's probability to a score, which is the log odds of the likeliest, then those probabilities.

    Parameters
    ----------
    against_rest : bool, default False
        Take the odds against rest alone, whose probability is what the commands leave of 1. Doubt between two commands
        then hardly lowers the score.
    """

    against_rest: bool = False

    def output(self, stream: Stream) -> Stream:
        return Stream(stream.width + 1, stream.rate_hz)

    def start(self, stream: Stream) -> Step:
        def step(block: Array) -> Array:
            likeliest = np.clip(block.max(axis=0, keepdims=True), _SUREST, 1 - _SUREST)
            against = np.maximum(1 - block.sum(axis=0), _SUREST) if self.against_rest else 1 - likeliest
            return np.concatenate([np.log(likeliest / against), block])

        return step


@dataclass(frozen=True)
class Veto(Stage, kind="veto"):
    """Watches the last row of its input, and blocks the other rows while that one is too large. The last is dropped.

    Parameters
    ----------
    limit : float
        The largest value of the last row that blocks nothing.
    floor : float
        The score while blocked. Every probability is then 0.
    """

    limit: float
    floor: float

    def output(self, stream: Stream) -> Stream:
        check_number(self, "limit")
        check_number(self, "floor")
        self.check(stream.width >= 3, "needs a score, a probability and the row that it watches")
        return Stream(stream.width - 1, stream.rate_hz)

    def start(self, stream: Stream) -> Step:
        idle = np.zeros((stream.width - 1, 1))
        idle[0] = self.floor
        return lambda block: np.where(block[-1] > self.limit, idle, block[:-1])


def _classes(pairs: int) -> int:
    return (1 + math.isqrt(1 + 8 * pairs)) // 2


@cache
def _pairs(classes: int) -> tuple[Indices, Indices]:
    first, second = np.triu_indices(classes, 1)
    return first, second


def _contests(block: Array, against_itself: float) -> Array:
    """(class, opponent, columns) of log odds."""
    classes = _classes(len(block))
    first, second = _pairs(classes)
    table = np.full((classes, classes, block.shape[1]), float(against_itself))
    table[first, second], table[second, first] = block, -block
    return table
