"""Calibrating a player who follows cues on screen."""

from __future__ import annotations

import time
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ....errors import InputError
from ...options.sources import SourceOptions
from .output import save_profile
from .request import CalibrationRequest

_USUAL_COMMANDS = ("left", "right", "feet")


def calibrate_guided(
    options: SourceOptions,
    commands: Sequence[str] | None,
    request: CalibrationRequest,
    *,
    minutes: float | None,
    recording: Path | None,
    headless: bool,
    keep_best: int | None = None,
) -> None:
    """Without `commands`, they are all four to try out, the player's own, a pretend player's, or the usual three."""
    from ....control.imagery import IMAGERIES
    from ....games.calibration import run_calibration
    from ....guided import GuidedCalibration
    from ....guided.plan import with_imageries

    player, output = request.player, request.output
    headset = replace(replace(options, commands=None).headset(), commands=None)
    source = headset.open(seed=options.seed + (len(player.recordings) if player else 0), profile=request.topped_up)
    if headless and not source.pretend:
        raise InputError("--headless shows no cues, so it only suits a pretend player. Leave it out.")
    earlier = player.profile if player else None
    if player is not None:
        player.remember(headset)
    elif recording is None and output is not None:
        recording = output.with_name(f"{output.stem}-{time.strftime('%Y%m%d-%H%M%S')}.bdf")
    usual = earlier.commands if earlier else getattr(source, "commands", _USUAL_COMMANDS)
    cued = commands or (usual if keep_best is None else IMAGERIES)
    with GuidedCalibration(
        with_imageries(source, cued),
        cued,
        recording_path=recording,
        profile=request.topped_up,
        design=request.design,
        false_per_min=request.false_per_min,
        minutes=minutes,
        seed=options.seed if source.pretend else None,
        threaded=not headless,
        player=player,
        afresh=request.afresh or (earlier is not None and set(cued) != set(earlier.commands)),
        keep_best=keep_best,
    ) as calibration:
        if notice := calibration.poll().notice:
            print(notice)
        try:
            run_calibration(calibration, headless=headless)
        finally:
            calibration.close()
            ending = calibration.poll()
            if calibration.profile is not None:
                verdict = ending.text if player and ending.phase == "verdict" else None
                save_profile(calibration.profile, request, verdict)
    if calibration.profile is None or calibration.error is not None:
        raise InputError(f"{ending.title}. {ending.text}".strip())
    if calibration.recording_path is not None:
        print(f"The raw EEG is in {calibration.recording_path}.")
