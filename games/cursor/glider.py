"""The cursor's assistance: it asks which target to go to and glides there. It is never told which one is lit."""

from __future__ import annotations

import math
from collections.abc import Mapping

from ..shell.choosing import Chooser, Patience, prior_after
from . import rules

_WRONG = 0.1
PATIENCE = Patience(full_s=70.0, spent_s=118.0, least_progress=0.45)  # late, since a wrong stop costs a target
_LEAN = 0.78  # how much of the way to a target a belief of 1 would pull the cursor, which is short of touching it
_LEAN_PER_S, _GLIDE_PER_S = 0.7, 2.6  # how quickly the cursor closes on where it is headed
_ARRIVED = rules.TOUCH / 6


class Glider:
    """While the player chooses, each target pulls the cursor as strongly as it is likely."""

    def __init__(self, chooser: Chooser, targets: Mapping[str, complex]) -> None:
        self._chooser, self._targets = chooser, targets
        self.position = 0j
        self.destination: str | None = None
        self.stopped_on: str | None = None  # the latest stop, which is not offered again at once

    def ask(self, *, again: bool = False) -> None:
        """Begin a choice. `again` keeps what the last one found out about the other targets."""
        options = [name for name in self._targets if name != self.stopped_on]
        prior = dict.fromkeys(options, 1.0)
        if again and self.stopped_on is not None:
            prior = prior_after(self.stopped_on, self._chooser.last_beliefs, options, chance_right=0.1)
        self._chooser.ask(prior, _WRONG)

    def update(self, step_s: float) -> str | None:
        """Returns the target that the cursor has just stopped on, if any."""
        self.destination = self._chooser.update(step_s) or self.destination
        if self.destination is None:
            if beliefs := self._chooser.view.beliefs:
                pull = sum(belief * self._targets[name] for name, belief in beliefs.items())
                self._close_on(_LEAN * pull, _LEAN_PER_S * step_s)
            return None
        self._close_on(self._targets[self.destination], _GLIDE_PER_S * step_s)
        if abs(self.position - self._targets[self.destination]) > _ARRIVED:
            return None
        self.stopped_on, self.destination = self.destination, None
        return self.stopped_on

    def _close_on(self, point: complex, amount: float) -> None:
        self.position += (point - self.position) * (1 - math.exp(-amount))
