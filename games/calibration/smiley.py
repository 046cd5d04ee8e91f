"""Feedback training: the smiley cursor of Scherer et al. 2007, figure 2b."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

from ..shell import look, overlays
from ..shell.canvas import Canvas
from ..shell.roles import colour_of, sign_direction

if TYPE_CHECKING:
    from bcisdk.guided import Prompt

_HOME = (look.WIDTH / 2, 296)
_REACH = 170
_RADIUS = 40
_EASING_S = 0.25


class Smiley:
    """Follows the decoder's probabilities, and smiles the further it has gone the way of the cue."""

    def __init__(self, commands: Sequence[str]) -> None:
        self.commands = commands
        self.offset = (0.0, 0.0)  # on screen, where 1 is a command's target
        self.mood = 0.0  # -1 frowns, 1 smiles

    def follow(self, prompt: Prompt, seconds: float) -> None:
        probabilities = prompt.feedback.probabilities if prompt.feedback else {}
        pulls = [(share, sign_direction(command, self.commands)) for command, share in probabilities.items()]
        ease = 1 - math.exp(-seconds / _EASING_S)
        x, y = (now + ease * (sum(p * way[axis] for p, way in pulls) - now) for axis, now in enumerate(self.offset))
        self.offset = (x, y)
        right = probabilities.get(prompt.command, 0.0) if prompt.command else 0.0
        wrong = sum(probabilities.values()) - right if prompt.command else 0.0
        self.mood += ease * (right - wrong - self.mood)

    def draw(self, canvas: Canvas, prompt: Prompt) -> None:
        for command in self.commands:
            way, colour = sign_direction(command, self.commands), colour_of(command, self.commands)
            target = (_HOME[0] + _REACH * way[0], _HOME[1] + _REACH * way[1])
            canvas.line([_HOME, target], look.PANEL, 8)
            given = prompt.feedback is not None and prompt.feedback.command == command
            canvas.circle(target, _RADIUS + 12, look.mix(look.PANEL, colour, 0.35 * given))
            canvas.circle(target, _RADIUS + 12, colour if command == prompt.command else look.LINE, width=3)
        canvas.circle(_HOME, 8, look.LINE)
        self._draw_face(canvas, prompt.command)
        colour = colour_of(prompt.command, self.commands)
        canvas.text(prompt.title, (_HOME[0], 580), 34, colour, face="title", align="centre", max_width=1000)
        canvas.text(prompt.text, (_HOME[0], 624), 21, look.MUTED, align="centre")
        if prompt.feedback:
            overlays.draw_signal_marks(canvas, prompt.feedback)

    def _draw_face(self, canvas: Canvas, cue: str | None) -> None:
        """It wears the cue's colour and arrow, so that the eyes need not leave it."""
        x, y = (home + _REACH * offset for home, offset in zip(_HOME, self.offset, strict=True))
        colour = colour_of(cue, self.commands)
        canvas.circle((x, y), _RADIUS, colour)
        for side in (-14, 14):
            canvas.circle((x + side, y - 11), 5, look.BACKGROUND)
        for step in range(-20, 21):
            canvas.circle((x + step, y + 15 + 12 * self.mood * (0.6 - (step / 20) ** 2)), 2.5, look.BACKGROUND)
        if cue is not None:
            way = sign_direction(cue, self.commands)
            canvas.arrow((x + 68 * way[0], y + 68 * way[1]), way, 14, colour)
