"""The cursor game's screen: the field, the steering dial, the switch and the run so far."""

from __future__ import annotations

from collections.abc import Sequence

from ..shell import look
from ..shell.canvas import Canvas
from ..shell.roles import colour_of
from . import rules
from .field import Field, draw_outcome, draw_pointer
from .game import CursorGame
from .score import Trial

FIELD_BOX: look.Box = (340, 20, 680, 680)
_DIAL, _DIAL_RADIUS = complex(170, 306), 88


class CursorScreen:
    def __init__(self, game: CursorGame) -> None:
        self._game = game

    def draw(self, canvas: Canvas) -> None:
        game = self._game
        canvas.fill()
        canvas.panel(FIELD_BOX, radius=6)
        field = Field(canvas, FIELD_BOX)
        field.draw_run(game)
        clip = canvas.surface.get_clip()
        canvas.surface.set_clip(canvas.rect(FIELD_BOX))
        field.draw_cursor(game)
        canvas.surface.set_clip(clip)
        _draw_task(canvas, game)
        _draw_dial(canvas, game)
        _draw_switch(canvas, game)
        draw_run(canvas, game.trials, game.seconds)

    def draw_result(self, canvas: Canvas, box: look.Box) -> None:
        Field(canvas, box).draw_run(self._game)


def _draw_task(canvas: Canvas, game: CursorGame) -> None:
    trial = game.trial
    left_s = rules.LIMIT_S - (0.0 if trial.lit_s is None else game.seconds - trial.lit_s)
    if trial.lit_s is None:
        task = "Hit! Now rest" if game.number and game.trials[game.number - 1].hit else "Rest"
    else:
        task = "Stop on it" if game.state.switched_on else "Let go first" if game.must_rest else "Switch on"
    draw_task(canvas, game.number, task, left_s, rules.LIMIT_S)


def draw_task(canvas: Canvas, number: int, task: str, left_s: float, limit_s: float) -> None:
    canvas.panel((20, 20, 300, 140))
    canvas.text(f"Target {number + 1} of {rules.TARGETS}", (38, 46), 17, look.MUTED, face="bold")
    canvas.text(look.clock_text(left_s + 0.999), (302, 46), 20, face="title", align="right")
    canvas.text(task, (38, 88), 32, face="title")
    canvas.bar((38, 128, 264, 8), left_s / limit_s, look.MUTED)


def _on_dial(vector: complex) -> look.Point:
    point = _DIAL + vector.conjugate() * _DIAL_RADIUS
    return point.real, point.imag


def _draw_dial(canvas: Canvas, game: CursorGame) -> None:
    """Each command's vector is as long as its probability; the white one is the cursor's velocity."""
    centre = _on_dial(0j)
    canvas.panel((20, 172, 300, 268))
    canvas.circle(centre, _DIAL_RADIUS, look.BACKGROUND)
    canvas.circle(centre, _DIAL_RADIUS, look.LINE, width=1.5)
    for name, vector in game.vectors.items():
        colour = colour_of(name, game.commands)
        draw_pointer(canvas, centre, _on_dial(vector * 0.96), look.mix(look.BACKGROUND, colour, 0.35), 3)
        draw_pointer(canvas, centre, _on_dial(vector * 0.96 * game.state.probabilities.get(name, 0.0)), colour, 7)
        label = _on_dial(complex(vector.real * 1.33, vector.imag * 1.2))
        canvas.text(name, label, 16, colour, face="bold", align="centre", max_width=60)
    if game.velocity:
        draw_pointer(canvas, centre, _on_dial(game.velocity), look.TEXT, 4)
        canvas.circle(_on_dial(game.velocity / abs(game.velocity)), 6, look.TEXT)
    canvas.circle(centre, 7, look.RED)


def _draw_switch(canvas: Canvas, game: CursorGame) -> None:
    state, centre = game.state, (1150, 112)
    canvas.panel((1040, 20, 220, 268))
    canvas.circle(centre, 66, look.LINE, width=9)
    canvas.arc(centre, 66, state.switch_charge, look.TEXT, 9)
    canvas.circle(centre, 50, look.GREEN if state.switched_on else look.BACKGROUND)
    canvas.text("ON" if state.switched_on else "OFF", centre, 34, face="title", align="centre")
    note = "A full ring stops it." if state.switched_on else "A full ring switches on."
    canvas.text(note, (1150, 204), 15, look.MUTED, align="centre")
    canvas.text("Speed", (1058, 252), 16, look.MUTED)
    canvas.bar((1116, 247, 126, 10), abs(game.velocity), look.TEXT)


def draw_run(canvas: Canvas, trials: Sequence[Trial], seconds: float) -> None:
    canvas.panel((1040, 300, 220, 400))
    canvas.text("Run", (1058, 330), 17, look.MUTED, face="bold")
    canvas.text(look.clock_text(seconds), (1242, 330), 20, face="title", align="right")
    for number, trial in enumerate(trials):
        y = 390 + 66 * number
        lit = trial.lit_s is not None and trial.ended_s is None
        draw_outcome(canvas, (1078, y), 19, number, trial, lit)
        if trial.lit_s is not None:
            taken_s = (trial.ended_s or seconds) - trial.lit_s
            canvas.text("Now" if lit else "Hit" if trial.hit else "Missed", (1110, y), 18, face="bold")
            canvas.text(f"{taken_s:.0f} s", (1242, y), 18, look.MUTED, align="right")
