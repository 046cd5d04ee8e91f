"""What the shell draws over every game: help, notices, the artifact marker and the results."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from bcisdk import State

from . import look
from .canvas import Canvas
from .game import Game
from .keys import ARROWS, keys_of
from .renderer import Renderer
from .roles import colour_of

_MIDDLE = look.WIDTH / 2
_ROW = 34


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


def draw_tag(canvas: Canvas, text: str, y: float, colour: look.Colour = look.TEXT) -> None:
    """A short centred line on a dark pill."""
    width = min(canvas.text_width(text, 18, "bold"), 640)
    canvas.panel((_MIDDLE - width / 2 - 18, y - 18, width + 36, 36), look.BACKGROUND, radius=18, alpha=225)
    canvas.text(text, (_MIDDLE, y), 18, colour, face="bold", align="centre", max_width=640)


def draw_key(canvas: Canvas, key: str, centre: look.Point) -> None:
    width = 28 if key in ARROWS else canvas.text_width(key, 14, "bold") + 18
    canvas.panel((centre[0] - width / 2, centre[1] - 14, width, 28), look.LINE, radius=7)
    if key in ARROWS:
        canvas.arrow(centre, ARROWS[key], 8, look.TEXT)
    else:
        canvas.text(key, centre, 14, face="bold", align="centre")


def draw_key_hints(canvas: Canvas, hints: Sequence[tuple[str, str]], y: float) -> None:
    """A centred row of (key, what it does)."""
    for place, (key, action) in enumerate(hints):
        x = _MIDDLE + 200 * (place - (len(hints) - 1) / 2) - 44
        draw_key(canvas, key, (x, y))
        canvas.text(action, (x + canvas.text_width(key, 14, "bold") / 2 + 20, y), 17, look.MUTED)


def draw_help(canvas: Canvas, game: Game[Any], commands: Sequence[str], *, keys: bool) -> None:
    """The goal and what each command does; with `keys`, also the arrows that instruct the pretend player."""
    actions = game.actions()
    left, top, width = _MIDDLE - 300, 84, 600
    canvas.panel((left, top, width, 96 + _ROW * len(actions)), look.BACKGROUND, alpha=225)
    canvas.text(game.goal(), (_MIDDLE, top + 30), 21, face="bold", align="centre", max_width=width - 30)
    for row, (command, action) in enumerate(actions):
        y = top + 70 + _ROW * row
        if keys:
            for place, key in enumerate([key for key in keys_of(command, commands) if key in ARROWS][:2]):
                draw_key(canvas, key, (left + 74 - 32 * place, y))
        thought = f"imagine {command}" if command else "rest"
        canvas.text(thought, (left + 104, y), 18, colour_of(command, commands), face="bold", max_width=150)
        canvas.text(action, (left + 262, y), 18, max_width=width - 276)
    note = "Hold the key: a thought takes a second or two to read." if keys else "Commands start and end a little late."
    y = top + 72 + _ROW * len(actions)
    canvas.text(f"{note}  P pauses, Esc leaves.", (_MIDDLE, y), 15, look.MUTED, align="centre")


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
