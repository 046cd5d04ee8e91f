"""Calibrating a player who follows cues on screen."""

from __future__ import annotations

import time
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from ....errors import InputError
from ...options.sources import SourceOptions
from .output import save_profile

if TYPE_CHECKING:
    from ....profile import Profile


def calibrate_guided(
    options: SourceOptions,
    commands: Sequence[str],
    output: Path,
    stored: Profile | None,
    design: str,
    false_per_min: float,
    *,
    minutes: float | None,
    recording: Path | None,
    headless: bool,
) -> None:
    from ....games.calibration import run_calibration
    from ....guided import GuidedCalibration

    source = replace(options, commands=None, profile=None).build_source(stored)
    if headless and not source.pretend:
        raise InputError("--headless shows no cues, so it only suits a pretend player. Leave it out.")
    with GuidedCalibration(
        source,
        commands,
        recording_path=recording or output.with_name(f"{output.stem}-{time.strftime('%Y%m%d-%H%M%S')}.bdf"),
        profile=stored,
        design=design,
        false_per_min=false_per_min,
        minutes=minutes,
        seed=options.seed if source.pretend else None,
        threaded=not headless,
    ) as calibration:
        try:
            run_calibration(calibration, headless=headless)
        finally:
            calibration.close()
            if calibration.profile is not None:
                save_profile(calibration.profile, output)
    ending = calibration.poll()
    if calibration.profile is None or calibration.error is not None:
        raise InputError(f"{ending.title}. {ending.text}".strip())
    print(f"The raw EEG is in {calibration.recording_path}.")
