"""The menu game's screen: the globe, the goal, the commands and the scroll bar."""

from __future__ import annotations

import math

import numpy as np
import pygame

from ..shell import look
from ..shell.canvas import Canvas
from .atlas import Place, on_sphere
from .camera import Viewpoint
from .game import MenuGame
from .globe import Globe, Scene
from .lens import Lens
from .tree import BORDERS, CITIES, SCAN
from .widgets import CommandPad, ScrollBar

SKY_BOX: look.Box = (340, 0, 940, 720)
FOCUS: look.Point = (810, 316)
REACH = 290
BAR_BOX: look.Box = (360, 606, 900, 94)
MOST_CITIES = 28
_HINTS = {
    1: "The items take turns. Start to imagine while yours is lit; the menu allows for the delay.",
    2: "Let go when your item is lit; the bar slides back to it. Back is at the end of the bar.",
}
SMALL = 14  # a country of a smaller radius gets a ring, so that it can be found


class MenuScreen:
    def __init__(self, game: MenuGame) -> None:
        self._game = game
        self._bar, self._pad = ScrollBar(game.menu), CommandPad(game.menu)
        self._globe: Globe | None = None
        self._drawn_s = 0.0

    def draw(self, canvas: Canvas) -> None:
        game = self._game
        step_s, self._drawn_s = game.seconds - self._drawn_s, game.seconds
        ticked = [item for item, on in ((BORDERS, game.borders), (CITIES, game.cities), (SCAN, game.scanning)) if on]
        self._draw_globe(canvas)
        canvas.surface.fill(look.BACKGROUND, canvas.rect((0, 0, SKY_BOX[0], look.HEIGHT)))
        self._draw_goal(canvas)
        canvas.panel((20, 172, 300, 268))
        self._pad.draw(canvas, (170 if game.menu.scanner is None else 122, 246), step_s, ticked, reach=98)
        if hint := _HINTS.get(game.menu.roles.count):
            canvas.paragraph(hint, (170, 340), 256, 16, look.MUTED, align="centre")
        self._bar.draw(canvas, BAR_BOX, step_s, ticked)

        trail = "  ›  ".join(item.label for item in game.menu.path)
        width = min(canvas.text_width(trail, 18, "bold"), 700)
        canvas.panel((360, 20, width + 36, 36), look.BACKGROUND, radius=18, alpha=215)
        canvas.text(trail, (378, 38), 18, face="bold", max_width=700)
        canvas.text("Made with Natural Earth", (1256, 594), 12, look.MUTED, align="right")

    def draw_result(self, canvas: Canvas, box: look.Box) -> None:
        game, rect = self._game, canvas.rect(box)
        place = (game.route or game.visited or [game.atlas.world])[-1]
        view = Viewpoint.facing(place)
        scene, reach = Scene(view, pointed=place, borders=True), 0.47

        def paint() -> pygame.Surface:
            globe = Globe(game.atlas, rect.size, (0.5, 0.5), reach)
            globe.paint(scene, math.inf)
            return globe.picture

        canvas.surface.blit(canvas.cached(("result globe", place.name), paint), rect)
        self._ring(canvas, Lens(view, (box[0] + box[2] / 2, box[1] + box[3] / 2), reach * box[3]), place)

    def _draw_globe(self, canvas: Canvas) -> None:
        game, rect = self._game, canvas.rect(SKY_BOX)
        if self._globe is None or self._globe.picture.get_size() != rect.size:
            middle = ((FOCUS[0] - SKY_BOX[0]) / look.HEIGHT, FOCUS[1] / look.HEIGHT)
            self._globe = Globe(game.atlas, rect.size, middle, REACH / look.HEIGHT)
        chosen, lit = game.places[-1], game.menu.item.value
        pointed = lit if isinstance(lit, Place) else None if chosen.parts else chosen
        scene = Scene(game.camera.view, chosen, pointed, game.borders)
        self._globe.paint(scene)
        canvas.surface.blit(self._globe.picture, rect)
        lens = Lens((self._globe.shown or scene).view, FOCUS, REACH)
        if pointed is not None:
            for country in pointed.parts or (pointed,):
                self._ring(canvas, lens, country)
        if game.cities:
            self._draw_cities(canvas, lens)

    def _ring(self, canvas: Canvas, lens: Lens, place: Place) -> None:
        if place.parts or place.radius_deg * lens.px_per_deg > SMALL / 3:
            return
        centre = on_sphere([(place.longitude_deg, place.latitude_deg)]).T
        if lens.faces(centre)[0]:
            x, y = np.clip(lens.project(centre)[:, 0], -100, 2 * look.WIDTH)
            canvas.circle((x, y), SMALL, look.ORANGE, width=2.5)

    def _draw_cities(self, canvas: Canvas, lens: Lens) -> None:
        """The most important first; one whose name would cover another is left out."""
        atlas = self._game.atlas
        at = lens.project(atlas.city_points).T
        inside = (at > (SKY_BOX[0] + 10, 66)).all(axis=1) & (at < (look.WIDTH - 20, BAR_BOX[1] - 20)).all(axis=1)
        taken: list[pygame.Rect] = []
        for city in np.flatnonzero(inside & lens.faces(atlas.city_points, -0.05)).tolist():
            name, (x, y) = atlas.city_names[city], at[city].tolist()
            room = pygame.Rect(x - 8, y - 11, 24 + 7.5 * len(name), 22)
            if room.collidelist(taken) < 0 and len(taken) < MOST_CITIES:
                taken.append(room)
                canvas.text(f"• {name}", (x - 3, y + 1), 15, look.BACKGROUND, face="bold")
                canvas.text(f"• {name}", (x - 4, y), 15, face="bold")

    def _draw_goal(self, canvas: Canvas) -> None:
        game = self._game
        canvas.panel((20, 20, 300, 140))
        if not game.route:
            canvas.text("Explore", (38, 54), 30, face="title")
            canvas.paragraph(
                "Choose any country, then fly the camera. Finish ends the trip.", (38, 94), 264, 16, look.MUTED
            )
            return
        continent, region, country = (place.name for place in game.route)
        found = game.reached_s is not None
        heading = "Find" if game.reached_s is None else f"Found in {look.clock_text(game.reached_s)}"
        canvas.text(heading, (38, 46), 17, look.SKY if found else look.MUTED, face="bold")
        canvas.text(look.clock_text(game.seconds_left + 0.999), (302, 46), 20, face="title", align="right")
        size = max(15, min(32, int(32 * 260 / canvas.text_width(country, 32, "title"))))
        canvas.text(country, (38, 88), size, face="title", max_width=270)
        hint = "Fly the camera, then choose Finish" if found else f"{continent}  ›  {region}"
        canvas.text(hint, (38, 130), 15, look.MUTED, max_width=270)
