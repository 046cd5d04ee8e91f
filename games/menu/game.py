"""The menu with direct control, after Brainloop: find a country on the globe, then fly the camera."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from bcisdk import Event, State

from ..shell.game import Summary
from ..shell.keys import KeyMap, keys_along
from .atlas import Place
from .autopilot import MenuPilot, MenuView
from .base import MenuBase, OnView
from .camera import Viewpoint
from .menu import BACK, Action, Menu
from .tree import BORDERS, CITIES, FINISH, SCAN, scanned, tree_of

_DIRECTIONS = {"scroll": (-1, 0), "select": (1, 0), "back": (0, -1)}  # as on the command pad


class MenuGame(MenuBase[MenuView]):
    limit_s = 180.0
    flight_s = 60.0

    def __init__(
        self, commands: Sequence[str], seed: int, *, explore: bool = False, on_view: OnView | None = None
    ) -> None:
        super().__init__(commands, seed, explore, on_view)
        self.menu = Menu(tree_of(self.atlas.world), commands, shortcuts=(BORDERS, CITIES))
        self.scanning = False
        self._used: Counter[str] = Counter()
        self._view_before = self.camera.goal

    def key_commands(self) -> KeyMap:
        roles = self.menu.roles
        return keys_along({roles.command(role): way for role, way in _DIRECTIONS.items() if role in roles})

    @property
    def places(self) -> list[Place]:
        return [item.value for item in self.menu.path if isinstance(item.value, Place)]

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
        self._fly(step_s)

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
        return MenuPilot(self.menu.roles, self._autopilot_route())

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

    def summary(self) -> Summary:
        roles = self.menu.roles
        rows = [
            (f"{label} ({roles.command(role)})", f"{self._used[role]} ×")
            for role, label in (("scroll", "Scroll"), ("select", "Select"), ("back", BACK.label))
            if role in roles
        ]
        return self._summary_with(rows)
