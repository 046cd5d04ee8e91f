"""The park with assisted control: three of twelve places hold a coin, and the player has five walks."""

from __future__ import annotations

import random
from collections.abc import Sequence

from bcisdk import State

from ..shell.autopilot import Autopilot
from ..shell.choosing import Choose, Chooser, cue_actions, follow_cue
from ..shell.game import Summary
from .base import ParkBase
from .guide import PATIENCE, WALKS, Guide
from .layout import COINS, PLACES
from .view import CHEER_S, ParkView

_CHANGE_OF_MIND = 1.5  # the autopilot turns to another coin when that one's ring is this many times as full


class AssistedParkGame(ParkBase):
    control = "assisted"
    extra_keys = "S changes the stereo view."
    limit_s = 360.0

    def __init__(self, commands: Sequence[str], seed: int, choose: Choose, *, stereo: str = "off") -> None:
        coins = random.Random(f"coins {seed}").sample(list(PLACES.values()), len(COINS))
        super().__init__(commands, seed, coins, stereo)
        self.chooser: Chooser = Chooser(choose, self.moments, PATIENCE)
        self.guide = Guide(self.chooser, self.walker)
        self.arrived_s: float | None = None  # at the latest place

    def _play(self, step_s: float, state: State) -> None:
        if (place := self.guide.update(step_s)) is not None:
            self.arrived_s = self.seconds
            if PLACES[place] in self.coins:
                self._pick_up(PLACES[place])
            else:
                self.moments.append("missed")
        if not self.coins:
            self.chooser.cancel()
        elif self.guide.arrivals == WALKS and self.arrived_s is not None:
            self.over = self.seconds - self.arrived_s >= CHEER_S

    def view(self) -> ParkView:
        walker = self.walker
        trail = self.guide.trail if self.guide.destination and self.coins else ()
        return ParkView(walker.position, walker.heading, self.coins, trail, cues=self.chooser.view)

    def autopilot(self) -> CoinChooser:
        return CoinChooser()

    def goal(self) -> str:
        return "Pick a coin on the map, and watch the sign beside it"

    def actions(self) -> Sequence[tuple[str | None, str]]:
        return cue_actions(self.commands, "place")

    def summary(self) -> Summary:
        walks = [
            (f"Walk {number} of {WALKS}", f"{place}: {'a coin' if PLACES[place] in self.all_coins else 'nothing'}")
            for number, place in enumerate(self.guide.chosen[: self.guide.arrivals], 1)
        ]
        return self._summary_with(walks)


class CoinChooser(Autopilot[ParkView]):
    """Follows the sign beside one coin on the map. Between cues it may turn to a coin whose ring is fuller."""

    def __init__(self) -> None:
        super().__init__()
        self._wanted: str | None = None

    def decide(self, view: ParkView, seconds: float) -> tuple[str, ...]:
        rings = {place: belief for place, belief in view.cues.beliefs.items() if PLACES[place] in view.coins}
        fullest = max(rings, key=lambda place: rings[place], default=None)
        if self._wanted not in rings or (
            view.cues.phase == "rest" and max(rings.values()) > _CHANGE_OF_MIND * rings[self._wanted]
        ):
            self._wanted = fullest
        return follow_cue(view.cues, self._wanted)
