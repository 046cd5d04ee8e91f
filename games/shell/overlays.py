"""What the shell draws over every game: help, notices, the artifact marker and the results."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from bcisdk import State

from . import look
from .canvas import Canvas
from .game import Game
from .renderer import Renderer

_MIDDLE = look.WIDTH / 2
_HINT_GAP = 36
ARROW_KEYS: dict[str, look.Point] = {"left": (-1, 0), "right": (1, 0), "up": (0, -1), "down": (0, 1)}


def draw_notice(canvas: Canvas, title: str, text: str) -> None:
    """Dims the screen behind a message."""
    canvas.panel(look.SCREEN, look.BACKGROUND, radius=0, alpha=150)
    canvas.panel((_MIDDLE - 300, 400, 600, 140))
    canvas.text(title, (_MIDDLE, 442), 34, face="title", align="centre")
    canvas.paragraph(text, (_MIDDLE, 486), 550, 18, look.MUTED, align="centre")


def draw_signal_marks(canvas: Canvas, state: State) -> None:
    """The yellow artifact marker, at the lower left as in the Graz BCI. It also names a failed electrode."""
    if state.locked:
        draw_tag(canvas, "Control is locked", look.HEIGHT / 2)
    if state.bad_channels or state.signal == "artifact":
        left, top, width, _ = look.EEG_PANEL
        text = f"Check electrode {', '.join(state.bad_channels)}" if state.bad_channels else "Relax and keep still"
        canvas.panel((left, top - 52, width, 44), look.YELLOW)
        canvas.circle((left + 26, top - 30), 14, look.BACKGROUND)
        canvas.text("!", (left + 26, top - 30), 20, look.YELLOW, face="title", align="centre")
        canvas.text(text, (left + 50, top - 30), 19, look.BACKGROUND, face="bold", max_width=width - 60)


def draw_tag(canvas: Canvas, text: str, y: float, colour: look.Colour = look.TEXT, x: float = _MIDDLE) -> None:
    """A short centred line on a dark pill."""
    width = min(canvas.text_width(text, 18, "bold"), 640)
    canvas.panel((x - width / 2 - 18, y - 18, width + 36, 36), look.BACKGROUND, radius=18, alpha=225)
    canvas.text(text, (x, y), 18, colour, face="bold", align="centre", max_width=640)


def _key_width(canvas: Canvas, key: str) -> float:
    return 28 if key in ARROW_KEYS else canvas.text_width(key, 14, "bold") + 18


def draw_key(canvas: Canvas, key: str, centre: look.Point) -> None:
    width = _key_width(canvas, key)
    canvas.panel((centre[0] - width / 2, centre[1] - 14, width, 28), look.LINE, radius=7)
    if key in ARROW_KEYS:
        canvas.arrow(centre, ARROW_KEYS[key], 8, look.TEXT)
    else:
        canvas.text(key, centre, 14, face="bold", align="centre")


def draw_key_hints(canvas: Canvas, hints: Sequence[tuple[str, str]], y: float) -> None:
    """A centred row of (key, what it does)."""
    widths = [(_key_width(canvas, key), canvas.text_width(action, 17)) for key, action in hints]
    x = _MIDDLE - (sum(key + 10 + action + _HINT_GAP for key, action in widths) - _HINT_GAP) / 2
    for (key, action), (key_width, action_width) in zip(hints, widths, strict=True):
        draw_key(canvas, key, (x + key_width / 2, y))
        canvas.text(action, (x + key_width + 10, y), 17, look.MUTED)
        x += key_width + 10 + action_width + _HINT_GAP


def draw_results(canvas: Canvas, game: Game[Any], renderer: Renderer, *, again: bool) -> None:
    summary = game.summary()
    canvas.fill()
    canvas.text(game.title, (_MIDDLE, 46), 20, look.MUTED, face="bold", align="centre")
    canvas.text(summary.headline, (_MIDDLE, 94), 44, face="title", align="centre")
    canvas.panel((130, 146, 490, 490))
    renderer.draw_result(canvas, (150, 166, 450, 450))
    canvas.panel((640, 146, 510, 490))
    spacing = min(450 / max(len(summary.rows), 1), 64)
    for row, (label, value) in enumerate(summary.rows):
        y = 391 + spacing * (row - (len(summary.rows) - 1) / 2)
        used = canvas.text(value, (1120, y), 21, face="bold", align="right", max_width=280)
        canvas.text(label, (670, y), 20, look.MUTED, max_width=435 - used)
        if row:
            canvas.line([(670, y - spacing / 2), (1120, y - spacing / 2)], look.LINE)
    draw_key_hints(canvas, [("Enter", "play again")] * again + [("Esc", "leave")], 676)
