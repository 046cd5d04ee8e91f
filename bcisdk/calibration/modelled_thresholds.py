"""Thresholds for every budget, for a design that can model a long rest.

A calibration holds only a false start or two at a usual budget. Modelled rest holds enough of them to count, and the
calibration's own false starts correct its rate as far as their number allows.
"""

from __future__ import annotations

import numpy as np

from .._utils.arrays import Array
from ..control.budget import MAX_BUDGET, MIN_BUDGET, BudgetCurve
from .thresholds import LeftOut

_BUDGETS = np.geomspace(MIN_BUDGET, MAX_BUDGET, 61)
_SHARES = np.geomspace(3e-4, 0.5, 20)  # of rest above each tried threshold. Any lower, and starts merge
_TAIL_PER_MIN, _LEAST_COUNT = 4.0, 4  # the rates between these two fall exponentially as the threshold rises
_RARE_PER_MIN, _HEAVY_TAIL = 0.3, 1.5  # rarer events are commoner in EEG than in the model, so thresholds climb faster
_MODEL_WORTH = 4.0  # in counted false starts: the model's rate is right to about a half
_IN_PLAY = 0.85  # of the model's rate. Commands lift the level of rest a little, so false starts get rarer between them
_LEAST_RATIO = 0.6  # to the model's rate, however quiet the calibration was, since a long rest has no such lift
_SIGNIFICANCE = 0.02  # a count that is this unlikely under the budget overrules the model


def modelled_curve(rest: LeftOut, play: LeftOut) -> BudgetCurve:
    """`rest` is the model's output in modelled rest, and `play` on calibration data that it was not fitted to."""
    from scipy.special import pdtrik

    thresholds, rates = _rates_in_rest(rest)
    scores = play.idle_scores()
    tried = np.unique(np.quantile(scores, [1, *(1 - _SHARES)]))[::-1]
    counts, minutes = _false_starts(play, tried)
    counted = np.interp(-thresholds, -tried, counts, left=0)
    rates = rates * np.maximum((_MODEL_WORTH * _IN_PLAY + counted) / (_MODEL_WORTH + rates * minutes), _LEAST_RATIO)
    modelled = np.interp(np.log(_BUDGETS), np.log(np.maximum.accumulate(rates)), thresholds)

    allowed = np.maximum(np.ceil(np.nan_to_num(pdtrik(1 - _SIGNIFICANCE, _BUDGETS * minutes))), 1)
    lowest = tried[np.maximum(0, np.searchsorted(counts, allowed, side="right") - 1)]
    return BudgetCurve(_BUDGETS, np.maximum(modelled, lowest), float(np.median(scores)))


def _rates_in_rest(rest: LeftOut) -> tuple[Array, Array]:
    """Falling thresholds, and the false starts a minute at each."""
    tried = np.unique(np.quantile(rest.idle_scores(), 1 - _SHARES))[::-1]
    counts, minutes = _false_starts(rest, tried)
    log_rates = np.log(np.maximum(counts, 0.5) / minutes)
    rates = np.geomspace(MIN_BUDGET / 10, 2 * MAX_BUDGET, 120)
    thresholds = np.interp(np.log(rates), log_rates, tried)
    tail = (counts >= _LEAST_COUNT) & (counts / minutes <= _TAIL_PER_MIN)
    if len(np.unique(counts[tail])) >= 3:
        line = np.polyfit(log_rates[tail], tried[tail], 1, w=np.sqrt(counts[tail]))
        further = (_HEAVY_TAIL - 1) * np.minimum(np.log(rates / _RARE_PER_MIN), 0.0)
        thresholds = np.where(rates <= _TAIL_PER_MIN, np.polyval(line, np.log(rates) + further), thresholds)
    return np.minimum.accumulate(thresholds), rates


def _false_starts(scored: LeftOut, falling: Array) -> tuple[Array, float]:
    """The most false starts at or above each threshold, and the idle minutes."""
    tallies = [scored.tally(threshold) for threshold in falling]
    counts = np.maximum.accumulate([float(len(tally.false_commands)) for tally in tallies])
    return counts, max(tallies[0].idle_s, 1.0) / 60
