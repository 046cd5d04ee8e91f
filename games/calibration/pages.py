"""The pages of text and cues. Whatever is recorded shows in the centre, so that gaze cannot give a cue away."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from typing import TYPE_CHECKING

from ..shell import look
from ..shell.canvas import Canvas
from ..shell.look import Box, Point
from ..shell.roles import colour_of, imagery_of, is_both_hands, sign_direction

if TYPE_CHECKING:
    from bcisdk.guided import Prompt

FIXATION: Point = (look.WIDTH / 2, 330)
_MIDDLE = FIXATION[0]


def draw_cue(canvas: Canvas, centre: Point, command: str | None, commands: Sequence[str], radius: float = 52) -> None:
    """An arrow for a command, a pair of arrows for both hands, and a cross for rest."""
    canvas.circle(centre, radius, look.PANEL)
    if command is None:
        arm = 0.34 * radius
        canvas.panel((centre[0] - arm, centre[1] - 2, 2 * arm, 4), look.MUTED, radius=2)
        canvas.panel((centre[0] - 2, centre[1] - arm, 4, 2 * arm), look.MUTED, radius=2)
    elif is_both_hands(command):
        for side in (-0.4, 0.4):
            canvas.arrow((centre[0] + side * radius, centre[1]), (0, -1), 0.4 * radius, colour_of(command, commands))
    else:
        canvas.arrow(centre, sign_direction(command, commands), 0.6 * radius, colour_of(command, commands))


def draw_message(canvas: Canvas, title: str, text: str) -> None:
    canvas.text(title, (_MIDDLE, 310), 44, face="title", align="centre")
    canvas.paragraph(text, (_MIDDLE, 372), 760, 21, look.MUTED, align="centre")


def draw_notice(canvas: Canvas, notice: str) -> None:
    """Why something takes longer or is repeated, under the progress bar."""
    canvas.paragraph(notice, (_MIDDLE, 78), 1200, 15, look.ORANGE, align="centre")


def draw_task(canvas: Canvas, prompt: Prompt, commands: Sequence[str], clock_s: float) -> None:
    if prompt.phase == "eyes":
        _draw_eyes(canvas, prompt.text, clock_s)
    elif prompt.phase == "training":
        for dot in range(10):
            angle = math.tau * dot / 10
            colour = look.mix(look.GREEN, look.PANEL, round((clock_s - dot / 10) % 1, 1))
            canvas.circle((_MIDDLE + 40 * math.sin(angle), FIXATION[1] - 40 * math.cos(angle)), 7, colour)
    else:
        draw_cue(canvas, FIXATION, prompt.command, commands)
    colour = look.MUTED if prompt.phase == "rest" else look.TEXT
    if prompt.command is not None:
        colour = colour_of(prompt.command, commands)
    canvas.text(prompt.title, (_MIDDLE, 424), 34, colour, face="title", align="centre", max_width=1000)
    below = canvas.paragraph(prompt.text, (_MIDDLE, 470), 640, 21, look.MUTED, align="centre")
    if prompt.phase in ("quiet", "eyes", "idle") and prompt.seconds_left is not None:
        canvas.text(f"{math.ceil(prompt.seconds_left)} s", (_MIDDLE, below + 12), 17, look.MUTED, align="centre")


def draw_instructions(canvas: Canvas, prompt: Prompt, commands: Sequence[str]) -> None:
    canvas.text(prompt.title, (_MIDDLE, 130), 40, face="title", align="centre")
    canvas.panel((150, 166, 980, 300))
    sentences = re.split(r"(?<=[.!?]) +|\n", prompt.text)
    lines = sum(math.ceil(canvas.text_width(sentence, 21) / 860) for sentence in sentences)
    y = max(190.0, 316 - (29.4 * (lines - 1) + 10 * (len(sentences) - 1)) / 2)
    for sentence in sentences:
        canvas.circle((196, y), 4, look.GREEN)
        y = canvas.paragraph(sentence, (216, y), 880, 21) + 10
    cues = (*commands, None)
    spacing = min(190, 980 / len(cues))
    for place, command in enumerate(cues):
        x = _MIDDLE + spacing * (place - (len(cues) - 1) / 2)
        draw_cue(canvas, (x, 538), command, commands, min(42, spacing / 2.2))
        label = f"imagine {imagery_of(command)}" if command else "relax"
        canvas.text(label, (x, 606), 19, colour_of(command, commands), face="bold", align="centre", max_width=spacing)


def draw_fitted_text(canvas: Canvas, text: str, box: Box) -> None:
    """Paragraphs in the largest size that fits."""
    left, top, width, height = box
    paragraphs = [line for line in text.split("\n") if line.strip()]
    for size in range(21, 11, -1):
        lines = sum(math.ceil(canvas.text_width(paragraph, size) / (0.9 * width)) for paragraph in paragraphs)
        if size * (1.4 * lines + 0.5 * (len(paragraphs) - 1)) <= height:
            break
    y = top + 0.7 * size
    for paragraph in paragraphs:
        y = canvas.paragraph(paragraph, (left, y), width, size) + 0.5 * size


def draw_text_box(canvas: Canvas, text: str, box: Box) -> None:
    left, top, width, height = box
    canvas.panel(box)
    draw_fitted_text(canvas, text, (left + 30, top + 24, width - 60, height - 48))


def _draw_eyes(canvas: Canvas, instruction: str, clock_s: float) -> None:
    """A pair of eyes that does what the instruction says."""
    words = set(re.findall(r"[a-z]+", instruction.lower()))
    turn = math.tau * clock_s / 2
    swing = max(-1.0, min(1.0, 4 * math.sin(turn)))
    gaze = (
        (math.sin(turn), -math.cos(turn)) if "roll" in words else (swing * ("left" in words), swing * ("up" in words))
    )
    for x in (_MIDDLE - 50, _MIDDLE + 50):
        if "blink" in words and clock_s % 1 > 0.75:
            canvas.panel((x - 40, FIXATION[1] - 3, 80, 6), look.MUTED, radius=3)
        else:
            canvas.circle((x, FIXATION[1]), 40, look.MUTED)
            canvas.circle((x + 20 * gaze[0], FIXATION[1] + 20 * gaze[1]), 16, look.BACKGROUND)
