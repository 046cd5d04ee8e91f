"""The park's instruments under assisted control: signposts in the park, and the same signs on a large map."""

from __future__ import annotations

import math

import numpy as np

from ..shell import look
from ..shell.canvas import Canvas
from ..shell.cue_badges import CueBadges
from ..shell.overlays import draw_tag
from .assisted import AssistedParkGame
from .camera import Camera
from .coins import draw_token
from .guide import ARRIVAL_M, WALKS
from .hud import draw_scoreboard
from .layout import PLACES
from .minimap import draw_plan, draw_walker, on_map
from .view import CHEER_S

_PANEL: look.Box = (904, 240, 356, 460)
_MAP: look.Box = (912, 352, 340, 340)
_BANNER: look.Box = (904, 244, 356, 102)
_WALKS: look.Box = (20, 82, 206, 40)
_SIGN_HEIGHT_M, _SIGN_RADIUS_M = 3.5, 0.55
_SIGN_RADII = (9, 34)  # on screen, so that a far sign can be read and a near one does not fill the view
_MAP_SIGN_RADIUS = 15


class AssistedHud:
    def __init__(self, game: AssistedParkGame) -> None:
        self._game = game
        self._badges = CueBadges(game.commands, "place")

    def draw(self, canvas: Canvas, camera: Camera) -> None:
        game = self._game
        self._badges.follow(game.chooser.view, game.seconds)
        self._draw_signs(canvas, camera)
        canvas.panel(_PANEL, look.BACKGROUND, alpha=235)
        between = "Well done!" if not game.coins else "The last walk" if game.guide.chosen else "Get ready"
        self._badges.draw_banner(canvas, _BANNER, between)
        self._draw_map(canvas)
        self._draw_walks(canvas)
        if news := self._news():
            draw_tag(canvas, news, 46)
        draw_scoreboard(canvas, game)

    def _draw_signs(self, canvas: Canvas, camera: Camera) -> None:
        """They float above their places like map pins, and show through whatever stands in front."""
        zoom = look.WIDTH / camera.width
        seen = camera.locate(np.array([(*point, _SIGN_HEIGHT_M) for point in PLACES.values()])).tolist()
        for name, (x, y, depth) in sorted(zip(PLACES, seen, strict=True), key=lambda pair: -pair[1][2]):
            if depth > 2 and 0 < x < camera.width and name in self._badges.beliefs:
                radius = round(min(max(_SIGN_RADIUS_M * camera.focal * zoom / depth, _SIGN_RADII[0]), _SIGN_RADII[1]))
                x, y = x * zoom, y * zoom
                tip = [(x - 0.6 * radius, y + radius), (x + 0.6 * radius, y + radius), (x, y + 2.1 * radius)]
                canvas.polygon(tip, look.BACKGROUND)
                self._badges.draw(canvas, name, (x, y), radius)

    def _draw_map(self, canvas: Canvas) -> None:
        game = self._game
        view, guide = game.view(), game.guide
        draw_plan(canvas, _MAP)
        canvas.line([on_map(_MAP, point) for point in (view.position, *view.trail)], look.BACKGROUND, 3)
        draw_walker(canvas, _MAP, view, 9)  # under the signs, which must stay readable
        for name, point in PLACES.items():
            x, y = on_map(_MAP, point)
            self._badges.draw(canvas, name, (x, y), _MAP_SIGN_RADIUS)
            if name in guide.chosen[: guide.arrivals]:
                if math.dist(point, view.position) < 2 * ARRIVAL_M:
                    continue  # its mark would hide the walker
                canvas.circle((x, y), 10, look.BACKGROUND, alpha=255 if point in game.all_coins else 90)
                if point in game.all_coins:
                    canvas.line([(x - 5, y), (x - 1, y + 4), (x + 5, y - 4)], look.TEXT, 2)
            elif name in guide.chosen:
                canvas.circle((x, y), round(17 + 2 * math.sin(6 * game.seconds)), look.BACKGROUND, width=3)
            if point in game.coins:
                beside = 19 * (name in self._badges.beliefs)
                canvas.circle((x + beside, y - beside), 14, look.BACKGROUND)
                draw_token(canvas, (x + beside, y - beside), 12)

    def _draw_walks(self, canvas: Canvas) -> None:
        left, top, _, height = _WALKS
        canvas.panel(_WALKS, look.BACKGROUND, radius=20, alpha=215)
        canvas.text("Walks", (left + 18, top + height / 2), 17, face="bold")
        for walk in range(WALKS):
            unused = walk < WALKS - len(self._game.guide.chosen)
            centre = (left + 88 + 23 * walk, top + height / 2)
            canvas.circle(centre, 8, look.TEXT if unused else look.LINE, width=0 if unused else 2)

    def _news(self) -> str | None:
        game, guide = self._game, self._game.guide
        if not game.coins:
            return None
        if game.arrived_s is not None and game.seconds - game.arrived_s < 2 * CHEER_S:
            place = guide.chosen[guide.arrivals - 1]
            if PLACES[place] not in game.all_coins:
                return f"No coin at the {place}"
        if guide.destination is not None:
            return f"Off to the {guide.destination}!" + " Choose the next place as you walk." * game.chooser.asking
        return None
