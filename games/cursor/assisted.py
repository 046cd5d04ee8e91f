"""The cursor game with assisted control: a target lights at random, and the player chooses where to glide."""

from __future__ import annotations

import random
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from bcisdk import Event, State

from ..shell.autopilot import Autopilot
from ..shell.choosing import Choose, Chooser, CueView, cue_actions, follow_cue
from ..shell.game import Game, Summary
from ..shell.look import clock_text
from . import rules
from .glider import PATIENCE, Glider
from .score import Trial, measures

LIMIT_S = 120.0  # for each target
SPARE_TRIES = 1  # for the whole run; with it, random choices hit four targets about one time in thirty
PAUSE_S = 1.5  # after a target, to see how it went


@dataclass(frozen=True)
class TargetsView:
    lit: str | None
    cues: CueView


class AssistedCursorGame(Game[TargetsView]):
    """Any target but the one that the cursor last stopped on may light next, so none can be found by elimination."""

    title = "Cursor"
    control = "assisted"

    def __init__(self, commands: Sequence[str], seed: int, choose: Choose) -> None:
        super().__init__(commands)
        self.targets = dict(zip("ABCDE", rules.target_ring(seed), strict=True))
        self.chooser: Chooser = Chooser(choose, self.moments, PATIENCE)
        self.glider = Glider(self.chooser, self.targets)
        self.trials = [Trial(0j, rested=False) for _ in range(rules.TARGETS)]
        self.number = 0
        self.lit: str | None = None
        self.spare_tries = SPARE_TRIES
        self.ended_s = -PAUSE_S  # when the latest target did
        self._random = random.Random(f"targets {seed}")

    @property
    def trial(self) -> Trial:
        return self.trials[self.number]

    @property
    def seconds_left(self) -> float:
        trial = self.trial
        return LIMIT_S if trial.lit_s is None else max(0.0, LIMIT_S - ((trial.ended_s or self.seconds) - trial.lit_s))

    def update(self, step_s: float, state: State, events: Sequence[Event]) -> None:
        if self.lit is None:
            if self.seconds - self.ended_s >= PAUSE_S:
                self._light_next()
            return
        stop = self.glider.update(step_s)
        self.trial.extend_path(self.glider.position)
        if stop == self.lit:
            self._end_trial(hit=True)
        elif stop is not None:
            self.trial.false_stops.append(self.glider.position)
            if self.spare_tries:
                self.spare_tries -= 1
                self.moments.append("missed")
                self.glider.ask(again=True)
            else:
                self._end_trial(hit=False)
        elif not self.seconds_left and self.glider.destination is None:
            self._end_trial(hit=False)

    def _light_next(self) -> None:
        if self.trials[-1].ended_s is not None:
            self.over = True
            return
        self.number += self.trial.ended_s is not None
        self.lit = self._random.choice([name for name in self.targets if name != self.glider.stopped_on])
        self.trial.target, self.trial.lit_s = self.targets[self.lit], self.seconds
        self.glider.ask()

    def _end_trial(self, *, hit: bool) -> None:
        self.chooser.cancel()
        self.trial.hit, self.lit = hit, None
        self.trial.ended_s = self.ended_s = self.seconds
        self.moments.append("scored" if hit else "missed")

    def view(self) -> TargetsView:
        return TargetsView(self.lit, self.chooser.view)

    def autopilot(self) -> TargetChooser:
        return TargetChooser()

    def goal(self) -> str:
        return "Watch the sign on the green target, and pull the cursor to it"

    def actions(self) -> Sequence[tuple[str | None, str]]:
        return cue_actions(self.commands, "target")

    def result(self) -> dict[str, Any]:
        on_types = len(rules.steering_for(len(rules.vectors_of(self.commands))).on_rules)
        return measures(self.trials, on_types) | {"seconds": round(self.seconds, 1)}

    def summary(self) -> Summary:
        hits = sum(trial.hit for trial in self.trials)
        rows = [("Time", clock_text(self.seconds))]
        for number, trial in enumerate(self.trials, 1):
            if trial.lit_s is not None and trial.ended_s is not None:
                rows.append(
                    (f"Target {number}", f"hit in {trial.ended_s - trial.lit_s:.0f} s" if trial.hit else "missed")
                )
        return Summary(f"{hits} of {len(self.trials)} targets", rows, won=hits >= rules.HITS_TO_WIN)


class TargetChooser(Autopilot[TargetsView]):
    def decide(self, view: TargetsView, seconds: float) -> tuple[str, ...]:
        return follow_cue(view.cues, view.lit)
