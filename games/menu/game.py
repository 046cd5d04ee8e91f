"""Brainloop: find a country on the globe through the menu, then fly the camera."""

from __future__ import annotations

import random
from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any

from bcisdk import Event, State

from ..shell import look
from ..shell.game import Game, Summary
from .atlas import Place, load_atlas
from .autopilot import MenuPilot, MenuView
from .camera import GlobeCamera, Viewpoint
from .menu import BACK, Action, Menu
from .tree import BORDERS, CITIES, FINISH, SCAN, scanned, tree_of

LIMIT_S = 180.0
FREE_FLIGHT_S = 60.0  # after the country is reached; `explore` has no limit


class MenuGame(Game[MenuView]):
    """`on_view` hears where the camera is headed, and whether borders and cities are shown."""

    title = "Menu"

    def __init__(
        self,
        commands: Sequence[str],
        seed: int,
        *,
        explore: bool = False,
        on_view: Callable[[Viewpoint, bool, bool], None] | None = None,
    ) -> None:
        self.atlas = load_atlas()
        self.menu = Menu(tree_of(self.atlas.world), commands, shortcuts=(BORDERS, CITIES))
        self._random = random.Random(seed)
        self.route: tuple[Place, ...] = () if explore else self._random.choice(self.atlas.routes())
        self.camera = GlobeCamera(Viewpoint.facing(self.menu.item.value))
        self.borders = self.cities = self.scanning = False
        self.reached_s: float | None = None
        self.visited: list[Place] = []
        self._used: Counter[str] = Counter()
        self._wrong_turns = 0
        self._view_before = self.camera.goal
        self._on_view = on_view
        self._announce()

    @property
    def places(self) -> list[Place]:
        """From the world down to the place chosen last."""
        return [item.value for item in self.menu.path if isinstance(item.value, Place)]

    @property
    def seconds_left(self) -> float:
        return max(0.0, (LIMIT_S if self.reached_s is None else self.reached_s + FREE_FLIGHT_S) - self.seconds)

    def update(self, step_s: float, state: State, events: Sequence[Event]) -> None:
        self.menu.start_delay_s = self.start_delay_s
        before = self.menu.recogniser.role
        for action in self.menu.update(step_s, state):
            self._act(action)
        if self.menu.recogniser.role not in (None, before):
            self._used[self.menu.recogniser.role] += 1
        lit = self.menu.item.value
        if len(self.menu.path) == 1 and isinstance(lit, Place):  # half the continents are on the far side
            self.camera.goal = Viewpoint.facing(lit)
        elif self.scanning:
            self.camera.goal = scanned(self.camera.goal, step_s)
        self.camera.update(step_s)
        self._announce()
        if self.route and not self.seconds_left:
            self.over = True

    def _announce(self) -> None:
        if self._on_view is not None:
            self._on_view(self.camera.goal, self.borders, self.cities)

    def _act(self, action: Action) -> None:
        item = action.item
        if item is BORDERS:
            self.borders = not self.borders
        elif item is CITIES:
            self.cities = not self.cities
        elif item is FINISH:
            self.over = True
        else:
            self.scanning = item is SCAN and not self.scanning
        if action.undoes:
            self.camera.goal = self._view_before
        elif action.kind == "held":
            self.camera.goal = item.value(self._view_before, action.seconds)
        else:
            self._view_before = self.camera.goal
        if isinstance(item.value, Place) and not action.undoes:
            self.camera.goal = Viewpoint.framing(self.places[-1])
            if action.kind == "opened":
                self._arrive(item.value)

    def _arrive(self, place: Place) -> None:
        if not place.parts and place not in self.visited:
            self.visited.append(place)
        if self.route and self.reached_s is None:
            self._wrong_turns += place not in self.route
            if place == self.route[-1]:
                self.reached_s = self.seconds

    def view(self) -> MenuView:
        menu = self.menu
        return MenuView(
            path=tuple(item.label for item in menu.path[1:]),
            items=tuple(item.label for item in menu.items),
            index=menu.index,
            accepted=menu.recogniser.role,
            travel=menu.recogniser.travel,
            direct=bool(menu.direct),
            borders=self.borders,
        )

    def autopilot(self) -> MenuPilot:
        wish = self.route or self._random.choice(self.atlas.routes())
        return MenuPilot(self.menu.roles, tuple(place.name for place in wish))

    def goal(self) -> str:
        return f"Find {self.route[-1].name}." if self.route else "Choose any country, then fly the camera."

    def actions(self) -> Sequence[tuple[str | None, str]]:
        roles = self.menu.roles
        if roles.count == 1:
            return [(None, "the items take turns"), (roles.command("select"), "selects the one that is lit")]
        rows: list[tuple[str | None, str]] = [
            (roles.command("scroll"), "scrolls: let go when your item is lit"),
            (roles.command("select"), "selects"),
        ]
        if "back" in roles:
            rows.append((roles.command("back"), "goes back; with a hand: borders, cities"))
        return rows

    def result(self) -> dict[str, Any]:
        return {
            "reached": self.reached_s is not None,
            "seconds": round(self.seconds if self.reached_s is None else self.reached_s, 1),
            "country": self.route[-1].name if self.route else None,
            "visited": [place.name for place in self.visited],
            "wrong_turns": self._wrong_turns,
        }

    def summary(self) -> Summary:
        roles = self.menu.roles
        if self.route:
            headline = f"{'You found' if self.reached_s is not None else 'You did not reach'} {self.route[-1].name}"
            rows = [("Time", look.clock_text(self.result()["seconds"])), ("Wrong turns", str(self._wrong_turns))]
        else:
            headline, rows = "Journey's end", [("Time", look.clock_text(self.seconds))]
        rows.append(("Countries visited", str(len(self.visited))))
        rows += [
            (f"{label} ({roles.command(role)})", f"{self._used[role]} ×")
            for role, label in (("scroll", "Scroll"), ("select", "Select"), ("back", BACK.label))
            if role in roles
        ]
        return Summary(headline, rows)
