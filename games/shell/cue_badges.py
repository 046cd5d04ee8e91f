"""Draws a choice: a badge beside each option, and the banner that says what to do now."""

from __future__ import annotations

import math
from collections.abc import Sequence

from . import look
from .canvas import Canvas
from .choosing import CueView
from .look import Box, Point
from .roles import colour_of, imagery_of, sign_direction

_GROWTH_PER_S = 5.0  # a ring takes about half a second to reach its new length


def draw_sign(canvas: Canvas, command: str | None, commands: Sequence[str], centre: Point, radius: float) -> None:
    """A command's arrow on a disc of its colour. Rest is only a dot."""
    if command is None:
        canvas.circle(centre, 0.16 * radius, look.LINE)
    else:
        canvas.circle(centre, radius, colour_of(command, commands))
        canvas.arrow(centre, sign_direction(command, commands), 0.64 * radius, look.BACKGROUND)


class CueBadges:
    """A lit badge shows what to imagine for its option, and the ring round it how likely that option is so far."""

    def __init__(self, commands: Sequence[str], noun: str) -> None:
        self._commands, self._noun = commands, noun
        self._cues = CueView()
        self._seconds = 0.0
        self.beliefs: dict[str, float] = {}  # these two are eased
        self.progress = 0.0

    def follow(self, cues: CueView, seconds: float) -> None:
        """Call it once a frame, with the game's time."""
        share = 1 - math.exp(-_GROWTH_PER_S * (seconds - self._seconds))
        before = {option: self.beliefs.get(option, 0.0) for option in cues.beliefs}
        self.beliefs = {option: shown + (cues.beliefs[option] - shown) * share for option, shown in before.items()}
        self.progress += (cues.progress - self.progress) * share
        self._cues, self._seconds = cues, seconds

    def draw(self, canvas: Canvas, option: str, centre: Point, radius: float) -> None:
        """Nothing is drawn for an option that is not on offer. During a rest, the next cue shows faintly."""
        if option not in self.beliefs:
            return
        now, coming = self._cues.cues.get(option), self._cues.next_cues.get(option)
        ring = max(3, round(radius * 0.24))
        canvas.circle(centre, radius + ring + 3, look.BACKGROUND)
        canvas.circle(centre, radius + ring + 1.5, look.LINE, width=ring)
        canvas.arc(centre, radius + ring + 1.5, self.beliefs[option], look.TEXT, ring)
        if now is None and coming is not None:
            colour = look.mix(look.BACKGROUND, colour_of(coming, self._commands), 0.7)
            canvas.arrow(centre, sign_direction(coming, self._commands), 0.5 * radius, colour)
        else:
            draw_sign(canvas, now, self._commands, centre, radius)

    def draw_banner(self, canvas: Canvas, box: Box, between: str) -> None:
        """What to do now, and for how long. `between` is shown while nothing is being chosen."""
        left, top, width, height = box
        cues, middle = self._cues, left + width / 2
        lit = [command for command in self._commands if command in cues.cues.values()]
        canvas.panel(box, look.BACKGROUND, alpha=230)
        colour = colour_of(lit[0], self._commands) if len(lit) == 1 else look.TEXT
        if lit:
            thought = imagery_of(lit[0]) if len(lit) == 1 else "its movement"
            title, note = "Follow your sign", f"Lit: imagine {thought}. Dark: relax."
        elif cues.phase == "done":
            title, note = between, ""
        else:
            title, note, colour = "Relax", f"and keep your eyes on your {self._noun}.", look.MUTED
        y = top + height / 2 - (19 if note else 0)
        canvas.text(title, (middle, y), 25, colour, face="title", align="centre", max_width=width - 24)
        if note:
            canvas.text(note, (middle, y + 28), 15, look.MUTED, align="centre", max_width=width - 8)
            canvas.bar((left + 18, top + height - 16, width - 36, 6), round(cues.share_left, 2), colour)
