"""Decides which of the menu's commands the player means: one alone, or feet together with a hand."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping
from typing import Literal

from bcisdk import State

from ..shell.roles import Roles

LAYOUTS = {1: ("select",), 2: ("scroll", "select"), 3: ("scroll", "select", "back")}
COMBINED = {"scroll+back": ("scroll", "back"), "select+back": ("select", "back")}
Acceptance = Literal["new", "corrected"]

# Evidence is probability summed over time, so a certain command gains 1 a second.
CLEAR_LEAD_S = 0.3  # over the next command, to be accepted
UNCLEAR_S = 2.0  # by now the leader is accepted anyway
RIVAL_S = 0.6  # another command takes over once the decoder has held it this long
REACTION_S = 1.5  # one that came this soon cannot be the player's next thought, so it is a correction
BOUNCE_S = 0.5  # a command that returns this soon is still the same thought
# When a misread start gives way to the right command, both have evidence, but only briefly at the same time.
TOGETHER_S = UNCLEAR_S  # two commands must have been present together for this long to be a blend
PRESENT_SHARE, RECENT_S = 0.33, 0.4  # a command is present with this share of the last so many seconds' evidence
GATE_SHARE = 0.5  # the part of the cursor's way that the decoder's own transition covers


def _share_for_blend(seconds: float) -> float:
    """What the weaker of two commands must have of all evidence. Chance gives it less the longer a thought lasts."""
    return 0.18 + 0.24 / math.sqrt(seconds) if seconds >= UNCLEAR_S else math.inf


class CommandRecogniser:
    """`role` is what is accepted now. `heading` and `travel` (0 to 1) place the feedback cursor."""

    def __init__(self, roles: Roles, combined: Collection[str]) -> None:
        self._roles = roles
        self._combined = {name: COMBINED[name] for name in combined if "back" in roles}
        self.role: str | None = None
        self.heading: str | None = None
        self.travel = self._rested_s = 0.0
        self._begin_thought()

    def update(self, step_s: float, state: State) -> Acceptance | None:
        """Says when `role` was accepted just now: as a new thought, or in place of a misreading of the same one."""
        active = self._roles.role(state.command)
        probabilities = {role: state.probabilities.get(self._roles.command(role), 0.0) for role in self._evidence}
        if active is None:
            self._rested_s += step_s
            if self._rested_s >= BOUNCE_S:
                self._begin_thought()
            self.role = None
            self.heading = max(probabilities, key=lambda role: probabilities[role])
            self.travel = state.charge * GATE_SHARE
            return None

        self._rested_s = 0.0
        self._thought_s += step_s
        self._gather(probabilities, step_s)
        acceptance = self._decide(active) if self._accepted is None else self._reconsider(active, step_s)
        if self._accepted is not None:
            self.role = self.heading = self._accepted
            self.travel = 1 - state.charge * GATE_SHARE
        return acceptance

    def _begin_thought(self) -> None:
        self._evidence = dict.fromkeys(LAYOUTS[self._roles.count], 0.0)
        self._recent = dict(self._evidence)
        self._together_s = dict.fromkeys(self._combined, 0.0)
        self._accepted: str | None = None
        self._thought_s = self._accepted_s = self._rival_s = 0.0

    def _gather(self, probabilities: Mapping[str, float], step_s: float) -> None:
        for role, probability in probabilities.items():
            self._evidence[role] += probability * step_s
            self._recent[role] = self._recent[role] * math.exp(-step_s / RECENT_S) + probability * step_s
        least = PRESENT_SHARE * sum(self._recent.values())
        for name, pair in self._combined.items():
            self._together_s[name] += step_s * all(self._recent[role] > least for role in pair)

    def _decide(self, active: str) -> Acceptance | None:
        """A decoder's first guess is its worst, so the probabilities get a moment to agree."""
        leader = max(self._evidence, key=lambda role: (self._evidence[role], role == active))
        others = [evidence for role, evidence in self._evidence.items() if role != leader]
        progress = (
            max((self._evidence[leader] - max(others)) / CLEAR_LEAD_S, self._thought_s / UNCLEAR_S) if others else 1
        )
        if progress < 1:
            self.heading, self.travel = leader, GATE_SHARE + (1 - GATE_SHARE) * progress
            return None
        self._accepted, self._accepted_s = self._blend() or leader, self._thought_s
        return "new"

    def _reconsider(self, active: str, step_s: float) -> Acceptance | None:
        assert self._accepted is not None
        if self._accepted in self._combined:
            return None  # a blend wavers, so it lasts until rest
        if (blend := self._blend()) is not None and self._accepted in self._combined[blend]:
            self._accepted = blend
            return "corrected"
        self._rival_s = 0.0 if active == self._accepted else self._rival_s + step_s
        if self._rival_s < RIVAL_S:
            return None
        misread = self._thought_s - self._rival_s - self._accepted_s < REACTION_S
        if not misread:
            self._begin_thought()
        self._accepted, self._accepted_s, self._rival_s = active, self._thought_s, 0.0
        return "corrected" if misread else "new"

    def _blend(self) -> str | None:
        needed = _share_for_blend(self._thought_s) * max(sum(self._evidence.values()), 1e-9)
        for name, pair in self._combined.items():
            if self._together_s[name] >= TOGETHER_S and all(self._evidence[role] >= needed for role in pair):
                return name
        return None
