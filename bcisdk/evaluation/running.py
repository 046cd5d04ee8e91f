"""Evaluating designs for players, a fold at a time."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from ..calibration.fitting import calibrate
from ..calibration.screening import as_recordings
from ..control.budget import checked_budget
from ..designs import Design, find_design
from ..errors import InputError
from ..profile import Profile
from ..recording import Recording
from .folds import hold_out
from .parallel import run_all
from .results import Evaluation
from .trials import Fold, Played, Rules, play


@dataclass(frozen=True)
class Comparison:
    evaluations: Sequence[Evaluation]  # by player, then by design, in the order given
    refusals: Mapping[tuple[str, str], str]  # why a (player, design) could not be evaluated


def evaluate(
    recordings: Recording | Iterable[Recording],
    design: str | Design = "auto",
    false_per_min: float = 1.0,
    *,
    grace_s: float | None = None,
    response_s: tuple[float, float] | None = None,
    fp_rate: float = 0.01,
    jobs: int = 1,
) -> Evaluation:
    """Hold out each of one player's runs in turn, calibrate on the others, and decode it as in play.

    grace_s: how long after a cue's end a start still answers it; by default what the design expects.
    response_s: the papers' response window, in seconds from each cue's onset; by default from 1 s to the grace's end.
    fp_rate: the fixed false-positive rate, as a share of idle decisions, for `figures.tp_at_fp`.
    jobs: processes to use, or -1 for one on each core.
    """
    return compare(
        {"player": recordings},
        [design],
        false_per_min,
        grace_s=grace_s,
        response_s=response_s,
        fp_rate=fp_rate,
        jobs=jobs,
    ).evaluations[0]


def compare(
    players: Mapping[str, Recording | Iterable[Recording]],
    designs: Sequence[str | Design] = ("auto",),
    false_per_min: float = 1.0,
    *,
    grace_s: float | None = None,
    response_s: tuple[float, float] | None = None,
    fp_rate: float = 0.01,
    jobs: int = 1,
    progress: bool = False,
) -> Comparison:
    """`evaluate` every design for every player, on the same folds. It raises only if none of them can run."""
    budget = checked_budget(false_per_min)
    if not isinstance(players, Mapping) or not players or not designs:
        raise InputError("compare needs players, as in {'Ana': recordings}, and at least one design.")
    named = _by_name([designs] if isinstance(designs, str | Design) else designs)
    rules = {
        name: Rules(design.grace_s if grace_s is None else grace_s, response_s, fp_rate)
        for name, design in named.items()
    }
    refusals: dict[tuple[str, str], str] = {}
    groups: dict[str, list[list[Recording]]] = {}
    whole: dict[str, bool] = {}
    for player, recordings in players.items():
        try:
            groups[player], whole[player] = hold_out(as_recordings(recordings))
        except InputError as error:
            refusals.update({(player, name): str(error) for name in named})
    plan = [(player, name, held) for player in groups for name in named for held in range(len(groups[player]))]
    tasks = [partial(_try_fold, groups[player], held, named[name], budget) for player, name, held in plan]
    folds: dict[tuple[str, str], list[Fold]] = {}
    for (player, name, held), outcome in zip(plan, run_all(tasks, jobs, "Evaluating" * progress), strict=True):
        if isinstance(outcome, InputError):
            refusals.setdefault((player, name), str(outcome))
        else:
            folds.setdefault((player, name), []).append(Fold(outcome[0], groups[player][held], outcome[1]))
    evaluations = [
        Evaluation(*key, budget, whole[key[0]], rules[key[1]], found)
        for key, found in folds.items()
        if key not in refusals
    ]
    if not evaluations:
        raise InputError("\n".join(dict.fromkeys(refusals.values())))
    return Comparison(evaluations, refusals)


def _try_fold(groups: list[list[Recording]], held: int, design: Design, budget: float) -> tuple[Profile, list[Played]]:
    profile = calibrate([run for index, runs in enumerate(groups) if index != held for run in runs], design, budget)
    return profile, [play(run, profile) for run in groups[held]]


def _by_name(designs: Sequence[str | Design]) -> dict[str, Design]:
    """One design may come twice, with other options."""
    names = [design if isinstance(design, str) else find_design(design).name for design in designs]
    return {
        name + f" #{names[:index].count(name) + 1}" * (name in names[:index]): find_design(design)
        for index, (name, design) in enumerate(zip(names, designs, strict=True))
    }
