"""The labelling and post-processing of Mohammadi, Mahloojifar and Coyle 2012."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from .._utils.arrays import Array
from ..control.gate import Gate, GateSettings
from ..stages.base import Stage
from .examples import Examples
from .runs import Run

_STEP_S = 0.5
_MOST_BASELINE = 600  # an SVM's cost grows with the square of its examples
_THRESHOLDS = np.arange(10, 51) / 100
_DWELLS_S = (0.125, 0.1875, 0.25)  # the paper's 0.12 to 0.28 s, in whole decisions
_IC_BEFORE_S, _IC_AFTER_S = 1.0, 1.5  # around the start of the rebound: seconds 3 to 5.5 of the paper's trial


@dataclass(frozen=True)
class Rebound:
    """The second that begins `start_s` after the end of each cue."""

    commands: Sequence[str]
    start_s: float

    def label(self, runs: Sequence[Run]) -> tuple[Array, Array]:
        """Baseline and rebound examples of one-second features, by where their middle falls. Cues are baseline."""
        examples = Examples(runs)
        rebound = examples.after(self.commands, self.start_s + 0.75, self.start_s + 1.25, from_end=True)
        blanked = []
        for run in runs:
            usable = run.usable.copy()
            for cue in run.cues:
                first = cue.end + self.start_s + 0.5 if cue.command in self.commands else cue.onset
                usable[slice(*np.searchsorted(run.times, [first, cue.end + self.start_s + 1.5]))] = False
            blanked.append(replace(run, cues=(), usable=usable))
        baseline = Examples(blanked).idle(_STEP_S)
        return examples.at(baseline[:: len(baseline) // _MOST_BASELINE + 1]), examples.at(rebound)

    def event_rates(self, runs: Sequence[Run], gate: GateSettings, threshold: float) -> tuple[float, float]:
        """The event-by-event true and false positive rates (equation 4) of the score in each run's first row."""
        hits = periods = false = 0
        for run in runs:
            starts = _starts(run, gate, threshold)
            expected = np.zeros(len(starts), dtype=bool)
            for cue in run.cues:
                rebound_s, wanted = cue.end + self.start_s, cue.command in self.commands
                inside = (starts >= (rebound_s - _IC_BEFORE_S if wanted else cue.onset)) & (
                    starts < rebound_s + _IC_AFTER_S
                )
                expected |= inside
                periods += wanted
                hits += wanted and bool(inside.any())
            false += int(np.count_nonzero(~expected))
        chances = sum(run.seconds for run in runs) / (gate.dwell_s + gate.refractory_s)
        return hits / max(periods, 1), false / chances

    def choose_gate(self, runs: Sequence[Run], gate: GateSettings) -> tuple[GateSettings, float]:
        """For each dwell, the threshold nearest the ROC plane's falling diagonal; of those, the best Youden index."""
        gates = [replace(gate, dwell_s=dwell_s) for dwell_s in _DWELLS_S]
        rates = np.array([self.event_rates(runs, *cell) for cell in product(gates, _THRESHOLDS.tolist())])
        true, false = rates.T.reshape(2, len(gates), -1)
        # Ties go to the highest threshold and the longest dwell, which are the safest.
        nearest = len(_THRESHOLDS) - 1 - np.abs(true + false - 1)[:, ::-1].argmin(axis=1)
        best = max(reversed(range(len(gates))), key=lambda row: (true - false)[row, nearest[row]])
        return gates[best], float(_THRESHOLDS[nearest[best]])

    def is_helped_by(self, stage: Stage, runs: Sequence[Run], gate: GateSettings, threshold: float) -> bool:
        """Whether passing the score through `stage` raises the true less the false positive rate."""
        true, false = self.event_rates(runs, gate, threshold)
        new_true, new_false = self.event_rates([run.through(stage) for run in runs], gate, threshold)
        return new_true - new_false > true - false


def halve(runs: Sequence[Run], commands: Sequence[str]) -> tuple[list[Run], list[Run]]:
    """The earlier and the later half of the cues, cut just before one. With a single cue, both are everything."""
    cues = [(index, cue) for index, run in enumerate(runs) for cue in run.cues if cue.command in commands]
    if len(cues) < 2:
        return list(runs), list(runs)
    (previous, _), (index, cue) = cues[len(cues) // 2 - 1 : len(cues) // 2 + 1]
    if previous != index:
        return list(runs[:index]), list(runs[index:])
    run, cut_s = runs[index], max(0.0, cue.onset - 0.5)
    return [*runs[:index], run.cut(0, cut_s)], [run.cut(cut_s, run.seconds), *runs[index + 1 :]]


def _starts(run: Run, settings: GateSettings, threshold: float) -> Array:
    gate, starts = Gate(settings, run.rate_hz, threshold), []
    for time, score in zip(run.times.tolist(), np.where(run.usable, run.features[0], -np.inf).tolist(), strict=True):
        idle = gate.active is None
        gate.update(score, (1.0,))
        if idle and gate.active is not None:
            starts.append(time)
    return np.array(starts)
