"""Latched control after Xia et al.: the ON switch, the summed pushes, and the OFF switch on low speed."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from ..errors import InputError
from ..events import Vector

_SETTLE_S = 0.75  # the OFF switch waits this long after the ON switch
_SLOW = 0.4  # below this speed, `charge` shows the approach of the OFF switch


@dataclass(frozen=True)
class Steering:
    """How `State.velocity` answers to commands. Speeds are shares of full speed.

    Parameters
    ----------
    push_per_s : float, default 0.5
        The speed that a certain command adds in a second. Xia et al. call it the attenuation.
    drag_per_s : float, default 0.7
        The rate at which speed decays at rest. 0 gives the paper's frictionless motion.
    start_speed : float, default 0.3
        The speed at switching on.
    off_speed : float, default 0.08
        Below this speed, control switches off.
    on_rules : tuple of (float, float), default ((0.8, 1.5), (0.85, 1.0), (0.9, 0.5))
        Pairs of a probability and seconds. Control switches on once a command has kept one of them up.

    Raises
    ------
    InputError
        If a value is out of range.
    """

    push_per_s: float = 0.5
    drag_per_s: float = 0.7
    start_speed: float = 0.3
    off_speed: float = 0.08
    on_rules: tuple[tuple[float, float], ...] = ((0.8, 1.5), (0.85, 1.0), (0.9, 0.5))

    def __post_init__(self) -> None:
        if not (0 < self.push_per_s <= 100 and 0 <= self.drag_per_s <= 100):
            raise InputError(f"{self} needs push_per_s above 0 and drag_per_s of 0 or more, both at most 100.")
        if not 0 < self.off_speed < self.start_speed <= 1:
            raise InputError(f"{self} needs 0 < off_speed < start_speed <= 1.")
        if not self.on_rules or not all(0 <= share <= 1 and 0 < seconds <= 60 for share, seconds in self.on_rules):
            raise InputError(f"{self} needs on_rules of (a probability from 0 to 1, up to 60 seconds).")


class Switch:
    """Each start of momentary control may switch on once, so the false-activation budget covers the switch too."""

    def __init__(self, steering: Steering, directions: Sequence[Vector], rate_hz: float) -> None:
        self._steering = steering
        self._directions = [complex(*vector) for vector in directions]
        self._step_s = 1 / rate_hz
        self._needed = [max(1, round(seconds * rate_hz)) for _, seconds in steering.on_rules]
        self._toggles = len(directions) == 1
        self.reset()

    def reset(self) -> None:
        self.rule: int | None = None  # which rule switched it on, from 1; None while off
        self._velocity = 0j
        self._on_s = 0.0
        self.disarm()

    def disarm(self) -> None:
        self._armed = False
        self._leader = -1
        self._streaks = [0] * len(self._needed)

    def arm(self) -> None:
        self._armed = True

    @property
    def velocity(self) -> Vector:
        return self._velocity.real, self._velocity.imag

    @property
    def charge(self) -> float:
        if self.rule is None or self._toggles:
            return min(1.0, max(streak / needed for streak, needed in zip(self._streaks, self._needed, strict=True)))
        slow = max(_SLOW, 2 * self._steering.off_speed)
        return min(1.0, max(0.0, (slow - abs(self._velocity)) / (slow - self._steering.off_speed)))

    def update(self, probabilities: Sequence[float], intentional: bool, gate_charge: float) -> None:
        """One decision."""
        effort = 1.0 if intentional else gate_charge
        fired = self._watch_rules(probabilities, self._armed if intentional else gate_charge > 0)
        fired = fired if intentional else None
        push = effort * sum(p * direction for p, direction in zip(probabilities, self._directions, strict=True))
        if self.rule is None:
            if fired is not None:
                self.rule = fired
                self._velocity = self._steering.start_speed * push / abs(push) if push else 0j
                self.disarm()
        elif not self._toggles:
            self._steer(push, effort)
        elif fired is not None:
            self.reset()
        else:
            self._accelerate(self._directions[0], drag_per_s=0.0)

    def _watch_rules(self, probabilities: Sequence[float], engaged: bool) -> int | None:
        """The paper's classifier knows no idle class, so its thresholds apply to the leader's share of the commands."""
        best = max(probabilities)
        leader = probabilities.index(best)
        share = best / sum(probabilities) if best > 0 else 0.0
        self._streaks = [
            (streak + 1 if leader == self._leader else 1) if engaged and share >= least else 0
            for streak, (least, _) in zip(self._streaks, self._steering.on_rules, strict=True)
        ]
        self._leader = leader
        met = [rule for rule, needed in enumerate(self._needed, 1) if self._streaks[rule - 1] >= needed]
        return met[-1] if met else None

    def _steer(self, push: complex, effort: float) -> None:
        before = self._velocity
        self._accelerate(push, self._steering.drag_per_s * (1 - effort))
        self._on_s += self._step_s
        if self._on_s >= _SETTLE_S and _slowest(before, self._velocity) < self._steering.off_speed:
            self.reset()

    def _accelerate(self, push: complex, drag_per_s: float) -> None:
        velocity = self._velocity * math.exp(-drag_per_s * self._step_s)
        velocity += self._steering.push_per_s * self._step_s * push
        self._velocity = velocity / max(1.0, abs(velocity) * (1 + 1e-12))


def _slowest(before: complex, after: complex) -> float:
    """The least speed on the way between two velocities: hard braking must not jump over the OFF switch."""
    change = after - before
    along = -(before * change.conjugate()).real / abs(change) ** 2 if abs(change) > 1e-9 else 0.0
    return abs(before + min(1.0, max(0.0, along)) * change)
