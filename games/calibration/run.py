"""Takes a guided calibration from start to verdict, in a window or without one."""

from __future__ import annotations

from typing import TYPE_CHECKING

from bcisdk import InputError
from bcisdk._utils.lazy import require

if TYPE_CHECKING:
    from bcisdk import GuidedCalibration, Profile

_HEADLESS_STEP_S = 1.0


def run_calibration(calibration: GuidedCalibration, *, headless: bool = False) -> Profile | None:
    """Run and close `calibration`. Returns its profile, or `None` if it stopped before there was one.

    `headless` is for a pretend player and a calibration made with `threaded=False`; it runs as fast as it can.
    """
    with calibration:
        if headless:
            _run_headless(calibration)
        else:
            _run_in_window(calibration)
    return calibration.profile


def _run_headless(calibration: GuidedCalibration) -> None:
    if not calibration.source.pretend:
        raise InputError(f"Nobody at {calibration.source.name} could see the cues. Calibrate in a window.")
    while not calibration.poll().finished:
        calibration.step(_HEADLESS_STEP_S)
        calibration.proceed()


def _run_in_window(calibration: GuidedCalibration) -> None:
    require("pygame", "games", "The calibration screen")
    from ..shell.window import Window
    from .screen import show_calibration

    with Window("bcisdk calibration") as window:
        show_calibration(window, calibration)
