"""Calibrating on recordings that already exist."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from ....errors import unknown
from .output import save_profile
from .request import CalibrationRequest

if TYPE_CHECKING:
    from ....recording import Recording


def calibrate_from_files(
    runs: Sequence[Recording], request: CalibrationRequest, *, only: str | None, one_command: str | None
) -> None:
    from rich.console import Console

    from ....calibration import calibrate, recentre

    kept = None if only is None else [name.strip() for name in only.split(",")]
    verdict = None
    with Console(stderr=True).status("Calibrating"):
        if request.topped_up:
            made = recentre(request.topped_up, runs[0])
        elif request.player:
            outcome = request.player.learn(
                _relabelled(runs, kept, one_command),
                design=request.design,
                false_per_min=request.false_per_min,
                afresh=request.afresh or (kept is not None and not _has_commands(request, kept)),
            )
            made, verdict = outcome.profile, f"{outcome.text}\n{outcome.profile.quality.summary()}"
        else:
            budget = 1.0 if request.false_per_min is None else request.false_per_min
            made = calibrate(runs, request.design or "auto", budget, commands=kept, one_command=one_command)
    save_profile(made, request, verdict)


def _has_commands(request: CalibrationRequest, commands: Sequence[str]) -> bool:
    stored = request.player.profile if request.player else None
    return stored is not None and set(stored.commands) == set(commands)


def _relabelled(runs: Sequence[Recording], kept: Sequence[str] | None, pooled: str | None) -> list[Recording]:
    """A player's recordings are stored with the commands that they play with, so that a warm-up can join them."""
    cued = list(dict.fromkeys(cue.command for run in runs for cue in run.cues if cue.command))
    for name in set(kept or ()) - set(cued):
        raise unknown("command", name, cued)
    names: dict[str | None, str] = {name: pooled or name for name in kept or cued}
    return [replace(run, cues=[replace(cue, command=names.get(cue.command)) for cue in run.cues]) for run in runs]
