"""Draws the field into any square box: targets, paths and the cursor."""

from __future__ import annotations

from collections.abc import Sequence

from ..shell import look
from ..shell.canvas import Canvas
from ..shell.roles import colour_of
from . import rules
from .game import CursorGame
from .score import Trial

_FAINT = look.mix(look.PANEL, look.LINE, 0.45)
_TRAIL_POINTS = 400


def draw_pointer(canvas: Canvas, start: look.Point, end: look.Point, colour: look.Colour, width: float) -> None:
    """A line with an arrowhead."""
    tail, tip = complex(*start), complex(*end)
    if tip == tail:
        return
    head = (tip - tail) / abs(tip - tail) * min(width * 2.4 + 3, abs(tip - tail))
    neck = tip - head
    canvas.line([start, (neck.real, neck.imag)], colour, width)
    canvas.polygon([(point.real, point.imag) for point in (tip, neck + 0.55j * head, neck - 0.55j * head)], colour)


def draw_outcome(canvas: Canvas, centre: look.Point, radius: float, number: int, trial: Trial, lit: bool) -> None:
    """A target: blue while it waits, green and haloed while lit, then ticked or crossed. Shape tells it too."""
    x, y, unit = *centre, radius / 19
    if lit:
        canvas.circle(centre, radius, look.GREEN)
        canvas.circle(centre, radius, look.TEXT, width=2.5)
    else:
        canvas.circle(centre, radius, look.LINE if trial.ended_s is not None and not trial.hit else look.BLUE)
    if trial.ended_s is None:
        canvas.text(str(number + 1), centre, round(20 * unit), face="title", align="centre")
    elif trial.hit:
        tick = [(x - 8 * unit, y), (x - 2 * unit, y + 6 * unit), (x + 8 * unit, y - 6 * unit)]
        canvas.line(tick, look.TEXT, 3.5 * unit)
    else:
        _draw_cross(canvas, centre, 6 * unit, look.TEXT)


def _draw_cross(canvas: Canvas, centre: look.Point, reach: float, colour: look.Colour) -> None:
    x, y = centre
    for slope in (reach, -reach):
        canvas.line([(x - reach, y - slope), (x + reach, y + slope)], colour, max(2, reach / 2))


class Field:
    def __init__(self, canvas: Canvas, box: look.Box) -> None:
        self._canvas, self._box, self._width = canvas, box, box[2]

    def at(self, point: complex) -> look.Point:
        return self._box[0] + (0.5 + point.real) * self._width, self._box[1] + (0.5 - point.imag) * self._width

    def draw_grid(self) -> None:
        for line in range(-4, 5):
            for way in (1, 1j):
                self._canvas.line([self.at(way * complex(line / 10, end)) for end in (-0.5, 0.5)], _FAINT)
        self._canvas.circle(self.at(0j), 5, look.LINE)

    def draw_run(self, game: CursorGame) -> None:
        """The ground, the targets, and the way so far."""
        canvas = self._canvas
        self.draw_grid()
        for number, trial in enumerate(game.trials):
            lit = trial.lit_s is not None and trial.ended_s is None
            if lit:
                canvas.circle(self.at(trial.target), rules.TOUCH * self._width, look.GREEN, alpha=80)
            draw_outcome(canvas, self.at(trial.target), rules.TARGET_RADIUS * self._width, number, trial, lit)
        self.draw_paths(game.trials, None if game.over else game.trial)

    def draw_paths(self, trials: Sequence[Trial], current: Trial | None) -> None:
        """The paths of other trials than the `current` one are faint."""
        canvas = self._canvas
        for trial in trials:
            now = current is None or trial is current
            canvas.line([self.at(point) for point in trial.path[-_TRAIL_POINTS:]], look.MUTED if now else look.LINE)
            for stop in trial.false_stops if now else ():
                _draw_cross(canvas, self.at(stop), 4, look.MUTED)

    def draw_cursor(self, game: CursorGame) -> None:
        """The cursor, with its vectors, its heading, where it would stop, and the switch's charge."""
        canvas, state, centre = self._canvas, game.state, self.at(game.position)
        radius = rules.CURSOR_RADIUS * self._width
        for name, vector in game.vectors.items():
            # Each vector grows with its probability. A turning one must reach far enough to be aimed by.
            least = 0.06 if game.count == 3 or state.switched_on else 0.11
            tip = game.position + vector * (least + 0.04 * state.probabilities.get(name, 0.0))
            colour = look.mix(look.PANEL, colour_of(name, game.commands), 1.0 if state.command == name else 0.7)
            draw_pointer(canvas, self.at(game.position + vector * 0.032), self.at(tip), colour, 3)
        if game.velocity:
            mark = self.at(game.stop_mark)
            heading = game.velocity / abs(game.velocity)
            canvas.line([centre, mark], look.MUTED)
            canvas.circle(mark, radius, look.TEXT, width=2)
            draw_pointer(canvas, centre, self.at(game.position + heading * 0.03 + game.velocity * 0.035), look.TEXT, 4)
        canvas.circle(centre, radius, look.RED)
        canvas.circle(centre, radius, look.TEXT, width=2 if state.switched_on else 1)
        if not state.switched_on:
            canvas.arc(centre, radius + 8, state.switch_charge, look.TEXT, 4)
