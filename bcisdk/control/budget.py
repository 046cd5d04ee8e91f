"""From a false-activation budget to the gate's threshold."""

from __future__ import annotations

import numbers
from dataclasses import dataclass

import numpy as np

from .._utils.arrays import Array
from ..errors import InputError

MIN_BUDGET, MAX_BUDGET = 0.01, 60.0


def checked_budget(false_per_min: float) -> float:
    if not (isinstance(false_per_min, numbers.Real) and MIN_BUDGET <= false_per_min <= MAX_BUDGET):
        raise InputError(
            f"false_per_min is {false_per_min!r}. Give the false activations that you accept in a minute of rest, "
            f"from {MIN_BUDGET:g} to {MAX_BUDGET:g}; 1 suits most games."
        )
    return float(false_per_min)


@dataclass(frozen=True, eq=False)
class BudgetCurve:
    """The threshold for each of some rising budgets, which lets a game change its budget without recalibrating."""

    false_per_min: Array
    thresholds: Array
    idle_score: float = 0.0  # the median at rest, by which re-centring moves the thresholds

    def __post_init__(self) -> None:
        budgets = self.false_per_min
        if not (budgets.ndim == 1 and budgets.size and budgets.shape == self.thresholds.shape):
            raise InputError("The budget curve needs one threshold for each budget.")
        if not (np.diff(budgets, prepend=0.0) > 0).all():
            raise InputError("The budget curve needs rising, positive budgets.")

    def threshold(self, false_per_min: float) -> float:
        return float(np.interp(np.log(checked_budget(false_per_min)), np.log(self.false_per_min), self.thresholds))
