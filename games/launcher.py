"""The screen that chooses a game, and the pretend player to play it with."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import pygame

from .catalogue import NAMES, game_class
from .renderers import renderer_for
from .shell import look
from .shell.canvas import Canvas
from .shell.look import Box, Point
from .shell.overlays import draw_key, draw_key_hints
from .shell.roles import SLOTS
from .shell.window import Frame, Window

_BLURBS = {
    "park": "Turn, walk and collect three coins. Commands work like buttons.",
    "cursor": "Switch on, steer, brake and stop on the target. Commands work like a throttle.",
    "menu": "Scroll and select your way to a country, and watch the globe fly there.",
}
_CARD_WIDTH, _CARD_TOP, _CARD_HEIGHT = 368, 160, 336
_SETTINGS_Y = 584


@dataclass(frozen=True)
class Selection:
    game: str
    skill: str
    commands: int
    autopilot: bool


@dataclass(frozen=True)
class _Setting:
    field: str
    key: str
    title: str
    values: dict[Any, str]


_SETTINGS = (
    _Setting("skill", "s", "Pretend player's skill", {"expert": "Expert", "typical": "Typical", "novice": "Novice"}),
    _Setting("commands", "c", "Commands", {3: "Three", 2: "Two", 1: "One"}),
    _Setting("autopilot", "a", "Who decides what to imagine", {False: "Arrow keys", True: "Autopilot"}),
)


class Launcher:
    """`source` names any source but the plain simulator, whose skill and commands can be chosen here."""

    def __init__(self, selection: Selection, source: str | None, *, pretend: bool) -> None:
        self.selection, self._source = selection, source
        self._settings = _SETTINGS if source is None else _SETTINGS[2:] if pretend else ()

    def choose(self, window: Window) -> Selection | None:
        """`None` if the player leaves."""
        while not window.closed:
            self.draw(window.canvas)
            frame = window.next_frame()
            if "escape" in frame.pressed:
                break
            if self._handle(frame):
                return self.selection
        return None

    def _handle(self, frame: Frame) -> bool:
        """Whether to start the game."""
        for key in frame.pressed:
            if key in ("left", "right"):
                place = NAMES.index(self.selection.game) + (1 if key == "right" else -1)
                self.selection = replace(self.selection, game=NAMES[place % len(NAMES)])
            elif key in ("return", "space"):
                return True
            for setting in self._settings:
                if key == setting.key:
                    values = list(setting.values)
                    self._set(setting, values[(values.index(getattr(self.selection, setting.field)) + 1) % len(values)])
        if frame.pointer is None or not frame.clicked:
            return False
        for setting in self._settings:
            for value, box in _buttons(setting):
                if _inside(frame.pointer, box):
                    self._set(setting, value)
        for place, name in enumerate(NAMES):
            if _inside(frame.pointer, _card(place)):
                self.selection = replace(self.selection, game=name)
                return True
        return False

    def _set(self, setting: _Setting, value: Any) -> None:
        self.selection = replace(self.selection, **{setting.field: value})

    def draw(self, canvas: Canvas) -> None:
        canvas.fill()
        canvas.text("Play by imagining", (look.WIDTH / 2, 66), 50, face="title", align="centre")
        subtitle = "No headset needed: a simulated player's EEG goes through the real decoder."
        if self._source is not None:
            subtitle = f"Source: {self._source}"
        canvas.text(subtitle, (look.WIDTH / 2, 116), 20, look.MUTED, align="centre", max_width=1100)
        for place, name in enumerate(NAMES):
            _draw_card(canvas, name, _card(place), chosen=name == self.selection.game)
        for setting in self._settings:
            left = _card(_SETTINGS.index(setting))[0]
            draw_key(canvas, setting.key.upper(), (left + 14, _SETTINGS_Y - 44))
            canvas.text(setting.title, (left + 38, _SETTINGS_Y - 44), 17, look.MUTED)
            for value, box in _buttons(setting):
                chosen = value == getattr(self.selection, setting.field)
                canvas.panel(box, look.SKY if chosen else look.PANEL, radius=10)
                middle, colour = (box[0] + box[2] / 2, _SETTINGS_Y), look.BACKGROUND if chosen else look.TEXT
                canvas.text(setting.values[value], middle, 18, colour, face="bold", align="centre")
        draw_key(canvas, "left", (364, 676))
        draw_key_hints(canvas, [("right", "choose"), ("Enter", "play"), ("Esc", "leave")], 676)


def _card(place: int) -> Box:
    return 64 + place * (_CARD_WIDTH + 24), _CARD_TOP, _CARD_WIDTH, _CARD_HEIGHT


def _buttons(setting: _Setting) -> list[tuple[Any, Box]]:
    left, step = _card(_SETTINGS.index(setting))[0], (_CARD_WIDTH + 6) / len(setting.values)
    return [
        (value, (left + place * step, _SETTINGS_Y - 21, step - 6, 42)) for place, value in enumerate(setting.values)
    ]


def _inside(point: Point, box: Box) -> bool:
    return 0 <= point[0] - box[0] < box[2] and 0 <= point[1] - box[1] < box[3]


def _draw_card(canvas: Canvas, name: str, box: Box, *, chosen: bool) -> None:
    left, top, width, height = box
    canvas.panel(box, look.mix(look.PANEL, look.LINE, 0.35 * chosen))
    if chosen:
        canvas.panel((left - 4, top - 4, width + 8, height + 8), look.SKY, radius=18, width=4)
    picture = canvas.rect((left + 12, top + 12, width - 24, (width - 24) * look.HEIGHT / look.WIDTH))

    def first_frame() -> pygame.Surface:
        sheet = Canvas(pygame.Surface((look.WIDTH, look.HEIGHT)))
        renderer_for(game_class(name)(SLOTS, 0)).draw(sheet)
        return pygame.transform.smoothscale(sheet.surface, picture.size)

    canvas.surface.blit(canvas.cached(("card", name), first_frame), picture)
    canvas.text(game_class(name).title, (left + 20, top + 238), 28, face="title", max_width=width - 40)
    canvas.paragraph(_BLURBS[name], (left + 20, top + 278), width - 40, 17, look.MUTED)
