"""The field of Xia et al., and how the cursor answers. Points are complex: x right, y up, in widths of the field."""

from __future__ import annotations

import cmath
import math
import random
from collections.abc import Sequence

from bcisdk import Steering

from ..shell.roles import slots

TARGETS = 5
HITS_TO_WIN = 4
RING = 0.35
# The paper gives cursor : target : field as 0.00064 : 0.0025 : 1, which we read as areas.
CURSOR_RADIUS = math.sqrt(0.00064 / math.pi)
TARGET_RADIUS = math.sqrt(0.0025 / math.pi)
TOUCH = CURSOR_RADIUS + TARGET_RADIUS
LIMIT_S = 60.0
REST_S = 1.0  # before each target lights
TOO_SOON_S = 0.8  # no thought is read this quickly, so a switch-on up to this long after the lighting is a false one
APPROACH = 3 * TOUCH  # the time to stop runs from here

FIRST_SPEED, FULL_SPEED = 0.02, 0.06  # widths a second, at switch-on and from RAMP_S after it
RAMP_S = 4.0
END_DELAY_S = 1.15  # how late a command usually ends
_STEERED = Steering(push_per_s=0.8, drag_per_s=2.0, start_speed=0.3, off_speed=0.12)
_TOGGLED = Steering(push_per_s=0.2, start_speed=0.4)  # it takes seconds to toggle twice, so short moves start slowly
_SWEEP_DEG_PER_S = {1: 30.0, 2: 18.0, 3: 0.0}
_DEGREES = {1: (90,), 2: (180, 0), 3: (150, 30, 270)}


def target_ring(seed: int) -> list[complex]:
    """The targets, clockwise from one in the lower half."""
    first_rad = random.Random(seed).uniform(-0.9, -0.1) * math.pi
    return [cmath.rect(RING, first_rad - math.tau * place / TARGETS) for place in range(TARGETS)]


def vectors_of(commands: Sequence[str]) -> dict[str, complex]:
    """Three commands lie 120 degrees apart, two share an axis, and one points ahead."""
    used = slots(tuple(commands)).values()
    return {name: cmath.rect(1, math.radians(angle)) for name, angle in zip(used, _DEGREES[len(used)], strict=True)}


def steering_for(count: int) -> Steering:
    return _TOGGLED if count == 1 else _STEERED


def within_field(point: complex) -> complex:
    edge = 0.5 - CURSOR_RADIUS
    return complex(min(edge, max(-edge, point.real)), min(edge, max(-edge, point.imag)))


def travel_per_s(velocity: complex, on_s: float) -> complex:
    """Curved and ramped, like a keyboard-driven pointer: a short thought nudges, and a long one crosses the field."""
    return velocity * abs(velocity) * (FIRST_SPEED + (FULL_SPEED - FIRST_SPEED) * min(1.0, on_s / RAMP_S))


def stopping_way(velocity: complex, on_s: float, count: int, driven_s: float) -> complex:
    """How far the cursor still goes if it is driven for `driven_s` more. Then it coasts, or with one command halts."""
    steering, way, step_s = steering_for(count), 0j, driven_s / 10
    for _ in range(10 if velocity else 0):
        velocity *= min(1.0, abs(velocity) + steering.push_per_s * step_s) / abs(velocity)
        on_s += step_s
        way += travel_per_s(velocity, on_s) * step_s
    return way + (travel_per_s(velocity, on_s) / (2 * steering.drag_per_s) if count > 1 else 0)


class Sweep:
    """Fewer than three vectors cannot span the field, so they turn while the switch is off."""

    def __init__(self, count: int) -> None:
        self.rad_per_s = math.radians(_SWEEP_DEG_PER_S[count])
        self._from_rad = self._swept_s = 0.0

    @property
    def turn(self) -> complex:
        return cmath.rect(1, self._from_rad - self.rad_per_s * self._swept_s)

    def advance(self, seconds: float) -> None:
        self._swept_s += seconds

    def lock(self, delay_s: float) -> None:
        """Go back to where the vectors pointed when the player began to imagine."""
        self._from_rad -= self.rad_per_s * max(0.0, self._swept_s - delay_s)
        self._swept_s = 0.0
