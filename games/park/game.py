"""The rules of the park, after freeSpace (Scherer et al. 2007): three coins in three minutes."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from typing import Any

from bcisdk import Event, EventKind, State
from bcisdk.errors import unknown

from ..shell.autopilot import REACTION_S
from ..shell.game import Game, Summary
from ..shell.look import Point, clock_text
from ..shell.roles import Roles
from .autopilot import ParkPilot
from .layout import COINS, LIMIT_S, REACH_M, bearing, starting_place, wrapped
from .trail import Trail
from .view import CHEER_S, ParkView
from .walker import Walker, turn_speed

STEREO_MODES = ("off", "anaglyph", "side-by-side")

_LAYOUTS = {1: ("walk",), 2: ("turn", "walk"), 3: ("left", "right", "walk")}
_HELP = {"left": "turn left", "right": "turn right", "turn": "turn towards the trail, and on round", "walk": "walk"}
# With one command the view scans by itself: slowly near the trail, and back again once it is well past.
_SCAN_SLOW_PER_S, _SCAN_FAST_PER_S = math.radians(11), math.radians(30)
_SCAN_REACH = math.radians(45)


class ParkGame(Game[ParkView]):
    title = "The park"
    extra_keys = "S changes the stereo view. T hides or shows the trail."

    def __init__(self, commands: Sequence[str], seed: int = 0, *, stereo: str = "off") -> None:
        if stereo not in STEREO_MODES:
            raise unknown("stereo view", stereo, STEREO_MODES)
        self.roles = Roles(commands, _LAYOUTS)
        self.stereo = stereo
        self.shows_trail = True
        self.walker = Walker(*starting_place(seed))
        self.coins = COINS
        self.coin_times_s: list[float] = []
        self.path: list[Point] = [self.walker.position]
        self.state = State()
        self.side = 1  # which way a lone turn command, or the scan, goes: 1 is right
        self.action: str | None = None
        self.arrow_size = 0.0  # 0 to 1
        self._held_s = 0.0
        self._starts: Counter[str | None] = Counter()
        self._used_s: dict[str | None, float] = dict.fromkeys((*commands, None), 0.0)
        self._trail = Trail()
        self._trail.follow(self.walker.position, self.coins)
        self._face_trail()

    @property
    def side_by_side(self) -> bool:
        return self.stereo == "side-by-side"

    @property
    def played_s(self) -> float:
        """The clock, which stops at the last coin."""
        return min(self.seconds if self.coins else self.coin_times_s[-1], LIMIT_S)

    def update(self, step_s: float, state: State, events: Sequence[Event]) -> None:
        if not self.coins:
            self.over = self.seconds - self.played_s >= CHEER_S
            return
        self._starts.update(event.command for event in events if event.kind == EventKind.CONTROL_STARTED)
        self._used_s[state.command] = self._used_s.get(state.command, 0.0) + step_s
        previous, self.state = self.state, state
        self._held_s = self._held_s + step_s if state.command == previous.command else 0.0
        role = self.roles.role(state.command)
        scanning = self.roles.count == 1 and role is None
        if role != "turn" and (not scanning or self._trail_angle() * self.side < -_SCAN_REACH):
            self._face_trail()
        self.action = self.action_of(state.command)
        grown = 1 - state.charge if state.intentional else state.charge
        self.arrow_size += (grown - self.arrow_size) * min(step_s * 14, 1)
        self.walker.move(step_s, walking=self.action == "walk", spin=self._spin(self._held_s))
        self._collect()
        self.over = bool(self.coins) and self.seconds >= LIMIT_S

    def action_of(self, command: str | None) -> str | None:
        role = self.roles.role(command)
        return ("right" if self.side > 0 else "left") if role == "turn" else role

    def _spin(self, held_s: float) -> float:
        if self.action in ("left", "right"):
            return turn_speed(held_s) * (1 if self.action == "right" else -1)
        if self.action is None and self.roles.count == 1:
            return self.side * (_SCAN_FAST_PER_S if abs(self._trail_angle()) > _SCAN_REACH else _SCAN_SLOW_PER_S)
        return 0.0

    def _trail_angle(self) -> float:
        position = self.walker.position
        return wrapped(bearing(position, self._trail.aim(position)) - self.walker.heading) if self.coins else 0.0

    def _face_trail(self) -> None:
        self.side = 1 if self._trail_angle() >= 0 else -1

    def _collect(self) -> None:
        position = self.walker.position
        left = tuple(coin for coin in self.coins if math.dist(coin, position) > REACH_M)
        if len(left) < len(self.coins) or math.dist(position, self.path[-1]) > 0.4:
            self.path.append(position)
        self.coin_times_s += [self.seconds] * (len(self.coins) - len(left))
        self.coins = left
        self._trail.follow(position, left)

    def view(self) -> ParkView:
        lag_s = REACTION_S + self.start_delay_s  # a turn mostly ends as the walk starts
        coasting = self._spin(self._held_s + lag_s / 2) * lag_s
        walker = self.walker
        return ParkView(
            walker.position, walker.heading, self.coins, self._trail.points, self._trail_angle(), coasting, self.action
        )

    def autopilot(self) -> ParkPilot:
        return ParkPilot(self.roles)

    def press(self, key: str) -> None:
        if key == "s":
            self.stereo = STEREO_MODES[(STEREO_MODES.index(self.stereo) + 1) % len(STEREO_MODES)]
        elif key == "t":
            self.shows_trail = not self.shows_trail

    def goal(self) -> str:
        return "Follow the gold trail to three coins, in three minutes"

    def actions(self) -> list[tuple[str | None, str]]:
        rest = "stand and look around" if self.roles.count == 1 else "stand still"
        return [*((self.roles.command(role), _HELP[role]) for role in _LAYOUTS[self.roles.count]), (None, rest)]

    def result(self) -> dict[str, Any]:
        return {
            "coins": len(self.coin_times_s),
            "seconds": round(self.played_s, 2),
            "distance_m": round(self.walker.walked_m, 2),
            "turned_deg": round(math.degrees(self.walker.turned), 1),
            "commands": {
                command: {"count": self._starts[command], "seconds": round(self._used_s[command], 2)}
                for command in self.roles.commands
            },
            "rest_s": round(self._used_s[None], 2),
        }

    def summary(self) -> Summary:
        rows = [("Time", clock_text(self.played_s)), ("Walked", f"{self.walker.walked_m:.0f} m")]
        for command in (*self.roles.commands[:6], None):
            count = self._starts[command]
            times = "" if command is None else f"{count} time{'s' * (count != 1)}, "
            share = self._used_s[command] / (self.played_s or 1)
            rows.append((command or "At rest", f"{times}{share:.0%} of the time"))
        headlines = ("No coins this time", "One coin of three", "Two coins of three", "All three coins!")
        return Summary(headlines[len(self.coin_times_s)], rows)
