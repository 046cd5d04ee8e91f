"""The pretend player: how skilled they are, and how their cortex follows what they imagine."""

from __future__ import annotations

from collections import deque
from dataclasses import dataclass, fields
from numbers import Real

import numpy as np

from ..._utils.arrays import Array
from ...errors import InputError
from .signals import Transients, bell

LIMBS = ("left", "right", "feet")  # each has its own patch of cortex; both hands use the first two

_RISE_S, _FALL_S = 0.22, 0.25  # time constants of desynchronisation and recovery
_TRANSIENT_S = 2.5
_REPEAT_S = 1.0  # a command restarted sooner than this brings no new potential or rebound
_MAX_STRENGTH = 10


@dataclass(frozen=True)
class Skill:
    focal: float  # fall in log amplitude of the rhythms over the imagined limb's own area
    spread: float  # the part of that fall which the other motor areas share
    lapses: float  # how much the fall varies from one moment to the next
    transients: float  # size of the rebound and the movement-related potential


SKILLS = {
    "expert": Skill(focal=1.1, spread=0.45, lapses=0.08, transients=1.0),
    "typical": Skill(focal=0.25, spread=0.5, lapses=0.4, transients=0.5),
    "novice": Skill(focal=0.12, spread=0.6, lapses=0.6, transients=0.25),
}


@dataclass(frozen=True)
class Effects:
    """The strength of each part of the simulated EEG: 1 is normal, 0 removes it, and 10 is the most.

    A change to one leaves the others' samples as they were, so the same seed with `eyes=0` is the clean truth.

    Parameters
    ----------
    desynchronisation : float, default 1.0
        The fall of the mu and beta rhythms during imagery.
    rebound : float, default 1.0
        The overshoot of beta after it.
    potentials : float, default 1.0
        The slow wave at its start.
    eyes : float, default 1.0
        Blinks and eye movements.
    muscle : float, default 1.0
        Clenches of the jaw.
    mains : float, default 1.0
        Hum, of 2 µV at 50 Hz.
    drift : float, default 1.0
        The wandering of electrode offsets and of the rhythms' size.

    Raises
    ------
    InputError
        If a strength lies outside 0 to 10.
    """

    desynchronisation: float = 1.0
    rebound: float = 1.0
    potentials: float = 1.0
    eyes: float = 1.0
    muscle: float = 1.0
    mains: float = 1.0
    drift: float = 1.0

    def __post_init__(self) -> None:
        for field in fields(self):
            strength = getattr(self, field.name)
            if not (isinstance(strength, Real) and 0 <= float(strength) <= _MAX_STRENGTH):
                raise InputError(f"Effects.{field.name} is {strength!r}. Give a strength from 0 to {_MAX_STRENGTH}.")


class ImageryResponse:
    """Turns changes of mind into three curves for each limb: engagement, rebound and potential."""

    def __init__(self, rate_hz: float) -> None:
        self._rate_hz = rate_hz
        self._changes: deque[tuple[int, Array]] = deque()
        self._target, self._level = np.zeros(len(LIMBS)), np.zeros(len(LIMBS))
        self._transients = Transients()
        self._last_transient = np.full(2 * len(LIMBS), -np.inf)
        time_s = np.arange(round(_TRANSIENT_S * rate_hz)) / rate_hz
        self._rise, self._fall = np.exp(-time_s / _RISE_S), np.exp(-time_s / _FALL_S)
        self._decay = np.tile(self._fall, (len(LIMBS), 1))
        taper = np.minimum(1, 8 * np.minimum(time_s, _TRANSIENT_S - time_s))
        self._rebound = taper * bell(time_s, 0.85, 0.4)
        # A slow negative ramp, a sharp motor potential, then the positive swing that follows a movement.
        self._potential = taper * (
            0.55 * bell(time_s, 0.68, 0.11) - 0.4 * bell(time_s, 0.3, 0.18) - 0.7 * bell(time_s, 0.42, 0.07)
        )

    @property
    def resting(self) -> bool:
        return not self._target.any()

    def change(self, at: int, limbs: frozenset[str]) -> None:
        if self._changes and self._changes[-1][0] == at:
            self._changes.pop()
        self._changes.append((at, np.array([float(limb in limbs) for limb in LIMBS])))

    def curves(self, start: int, samples: int) -> tuple[Array, Array, Array]:
        """The next block of each curve, as (limbs, samples). Engagement and rebound go from 0 to 1."""
        pieces, at, end = [], start, start + samples
        while self._changes and self._changes[0][0] < end:
            when, target = self._changes.popleft()
            pieces.append(self._follow(when - at))
            self._aim(when, target)
            at = when
        engagement = np.concatenate([*pieces, self._follow(end - at)], axis=1)
        transients = np.zeros((2 * len(LIMBS), samples))
        self._transients.add_to(transients, start)
        return engagement, transients[: len(LIMBS)] * (1 - engagement), transients[len(LIMBS) :]

    def _follow(self, samples: int) -> Array:
        path: Array = self._target[:, None] + (self._level - self._target)[:, None] * self._decay[:, : samples + 1]
        self._level = path[:, -1].round(12)  # a decay into denormal numbers would be slow
        return path[:, :-1]

    def _aim(self, at: int, target: Array) -> None:
        for index in np.flatnonzero(target != self._target):
            level = self._level[index]
            row, shape = (
                (len(LIMBS) + index, self._potential * (1 - level)) if target[index] else (index, self._rebound * level)
            )
            if at - self._last_transient[row] >= _REPEAT_S * self._rate_hz:
                self._last_transient[row] = at
                self._transients.schedule(at, np.outer(np.arange(2 * len(LIMBS)) == row, shape))
        self._target = target
        self._decay = np.where(target[:, None] > 0, self._rise, self._fall)
