"""Stages without parameters or memory."""

from __future__ import annotations

from abc import abstractmethod
from dataclasses import dataclass

import numpy as np

from .._utils.arrays import Array
from .base import Stage, Step, Stream

_SMALLEST = 1e-12  # far below the power of any EEG, in square microvolts


class _Pointwise(Stage):
    def output(self, stream: Stream) -> Stream:
        return stream

    def start(self, stream: Stream) -> Step:
        return self.apply

    @staticmethod
    @abstractmethod
    def apply(block: Array) -> Array:
        """Apply the function.

        Parameters
        ----------
        block : ndarray of shape (rows, columns)
            It is left unchanged.

        Returns
        -------
        ndarray of the same shape
        """


@dataclass(frozen=True)
class Square(_Pointwise, kind="square"):
    """Each number times itself."""

    @staticmethod
    def apply(block: Array) -> Array:
        return block * block


@dataclass(frozen=True)
class Log(_Pointwise, kind="log"):
    """The natural logarithm, with a floor that keeps a flat channel finite."""

    @staticmethod
    def apply(block: Array) -> Array:
        return np.log(np.maximum(block, _SMALLEST))


@dataclass(frozen=True)
class Positive(_Pointwise, kind="positive"):
    """1 above zero and 0 elsewhere: a margin becomes a vote."""

    @staticmethod
    def apply(block: Array) -> Array:
        return (block > 0).astype(np.float64)


@dataclass(frozen=True)
class Sigmoid(_Pointwise, kind="sigmoid"):
    """Log odds become probabilities."""

    @staticmethod
    def apply(block: Array) -> Array:
        return 0.5 + 0.5 * np.tanh(0.5 * block)


@dataclass(frozen=True)
class Softmax(_Pointwise, kind="softmax"):
    """Each column of log odds becomes probabilities that sum to 1."""

    @staticmethod
    def apply(block: Array) -> Array:
        odds = np.exp(block - block.max(axis=0))
        shares: Array = odds / odds.sum(axis=0)
        return shares
