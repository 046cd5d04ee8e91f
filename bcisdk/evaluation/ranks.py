"""The papers' measures of the score itself, before any dwell: the ROC curve and true positives at a fixed FP rate.

Each fold has a model, and so a scale, of its own. A score is therefore replaced by the share of its fold's idle
decisions that reach it, which is the false-positive rate of a threshold set there. Those shares can be pooled.
"""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from .._utils.arrays import Array, Mask
from .trials import Fold, Played, Rules


@dataclass
class Ranks:
    responses: list[Array] = field(default_factory=list)  # the FP rate at each decision in a response window
    ties: list[Array] = field(default_factory=list)  # how much of that is idle decisions with the very same score
    detections: list[tuple[str, str | None]] = field(default_factory=list)  # each cue's command, and the one detected

    def add(self, fold: Fold, rules: Rules) -> None:
        idle = np.sort(np.concatenate([run.scores[_is_idle(run, rules)] for run in fold.played]))
        if not len(idle):
            return
        for run in fold.played:
            reaching, beating = (1 - np.searchsorted(idle, run.scores, side) / len(idle) for side in ("left", "right"))
            for cue in run.cues:
                if cue.command is None:
                    continue
                inside = _between(run.times, *rules.response(cue))
                self.responses.append(reaching[inside])
                self.ties.append((reaching - beating)[inside])
                fired = run.leaders[inside & (reaching <= rules.fp_rate + 1e-12)]
                self.detections.append((cue.command, fold.profile.commands[fired[0]] if len(fired) else None))

    def area(self) -> float | None:
        if not sum(map(len, self.responses)):
            return None
        return float(1 - np.mean(np.concatenate(self.responses) - np.concatenate(self.ties) / 2))

    def curve(self) -> tuple[tuple[float, float], ...]:
        """Points of (false-positive rate, true-positive rate), closer together at the low end."""
        rates = np.sort(np.concatenate([np.empty(0), *self.responses]))
        steps = np.round(np.linspace(0, 1, 51) ** 2, 4)
        shares = np.searchsorted(rates, steps + 1e-12) / max(len(rates), 1)
        return tuple(zip(steps.tolist(), shares.tolist(), strict=True)) if len(rates) else ()


def _is_idle(run: Played, rules: Rules) -> Mask:
    idle = np.ones(len(run.times), dtype=bool)
    for cue in run.cues:
        idle &= ~_between(run.times, *rules.window(cue))
        if cue.command is not None:
            idle &= ~_between(run.times, *rules.response(cue))
    return idle


def _between(times: Array, start: float, end: float) -> Mask:
    return (times >= start) & (times < end)
