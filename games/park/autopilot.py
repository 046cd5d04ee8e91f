"""Plays the park as a person would: by the compass, the map and the lit arrow."""

from __future__ import annotations

import math

from ..shell.autopilot import Autopilot
from ..shell.roles import Roles
from .layout import REACH_M
from .view import ParkView

_ON_THE_MARK = math.radians(7)
_GOOD_ENOUGH = math.radians(18)
_FAR_OFF = math.radians(42)
_STOPPING_M = 6.0  # a walk that is going to miss its coin is broken off this far before it
_PATIENCE_S = 7.0  # a thought that has no effect for this long is dropped, and tried afresh
_BREATHER_S = 3.0
_STAMINA_S = 35.0  # it also takes a breather after imagining for this long without one
_READING_S = 4.0  # it reads the help card first


class ParkPilot(Autopilot[ParkView]):
    def __init__(self, roles: Roles) -> None:
        super().__init__()
        self._roles = roles
        self._plan: str | None = None
        self._answered_s = self._rested_s = 0.0
        self._resting_until_s = _READING_S

    def decide(self, view: ParkView, seconds: float) -> tuple[str, ...]:
        if self._plan is None:
            self._rested_s = seconds
        elif seconds - self._rested_s > _STAMINA_S:
            self._resting_until_s = seconds + _BREATHER_S
        plan = self._choose(view) if view.trail and seconds >= self._resting_until_s else None
        if plan != self._plan or plan is None or view.action == plan:
            self._answered_s = seconds
        elif seconds - self._answered_s > _PATIENCE_S:
            plan, self._resting_until_s = None, seconds + _BREATHER_S
        self._plan = plan
        if plan is None:
            return ()
        return (self._roles.command(plan if plan in self._roles else "turn"),)

    def _choose(self, view: ParkView) -> str | None:
        off = view.trail_angle
        distance = math.dist(view.position, view.trail[-1])
        touching = math.asin(min(0.9 * REACH_M / distance, 1))
        if self._plan == "walk":
            passing = view.action == "walk" and abs(off) > touching and distance * math.cos(off) < _STOPPING_M
            # A turn that is still running out is no reason for a second change of mind.
            allowed = _FAR_OFF + (abs(view.coasting) if off * view.coasting > 0 else 0)
            if abs(off) < max(allowed, touching) and not passing:
                return "walk"
        elif self._roles.count == 1:
            return "walk" if abs(off - view.coasting) < _ON_THE_MARK else None
        elif abs(off) < max(_GOOD_ENOUGH, 0.8 * touching) or 0 < off / (view.coasting or math.inf) < 1:
            return "walk"  # the ring has reached the gold mark
        side = "right" if off > 0 else "left"
        if self._roles.count == 1 or (self._roles.count == 2 and view.action not in (side, "walk", None)):
            return None  # a lone turn command changes direction only after a break
        return side
