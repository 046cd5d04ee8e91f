"""The menu game's screen under assisted control: a card for each option, whose land lights up with its sign."""

from __future__ import annotations

import math

from ..shell import look
from ..shell.canvas import Canvas
from ..shell.cue_badges import CueBadges
from ..shell.overlays import draw_tag
from ..shell.roles import colour_of
from .assisted import LANDINGS, AssistedMenuGame
from .globe import Scene
from .globe_pane import GlobePane, draw_goal, draw_result_globe, draw_trail
from .navigator import BACK
from .widgets import draw_label

_LEFT, _BOTTOM, _WIDTH = 360, 700, 900
_GAP = 6
_MOST_COLUMNS = 5


class AssistedMenuScreen:
    def __init__(self, game: AssistedMenuGame) -> None:
        self._game = game
        self._badges = CueBadges(game.commands, "card")
        self._globe = GlobePane(game.atlas, (810, 280), 240)

    def draw(self, canvas: Canvas) -> None:
        game, cues = self._game, self._game.chooser.view
        self._badges.follow(cues, game.seconds)
        lit = tuple(
            (game.navigator.options[option], colour_of(command, game.commands))
            for option, command in cues.cues.items()
            if command is not None and option != BACK
        )
        if game.landed is not None:
            lit = ((game.landed, look.ORANGE),)
        self._globe.draw(canvas, Scene(game.camera.view, game.places[-1], lit, game.borders), cities=game.cities)
        draw_goal(canvas, game, exploring="Choose any country and fly over it. Esc ends the trip.", once_found="")
        canvas.panel((20, 172, 300, 268))
        self._badges.draw_banner(canvas, (28, 180, 284, 124), "Well done!" if game.reached_s else "Relax")
        self._draw_progress(canvas)
        self._draw_cards(canvas)
        draw_trail(canvas, [place.name for place in game.places])
        if game.landed is not None:
            wrong = game.route and game.reached_s is None
            draw_tag(canvas, f"{'This is' if wrong else 'Welcome to'} {game.landed.name}", 660, x=810)

    def draw_result(self, canvas: Canvas, box: look.Box) -> None:
        draw_result_globe(canvas, box, self._game)

    def _draw_progress(self, canvas: Canvas) -> None:
        game = self._game
        depth = len(game.places) - 1
        for level, name in enumerate(("Continent", "Region", "Country")):
            y = 326 + 28 * level
            canvas.text(name, (38, y), 16, look.TEXT if level == depth else look.MUTED, face="bold")
            share = 1.0 if level < depth else round(self._badges.progress, 2) * (level == depth)
            canvas.bar((128, y - 5, 174, 10), share, look.GREEN)
        if game.route:
            canvas.text("Landings", (38, 416), 16, look.MUTED, face="bold")
            for landing in range(LANDINGS):
                unused = landing < game.landings_left
                canvas.circle(
                    (136 + 24 * landing, 416), 8, look.TEXT if unused else look.LINE, width=0 if unused else 2
                )

    def _draw_cards(self, canvas: Canvas) -> None:
        """A card fills from the left as its option becomes likelier."""
        beliefs = self._badges.beliefs
        if not beliefs:
            return
        rows = math.ceil(len(beliefs) / _MOST_COLUMNS)
        columns = math.ceil(len(beliefs) / rows)
        width, height = (_WIDTH - _GAP) / columns - _GAP, 46 if rows > 2 else 64
        top = _BOTTOM - rows * (height + _GAP) - _GAP
        canvas.panel((_LEFT, top, _WIDTH, _BOTTOM - top), look.BACKGROUND, alpha=225)
        for place, (option, belief) in enumerate(beliefs.items()):
            x, y = _LEFT + _GAP + (width + _GAP) * (place % columns), top + _GAP + (height + _GAP) * (place // columns)
            canvas.panel((x, y, width, height), radius=10)
            if belief * width > 20:
                canvas.panel(
                    (x, y, 2 * round(belief * width / 2), height), look.mix(look.PANEL, look.GREEN, 0.55), radius=10
                )
            self._badges.draw(canvas, option, (x + height / 2 + 1, y + height / 2), round(0.3 * height))
            room, ink = width - height - 8, look.MUTED if option == BACK else look.TEXT
            draw_label(canvas, option, (x + height + 2 + room / 2, y + height / 2), ink, room, 16 if rows > 2 else 19)
