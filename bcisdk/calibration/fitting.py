"""From cued recordings to a profile."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from ..control.budget import checked_budget
from ..designs import find_design
from ..designs.base import Design
from ..errors import InputError, unknown
from ..profile import Profile
from ..recording import Recording
from ..stages.base import Chain
from ..stages.evidence_input import evidence_means, split_at_evidence
from ..training.examples import warmed_up
from .choice_model import fit_choice_model
from .cross_validation import split
from .grading import grade
from .modelled_thresholds import modelled_curve
from .preparation import prepare
from .screening import as_recordings
from .thresholds import LeftOut


def calibrate(
    recordings: Recording | Iterable[Recording],
    design: str | Design = "auto",
    false_per_min: float = 1.0,
    *,
    commands: Sequence[str] | None = None,
    one_command: str | None = None,
) -> Profile:
    """Fit a decoder to one player. A weak player gets a profile with a poor grade, not an exception.

    Parameters
    ----------
    recordings : Recording or list of Recording
        Cued runs, oldest first. The default design aligns earlier days to the newest before it pools them.
    design : str or Design, default "auto"
        The name of a design, or an instance.
    false_per_min : float, default 1.0
        The budget: false starts in a minute of rest, from 0.01 to 60.
    commands : list of str, default None
        Keep only these of the cued commands. By default all are kept.
    one_command : str, default None
        Pool the kept commands into one of this name.

    Returns
    -------
    Profile
        Its `quality` is measured on data that was left out of the fit.

    Raises
    ------
    InputError
        If the recordings hold too few cues, too little rest or no working electrode, or an argument is out of range.
    """
    import scipy.linalg  # noqa: F401  # its BLAS must be loaded before it can be limited
    from threadpoolctl import threadpool_limits

    false_per_min = checked_budget(false_per_min)
    design = find_design(design)
    # The matrices are small: more threads only spin, and take the cores from a game that calibrates as it runs.
    with threadpool_limits(1):
        data = prepare(_relabelled(as_recordings(recordings), commands, one_command), design)
        folds = split(data.runs, data.commands)
        evidence, scored = [], []
        for held in folds:
            model = design.fit([run for fold in folds if fold is not held for run in fold], data.commands)
            front, back = split_at_evidence(model.stage)
            evidence += [run.through(front) for run in held]
            scored += [warmed_up(run.through(back), model.warmup_s) for run in evidence[-len(held) :]]
        model = design.fit(data.runs, data.commands)
        choice = fit_choice_model(evidence, data.commands, evidence_means(model.stage))
    left_out = LeftOut(scored, data.commands, model.gate, max(design.grace_s, model.grace_s))
    if model.steady_rest:
        play = replace(left_out, runs=model.left_out()) if model.left_out else left_out
        curve = modelled_curve(replace(left_out, runs=[model.steady_rest()]), play)
    else:
        curve = left_out.curve()
    threshold = curve.threshold(false_per_min) if model.threshold is None else model.threshold
    return Profile(
        design=design.name,
        commands=data.commands,
        channels=data.channels,
        rate=data.rate,
        false_per_min=false_per_min,
        quality=grade(
            left_out.tally(threshold),
            data.commands,
            false_per_min,
            lambda some: left_out.among(some).tally(threshold),
            choice,
        ),
        inputs=data.inputs,
        cleaning=data.cleaning,
        pipeline=Chain((data.features, model.stage)),
        warmup_s=model.warmup_s,
        gate=model.gate,
        curve=curve,
        threshold=threshold,
        choice=choice,
    )


def _relabelled(recordings: list[Recording], kept: Sequence[str] | None, pooled: str | None) -> list[Recording]:
    """The cues of other commands stay, as spans that are neither idle nor a command."""
    cued = list(dict.fromkeys(cue.command for each in recordings for cue in each.cues if cue.command is not None))
    if kept is not None and not len(kept):
        raise InputError(f"commands is empty. Leave it out, or choose from: {', '.join(cued)}.")
    if pooled is not None and not (isinstance(pooled, str) and pooled):
        raise InputError(f"one_command is {pooled!r}. Give the pooled command a name, such as 'go'.")
    names: dict[str | None, str] = {}
    for name in cued if kept is None else [kept] if isinstance(kept, str) else kept:
        if name not in cued:
            raise unknown("command", name, cued)
        names[name] = pooled or name
    return [
        replace(each, cues=[replace(cue, command=names.get(cue.command)) for cue in each.cues]) for each in recordings
    ]
