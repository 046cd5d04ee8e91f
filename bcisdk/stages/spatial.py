"""Stages that combine or choose rows."""

from __future__ import annotations

from dataclasses import dataclass

from .._utils.arrays import Array
from .base import Stage, Step, Stream
from .checks import check_array, check_wholes, check_work


@dataclass(frozen=True, eq=False)
class Mix(Stage, kind="mix"):
    """Weighted sums of the rows: a montage or a set of spatial filters.

    Parameters
    ----------
    matrix : ndarray of shape (outputs, inputs)
        Each output's weights.
    """

    matrix: Array

    def output(self, stream: Stream) -> Stream:
        check_array(self, "matrix", None, stream.width)
        check_work(self, stream, self.matrix.size)
        return Stream(len(self.matrix), stream.rate_hz)

    def start(self, stream: Stream) -> Step:
        return lambda block: self.matrix @ block


@dataclass(frozen=True, eq=False)
class Pick(Stage, kind="pick"):
    """Some of the rows.

    Parameters
    ----------
    rows : tuple of int
        Their indices, in the order wanted. A row may be taken more than once.
    """

    rows: tuple[int, ...]

    def output(self, stream: Stream) -> Stream:
        check_wholes(self, "rows", 0, stream.width - 1)
        return Stream(len(self.rows), stream.rate_hz)

    def start(self, stream: Stream) -> Step:
        rows = list(self.rows)
        return lambda block: block[rows]
