"""The cursor game's screen under assisted control: each target wears a sign, and tugs at the cursor."""

from __future__ import annotations

import cmath
import math

from ..shell import look
from ..shell.canvas import Canvas
from ..shell.cue_badges import CueBadges
from . import rules
from .assisted import LIMIT_S, PAUSE_S, AssistedCursorGame
from .field import Field, draw_outcome
from .screen import FIELD_BOX, draw_run, draw_task

_SIGN_RADIUS = 27
_HALO_RADIUS = 56
_BEADS = 9
_SPARKS = 16


class AssistedCursorScreen:
    def __init__(self, game: AssistedCursorGame) -> None:
        self._game = game
        self._badges = CueBadges(game.commands, "target")

    def draw(self, canvas: Canvas) -> None:
        game = self._game
        self._badges.follow(game.chooser.view, game.seconds)
        canvas.fill()
        canvas.panel(FIELD_BOX, radius=6)
        field = Field(canvas, FIELD_BOX)
        field.draw_grid()
        field.draw_paths(game.trials, game.trial)
        self._draw_tethers(canvas, field)
        self._draw_targets(canvas, field)
        centre = field.at(game.glider.position)
        canvas.circle(centre, 15, look.RED)
        canvas.circle(centre, 15, look.TEXT, width=2.5)
        if game.lit is None and game.trial.hit:
            self._draw_sparks(canvas, field.at(game.trial.target), (game.seconds - game.ended_s) / PAUSE_S)

        draw_task(canvas, game.number, self._task(), game.seconds_left, LIMIT_S)
        canvas.panel((20, 172, 300, 140))
        self._badges.draw_banner(canvas, (28, 180, 284, 124), "Relax")
        self._draw_pull(canvas)
        draw_run(canvas, game.trials, game.seconds)

    def draw_result(self, canvas: Canvas, box: look.Box) -> None:
        game, field = self._game, Field(canvas, box)
        field.draw_grid()
        for target in game.targets.values():
            canvas.circle(field.at(target), rules.TARGET_RADIUS * box[2], look.LINE, width=2)
        field.draw_paths(game.trials, None)
        for number, trial in enumerate(game.trials):
            if trial.ended_s is not None:  # a target that lit more than once gets a row of marks
                earlier = sum(other.target == trial.target for other in game.trials[:number])
                at = field.at(trial.target * (1 + 0.18 * earlier * (-1) ** (earlier > 2)))
                draw_outcome(canvas, at, rules.TARGET_RADIUS * box[2], number, trial, lit=False)

    def _task(self) -> str:
        game = self._game
        if game.lit is None:
            return "Get ready" if game.trial.ended_s is None else "Hit!" if game.trial.hit else "Missed"
        return "Gliding" if game.glider.destination else "Try again" if game.trial.false_stops else "Go to green"

    def _draw_tethers(self, canvas: Canvas, field: Field) -> None:
        """Beads run from the cursor to each target, the larger the harder it pulls."""
        game = self._game
        for name, belief in self._badges.beliefs.items():
            way, colour = game.targets[name] - game.glider.position, look.mix(look.LINE, look.TEXT, round(belief, 1))
            for bead in range(_BEADS):
                along = (bead + game.seconds % 1) / _BEADS
                canvas.circle(field.at(game.glider.position + way * along), round(3 + 12 * belief) / 2, colour)

    def _draw_targets(self, canvas: Canvas, field: Field) -> None:
        game = self._game
        for name, target in game.targets.items():
            centre = field.at(target)
            if name == game.lit:
                canvas.circle(centre, round(_HALO_RADIUS + 8 + 3 * math.sin(3 * game.seconds)), look.GREEN, alpha=70)
                canvas.circle(centre, _HALO_RADIUS, look.GREEN)
                canvas.circle(centre, _HALO_RADIUS, look.TEXT, width=2.5)
            canvas.circle(centre, _SIGN_RADIUS, look.BACKGROUND)
            canvas.circle(centre, _SIGN_RADIUS, look.LINE, width=2)
            self._badges.draw(canvas, name, centre, _SIGN_RADIUS)

    def _draw_sparks(self, canvas: Canvas, centre: look.Point, progress: float) -> None:
        for spark in range(_SPARKS if progress < 1 else 0):
            way = cmath.rect((70 + 30 * (spark % 2)) * (1 - (1 - progress) ** 3), math.tau * spark / _SPARKS)
            colour = (look.GREEN, look.TEXT)[spark % 2]
            canvas.circle((centre[0] + way.real, centre[1] + way.imag), round(8 * (1 - progress)), colour)

    def _draw_pull(self, canvas: Canvas) -> None:
        game, centre = self._game, (1150, 112)
        pull = 1.0 if game.glider.destination else self._badges.progress
        canvas.panel((1040, 20, 220, 268))
        canvas.circle(centre, 66, look.LINE, width=9)
        canvas.arc(centre, 66, pull, look.TEXT, 9)
        canvas.text("Pull", centre, 32, face="title", align="centre")
        canvas.text("A full ring sets it gliding.", (1150, 204), 15, look.MUTED, align="centre")
        canvas.text("Spare tries", (1058, 252), 16, look.MUTED)
        canvas.text(str(game.spare_tries), (1242, 252), 20, face="title", align="right")
