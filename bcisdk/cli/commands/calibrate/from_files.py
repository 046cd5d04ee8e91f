"""Calibrating on recordings that already exist."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from .output import save_profile

if TYPE_CHECKING:
    from ....profile import Profile
    from ....recording import Recording


def calibrate_from_files(
    runs: Sequence[Recording],
    output: Path,
    stored: Profile | None,
    design: str,
    false_per_min: float,
    *,
    only: str | None,
    one_command: str | None,
) -> None:
    from rich.console import Console

    from ....calibration import calibrate, recentre

    with Console(stderr=True).status("Calibrating"):
        if stored:
            made = recentre(stored, runs[0])
        else:
            kept = None if only is None else [name.strip() for name in only.split(",")]
            made = calibrate(runs, design, false_per_min, commands=kept, one_command=one_command)
    save_profile(made, output)
