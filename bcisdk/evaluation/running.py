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
    """What `compare` found.

    Attributes
    ----------
    evaluations : sequence of Evaluation
        By player, then by design, in the order given.
    refusals : mapping of (str, str) to str
        For each player and design that could not be evaluated, the reason.
    """

    evaluations: Sequence[Evaluation]
    refusals: Mapping[tuple[str, str], str]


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

    Parameters
    ----------
    recordings : Recording or iterable of Recording
        Cued runs. Three or more are best.
    design : str or Design, default "auto"
        As for `calibrate`.
    false_per_min : float, default 1
        False activations accepted in a minute of rest, from 0.01 to 60.
    grace_s : float, optional
        Seconds after a cue's end in which a start still answers it. By default, the design's `grace_s`.
    response_s : (float, float), optional
        The response window of the papers' measures, in seconds from each cue's onset. By default it runs from 1 s to
        the end of the grace.
    fp_rate : float, default 0.01
        The share of idle decisions at which `figures.tp_at_fp` is read.
    jobs : int, default 1
        Processes to use, or -1 for one on each core.

    Returns
    -------
    Evaluation
        Print its `summary()`, or read its `figures`.

    Raises
    ------
    InputError
        If an argument is out of range, there are too few cues to hold some out, or the design cannot be calibrated.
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
    """Evaluate every design for every player, on the same folds.

    Parameters
    ----------
    players : mapping of str to Recording or iterable of Recording
        Each player's name and cued runs.
    designs : sequence of str or Design, default ("auto",)
        One design may come twice, with other options.
    false_per_min, grace_s, response_s, fp_rate, jobs
        As for `evaluate`, with the same defaults.
    progress : bool, default False
        Show a progress bar on a terminal.

    Returns
    -------
    Comparison
        A design that cannot run for a player is among its `refusals`, and the others go on.

    Raises
    ------
    InputError
        If an argument is out of range, or nothing at all can be evaluated.
    """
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
