"""Keeps the window alive while something slow happens, or while the player answers a question."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable, Sequence
from typing import TypeVar

from . import look
from .overlays import draw_key_hints
from .window import Window

_Result = TypeVar("_Result")
_SILENT_S = 0.15  # a wait shorter than this shows nothing
_COUNTED_S = 2.0  # and one longer than this also shows its seconds


class PlayerLeft(Exception):
    """The player pressed Esc or closed the window while waiting."""


def wait_until(window: Window, ready: Callable[[], bool], title: str, text: str) -> None:
    waited_s = 0.0
    while not ready():
        frame = window.next_frame()
        if window.closed or "escape" in frame.pressed:
            raise PlayerLeft
        waited_s += frame.seconds
        canvas, (x, y) = window.canvas, look.CENTRE
        canvas.fill()
        if waited_s > _SILENT_S:
            for place, colour in enumerate((look.SKY, look.PINK, look.ORANGE)):
                canvas.circle((x + 36 * (place - 1), y - 70 - 22 * abs(math.sin(3 * waited_s - place))), 11, colour)
            canvas.text(title, (x, y), 40, face="title", align="centre")
            below = canvas.paragraph(text, (x, y + 52), 900, 20, look.MUTED, align="centre")
            if waited_s > _COUNTED_S:
                canvas.text(f"{waited_s:.0f} s", (x, below + 16), 18, look.MUTED, face="bold", align="centre")
            draw_key_hints(canvas, [("Esc", "leave")], 676)


def wait_for(window: Window, work: Callable[[], _Result], title: str, text: str) -> _Result:
    """Run `work` on another thread, and return or raise what it does."""
    results: list[_Result] = []
    errors: list[Exception] = []

    def attempt() -> None:
        try:
            results.append(work())
        except Exception as error:
            errors.append(error)

    worker = threading.Thread(target=attempt, name="bcisdk-preparing", daemon=True)
    worker.start()
    wait_until(window, lambda: not worker.is_alive(), title, text)
    if errors:
        raise errors[0]
    return results[0]


def ask(window: Window, title: str, text: str, answers: Sequence[tuple[str, str]]) -> int:
    """Returns the place of the answer that the player picks. Each is a heading and a line under it."""
    chosen, middle = 0, look.WIDTH / 2
    boxes = [(middle - 330, 300 + 104 * place, 660, 90) for place in range(len(answers))]
    while True:
        frame = window.next_frame()
        if window.closed or "escape" in frame.pressed:
            raise PlayerLeft
        chosen = (chosen + frame.pressed.count("down") - frame.pressed.count("up")) % len(answers)
        pointed = [place for place, box in enumerate(boxes) if frame.pointer and look.inside(frame.pointer, box)]
        chosen = pointed[0] if pointed else chosen
        if {"return", "space"} & set(frame.pressed) or (pointed and frame.clicked):
            return chosen
        canvas = window.canvas
        canvas.fill()
        canvas.text(title, (middle, 130), 44, face="title", align="centre", max_width=1100)
        canvas.paragraph(text, (middle, 196), 760, 21, look.MUTED, align="centre")
        for place, ((heading, line), box) in enumerate(zip(answers, boxes, strict=True)):
            canvas.panel(box)
            if place == chosen:
                canvas.panel(box, look.SKY, width=3)
            canvas.text(heading, (box[0] + 28, box[1] + 31), 24, face="title")
            canvas.text(line, (box[0] + 28, box[1] + 62), 17, look.MUTED, max_width=box[2] - 56)
        draw_key_hints(canvas, [("down", "choose"), ("Enter", "go on"), ("Esc", "leave")], 676)
