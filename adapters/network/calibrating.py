"""A guided calibration whose prompts go to an engine."""

from __future__ import annotations

import dataclasses
import time
from typing import Any

import bcisdk
from bcisdk import GuidedCalibration, InputError, Profile
from bcisdk.errors import warn
from bcisdk.guided import Prompt

from .fast_forward import FastForward
from .frames import Calibration
from .seat import Seat

WAITS = -1.0  # as seconds_left: until the engine sends `proceed`
NEEDED = Calibration("needed", "Calibration needed", "There is no profile for this player yet.", seconds_left=WAITS)
STARTING = Calibration("starting", "Getting ready", "A pretend player is calibrated the first time that it is used.")
MAX_TEXT_CHARS, _MAX_NOTICE_CHARS, _MAX_CHANNELS = 2000, 300, 128  # so that a frame fits macOS's 9,216 bytes a datagram
IMAGERIES = ("left", "right", "hands", "feet")
KEPT_IMAGERIES = 2  # enough for every choice, and each gets more cues than it would among three


@dataclasses.dataclass(frozen=True)
class Plan:
    """What to calibrate. With no commands, the usual ones. With `keep_best`, they are tried and the best go on."""

    commands: tuple[str, ...] = ()
    minutes: float | None = None
    warm_up: bool = False
    keep_best: int | None = None


class Calibrating:
    """The profile is stored as soon as it is trained, and the recording from the start."""

    def __init__(self, seat: Seat, plan: Plan, false_per_min: float | None) -> None:
        self._seat = seat
        self._fast_forward = FastForward(seat.source) if seat.source.pretend else None
        self._guided = GuidedCalibration(self._fast_forward or seat.source, **_arguments(seat, plan, false_per_min))
        self._footnote = ""
        self.prompt: Prompt | None = None
        self.profile: Profile | None = None

    @property
    def commands(self) -> tuple[str, ...]:
        return self._guided.commands

    @property
    def is_fast(self) -> bool:
        return self._fast_forward is not None and self._fast_forward.on

    def poll(self) -> Calibration:
        self.prompt = prompt = self._guided.poll()
        if self._fast_forward is not None and prompt.seconds_left is not None and not prompt.paused:
            self._fast_forward.allow()
        if self._guided.profile not in (None, self.profile):  # it trains again after the practice
            self.profile = self._guided.profile
            self._save()
        shown = Calibration(
            phase=prompt.phase,
            title=prompt.title,
            text=(prompt.text + (self._footnote if prompt.finished else ""))[:MAX_TEXT_CHARS],
            command=prompt.command,
            seconds_left=0.0 if prompt.phase == "training" else WAITS,
            progress=float(prompt.progress),
            total_left_s=float(prompt.total_left_s),
            paused=bool(prompt.paused),
            feedback=float(prompt.feedback.probabilities.get(prompt.command or "", 0.0)) if prompt.feedback else 0.0,
            channels=tuple((check.name, check.status) for check in prompt.channels[:_MAX_CHANNELS]),
            notice=prompt.notice[:_MAX_NOTICE_CHARS],
        )
        if prompt.seconds_left is None:
            return shown
        return dataclasses.replace(shown, seconds_left=max(0.0, float(prompt.seconds_left)))

    def proceed(self) -> None:
        self._guided.proceed()

    def set_paused(self, paused: bool) -> None:
        self._guided.pause() if paused else self._guided.resume()

    def set_fast(self, fast: bool) -> None:
        if self._fast_forward is None:
            raise InputError("Only a simulator or stand-in can be calibrated faster than real time.")
        self._fast_forward.on = fast

    def close(self) -> None:
        self._guided.close()

    def _save(self) -> None:
        assert self.profile is not None
        self._footnote = ""
        try:
            if self._seat.save_to is not None:
                self.profile.save(self._seat.save_to)
            elif self._seat.player is None:
                raise InputError("Choose a player, or start the server with --save-profile FILE, to keep the next one.")
        except InputError as error:
            self._footnote = f"\nThe profile lasts only until the server stops. {error}"
            warn(self._footnote.strip())


def _arguments(seat: Seat, plan: Plan, false_per_min: float | None) -> dict[str, Any]:
    chosen: dict[str, Any] = {"minutes": plan.minutes, "keep_best": plan.keep_best}
    if plan.commands:
        chosen["commands"] = plan.commands
    if false_per_min is not None:
        chosen["false_per_min"] = false_per_min
    if seat.player is not None:
        return chosen | {"player": seat.player, "afresh": not plan.warm_up}
    if seat.save_to is not None:
        stamp = time.strftime("%Y%m%d-%H%M%S")
        chosen["recording_path"] = seat.save_to.with_name(f"{seat.save_to.stem}-{stamp}.bdf")
    if plan.warm_up:
        chosen["profile"] = seat.profile
    elif seat.profile is not None and seat.profile.design in bcisdk.designs.DESIGNS:
        chosen["design"] = seat.profile.design
    elif seat.profile is not None:
        warn(f"The server does not have the design {seat.profile.design!r}, so it calibrates the default one.")
    return chosen
