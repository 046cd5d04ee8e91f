"""Thresholds for every budget, from the scores of data that the model was not fitted to."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from .._utils.arrays import Array
from ..control.budget import MAX_BUDGET, MIN_BUDGET, BudgetCurve
from ..control.gate import Gate, GateSettings
from ..training.runs import IDLE, Run
from ..training.scoring import Start, Tally

_BUDGETS = np.geomspace(MIN_BUDGET, MAX_BUDGET, 61)
_MAX_SHARE = 0.5  # of idle time above the threshold: any lower, and starts merge and so seem to get rarer
_STEPS = 56  # thresholds tried, each about 12% more often exceeded than the last
_FEWEST_PEAKS = 10  # that a tail is fitted to: fewer leave its slope to luck, and more reach into the bulk
_AIM = 0.9  # of the allowance: a threshold that is too low by luck adds more false starts than one too high saves
_BEYOND_THE_DATA = 1.5  # times as steep a climb above the highest peak, where the tail may be heavier than it looked
_FEWEST_LEVELS = 12  # of a score at rest, for it to count as continuous
_DOUBT = 0.05  # a count of false starts that is this unlikely under the budget overrules the fit


@dataclass(frozen=True)
class LeftOut:
    """Runs whose features are a model's output on data that it was not fitted to."""

    runs: Sequence[Run]
    commands: Sequence[str]
    gate: GateSettings
    grace_s: float

    def tally(self, threshold: float) -> Tally:
        tally = Tally()
        for run in self.runs:
            tally.add(run.cues, self._starts(run, threshold), run.seconds, self.grace_s)
        return tally

    def among(self, commands: Sequence[str]) -> LeftOut:
        """As if the other commands could not be given. Their cues are still not idle time."""
        rows = [0, *(1 + self.commands.index(name) for name in commands)]
        return replace(self, runs=[replace(run, features=run.features[rows]) for run in self.runs], commands=commands)

    def curve(self) -> BudgetCurve:
        """The threshold for every budget."""
        scores = self.idle_scores()
        candidates, counts, minutes = self._false_starts(scores)
        thresholds = _fitted_thresholds(candidates, counts, _BUDGETS * minutes)
        return BudgetCurve(_BUDGETS, thresholds, float(np.median(scores)))

    def idle_scores(self) -> Array:
        scores = np.concatenate([run.features[0, run.labels((), settle_s=self.grace_s) == IDLE] for run in self.runs])
        scores = scores if scores.size else np.concatenate([run.features[0] for run in self.runs])
        return np.asarray(np.nan_to_num(scores, nan=0.0, posinf=1e30, neginf=-1e30))

    def _false_starts(self, idle_scores: Array) -> tuple[Array, Array, float]:
        """Falling thresholds, the most false starts at or above each, and the idle minutes."""
        shares = np.geomspace(1 / max(len(idle_scores), 4), _MAX_SHARE, _STEPS)
        candidates = np.unique(np.quantile(idle_scores, [1, *(1 - shares)]))[::-1]
        tallies = [self.tally(threshold) for threshold in candidates]
        counts = np.maximum.accumulate([float(len(tally.false_commands)) for tally in tallies])
        return candidates, counts, max(tallies[0].idle_s, 1.0) / 60

    def _starts(self, run: Run, threshold: float) -> list[Start]:
        """As in play. The stretches in which the gate is shut and the score is low are skipped."""
        gate = Gate(self.gate, run.rate_hz, threshold)
        scores, starts, at = run.features[0], [], 0
        for first in np.flatnonzero((scores > threshold) & run.usable).tolist():
            if first < at:
                continue
            gate.skip(int(run.usable[at:first].sum()))
            at = first
            while at < len(scores) and (at == first or gate.active is not None or gate.charge):
                before = gate.active
                score, *probabilities = run.features[:, at].tolist()
                gate.update(score, probabilities) if run.usable[at] else gate.reset()
                at += 1
                if gate.active is not None and gate.active != before:
                    starts.append((at / run.rate_hz, self.commands[gate.active]))
        return starts


def _lowest(candidates: Array, counts: Array, allowed: Array) -> Array:
    """For each allowance, the lowest of the falling candidates that keeps it, or else the highest."""
    return candidates[np.maximum(0, np.searchsorted(counts, allowed, side="right") - 1)]


def _fitted_thresholds(candidates: Array, counts: Array, allowed: Array) -> Array:
    """For each rising allowance, the threshold that lets so many false starts through in as much new time.

    A calibration holds only one or two false starts at a usual budget, so counting them would let the worst stretch
    decide. Instead an exponential tail is fitted to the highest peaks. At the k-th highest, the logarithm of the
    expected count is digamma(k) on average.
    """
    from scipy.special import digamma, pdtrik

    ranks = np.arange(1, max(counts[-1], 2) + 1)
    peaks = _lowest(candidates, counts, ranks - 1)
    fitted = []
    for count in allowed.tolist():
        top = slice(round(max(_FEWEST_PEAKS, 2 * count)))
        line = np.polyfit(digamma(ranks[top]), peaks[top], 1, w=ranks[top] ** 0.5)
        log_count = np.log(_AIM * count)
        fitted.append(np.polyval(line, log_count * (_BEYOND_THE_DATA if log_count < 0 else 1.0)))
    # A score with few levels has no such tail, and is counted. With any score, the count must stay believable.
    believable = np.ceil(np.nan_to_num(pdtrik(1 - _DOUBT, allowed)))
    lowest = _lowest(candidates, counts, allowed - 1 if len(candidates) < _FEWEST_LEVELS else believable)
    return np.asarray(np.maximum.accumulate(np.maximum(fitted, lowest)[::-1])[::-1])
