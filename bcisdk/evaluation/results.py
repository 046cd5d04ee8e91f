"""One design's held-out runs for one player, and what they come to in plain words."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from ..errors import InputError
from .figures import Figures, measure
from .trials import Fold, Rules
from .wording import verdict


@dataclass(frozen=True, eq=False)
class Evaluation:
    """One design's held-out runs for one player, as `evaluate` returns them.

    Attributes
    ----------
    player, design : str
        Their names.
    false_per_min : float
        The budget that was asked for. `figures.false_per_min` is what happened.
    whole_runs : bool
        False if there were too few runs, so that parts of runs were held out. That flatters the figures.
    figures : Figures
        Every measure.
    rules : Rules
        The grace, the response window and the fixed false-positive rate that were used.
    folds : sequence of Fold
        Each fold's profile, its held-out recordings, and what was decoded in them.
    """

    player: str
    design: str
    false_per_min: float
    whole_runs: bool
    rules: Rules = field(repr=False)
    folds: Sequence[Fold] = field(repr=False)

    @cached_property
    def figures(self) -> Figures:
        """Every measure, over all the folds."""
        return pool([self])

    def summary(self) -> str:
        """The verdict in plain words."""
        return "\n".join(verdict(self.figures, self.false_per_min, self.whole_runs))

    def at(self, false_per_min: float) -> Evaluation:
        """Decode again with the same profiles and another budget, as when a game changes it.

        Parameters
        ----------
        false_per_min : float
            False activations accepted in a minute of rest, from 0.01 to 60.

        Returns
        -------
        Evaluation

        Raises
        ------
        InputError
            If the budget is out of range.
        """
        return replace(self, false_per_min=false_per_min, folds=[fold.at(false_per_min) for fold in self.folds])


def pool(evaluations: Iterable[Evaluation]) -> Figures:
    """Put several players' figures together, with every cue and every idle minute counting alike.

    Parameters
    ----------
    evaluations : iterable of Evaluation
        Usually one design's, from `Comparison.evaluations`.

    Returns
    -------
    Figures

    Raises
    ------
    InputError
        If there are none.
    """
    folds = [(fold, evaluation.rules) for evaluation in evaluations for fold in evaluation.folds]
    if not folds:
        raise InputError("There is nothing to pool. Pass at least one evaluation.")
    return measure(folds)
