"""The menu with assisted control: choose a continent, a region and a country, with a way back."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from bcisdk import Event, State

from ..shell.autopilot import Autopilot
from ..shell.choosing import Choose, Chooser, CueView, cue_actions, follow_cue
from ..shell.game import Summary
from .atlas import Place
from .base import MenuBase, OnView
from .camera import Viewpoint, towards
from .navigator import BACK, PATIENCE, Navigator
from .tree import scanned

LANDINGS = 4  # of 198 countries, so that trying one after another cannot win
_WRONG_STAY_S, _EXPLORING_STAY_S = 2.5, 8.0  # over a country, before the next choice
_LEAN = 0.3  # how far a belief of 1 would draw the camera towards an option


@dataclass(frozen=True)
class TreeView:
    path: tuple[str, ...]
    cues: CueView


class AssistedMenuGame(MenuBase[TreeView]):
    control = "assisted"
    limit_s = 360.0
    flight_s = 7.0

    def __init__(
        self,
        commands: Sequence[str],
        seed: int,
        choose: Choose,
        *,
        explore: bool = False,
        on_view: OnView | None = None,
    ) -> None:
        super().__init__(commands, seed, explore, on_view)
        self.chooser: Chooser = Chooser(choose, self.moments, PATIENCE)
        self.navigator = Navigator(self.chooser, self.atlas.world)
        self.borders = True
        self.landed: Place | None = None
        self.landings_left = LANDINGS
        self._landed_s = 0.0

    @property
    def places(self) -> list[Place]:
        return [*self.navigator.path, *([] if self.landed is None else [self.landed])]

    def update(self, step_s: float, state: State, events: Sequence[Event]) -> None:
        if self.landed is not None:
            self._stay(step_s)
        elif (chosen := self.navigator.update(step_s)) is not None:
            self._go(*chosen)
        else:
            self._lean()
        self._fly(step_s)

    def _go(self, option: str, place: Place) -> None:
        self.camera.goal = Viewpoint.framing(place)
        if option != BACK:
            self._arrive(place)
        if not place.parts:
            self.landed, self._landed_s, self.cities = place, self.seconds, True
            self.landings_left -= bool(self.route)
            if self.route and self.reached_s is None:
                self.moments.append("missed")

    def _stay(self, step_s: float) -> None:
        if self.reached_s is not None or not self.route:
            self.camera.goal = scanned(self.camera.goal, step_s)
        stay_s = _WRONG_STAY_S if self.route else _EXPLORING_STAY_S
        if self.reached_s is None and self.seconds - self._landed_s >= stay_s:
            self.landed, self.cities, self.over = None, False, not self.landings_left

    def _lean(self) -> None:
        """The globe turns towards the likeliest option, a little further with every cue that speaks for it."""
        cues, here = self.chooser.view, self.navigator.path[-1]
        if cues.leader is not None and cues.phase != "cue":
            leader = self.navigator.options[cues.leader]
            start = Viewpoint.facing(leader) if here is self.atlas.world else Viewpoint.framing(here)
            self.camera.goal = towards(start, Viewpoint.framing(leader), _LEAN * cues.beliefs[cues.leader])

    def view(self) -> TreeView:
        return TreeView(tuple(place.name for place in self.places[1:]), self.chooser.view)

    def autopilot(self) -> RouteChooser:
        return RouteChooser(self._autopilot_route())

    def goal(self) -> str:
        return f"Find {self.route[-1].name if self.route else 'any country'}: pick a card and watch its sign"

    def actions(self) -> Sequence[tuple[str | None, str]]:
        return cue_actions(self.commands, "card")

    def summary(self) -> Summary:
        landings = enumerate(self.visited[-LANDINGS:], max(len(self.visited) - LANDINGS, 0) + 1)
        return self._summary_with([(f"Landing {number}", place.name) for number, place in landings])


class RouteChooser(Autopilot[TreeView]):
    """Follows the sign of the next name on its route, or of Back when it is off the route."""

    def __init__(self, route: tuple[str, ...]) -> None:
        super().__init__()
        self._route = route

    def decide(self, view: TreeView, seconds: float) -> tuple[str, ...]:
        depth = len(view.path)
        on_route = view.path == self._route[:depth] and depth < len(self._route)
        return follow_cue(view.cues, self._route[depth] if on_route else BACK)
