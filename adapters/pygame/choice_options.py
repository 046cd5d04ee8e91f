"""A choice's options, as cards if they are few and as a list in columns if they are many."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import pygame

from .drawing import (
    BACKGROUND,
    CARD,
    MUTED,
    OVERSAMPLING,
    PANEL,
    TEXT,
    TRACK,
    Colour,
    bar,
    box,
    command_colour,
    mix,
    place,
    text,
)

MOST_CARDS = 12
LEADING_BELIEF = 0.1  # in a list, the few options above this are outlined and named
_CARD_ASPECT = 1.5
_LETTER_WIDTH = 0.52  # of the font's size, on average
_IMAGERY = {"left": "left hand", "right": "right hand", "hands": "both hands"}
_ARROW_DEGREES = {pygame.K_RIGHT: 0, pygame.K_DOWN: 90, pygame.K_LEFT: 180, pygame.K_UP: 270}


@dataclass(frozen=True)
class ChoiceScene:
    """What one frame shows of a choice."""

    options: tuple[str, ...]
    cues: tuple[str | None, ...]
    coming: bool  # whether the cues are those of the next round
    over: bool
    beliefs: tuple[float, ...]
    result: str | None
    commands: tuple[str, ...]
    keys: tuple[tuple[int, ...], ...]  # for each command, those that make a pretend player imagine it

    @classmethod
    def of(cls, choice: Any, controller: Any) -> ChoiceScene:
        options, commands, beliefs = tuple(choice.options), tuple(controller.commands), choice.beliefs
        cues = choice.next_cues if choice.phase == "rest" else choice.cues
        keys_for = getattr(controller, "keys_for", lambda command: ())
        return cls(
            options,
            tuple(cues.get(option) for option in options),
            choice.phase == "rest" and any(cues.values()),
            choice.phase == "done",
            tuple(beliefs.get(option, 0.0) for option in options),
            choice.result,
            commands,
            tuple(map(keys_for, commands)),
        )

    def look(self, command: str | None, chosen: bool = False) -> tuple[Colour, Colour | None, Colour]:
        """The fill, edge and ink of an option with this cue."""
        if chosen:
            return TEXT, None, BACKGROUND
        if command is None:
            return CARD, None, MUTED if self.over else TEXT
        colour = command_colour(command, self.commands)
        return (mix(CARD, colour, 0.25), colour, TEXT) if self.coming else (colour, None, BACKGROUND)


def draw_cards(surface: pygame.Surface, body: pygame.Rect, scene: ChoiceScene) -> None:
    count = len(scene.options)

    def card_size(columns: int) -> float:
        return min(body.width / columns / _CARD_ASPECT, body.height / math.ceil(count / columns))

    columns = max(range(1, count + 1), key=lambda n: card_size(n) * (1.0 if count % n else 1.15))
    rows, gap = math.ceil(count / columns), max(4, round(min(card_size(columns) / 10, 14)))
    width, height = (body.width + gap) // columns - gap, (body.height + gap) // rows - gap
    unit = min(height / 125, width / 170, 1.8)
    inner = width - round(24 * unit)
    name_px = _fitting_size(scene.options, round(28 * unit), inner)
    for index, (option, command) in enumerate(zip(scene.options, scene.cues, strict=True)):
        row, column = divmod(index, columns)
        indent = max(0, (row + 1) * columns - count) * (width + gap) // 2  # a short last row is centred
        card = pygame.Rect(body.left + indent + column * (width + gap), body.top + row * (height + gap), width, height)
        fill, edge, ink = scene.look(command, option == scene.result)
        surface.blit(box(card.size, round(12 * unit), fill, edge), card)
        lines = _lines(option, name_px, inner)
        for number, line in enumerate(lines):
            middle = card.centery - 28 * unit + (number - (len(lines) - 1) / 2) * name_px * 1.05
            place(surface, text(line, name_px, ink, inner, bold=True), center=(card.centerx, middle))
        if words := _card_words(scene, option, command):
            label = text(words, round(17 * unit), MUTED if fill == CARD else ink, inner)
        else:
            label = cue_label(command, scene, round(17 * unit), ink, inner)
        place(surface, label, center=(card.centerx, card.centery + 11 * unit))
        meter = pygame.Rect(0, 0, inner, max(3, 10 * unit))
        meter.midbottom = (card.centerx, card.bottom - round(14 * unit))
        share = scene.beliefs[index] if scene.result is None else float(option == scene.result)
        bar(surface, meter, share, ink, TRACK if fill == CARD else mix(fill, BACKGROUND, 0.25))


def _card_words(scene: ChoiceScene, option: str, command: str | None) -> str | None:
    """What a card without a cue says."""
    if scene.over:
        return "Chosen" if option == scene.result else " "
    return "Rest" if command is None else None


def _lines(name: str, size_px: int, width_px: int) -> list[str]:
    """A name that is too wide breaks at the space nearest its middle."""
    spaces = [at for at, letter in enumerate(name) if letter == " "]
    if not spaces or text(name, size_px, TEXT, bold=True).get_width() <= width_px:
        return [name]
    at = min(spaces, key=lambda at: abs(2 * at - len(name)))
    return [name[:at], name[at + 1 :]]


def draw_list(surface: pygame.Surface, body: pygame.Rect, scene: ChoiceScene) -> None:
    surface.blit(_list_picture(body.size, replace(scene, beliefs=())), body)
    cells, _ = _list_layout(body.size, scene.options)
    for cell, belief in zip(cells, scene.beliefs, strict=True):
        if not scene.over and belief >= LEADING_BELIEF:
            pygame.draw.rect(surface, TEXT, cell.move(body.topleft), 2, border_radius=min(cell.height // 5, 8))


def cue_label(command: str | None, scene: ChoiceScene, size_px: int, ink: Colour, width_px: int) -> pygame.Surface:
    """All cues drop their verb together if the longest has no room for it."""
    if command is None:
        return text("Rest", size_px, ink, width_px)
    keys = scene.keys[scene.commands.index(command)] if command in scene.commands else ()
    key = _key_picture(keys[0], size_px, ink) if keys else None
    room = width_px - (key.get_width() + size_px // 3 if key else 0)
    verb, imagery = "Next:" if scene.coming else "Imagine", _IMAGERY.get(command, command)
    phrases = [f"{verb} {_IMAGERY.get(each, each)}" for each in (*scene.commands, command)]
    fits = all(text(phrase, size_px, ink, bold=True).get_width() <= room for phrase in phrases)
    words = text(phrases[-1] if fits else imagery[:1].upper() + imagery[1:], size_px, ink, room, bold=True)
    if key is None:
        return words
    label = pygame.Surface(
        (words.get_width() + width_px - room, max(words.get_height(), key.get_height())), pygame.SRCALPHA
    )
    place(label, words, midleft=label.get_rect().midleft)
    place(label, key, midright=label.get_rect().midright)
    return label


@lru_cache(maxsize=16)
def _key_picture(key: int, size_px: int, ink: Colour) -> pygame.Surface:
    side = round(1.3 * size_px) * OVERSAMPLING
    name = None if key in _ARROW_DEGREES else text(pygame.key.name(key).upper(), side * 3 // 5, ink, bold=True)
    large = pygame.Surface((max(side, name.get_width() + side // 3) if name else side, side), pygame.SRCALPHA)
    large.fill((*ink, 0))
    pygame.draw.rect(large, ink, large.get_rect(), max(2, side // 14), border_radius=side // 5)
    centre = pygame.Vector2(large.get_rect().center)
    if name is None:
        corners = [pygame.Vector2(side * 0.26, 0).rotate(_ARROW_DEGREES[key] + turn) for turn in (0, 125, -125)]
        pygame.draw.polygon(large, ink, [centre + corner for corner in corners])
    else:
        place(large, name, center=tuple(centre))
    return pygame.transform.smoothscale(large, [length // OVERSAMPLING for length in large.get_size()])


def _fitting_size(names: tuple[str, ...], size_px: int, width_px: int) -> int:
    """Long names shrink to two thirds before they are broken or cut."""
    widest = max(text(name, size_px, TEXT, bold=True).get_width() for name in names)
    return max(size_px * 2 // 3, min(size_px, size_px * (width_px - 4) // max(widest, 1)))


@lru_cache(maxsize=4)
def _list_layout(size: tuple[int, int], options: tuple[str, ...]) -> tuple[list[pygame.Rect], int]:
    """Cells that run down each column, as in an index, and the largest font at which nine names in ten fit them."""
    count = len(options)
    letters = min(sorted(map(len, options))[count * 9 // 10], 24) + 1.5

    def font_px(columns: int) -> float:
        return min(size[0] / columns / (letters * _LETTER_WIDTH), 0.78 * size[1] / math.ceil(count / columns))

    rows = math.ceil(count / max(range(1, count + 1), key=font_px))
    columns = math.ceil(count / rows)
    width, height = size[0] / columns, size[1] / rows
    gap = max(1, round(min(width, height) / 10))
    cells = []
    for index in range(count):
        column, row = divmod(index, rows)
        left, top = round(column * width), round(row * height)
        cells.append(
            pygame.Rect(left, top, round((column + 1) * width) - left - gap, round((row + 1) * height) - top - gap)
        )
    return cells, round(min(font_px(columns), 12 + font_px(columns) / 3, 26))


@lru_cache(maxsize=4)
def _list_picture(size: tuple[int, int], scene: ChoiceScene) -> pygame.Surface:
    picture = pygame.Surface(size)
    picture.fill(PANEL)
    cells, size_px = _list_layout(size, scene.options)
    for cell, option, command in zip(cells, scene.options, scene.cues, strict=True):
        fill, edge, ink = scene.look(command, option == scene.result)
        picture.blit(box(cell.size, min(cell.height // 5, 8), fill, edge), cell)
        name = text(option, size_px, ink, cell.width - size_px // 2, bold=True)
        place(picture, name, midleft=(cell.left + size_px * 0.4, cell.centery))
    return picture
