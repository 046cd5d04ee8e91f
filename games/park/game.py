"""The park with direct control, after freeSpace (Scherer et al. 2007): three coins in three minutes."""

from __future__ import annotations

import math
from collections.abc import Sequence

from bcisdk import State

from ..shell.autopilot import REACTION_S
from ..shell.game import Summary
from ..shell.keys import KeyMap, keys_along
from ..shell.roles import Roles
from .autopilot import ParkPilot
from .base import ParkBase
from .layout import COINS, REACH_M, bearing, wrapped
from .trail import Trail
from .view import ParkView
from .walker import turn_speed

_DIRECTIONS = {"left": (-1, 0), "right": (1, 0), "turn": (-1, 0), "walk": (0, 1)}
_LAYOUTS = {1: ("walk",), 2: ("turn", "walk"), 3: ("left", "right", "walk")}
_HELP = {"left": "turn left", "right": "turn right", "turn": "turn towards the trail, and on round", "walk": "walk"}
# With one command the view scans by itself: slowly near the trail, and back again once it is well past.
_SCAN_SLOW_PER_S, _SCAN_FAST_PER_S = math.radians(11), math.radians(30)
_SCAN_REACH = math.radians(45)
_FIRST_TRAIL_ANGLE = math.radians(22)


class ParkGame(ParkBase):
    extra_keys = "S changes the stereo view. T hides or shows the trail."
    limit_s = 180.0

    def __init__(self, commands: Sequence[str], seed: int = 0, *, stereo: str = "off") -> None:
        super().__init__(commands, seed, COINS, stereo)
        self.roles = Roles(commands, _LAYOUTS)
        self.shows_trail = True
        self.state = State()
        self.side = 1  # which way a lone turn command, or the scan, goes: 1 is right
        self.action: str | None = None
        self.arrow_size = 0.0  # 0 to 1
        self._held_s = 0.0
        self._trail = Trail()
        self._trail.follow(self.walker.position, self.coins)
        # The help speaks of the trail, so the round begins with it in sight, a little to one side.
        self.walker.heading = wrapped(self.walker.heading + self._trail_angle() + _FIRST_TRAIL_ANGLE * (-1) ** seed)
        self._face_trail()

    def key_commands(self) -> KeyMap:
        keys = keys_along({self.roles.command(role): _DIRECTIONS[role] for role in _LAYOUTS[self.roles.count]})
        return keys | ({"right": keys["left"]} if "turn" in self.roles else {})

    def _play(self, step_s: float, state: State) -> None:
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
        for coin in self.coins:
            if math.dist(coin, self.walker.position) <= REACH_M:
                self._pick_up(coin)
        self._trail.follow(self.walker.position, self.coins)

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
        super().press(key)
        if key == "t":
            self.shows_trail = not self.shows_trail

    def goal(self) -> str:
        return "Follow the gold trail to three coins, in three minutes"

    def actions(self) -> list[tuple[str | None, str]]:
        rest = "stand and look around" if self.roles.count == 1 else "stand still"
        return [*((self.roles.command(role), _HELP[role]) for role in _LAYOUTS[self.roles.count]), (None, rest)]

    def summary(self) -> Summary:
        rows = []
        for command in (*self.roles.commands[:6], None):
            count = self._starts[command]
            times = "" if command is None else f"{count} time{'s' * (count != 1)}, "
            share = self._used_s[command] / (self.played_s or 1)
            rows.append((command or "At rest", f"{times}{share:.0%} of the time"))
        return self._summary_with(rows)
