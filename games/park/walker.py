"""The player's body. It is slow and slippery on purpose, because commands start and end late."""

from __future__ import annotations

import math

from ..shell.look import Point
from .layout import HALF_SIDE, OBSTACLES, wrapped

RADIUS = 0.7
WALK_M_PER_S = 1.9
# A turn starts gently, so that the shortest command makes a small correction, and speeds up while it is held.
TURN_START_PER_S = math.radians(10)
TURN_TOP_PER_S = math.radians(26)
TURN_RAMP_S = 2.5
_EASE_S = 0.15


def turn_speed(held_s: float) -> float:
    return TURN_START_PER_S + (TURN_TOP_PER_S - TURN_START_PER_S) * min(held_s / TURN_RAMP_S, 1)


class Walker:
    def __init__(self, position: Point, heading: float) -> None:
        self.position, self.heading = position, heading
        self.speed = self.spin = 0.0  # metres and radians a second
        self.walked_m = self.turned = 0.0

    def move(self, step_s: float, *, walking: bool, spin: float, pace: float = 1.0) -> None:
        self.speed, stride = _eased(self.speed, WALK_M_PER_S * pace * walking, step_s)
        self.spin, turn = _eased(self.spin, spin, step_s)
        self.heading = wrapped(self.heading + turn)
        self.turned += abs(turn)
        if stride:
            place = _slide(self.position, self.heading, stride)
            self.walked_m += math.dist(self.position, place)
            self.position = place


def _eased(speed: float, wanted: float, step_s: float) -> tuple[float, float]:
    """The new speed and the way covered, exactly, so that the frame rate changes nothing."""
    if abs(speed - wanted) < 1e-3:
        return wanted, wanted * step_s
    left = math.exp(-step_s / _EASE_S)
    return wanted + (speed - wanted) * left, wanted * step_s + (speed - wanted) * _EASE_S * (1 - left)


def _slide(start: Point, heading: float, stride: float) -> Point:
    """One stride. Along a hedge it keeps most of its length, as turning away would cost two more commands."""
    free = (start[0] + stride * math.sin(heading), start[1] + stride * math.cos(heading))
    x, y = _pushed_out(free)
    if (x, y) == free:
        return free
    gain = min(3.0, stride / (math.dist(start, (x, y)) or stride))
    place = _pushed_out((start[0] + (x - start[0]) * gain, start[1] + (y - start[1]) * gain))
    wedged = any(obstacle.gap(place) < RADIUS - 0.01 for obstacle in OBSTACLES)
    return start if wedged else place


def _pushed_out(point: Point) -> Point:
    x, y = point
    for obstacle in OBSTACLES:
        near_x, near_y = obstacle.nearest((x, y))
        distance, least = math.hypot(x - near_x, y - near_y), obstacle.radius + RADIUS
        if 0 < distance < least:
            x, y = near_x + (x - near_x) * least / distance, near_y + (y - near_y) * least / distance
    limit = HALF_SIDE - RADIUS
    return min(max(x, -limit), limit), min(max(y, -limit), limit)
