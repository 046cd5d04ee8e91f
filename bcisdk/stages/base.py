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
    """What flows between stages: blocks of (width, columns), at `rate_hz` columns a second."""

    width: int
    rate_hz: float


class Stage(ABC):
    """A causal streaming block: a frozen dataclass of plain parameters, stored in profiles under its `kind`.

    Fields may be bool, int, float, str, None, arrays, stages, or tuples of these. After t seconds of input a stage
    has put out floor(t * output rate) columns, so column k belongs to time (k + 1) / rate, and windows begin
    part-filled. How the input is cut into blocks changes nothing but rounding.
    """

    kind: ClassVar[str]

    def __init_subclass__(cls, kind: str | None = None) -> None:
        if kind is not None:
            cls.kind = kind
            KINDS[kind] = cls

    @abstractmethod
    def output(self, stream: Stream) -> Stream:
        """What comes out for this input. Profiles are untrusted, so `check` every shape and size here, cheaply."""

    @abstractmethod
    def start(self, stream: Stream) -> Step:
        """A function with fresh state, from one block to the next. It never gets an empty block or changes one."""

    def run(self, block: Array, rate_hz: float) -> Array:
        """A whole signal from fresh state, in pieces that keep memory flat."""
        stream = Stream(len(block), rate_hz)
        pieces = [np.empty((self.output(stream).width, 0))]
        step, size = self.start(stream), max(1, round(10 * rate_hz))
        pieces += [step(block[:, at : at + size]) for at in range(0, block.shape[1], size)]
        return np.concatenate(pieces, axis=1)

    def check(self, holds: object, problem: str) -> None:
        if not holds:
            raise InputError(f"The {getattr(self, 'kind', type(self).__name__)} stage {problem}.")

    def check_state(self, numbers: float) -> None:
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
    """Stages one after another. An empty chain passes its input on."""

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
    """Stages side by side on the same input, with their rows stacked."""

    stages: tuple[Stage, ...]

    def output(self, stream: Stream) -> Stream:
        outputs = [Chain((stage,)).output(stream) for stage in self.stages]
        self.check(len({out.rate_hz for out in outputs}) == 1, "needs branches that put out the same rate")
        return Stream(sum(out.width for out in outputs), outputs[0].rate_hz)

    def start(self, stream: Stream) -> Step:
        steps = [stage.start(stream) for stage in self.stages]
        return lambda block: np.concatenate([step(block) for step in steps])
