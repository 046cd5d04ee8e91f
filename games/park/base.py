"""What direct and assisted play in the park have in common: the walker, the coins, the clock and the score."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from typing import Any, ClassVar

from bcisdk import Event, EventKind, State
from bcisdk.errors import unknown

from ..shell.game import Game, Summary
from ..shell.look import Point, clock_text
from .layout import starting_place
from .view import CHEER_S, ParkView
from .walker import Walker

STEREO_MODES = ("off", "anaglyph", "side-by-side")
_PATH_STEP_M = 0.4
_HEADLINES = ("No coins this time", "One coin of three", "Two coins of three", "All three coins!")


class ParkBase(Game[ParkView]):
    title = "The park"
    limit_s: ClassVar[float]

    def __init__(self, commands: Sequence[str], seed: int, coins: Sequence[Point], stereo: str) -> None:
        if stereo not in STEREO_MODES:
            raise unknown("stereo view", stereo, STEREO_MODES)
        super().__init__(commands)
        self.stereo = stereo
        self.walker = Walker(*starting_place(seed))
        self.all_coins = self.coins = tuple(coins)
        self.coin_times_s: list[float] = []
        self.path: list[Point] = [self.walker.position]
        self._starts: Counter[str | None] = Counter()
        self._used_s: dict[str | None, float] = dict.fromkeys((*commands, None), 0.0)

    @property
    def side_by_side(self) -> bool:
        return self.stereo == "side-by-side"

    @property
    def played_s(self) -> float:
        """The clock, which stops at the last coin."""
        return min(self.seconds if self.coins else self.coin_times_s[-1], self.limit_s)

    def update(self, step_s: float, state: State, events: Sequence[Event]) -> None:
        if not self.coins:
            self.over = self.seconds - self.played_s >= CHEER_S
            return
        self._starts.update(event.command for event in events if event.kind == EventKind.CONTROL_STARTED)
        self._used_s[state.command] = self._used_s.get(state.command, 0.0) + step_s
        self._play(step_s, state)
        if math.dist(self.walker.position, self.path[-1]) > _PATH_STEP_M:
            self.path.append(self.walker.position)
        self.over |= bool(self.coins) and self.seconds >= self.limit_s

    def _play(self, step_s: float, state: State) -> None:
        raise NotImplementedError

    def _pick_up(self, coin: Point) -> None:
        self.coins = tuple(other for other in self.coins if other != coin)
        self.coin_times_s.append(self.seconds)
        self.path.append(self.walker.position)
        self.moments.append("scored")

    def press(self, key: str) -> None:
        if key == "s":
            self.stereo = STEREO_MODES[(STEREO_MODES.index(self.stereo) + 1) % len(STEREO_MODES)]

    def result(self) -> dict[str, Any]:
        return {
            "coins": len(self.coin_times_s),
            "seconds": round(self.played_s, 2),
            "distance_m": round(self.walker.walked_m, 2),
            "turned_deg": round(math.degrees(self.walker.turned), 1),
            "commands": {
                command: {"count": self._starts[command], "seconds": round(self._used_s[command], 2)}
                for command in self.commands
            },
            "rest_s": round(self._used_s[None], 2),
        }

    def _summary_with(self, rows: Sequence[tuple[str, str]]) -> Summary:
        common = [("Time", clock_text(self.played_s)), ("Walked", f"{self.walker.walked_m:.0f} m")]
        return Summary(_HEADLINES[len(self.coin_times_s)], [*common, *rows], won=not self.coins)
