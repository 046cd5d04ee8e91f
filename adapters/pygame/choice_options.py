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
_SHOWN_BELIEF = 0.1  # in a list, only these few options get a bar
_CARD_ASPECT = 1.5
_LETTER_WIDTH = 0.52  # of the font's size, on average
_IMAGERY = {"left": "left hand", "right": "right hand", "hands": "both hands"}
_ARROW_DEGREES = {pygame.K_RIGHT: 0, pygame.K_DOWN: 90, pygame.K_LEFT: 180, pygame.K_UP: 270}


@dataclass(frozen=True)
class Scene:
    """What one frame shows of a choice."""

    options: tuple[str, ...]
    cues: tuple[str | None, ...]
    coming: bool  # whether the cues are those of the next round
    cueing: bool
    beliefs: tuple[float, ...]
    result: str | None
    commands: tuple[str, ...]
    keys: tuple[tuple[int, ...], ...]  # for each command, those that make a pretend player imagine it

    @classmethod
    def of(cls, choice: Any, controller: Any) -> Scene:
        options, commands, beliefs = tuple(choice.options), tuple(controller.commands), choice.beliefs
        cues = choice.next_cues if choice.phase == "rest" else choice.cues
        keys_for = getattr(controller, "keys_for", lambda command: ())
        return cls(
            options,
            tuple(cues.get(option) for option in options),
            choice.phase == "rest" and any(cues.values()),
            choice.phase == "cue",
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
            return CARD, None, TEXT if self.result is None else MUTED
        colour = command_colour(command, self.commands)
        return (mix(CARD, colour, 0.25), colour, TEXT) if self.coming else (colour, None, BACKGROUND)


def draw_cards(surface: pygame.Surface, body: pygame.Rect, scene: Scene) -> None:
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
        card = pygame.Rect(body.left + column * (width + gap), body.top + row * (height + gap), width, height)
        fill, edge, ink = scene.look(command, option == scene.result)
        surface.blit(box(card.size, round(12 * unit), fill, edge), card)
        place(surface, text(option, name_px, ink, inner, bold=True), center=(card.centerx, card.centery - 26 * unit))
        if command is not None or scene.cueing or scene.coming:
            label = cue_label(command, scene, round(17 * unit), MUTED if command is None else ink, inner)
            place(surface, label, center=(card.centerx, card.centery + 9 * unit))
        meter = pygame.Rect(0, 0, inner, max(3, 10 * unit))
        meter.midbottom = (card.centerx, card.bottom - round(14 * unit))
        share = 1.0 if option == scene.result else scene.beliefs[index]
        bar(surface, meter, share, ink, TRACK if fill == CARD else mix(fill, BACKGROUND, 0.25))


def draw_list(surface: pygame.Surface, body: pygame.Rect, scene: Scene) -> None:
    surface.blit(_list_picture(body.size, replace(scene, beliefs=())), body)
    cells, _ = _list_layout(body.size, scene.options)
    for cell, belief, command in zip(cells, scene.beliefs, scene.cues, strict=True):
        if scene.result is None and belief >= _SHOWN_BELIEF:
            inset = cell.height // 7
            meter = pygame.Rect(0, 0, cell.width - 2 * inset, max(2, cell.height // 12))
            meter.midbottom = (body.left + cell.centerx, body.top + cell.bottom - inset // 2)
            fill, _, ink = scene.look(command)
            bar(surface, meter, belief, ink, mix(fill, BACKGROUND, 0.3))


def cue_label(command: str | None, scene: Scene, size_px: int, ink: Colour, width_px: int) -> pygame.Surface:
    if command is None:
        return text("Rest", size_px, ink, width_px)
    keys = scene.keys[scene.commands.index(command)] if command in scene.commands else ()
    key = _key_picture(keys[0], size_px, ink) if keys else None
    room = width_px - (key.get_width() + size_px // 3 if key else 0)
    imagery = _IMAGERY.get(command, command)
    words = text(f"Next: {imagery}" if scene.coming else f"Imagine {imagery}", size_px, ink, bold=True)
    if words.get_width() > room:
        words = text(imagery[:1].upper() + imagery[1:], size_px, ink, room, bold=True)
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
    """Long names shrink to two thirds before they are cut."""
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
def _list_picture(size: tuple[int, int], scene: Scene) -> pygame.Surface:
    picture = pygame.Surface(size)
    picture.fill(PANEL)
    cells, size_px = _list_layout(size, scene.options)
    for cell, option, command in zip(cells, scene.options, scene.cues, strict=True):
        fill, edge, ink = scene.look(command, option == scene.result)
        picture.blit(box(cell.size, min(cell.height // 5, 8), fill, edge), cell)
        name = text(option, size_px, ink, cell.width - size_px // 2, bold=True)
        place(picture, name, midleft=(cell.left + size_px * 0.4, cell.centery))
    return picture
