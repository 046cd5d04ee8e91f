"""The calibration screen: its keys, its frame, and which page shows."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from ..shell import look, overlays
from ..shell.canvas import Canvas
from ..shell.moments import Moment
from ..shell.window import Frame, Window
from . import pages
from .head_map import draw_signal_check
from .smiley import Smiley
from .verdict import draw_verdict

if TYPE_CHECKING:
    from bcisdk import GuidedCalibration
    from bcisdk.guided import Prompt

_WAITING = ("signal", "instructions")
_TRY_A_GAME = "Next, try a game: run bcisdk play with the same player, or the same source and this profile."


def show_calibration(window: Window, calibration: GuidedCalibration, next_step: str = _TRY_A_GAME) -> None:
    """Until the player leaves the verdict, stops, or closes the window. `next_step` is the verdict's last line."""
    screen = CalibrationScreen(calibration, next_step)
    while not (window.closed or screen.done):
        if (moment := screen.update(window.next_frame())) is not None:
            window.speaker.play(moment)
        screen.draw(window.canvas)


def _moment_between(before: Prompt, now: Prompt) -> Moment | None:
    """Every cue has the same tone, so that the brain's answer to the sound cannot give the command away."""
    if now.paused or (before.phase, before.title, before.command) == (now.phase, now.title, now.command):
        return None
    if now.finished:
        return "won" if now.phase == "verdict" else "finished"
    if now.command is not None or now.phase == "eyes":
        return "cue"
    return "chosen" if now.phase in _WAITING else "rest"


class CalibrationScreen:
    def __init__(self, calibration: GuidedCalibration, next_step: str = _TRY_A_GAME) -> None:
        self.done = False
        self._next_step = next_step
        self._calibration = calibration
        self._prompt = calibration.poll()
        self._smiley = Smiley(calibration.commands)
        self._paused = self._asking_to_leave = False
        self._clock_s = 0.0

    def update(self, frame: Frame) -> Moment | None:
        """Returns the sound for a prompt that has just appeared."""
        for key in frame.pressed:
            self._press(key)
        before, self._prompt = self._prompt, self._calibration.poll()
        self._clock_s += frame.seconds
        if self._smiley.commands != self._calibration.commands:  # only the best ones have been kept
            self._smiley = Smiley(self._calibration.commands)
        self._smiley.follow(self._prompt, frame.seconds)
        return _moment_between(before, self._prompt)

    def draw(self, canvas: Canvas) -> None:
        prompt, commands = self._prompt, self._calibration.commands
        canvas.fill()
        if prompt.finished:
            draw_verdict(canvas, prompt, self._calibration.profile, self._next_step)
            overlays.draw_key_hints(canvas, [("Enter", "finish")], 684)
            return
        self._draw_progress(canvas)
        if self._asking_to_leave:
            pages.draw_message(canvas, "Stop calibrating?", self._what_leaving_keeps())
        elif prompt.phase == "signal":
            draw_signal_check(canvas, prompt)
        elif prompt.signal_lost:
            pages.draw_message(canvas, "Signal lost", "Waiting for the headset. Nothing recorded so far is lost.")
        elif prompt.paused:
            pages.draw_message(canvas, "Paused", "Take your time. A cue that was cut short will be repeated.")
        elif prompt.phase == "instructions":
            pages.draw_instructions(canvas, prompt, commands)
        elif prompt.phase == "feedback":
            self._smiley.draw(canvas, prompt)
        else:
            pages.draw_task(canvas, prompt, commands, self._clock_s)
        pages.draw_notice(canvas, prompt.notice)
        overlays.draw_key_hints(canvas, [*self._hints(), ("M", "mute"), ("F", "full screen")], 684)

    def _press(self, key: str) -> None:
        forward = key in ("return", "space")
        if self._prompt.finished:
            self.done |= forward or key == "escape"
        elif key == "escape":  # a slip of the finger must not end a quarter of an hour's work
            self.done |= self._asking_to_leave
            self._asking_to_leave = True
            self._set_paused(True)
        elif self._paused and (forward or key == "p"):
            self._asking_to_leave = False
            self._set_paused(False)
        elif self._prompt.phase in _WAITING:
            if forward:
                self._calibration.proceed()
        elif key in ("p", "space"):
            self._set_paused(True)

    def _set_paused(self, paused: bool) -> None:
        self._paused = paused
        (self._calibration.pause if paused else self._calibration.resume)()

    def _hints(self) -> list[tuple[str, str]]:
        prompt = self._prompt
        if self._paused:
            return [("Enter", "go on"), ("Esc", "stop")]
        if prompt.signal_lost:
            return [("Esc", "stop")]
        if prompt.phase in _WAITING:
            return [
                ("Enter", "go on" + " anyway" * any(not check.usable for check in prompt.channels)),
                ("Esc", "stop"),
            ]
        return [("P", "pause"), ("Esc", "stop")]

    def _what_leaving_keeps(self) -> str:
        path = self._calibration.recording_path
        has_profile = self._calibration.profile is not None or self._calibration.is_warm_up
        profile = "Your profile so far is kept." if has_profile else "There is no profile yet."
        if path is None or not self._prompt.progress:
            return profile
        return f"{profile} The recording so far is kept{'' if self._calibration.player else f' in {path.name}'}."

    def _draw_progress(self, canvas: Canvas) -> None:
        """In whole minutes, because a ticking clock would draw the eyes."""
        minutes = math.ceil(self._prompt.total_left_s / 60)
        kind = "Warm-up" if self._calibration.is_warm_up else "Calibration"
        player = " of a pretend player" * self._calibration.source.pretend
        canvas.text(f"{kind}{player}", (40, 34), 18, look.MUTED, face="bold")
        left = f"about {minutes} minutes left" if minutes > 1 else "under a minute left"
        canvas.text(left, (look.WIDTH - 40, 34), 18, look.MUTED, align="right")
        canvas.bar((40, 56, look.WIDTH - 80, 6), self._prompt.progress, look.GREEN)
