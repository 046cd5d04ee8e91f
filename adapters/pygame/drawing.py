"""The widgets' colours, and smooth text and shapes. Pictures are cached, since frames far outnumber changes."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path

import pygame

Colour = tuple[int, int, int]

BACKGROUND, PANEL, CARD, TRACK = (17, 24, 39), (28, 38, 58), (40, 53, 78), (62, 77, 104)
MUTED, TEXT, ARTIFACT, LOST = (164, 177, 199), (245, 247, 250), (240, 228, 66), (255, 140, 80)
OVERSAMPLING = 2  # pygame draws jagged edges; shrinking smooths them

_COMMAND_COLOURS = ((86, 180, 233), (230, 159, 0), (204, 121, 167), (0, 158, 115))  # Okabe and Ito's
_FONTS = Path(__file__).parents[2] / "games" / "shell" / "data"
_LONGEST_TEXT = 200


def command_colour(command: str | None, commands: Sequence[str]) -> Colour:
    return _COMMAND_COLOURS[commands.index(command) % len(_COMMAND_COLOURS)] if command in commands else MUTED


def mix(start: Colour, end: Colour, share: float) -> Colour:
    red, green, blue = (round(a + (b - a) * share) for a, b in zip(start, end, strict=True))
    return red, green, blue


@lru_cache(maxsize=4096)  # a choice's 1,000 options, lit and unlit
def text(words: str, size_px: int, colour: Colour, width_px: int = 10_000, bold: bool = False) -> pygame.Surface:
    """One line, which ends in an ellipsis if it is wider than `width_px`."""
    font = _font(max(1, size_px), bold)
    words = "".join(letter if letter.isprintable() else " " for letter in words[:_LONGEST_TEXT])
    shown = words
    while len(words) > 1 and font.size(shown)[0] > width_px:
        words = words[:-1]
        shown = words.rstrip() + "…"
    return font.render(shown, True, colour)


@lru_cache(maxsize=64)
def box(size: tuple[int, int], radius_px: int, fill: Colour, edge: Colour | None = None) -> pygame.Surface:
    large = pygame.Surface([max(1, side) * OVERSAMPLING for side in size], pygame.SRCALPHA)
    large.fill((*(edge or fill), 0))
    radius = radius_px * OVERSAMPLING
    pygame.draw.rect(large, fill, large.get_rect(), border_radius=radius)
    if edge is not None:
        pygame.draw.rect(large, edge, large.get_rect(), max(2, radius // 5), border_radius=radius)
    return pygame.transform.smoothscale(large, [max(1, side) for side in size])


def bar(surface: pygame.Surface, rect: pygame.Rect, share: float, fill: Colour, track: Colour = TRACK) -> None:
    pygame.draw.rect(surface, track, rect, border_radius=rect.height // 2)
    if (width := round(rect.width * min(max(share, 0.0), 1.0))) >= rect.height / 2:  # less would be a square sliver
        pygame.draw.rect(surface, fill, (*rect.topleft, width, rect.height), border_radius=rect.height // 2)


def place(surface: pygame.Surface, picture: pygame.Surface, **anchor: Sequence[float]) -> pygame.Rect:
    """Blit by any of a Rect's points, as in `center=(x, y)`."""
    rect = picture.get_rect(**{name: (round(x), round(y)) for name, (x, y) in anchor.items()})
    surface.blit(picture, rect)
    return rect


def _font(size_px: int, bold: bool) -> pygame.font.Font:
    pygame.font.init()
    try:
        _opened_font(size_px, bold).size("")
    except pygame.error:  # pygame.quit() has closed it since
        _opened_font.cache_clear()
    return _opened_font(size_px, bold)


@lru_cache(maxsize=32)
def _opened_font(size_px: int, bold: bool) -> pygame.font.Font:
    file = _FONTS / ("Lato-Bold.ttf" if bold else "Lato-Regular.ttf")
    return pygame.font.Font(file if file.exists() else None, size_px)
