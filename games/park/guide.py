"""The park's assistance: it asks where to go next and walks there. It is never told where the coins are."""

from __future__ import annotations

import math

from ..shell.choosing import Chooser, Patience, prior_after
from ..shell.look import Point
from .layout import PLACES, TREE, bearing, wrapped
from .trail import route
from .walker import Walker

WALKS = 5  # with three coins among twelve places, five random walks find them all one time in 22
ARRIVAL_M = 2.2
_WRONG = 0.15  # two walks are spare, so choices may be quick rather than sure
PATIENCE = Patience(full_s=15.0, spent_s=60.0, least_progress=0.55)  # the four later walks then fit into four minutes
_BRISK_PACE, _STROLL_PACE = 1.7, 0.55  # as multiples of the direct game's walking speed
_GLANCE_BELIEF = 0.2  # the view turns to a place this likely
_STROLL_PROGRESS = 0.3  # and the walker starts towards it once the choice has come this far
_WAIT_AT_M = 7.0  # but keeps this far off until it is chosen
_TURN_GAIN_PER_S = 2.2
_TOP_SPIN_PER_S, _GLANCE_SPIN_PER_S = math.radians(85), math.radians(40)
_WALKING_ANGLE = math.radians(40)  # any further off course, the walker turns on the spot
_REPLAN_M = 0.5


class Guide:
    """The next choice begins as soon as one is made, so the player chooses while the walker walks."""

    def __init__(self, chooser: Chooser, walker: Walker) -> None:
        self._chooser, self._walker = chooser, walker
        self.chosen: list[str] = []
        self.arrivals = 0
        self.trail: tuple[Point, ...] = ()
        self._planned: tuple[str, Point] | None = None

    @property
    def destination(self) -> str | None:
        return self.chosen[self.arrivals] if self.arrivals < len(self.chosen) else None

    def update(self, step_s: float) -> str | None:
        """Returns the chosen place that the walker has just reached, if any."""
        self._choose(step_s)
        place, cues = self.destination, self._chooser.view
        if place is not None:
            self._head_for(place, step_s, _BRISK_PACE, _TOP_SPIN_PER_S)
            if math.dist(self._walker.position, PLACES[place]) <= ARRIVAL_M:
                self.arrivals += 1
                return place
        elif cues.leader is not None and cues.beliefs[cues.leader] >= _GLANCE_BELIEF:
            far = math.dist(self._walker.position, PLACES[cues.leader]) > _WAIT_AT_M
            strolls = far and cues.progress >= _STROLL_PROGRESS
            self._head_for(cues.leader, step_s, _STROLL_PACE * strolls, _GLANCE_SPIN_PER_S)
        else:
            self.trail, self._planned = (), None
            self._turn_to(TREE.start, step_s, 0.0, _GLANCE_SPIN_PER_S)  # the most places are in view that way
        return None

    def _choose(self, step_s: float) -> None:
        if (place := self._chooser.update(step_s)) is not None:
            self.chosen.append(place)
        if not self._chooser.asking and len(self.chosen) < WALKS:
            new = [name for name in PLACES if name not in self.chosen]
            prior = dict.fromkeys(new, 1.0) if place is None else prior_after(place, self._chooser.last_beliefs, new)
            self._chooser.ask(prior, _WRONG)

    def _head_for(self, place: str, step_s: float, pace: float, top_spin_per_s: float) -> None:
        walker = self._walker
        if not self._planned or self._planned[0] != place or math.dist(self._planned[1], walker.position) > _REPLAN_M:
            self._planned, self.trail = (place, walker.position), route(walker.position, PLACES[place])
        self._turn_to(self.trail[0] if pace else PLACES[place], step_s, pace, top_spin_per_s)

    def _turn_to(self, point: Point, step_s: float, pace: float, top_spin_per_s: float) -> None:
        """And walk at `pace`, once it lies ahead."""
        walker = self._walker
        off = wrapped(bearing(walker.position, point) - walker.heading)
        spin = min(max(off * _TURN_GAIN_PER_S, -top_spin_per_s), top_spin_per_s)
        walker.move(step_s, walking=abs(off) < _WALKING_ANGLE, spin=spin, pace=pace)
