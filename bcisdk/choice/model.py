"""How one player's evidence answers a cue: what a profile stores for choices."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .._utils.arrays import Array
from ..errors import InputError

BIN_S = 1.0  # evidence is averaged over this long, after which its noise is close to first-order autoregressive
MAX_CUED_COMMANDS = 3  # more are hard to read at a glance, and to tell apart
USUAL_LAG_S = 1.0  # from a cue's edge until the evidence is halfway there
USUAL_CORRELATION = 0.4  # between the noise of neighbouring bins
_RISE_S = 0.8  # the evidence moves from rest to a command over this long
_REBOUND_S = 2.5  # the rhythms overshoot for about this long after a movement
_LARGEST = 1e6  # far beyond any fitted value, and small enough that squares stay finite


@dataclass(frozen=True, eq=False)
class ChoiceModel:
    """`projection @ evidence - offset` has zero mean at rest, and independent rows whose bins have unit variance.

    The first row rises with any command, and the others tell the commands apart.
    """

    commands: tuple[int, ...]  # which of the profile's commands may be cued, best first
    projection: Array  # (rows, evidence rows)
    offset: Array  # (rows,)
    responses: Array  # (commands, rows), while each is imagined
    rebound: float = 0.0  # of the first row, after any of them
    lag_s: float = USUAL_LAG_S
    correlation: float = USUAL_CORRELATION

    def __post_init__(self) -> None:
        count, rows = len(self.commands), self.offset.size
        arrays = (self.projection, self.offset, self.responses, np.array(self.rebound))
        if not (
            0 < rows <= count == len(set(self.commands)) <= MAX_CUED_COMMANDS
            and (self.projection.ndim, self.projection.shape[:1]) == (2, self.offset.shape)
            and self.responses.shape == (count, rows)
            and all((np.abs(array) <= _LARGEST).all() for array in arrays)
            and 0 <= self.lag_s <= 5
            and 0 <= self.correlation <= 0.95
        ):
            raise InputError("The profile's model of choices is inconsistent.")

    @property
    def strength(self) -> float:
        """How many standard deviations of one independent second the best command lies from rest."""
        return strength_of(self.responses, self.correlation)


def strength_of(responses: Array, correlation: float) -> float:
    return float(np.linalg.norm(responses, axis=1).max() * np.sqrt((1 - correlation) / (1 + correlation)))


def sustained_shape(since_onset_s: Array, duration_s: float, lag_s: float) -> Array:
    """The share of the full response at these times."""
    return _rise(since_onset_s - lag_s) - _rise(since_onset_s - duration_s - lag_s)


def rebound_shape(since_onset_s: Array, duration_s: float, lag_s: float) -> Array:
    """The share of the full rebound at these times."""
    return sustained_shape(since_onset_s - duration_s, _REBOUND_S, lag_s)


def _rise(seconds: Array) -> Array:
    return np.asarray(np.minimum(np.maximum(seconds / _RISE_S + 0.5, 0.0), 1.0))
