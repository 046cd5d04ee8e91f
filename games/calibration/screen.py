"""The calibration screen: its keys, its frame, and which page shows."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from ..shell import look, overlays
from ..shell.canvas import Canvas
from ..shell.window import Frame
from . import pages
from .head_map import draw_signal_check
from .smiley import Smiley

if TYPE_CHECKING:
    from bcisdk import GuidedCalibration

_WAITING = ("signal", "instructions")


class CalibrationScreen:
    def __init__(self, calibration: GuidedCalibration) -> None:
        self.done = False
        self._calibration = calibration
        self._prompt = calibration.poll()
        self._smiley = Smiley(calibration.commands)
        self._paused = self._asking_to_leave = False
        self._clock_s = 0.0

    def update(self, frame: Frame) -> None:
        for key in frame.pressed:
            self._press(key)
        self._prompt = self._calibration.poll()
        self._clock_s += frame.seconds
        self._smiley.follow(self._prompt, frame.seconds)

    def draw(self, canvas: Canvas) -> None:
        prompt, commands = self._prompt, self._calibration.commands
        canvas.fill()
        if prompt.finished:
            pages.draw_ending(canvas, prompt, self._calibration.profile)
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
        overlays.draw_key_hints(canvas, self._hints(), 684)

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
            return [("Enter", "go on" + " anyway" * any(not check.good for check in prompt.channels)), ("Esc", "stop")]
        return [("P", "pause"), ("Esc", "stop")]

    def _what_leaving_keeps(self) -> str:
        path = self._calibration.recording_path
        profile = "There is no profile yet." if self._calibration.profile is None else "Your profile so far is kept."
        return profile if path is None else f"{profile} What has been recorded stays in {path.name}."

    def _draw_progress(self, canvas: Canvas) -> None:
        """In whole minutes, because a ticking clock would draw the eyes."""
        minutes = math.ceil(self._prompt.total_left_s / 60)
        player = " of a pretend player" * self._calibration.source.pretend
        canvas.text(f"Calibration{player}", (40, 34), 18, look.MUTED, face="bold")
        left = f"about {minutes} minutes left" if minutes > 1 else "under a minute left"
        canvas.text(left, (look.WIDTH - 40, 34), 18, look.MUTED, align="right")
        canvas.bar((40, 56, look.WIDTH - 80, 6), self._prompt.progress, look.GREEN)
