"""What direct and assisted play of the menu have in common: the country to find, the camera and the score."""

from __future__ import annotations

import random
from abc import abstractmethod
from collections.abc import Callable, Sequence
from typing import Any, ClassVar

from ..shell.autopilot import View
from ..shell.game import Game, Summary
from ..shell.look import clock_text
from .atlas import Place, load_atlas
from .camera import GlobeCamera, Viewpoint

OnView = Callable[[Viewpoint, bool, bool], None]


class MenuBase(Game[View]):
    """`on_view` hears where the camera is headed, and whether borders and cities are shown."""

    title = "Menu"
    limit_s: ClassVar[float]
    flight_s: ClassVar[float]  # after the country is reached; `explore` has no limit

    def __init__(self, commands: Sequence[str], seed: int, explore: bool, on_view: OnView | None) -> None:
        super().__init__(commands)
        self.atlas = load_atlas()
        self._random = random.Random(seed)
        self.route: tuple[Place, ...] = () if explore else self._random.choice(self.atlas.routes())
        self.camera = GlobeCamera(Viewpoint.facing(self.atlas.world.parts[0]))
        self.borders = self.cities = False
        self.reached_s: float | None = None
        self.visited: list[Place] = []
        self._wrong_turns = 0
        self._on_view = on_view
        self._announce()

    @property
    @abstractmethod
    def places(self) -> list[Place]:
        """From the world down to the place chosen last."""

    @property
    def seconds_left(self) -> float:
        return max(0.0, (self.limit_s if self.reached_s is None else self.reached_s + self.flight_s) - self.seconds)

    def _fly(self, step_s: float) -> None:
        self.camera.update(step_s)
        self._announce()
        if self.route and not self.seconds_left:
            self.over = True

    def _announce(self) -> None:
        if self._on_view is not None:
            self._on_view(self.camera.goal, self.borders, self.cities)

    def _arrive(self, place: Place) -> None:
        if not place.parts and place not in self.visited:
            self.visited.append(place)
        if self.route and self.reached_s is None:
            self._wrong_turns += place not in self.route
            if place == self.route[-1]:
                self.reached_s = self.seconds
                self.moments.append("scored")

    def _autopilot_route(self) -> tuple[str, ...]:
        """The route on the screen, or a random one when there is none."""
        return tuple(place.name for place in self.route or self._random.choice(self.atlas.routes()))

    def result(self) -> dict[str, Any]:
        return {
            "reached": self.reached_s is not None,
            "seconds": round(self.seconds if self.reached_s is None else self.reached_s, 1),
            "country": self.route[-1].name if self.route else None,
            "visited": [place.name for place in self.visited],
            "wrong_turns": self._wrong_turns,
        }

    def _summary_with(self, rows: Sequence[tuple[str, str]]) -> Summary:
        found = self.reached_s is not None
        headline, common = "Journey's end", [("Time", clock_text(self.result()["seconds"]))]
        if self.route:
            headline = f"{'You found' if found else 'You did not reach'} {self.route[-1].name}"
            common.append(("Wrong turns", str(self._wrong_turns)))
        return Summary(headline, [*common, ("Countries visited", str(len(self.visited))), *rows], won=found)
