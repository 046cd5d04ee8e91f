"""The menu game's screen under direct control: the globe, the goal, the commands and the scroll bar."""

from __future__ import annotations

from ..shell import look
from ..shell.canvas import Canvas
from .atlas import Place
from .game import MenuGame
from .globe import Scene
from .globe_pane import GlobePane, draw_goal, draw_result_globe, draw_trail
from .tree import BORDERS, CITIES, SCAN
from .widgets import CommandPad, ScrollBar

_BAR_BOX: look.Box = (360, 606, 900, 94)
_HINTS = {
    1: "The items take turns. Start to imagine while yours is lit; the menu allows for the delay.",
    2: "Let go when your item is lit; the bar slides back to it. Back is at the end of the bar.",
}


class MenuScreen:
    def __init__(self, game: MenuGame) -> None:
        self._game = game
        self._bar, self._pad = ScrollBar(game.menu), CommandPad(game.menu)
        self._globe = GlobePane(game.atlas, (810, 316), 290)
        self._drawn_s = 0.0

    def draw(self, canvas: Canvas) -> None:
        game = self._game
        step_s, self._drawn_s = game.seconds - self._drawn_s, game.seconds
        ticked = [item for item, on in ((BORDERS, game.borders), (CITIES, game.cities), (SCAN, game.scanning)) if on]
        chosen, value = game.places[-1], game.menu.item.value
        pointed = value if isinstance(value, Place) else None if chosen.parts else chosen
        lit = () if pointed is None else ((pointed, look.ORANGE),)
        self._globe.draw(canvas, Scene(game.camera.view, chosen, lit, game.borders), cities=game.cities)
        draw_goal(
            canvas,
            game,
            exploring="Choose any country, then fly the camera. Finish ends the trip.",
            once_found="Fly the camera, then choose Finish",
        )
        canvas.panel((20, 172, 300, 268))
        self._pad.draw(canvas, (170 if game.menu.scanner is None else 122, 246), step_s, ticked, reach=98)
        if hint := _HINTS.get(game.menu.roles.count):
            canvas.paragraph(hint, (170, 340), 256, 16, look.MUTED, align="centre")
        self._bar.draw(canvas, _BAR_BOX, step_s, ticked)
        draw_trail(canvas, [item.label for item in game.menu.path])

    def draw_result(self, canvas: Canvas, box: look.Box) -> None:
        draw_result_globe(canvas, box, self._game)
