"""The parts of the menu's screen that both kinds of control share: the globe, the trail of names and the goal."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pygame

from ..shell import look
from ..shell.canvas import Canvas
from .atlas import Atlas, Place, on_sphere
from .base import MenuBase
from .camera import Viewpoint
from .globe import Globe, Scene
from .lens import Lens

SKY_BOX: look.Box = (340, 0, 940, 720)
_MOST_CITIES = 28
_LOWEST_CITY_Y = 586
_RING_RADIUS = 14  # a country much smaller than this gets a ring, so that it can be found


class GlobePane:
    """`focus` is the middle of the globe on screen, and `reach` the distance from there to the top of the view."""

    def __init__(self, atlas: Atlas, focus: look.Point, reach: float) -> None:
        self._atlas, self._focus, self._reach = atlas, focus, reach
        self._globe: Globe | None = None

    def draw(self, canvas: Canvas, scene: Scene, *, cities: bool) -> None:
        rect = canvas.rect(SKY_BOX)
        if self._globe is None or self._globe.picture.get_size() != rect.size:
            middle = ((self._focus[0] - SKY_BOX[0]) / look.HEIGHT, self._focus[1] / look.HEIGHT)
            self._globe = Globe(self._atlas, rect.size, middle, self._reach / look.HEIGHT)
        self._globe.paint(scene)
        canvas.surface.blit(self._globe.picture, rect)
        lens = Lens((self._globe.shown or scene).view, self._focus, self._reach)
        for place, colour in scene.lit:
            for country in place.parts or (place,):
                _draw_ring(canvas, lens, country, colour)
        if cities:
            self._draw_cities(canvas, lens)
        canvas.surface.fill(look.BACKGROUND, canvas.rect((0, 0, SKY_BOX[0], look.HEIGHT)))

    def _draw_cities(self, canvas: Canvas, lens: Lens) -> None:
        """The most important first; one whose name would cover another is left out."""
        atlas = self._atlas
        at = lens.project(atlas.city_points).T
        inside = (at > (SKY_BOX[0] + 10, 66)).all(axis=1) & (at < (look.WIDTH - 20, _LOWEST_CITY_Y)).all(axis=1)
        taken: list[pygame.Rect] = []
        for city in np.flatnonzero(inside & lens.faces(atlas.city_points, -0.05)).tolist():
            name, (x, y) = atlas.city_names[city], at[city].tolist()
            room = pygame.Rect(x - 8, y - 11, 24 + 7.5 * len(name), 22)
            if room.collidelist(taken) < 0 and len(taken) < _MOST_CITIES:
                taken.append(room)
                canvas.text(f"• {name}", (x - 3, y + 1), 15, look.BACKGROUND, face="bold")
                canvas.text(f"• {name}", (x - 4, y), 15, face="bold")


def _draw_ring(canvas: Canvas, lens: Lens, place: Place, colour: look.Colour) -> None:
    if place.parts or place.radius_deg * lens.px_per_deg > _RING_RADIUS / 3:
        return
    centre = on_sphere([(place.longitude_deg, place.latitude_deg)]).T
    if lens.faces(centre)[0]:
        x, y = np.clip(lens.project(centre)[:, 0], -100, 2 * look.WIDTH)
        canvas.circle((x, y), _RING_RADIUS, colour, width=2.5)


def draw_trail(canvas: Canvas, names: Sequence[str]) -> None:
    trail = "  ›  ".join(names)
    width = min(canvas.text_width(trail, 18, "bold"), 700)
    canvas.panel((360, 20, width + 36, 36), look.BACKGROUND, radius=18, alpha=215)
    canvas.text(trail, (378, 38), 18, face="bold", max_width=700)
    canvas.text("Made with Natural Earth", (1260, 38), 12, look.MUTED, align="right")


def draw_goal(canvas: Canvas, game: MenuBase[Any], *, exploring: str, once_found: str) -> None:
    """The two texts say what to do without a goal, and after it."""
    canvas.panel((20, 20, 300, 140))
    if not game.route:
        canvas.text("Explore", (38, 54), 30, face="title")
        canvas.paragraph(exploring, (38, 94), 264, 16, look.MUTED)
        return
    continent, region, country = (place.name for place in game.route)
    found = game.reached_s is not None
    heading = "Find" if game.reached_s is None else f"Found in {look.clock_text(game.reached_s)}"
    canvas.text(heading, (38, 46), 17, look.SKY if found else look.MUTED, face="bold")
    canvas.text(look.clock_text(game.seconds_left + 0.999), (302, 46), 20, face="title", align="right")
    size = max(15, min(32, int(32 * 260 / canvas.text_width(country, 32, "title"))))
    canvas.text(country, (38, 88), size, face="title", max_width=270)
    canvas.text(once_found if found else f"{continent}  ›  {region}", (38, 130), 16, look.MUTED, max_width=270)


def draw_result_globe(canvas: Canvas, box: look.Box, game: MenuBase[Any]) -> None:
    rect, place = canvas.rect(box), (game.route or game.visited or [game.atlas.world])[-1]
    view, reach = Viewpoint.facing(place), 0.47

    def paint() -> pygame.Surface:
        globe = Globe(game.atlas, rect.size, (0.5, 0.5), reach)
        globe.paint(Scene(view, lit=((place, look.ORANGE),), borders=True), math.inf)
        return globe.picture

    canvas.surface.blit(canvas.cached(("result globe", place.name), paint), rect)
    _draw_ring(canvas, Lens(view, (box[0] + box[2] / 2, box[1] + box[3] / 2), reach * box[3]), place, look.ORANGE)
