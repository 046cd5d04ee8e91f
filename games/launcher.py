"""The screen that chooses a game, and the pretend player to play it with."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import pygame

from .catalogue import NAMES, game_class
from .renderers import renderer_for
from .shell import look
from .shell.canvas import Canvas
from .shell.look import Box
from .shell.overlays import draw_key, draw_key_hints
from .shell.roles import SLOTS
from .shell.window import Frame, Window

_BLURBS = {
    "park": "Walk through the park and collect three coins before the time is up.",
    "cursor": "Five targets light up, one after another. Bring the cursor to a stop on each.",
    "menu": "Find a country through a menu of the world, and watch the globe fly there.",
}
_CARD_WIDTH, _CARD_TOP, _CARD_HEIGHT = 368, 160, 336
_SETTINGS_Y, _SETTING_WIDTH = 584, 270


@dataclass(frozen=True)
class Selection:
    game: str
    skill: str
    commands: int
    autopilot: bool
    control: str | None = None  # by default, whichever suits the player


@dataclass(frozen=True)
class _Setting:
    field: str
    key: str
    title: str
    values: dict[Any, str]


_SETTINGS = (
    _Setting("skill", "s", "Pretend player's skill", {"expert": "Expert", "typical": "Typical", "novice": "Novice"}),
    _Setting("commands", "c", "Commands", {3: "Three", 2: "Two", 1: "One"}),
    _Setting("control", "k", "Kind of control", {None: "Auto", "direct": "Direct", "assisted": "Assisted"}),
    _Setting("autopilot", "a", "Who decides what to imagine", {False: "Arrow keys", True: "Autopilot"}),
)


class Launcher:
    """`source` names any source but the plain simulator, whose skill and commands can be chosen here."""

    def __init__(self, selection: Selection, source: str | None, *, pretend: bool) -> None:
        self.selection, self._source = selection, source
        self._settings = _SETTINGS if source is None else _SETTINGS[2:] if pretend else _SETTINGS[2:3]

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
            for value, box in _buttons(setting, self._left_of(setting)):
                if look.inside(frame.pointer, box):
                    self._set(setting, value)
        for place, name in enumerate(NAMES):
            if look.inside(frame.pointer, _card(place)):
                self.selection = replace(self.selection, game=name)
                return True
        return False

    def _left_of(self, setting: _Setting) -> float:
        from_middle = self._settings.index(setting) - len(self._settings) / 2
        return look.WIDTH / 2 + from_middle * (_SETTING_WIDTH + 24) + 12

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
            left = self._left_of(setting)
            draw_key(canvas, setting.key.upper(), (left + 14, _SETTINGS_Y - 44))
            canvas.text(setting.title, (left + 38, _SETTINGS_Y - 44), 17, look.MUTED)
            for value, box in _buttons(setting, self._left_of(setting)):
                chosen = value == getattr(self.selection, setting.field)
                canvas.panel(box, look.SKY if chosen else look.PANEL, radius=10)
                middle, colour = (box[0] + box[2] / 2, _SETTINGS_Y), look.BACKGROUND if chosen else look.TEXT
                canvas.text(setting.values[value], middle, 18, colour, face="bold", align="centre")
        hints = [("right", "choose"), ("Enter", "play"), ("M", "mute"), ("F", "full screen"), ("Esc", "leave")]
        draw_key_hints(canvas, hints, 676)


def _card(place: int) -> Box:
    return 64 + place * (_CARD_WIDTH + 24), _CARD_TOP, _CARD_WIDTH, _CARD_HEIGHT


def _buttons(setting: _Setting, left: float) -> list[tuple[Any, Box]]:
    step = (_SETTING_WIDTH + 6) / len(setting.values)
    return [
        (value, (left + place * step, _SETTINGS_Y - 21, step - 6, 42)) for place, value in enumerate(setting.values)
    ]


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
