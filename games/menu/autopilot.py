"""A pretend player for the menu. It finds the country, shows the borders, zooms out a little, and finishes."""

from __future__ import annotations

from dataclasses import dataclass

from ..shell.autopilot import Autopilot
from ..shell.roles import Roles
from .menu import BACK
from .tree import BORDERS, FINISH

REST_S = 0.6  # between two thoughts
PATIENCE_S = 6.0  # a thought that has had no effect by then is dropped, and tried afresh
INSIST_S = 1.0
MOST_BLENDS = 2  # some players, and every stand-in, cannot imagine two things at once
ZOOM_S = 1.5


@dataclass(frozen=True)
class MenuView:
    """The words and marks on the screen."""

    path: tuple[str, ...]
    items: tuple[str, ...]
    index: int
    accepted: str | None  # the command that is lit
    travel: float  # of the feedback cursor
    direct: bool
    borders: bool


class MenuPilot(Autopilot[MenuView]):
    """`wish` is the route to take: the one on the screen, or its own when there is none."""

    def __init__(self, roles: Roles, wish: tuple[str, ...]) -> None:
        super().__init__()
        self._roles, self._wish = roles, wish
        self._zoomed = False
        self._blends = 0
        self._role: str | None = None
        self._label = ""
        self._since_s = self._busy_s = self._misread_s = 0.0

    def decide(self, view: MenuView, seconds: float) -> tuple[str, ...]:
        if self._role is None:
            self._start(view, seconds)
        elif self._is_done(view, seconds):
            self._role, self._busy_s = None, seconds
        elif view.accepted is None and seconds - self._since_s > PATIENCE_S:
            self._role, self._busy_s = None, seconds + PATIENCE_S / 3
        return tuple(map(self._roles.command, self._role.split("+"))) if self._role else ()

    def _start(self, view: MenuView, seconds: float) -> None:
        if view.accepted is not None:
            self._busy_s = max(self._busy_s, seconds)
        scanned = "scroll" not in self._roles
        if seconds - self._busy_s < (0.1 if scanned else REST_S):
            return
        self._label, self._since_s, self._misread_s = self._next_label(view), seconds, 0.0
        if self._label not in view.items:
            self._role = "back" if self._label == BACK.label else "scroll+back"
            self._blends += self._label != BACK.label
        elif view.direct:
            self._role = ("scroll", "select")[view.items.index(self._label)]
        elif view.items[view.index] == self._label:
            self._role = "select"
        elif not scanned:
            self._role = "scroll"

    def _is_done(self, view: MenuView, seconds: float) -> bool:
        if view.accepted is None:
            return "scroll" not in self._roles and view.items[view.index] != self._label and view.travel < 0.1
        if view.accepted != self._role:  # if it keeps on, the menu may yet see what it means
            self._misread_s = self._misread_s or seconds
            return seconds - self._misread_s > (PATIENCE_S if "+" in str(self._role) else INSIST_S)
        if self._label not in view.items:
            return True
        if self._label == "Zoom out" and view.items[view.index] == self._label:
            self._zoomed = True
            return seconds - self._since_s > 2 * ZOOM_S
        return self._role != "scroll" or view.items[view.index] == self._label

    def _next_label(self, view: MenuView) -> str:
        if view.path[:3] != self._wish[: len(view.path)]:
            return BACK.label
        if len(view.path) < 3:
            return self._wish[len(view.path)]
        if not view.borders and self._blends < MOST_BLENDS:
            return BORDERS.label
        wanted = ("Zoom", "Zoom out") if not self._zoomed else (FINISH.label,)
        depth = len(view.path) - 3
        return wanted[depth] if view.path[3:] == wanted[:depth] else BACK.label
