"""The instruments: coins, clock, compass, map and the command arrows."""

from __future__ import annotations

import math

from ..shell import look
from ..shell.canvas import Canvas
from ..shell.overlays import draw_tag
from .base import ParkBase
from .coins import GOLD, draw_token
from .game import ParkGame
from .layout import COINS
from .minimap import draw_map
from .view import CHEER_S, ParkView

_MIDDLE = look.WIDTH / 2
_SCORE, _CLOCK, _MAP = (20, 20, 156, 52), (1120, 20, 140, 52), (1060, 500, 200, 200)
_ALPHA = 215
_COMPASS_REACH, _COMPASS_HALF_WIDTH = math.radians(100), 190
_ARROWS = {"left": ((-84, 660), (-1, 0)), "walk": ((0, 630), (0, -1)), "right": ((84, 660), (1, 0))}


def draw_scoreboard(canvas: Canvas, game: ParkBase) -> None:
    """The coins found, the clock, and the cheer for a new coin."""
    count, left_s = len(game.coin_times_s), math.ceil(game.limit_s - game.played_s)
    canvas.layer(_SCORE, count, lambda sheet: _draw_score(sheet, count))
    canvas.layer(_CLOCK, (left_s, game.limit_s), lambda sheet: _draw_clock(sheet, left_s, game.limit_s))
    if count and game.seconds - game.coin_times_s[-1] < CHEER_S:
        _draw_cheer(canvas, count, (game.seconds - game.coin_times_s[-1]) / CHEER_S)


def draw_hud(canvas: Canvas, game: ParkGame, view: ParkView) -> None:
    place = (round(view.position[0] * 5), round(view.position[1] * 5), round(view.heading * 12))
    canvas.layer(_MAP, (place, view.coins, view.trail), lambda sheet: _draw_corner_map(sheet, view))
    if view.trail:
        _draw_compass(canvas, view)
        if hint := _hint(view):
            draw_tag(canvas, hint, 560)
    _draw_arrows(canvas, game)
    draw_scoreboard(canvas, game)


def _draw_score(canvas: Canvas, count: int) -> None:
    canvas.panel(_SCORE, look.BACKGROUND, radius=26, alpha=_ALPHA)
    for place in range(len(COINS)):
        if place < count:
            draw_token(canvas, (52 + 46 * place, 46), 19)
        else:
            canvas.circle((52 + 46 * place, 46), 17, GOLD, width=2.5, alpha=170)


def _draw_clock(canvas: Canvas, left_s: int, limit_s: float) -> None:
    colour = look.ORANGE if left_s < 30 else look.TEXT
    canvas.panel(_CLOCK, look.BACKGROUND, radius=26, alpha=_ALPHA)
    canvas.circle((1148, 46), 16, look.LINE, width=5)
    canvas.arc((1148, 46), 16, left_s / limit_s, colour, 5)
    canvas.text(look.clock_text(left_s), (1176, 46), 30, colour, face="title")


def _draw_corner_map(canvas: Canvas, view: ParkView) -> None:
    left, top, side, _ = _MAP
    canvas.panel(_MAP, look.BACKGROUND, alpha=_ALPHA)
    draw_map(canvas, (left + 8, top + 8, side - 16, side - 16), view, COINS)


def _draw_compass(canvas: Canvas, view: ParkView) -> None:
    def across(angle: float) -> float:
        return _MIDDLE + _COMPASS_HALF_WIDTH * min(max(angle / _COMPASS_REACH, -1), 1)

    canvas.panel((_MIDDLE - 215, 26, 430, 40), look.BACKGROUND, radius=20, alpha=_ALPHA)
    for step in range(16):
        angle = (step * math.tau / 16 - view.heading + math.pi) % math.tau - math.pi
        if abs(angle) < _COMPASS_REACH and step % 4 == 0:
            canvas.text("NESW"[step // 4], (across(angle), 46), 16, look.MUTED, face="bold", align="centre")
        elif abs(angle) < _COMPASS_REACH:
            canvas.circle((across(angle), 46), 2, look.MUTED)
    canvas.polygon([(_MIDDLE - 6, 26), (_MIDDLE + 6, 26), (_MIDDLE, 32)], look.TEXT)
    draw_token(canvas, (across(view.trail_angle), 46), 11)
    canvas.circle((across(view.coasting), 46), 16, look.TEXT, width=2.5)


def _hint(view: ParkView) -> str | None:
    if view.coasting:
        on_the_mark = abs(view.trail_angle - view.coasting) < math.radians(12)
        return ("Let go now" if view.action else "Walk now") if on_the_mark else None
    if abs(view.trail_angle) > math.radians(35):
        return f"The trail is to your {'right' if view.trail_angle > 0 else 'left'}"
    return None


def _draw_arrows(canvas: Canvas, game: ParkGame) -> None:
    """As in freeSpace, an arrow grows while its command is about to start, and shrinks while it is about to end."""
    state, roles = game.state, game.roles
    likeliest = max(state.probabilities, key=lambda command: state.probabilities[command], default=None)
    changing = game.action_of(state.command or likeliest)
    for action, ((x, y), direction) in _ARROWS.items():
        role = action if action in roles else "turn"
        if role not in roles:
            continue
        centre, colour = (_MIDDLE + x, y), roles.colour(role)
        grown = game.arrow_size if action == changing else 0.0
        usable = role != "turn" or action == game.action_of(roles.command("turn"))
        canvas.circle(centre, 40, look.BACKGROUND, alpha=_ALPHA if usable else 90)
        if action == game.action:
            canvas.circle(centre, 42, colour, width=4)
        if usable:
            canvas.arrow(centre, direction, 13 + 17 * grown, look.mix(colour, look.TEXT, 0.35 * grown))


def _draw_cheer(canvas: Canvas, count: int, progress: float) -> None:
    """The coin flies to the scoreboard in a burst of sparks."""
    burst = 1 - (1 - progress) ** 3
    for spark in range(18):
        reach, angle = (190 + 70 * (spark % 3)) * burst, spark * math.tau / 18
        at = (_MIDDLE + reach * math.sin(angle), 330 - reach * math.cos(angle) + 120 * progress**2)
        canvas.circle(at, round(9 * (1 - progress)), (GOLD, look.TEXT)[spark % 2])
    flown = min(progress * 2.5, 1) ** 2
    at = (_MIDDLE + (6 + 46 * count - _MIDDLE) * flown, 330 + (46 - 330) * flown)
    draw_token(canvas, at, 19 + 4 * round(18 * (1 - flown)))
    words = ("One coin!", "One more to go!", "All three!")[count - 1]
    for offset, colour in ((3, look.BACKGROUND), (0, look.TEXT)):
        canvas.text(words, (_MIDDLE, 170 + offset), 52, colour, face="title", align="centre")
