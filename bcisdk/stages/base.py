"""What a streaming stage is, and how stages are joined."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from .._utils.arrays import Array
from ..errors import InputError

Step = Callable[[Array], Array]

MAX_WIDTH = 20_000
MAX_STATE = 4_000_000  # numbers that one stage may keep between blocks
MAX_TOTAL_STATE = 16_000_000

KINDS: dict[str, type[Stage]] = {}
_claims: ContextVar[dict[int, float]] = ContextVar("claims")


@dataclass(frozen=True)
class Stream:
    """What flows between stages: blocks of shape (width, columns).

    Parameters
    ----------
    width : int
        The number of rows, such as electrodes or features.
    rate_hz : float
        Columns a second.
    """

    width: int
    rate_hz: float


class Stage(ABC):
    """A causal streaming block: a frozen dataclass of plain parameters, stored in profiles under its `kind`.

    Fields may be bool, int, float, str, None, arrays, stages, or tuples of these. After t seconds of input a stage
    has put out floor(t * output rate) columns, so column k belongs to time (k + 1) / rate, and windows begin
    part-filled. How the input is cut into blocks changes nothing but rounding.

    Every class that is saved needs a kind of its own, as in `class Clip(Stage, kind="my-clip")`. A stage's fields are
    checked when `output` or `run` is first called, not when it is made.
    """

    kind: ClassVar[str]

    def __init_subclass__(cls, kind: str | None = None) -> None:
        if kind is not None:
            cls.kind = kind
            KINDS[kind] = cls

    @abstractmethod
    def output(self, stream: Stream) -> Stream:
        """Say what comes out for this input. Profiles are untrusted, so `check` every shape and size here, cheaply.

        Parameters
        ----------
        stream : Stream
            The input's width and rate.

        Returns
        -------
        Stream
            The output's width and rate.

        Raises
        ------
        InputError
            If a field is invalid, does not fit the input, or would need too much memory or work.
        """

    @abstractmethod
    def start(self, stream: Stream) -> Step:
        """Begin a stream with fresh state.

        Parameters
        ----------
        stream : Stream
            The input's width and rate, which `output` has accepted.

        Returns
        -------
        callable
            From each block of shape (rows, columns) to its output. It is never given an empty block, and must not
            change the block that it is given.
        """

    def run(self, block: Array, rate_hz: float) -> Array:
        """Pass a whole signal through from fresh state, in pieces that keep memory flat.

        Parameters
        ----------
        block : ndarray of shape (rows, columns)
            The signal.
        rate_hz : float
            Its columns a second.

        Returns
        -------
        ndarray of shape (output rows, output columns)

        Raises
        ------
        InputError
            If the stage does not fit this input.
        """
        stream = Stream(len(block), rate_hz)
        pieces = [np.empty((self.output(stream).width, 0))]
        step, size = self.start(stream), max(1, round(10 * rate_hz))
        pieces += [step(block[:, at : at + size]) for at in range(0, block.shape[1], size)]
        return np.concatenate(pieces, axis=1)

    def check(self, holds: object, problem: str) -> None:
        """Refuse a bad field, from within `output`.

        Parameters
        ----------
        holds : bool
            What must be true.
        problem : str
            The end of a sentence that begins with the stage's kind, such as "needs a positive limit".

        Raises
        ------
        InputError
            Unless `holds`.
        """
        if not holds:
            raise InputError(f"The {getattr(self, 'kind', type(self).__name__)} stage {problem}.")

    def check_state(self, numbers: float) -> None:
        """Declare the stage's memory, from within `output`.

        Parameters
        ----------
        numbers : float
            How many numbers it keeps between blocks.

        Raises
        ------
        InputError
            If that is too many for one stage, or for the whole pipeline.
        """
        self.check(0 <= numbers <= MAX_STATE, f"would keep {numbers:.0f} numbers; the limit is {MAX_STATE}")
        claims = _claims.get({})
        claims[id(self)] = max(numbers, claims.get(id(self), 0))
        self.check(sum(claims.values()) <= MAX_TOTAL_STATE, f"brings the pipeline past {MAX_TOTAL_STATE} numbers")


def checked_output(stage: Stage, stream: Stream) -> Stream:
    """`stage.output`, with the memory of all the stages inside it added up."""
    token = _claims.set({})
    try:
        return Chain((stage,)).output(stream)
    finally:
        _claims.reset(token)


@dataclass(frozen=True, eq=False)
class Chain(Stage, kind="chain"):
    """Stages one after another.

    Parameters
    ----------
    stages : tuple of Stage, default ()
        In the order that the signal passes them. An empty chain passes its input on.
    """

    stages: tuple[Stage, ...] = ()

    def output(self, stream: Stream) -> Stream:
        for stage in self.stages:
            stream = stage.output(stream)
            stage.check(0 < stream.width <= MAX_WIDTH, f"puts out {stream.width} rows; use 1 to {MAX_WIDTH}")
            stage.check(0 < stream.rate_hz <= 4096, f"puts out {stream.rate_hz:g} columns a second")
        return stream

    def start(self, stream: Stream) -> Step:
        steps = []
        for stage in self.stages:
            steps.append(stage.start(stream))
            stream = stage.output(stream)
        nothing = np.empty((stream.width, 0))

        def step(block: Array) -> Array:
            for inner in steps:
                block = inner(block)
                if not block.shape[1]:
                    return nothing
            return block

        return step


@dataclass(frozen=True, eq=False)
class Branches(Stage, kind="branches"):
    """Stages side by side on the same input, with their rows stacked.

    Parameters
    ----------
    stages : tuple of Stage
        They must all put out the same rate.
    """

    stages: tuple[Stage, ...]

    def output(self, stream: Stream) -> Stream:
        outputs = [Chain((stage,)).output(stream) for stage in self.stages]
        self.check(len({out.rate_hz for out in outputs}) == 1, "needs branches that put out the same rate")
        return Stream(sum(out.width for out in outputs), outputs[0].rate_hz)

    def start(self, stream: Stream) -> Step:
        steps = [stage.start(stream) for stage in self.stages]
        return lambda block: np.concatenate([step(block) for step in steps])
