"""Pretend players for the cursor: one steers with three commands, one times the turning arrows of fewer."""

from __future__ import annotations

import cmath
from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass

from ..shell.autopilot import REACTION_S, Autopilot
from . import rules
from .planning import costs_s, foresee

PATIENCE_S = 6.0  # a thought that has had no effect by then is dropped, and tried afresh


@dataclass(frozen=True)
class CursorView:
    """What the field and the dial show."""

    position: complex
    velocity: complex
    stop_mark: complex
    target: complex | None
    vectors: Mapping[str, complex]
    switched_on: bool
    command: str | None
    must_rest: bool


CursorPilot = Autopilot[CursorView]


def along(vector: complex, direction: complex) -> float:
    return (vector * direction.conjugate()).real / abs(direction) if direction else 0.0


def nearest(vectors: Mapping[str, complex], direction: complex) -> str:
    return max(vectors, key=lambda name: along(vectors[name], direction))


def is_time_to_stop(view: CursorView, target: complex) -> bool:
    """Whether the stop mark will be as near to the target as it gets by the time that the player has reacted."""
    ahead = along(target - view.stop_mark, view.velocity)
    return ahead <= abs(view.velocity) * rules.FULL_SPEED * REACTION_S


class SteeringPilot(CursorPilot):
    """Thoughts take a while to act, so it plans from where the thoughts already under way will take the cursor."""

    LAG_S = rules.END_DELAY_S + REACTION_S
    STUBBORN_S = 1.0  # a new thought must be this much better than the present one
    THINK_EVERY_S = 0.19

    def __init__(self) -> None:
        super().__init__()
        self._under_way: deque[tuple[float, complex]] = deque()
        self._thought: str | None = None
        self._thought_s = self._since_s = self._off_s = 0.0

    def decide(self, view: CursorView, seconds: float) -> tuple[str, ...]:
        if not view.switched_on:
            self._off_s = seconds
        while self._under_way and self._under_way[0][0] < seconds - self.LAG_S:
            self._under_way.popleft()
        if view.switched_on or self._thought is None:
            self._since_s = seconds
        if view.target is None or view.must_rest or seconds - self._since_s > 2 * PATIENCE_S:
            self._thought = None
        elif not view.switched_on:
            self._thought = self._thought or self._opening(view, view.target)
        elif seconds - self._thought_s >= self.THINK_EVERY_S:
            self._thought, self._thought_s = self._steering(view, view.target, seconds - self._off_s), seconds
        self._under_way.append((seconds, view.vectors[self._thought] if self._thought else 0j))
        return (self._thought,) if self._thought else ()

    def _opening(self, view: CursorView, target: complex) -> str:
        def cost_s(name: str) -> float:
            vector, start_speed = view.vectors[name], rules.steering_for(3).start_speed
            way, velocity = foresee(vector * start_speed, 0.0, [vector] * 8, self.LAG_S)
            return min(costs_s(target - view.position - way, velocity, self.LAG_S, view.vectors).values())

        return min(view.vectors, key=cost_s)

    def _steering(self, view: CursorView, target: complex, on_s: float) -> str | None:
        pushes = [push for _, push in self._under_way]
        way, velocity = foresee(view.velocity, on_s, pushes, self.LAG_S)
        costs = costs_s(target - view.position - way, velocity, on_s + self.LAG_S, view.vectors)
        return min(costs, key=lambda name: costs[name] - self.STUBBORN_S * (name == self._thought))


class SweepPilot(CursorPilot):
    """Waits for an arrow to point at the target, sets off, and stops when the stop mark gets there."""

    def __init__(self, sweep_rad_per_s: float) -> None:
        super().__init__()
        self._sweep_rad_per_s = sweep_rad_per_s
        self._since_s = 0.0
        self._was_on = self._stopping = False

    def decide(self, view: CursorView, seconds: float) -> tuple[str, ...]:
        switched, self._was_on = view.switched_on != self._was_on, view.switched_on
        if switched:
            self._stopping = False
        thought = self._think(view, switched)
        if thought != self.imagined:
            self._since_s = seconds
        elif thought and view.command is None and seconds - self._since_s > PATIENCE_S:
            return ()
        return thought

    def _think(self, view: CursorView, switched: bool) -> tuple[str, ...]:
        toggles = len(view.vectors) == 1
        if not view.switched_on:
            if view.target is None or switched or view.must_rest:
                return ()
            return self.imagined or self._aligned(view, view.target - view.position)
        if view.velocity:
            self._stopping |= view.target is None or is_time_to_stop(view, view.target)
        if not toggles:
            return () if self._stopping else (nearest(view.vectors, view.velocity),)
        # The thought that switched it on must end before another can switch it off.
        ready = not switched and (view.command is None or bool(self.imagined))
        return tuple(view.vectors) if self._stopping and ready else ()

    def _aligned(self, view: CursorView, way: complex) -> tuple[str, ...]:
        for name, vector in view.vectors.items():
            due_s = cmath.phase(vector / way) / self._sweep_rad_per_s if way else 0.0
            if -0.3 < due_s <= REACTION_S + 0.05:
                return (name,)
        return ()
