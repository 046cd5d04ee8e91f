"""Draws the globe: sea, land, borders and the haze of the air."""

from __future__ import annotations

import math
import time
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

import numpy as np
import pygame

from ..shell import look
from .atlas import Atlas, Integers, Place
from .camera import Viewpoint
from .lens import Lens, cut_to_picture

SEA, AIR = (16, 58, 104), (96, 170, 235)
LAND, CHOSEN, BORDER = (74, 112, 100), (150, 180, 146), (30, 58, 66)
_SHADES = (0.0, 0.07, -0.07, 0.14, -0.13, 0.035, 0.1)  # with borders on, neighbours differ in lightness too
# How far a drawn coast may be from the real one, and the smallest island drawn, as shares of `reach_px`.
FINE, DRAFT = (0.005, 0.003), (0.028, 0.025)
DRAFT_HEIGHT_PX = 360
MOST_DRAFT_POINTS = 9000
BUDGET_S = 0.006
_HAZE_CELLS = 64
_STARS = np.random.default_rng(0).random((160, 3)).tolist()


@dataclass(frozen=True)
class Scene:
    view: Viewpoint
    chosen: Place | None = None
    lit: tuple[tuple[Place, look.Colour], ...] = ()  # what the menu's lit items stand for
    borders: bool = False


class Globe:
    """A `picture` of `size` pixels. `middle` and `reach` are the lens's, as shares of the picture's height.

    Pictures are painted out of sight, for a few milliseconds each frame, so that the globe never holds the game up.
    A moving camera gets small, quick drafts, and the fine picture follows once it rests.
    """

    def __init__(self, atlas: Atlas, size: tuple[int, int], middle: look.Point, reach: float) -> None:
        shrink = min(1.0, DRAFT_HEIGHT_PX / size[1])
        self._draft = _Painter(atlas, (round(size[0] * shrink), round(size[1] * shrink)), middle, reach, fine=False)
        self._fine = _Painter(atlas, size, middle, reach, fine=True)
        self.picture = pygame.Surface(size)
        self.shown: Scene | None = None  # what `picture` holds
        self._started: Scene | None = None
        self._work: Iterator[bool] = iter(())
        self._drafting = False

    def paint(self, scene: Scene, budget_s: float = BUDGET_S) -> None:
        """Work towards a picture of `scene`. The first call always leaves one."""
        deadline = time.perf_counter() + budget_s
        if scene != self._started and not self._drafting:
            self._started, self._work = scene, self._pictures(scene)
        for drafted in self._work:
            if self.shown is not None and (time.perf_counter() > deadline or (drafted and budget_s < math.inf)):
                break

    def _pictures(self, scene: Scene) -> Iterator[bool]:
        """Yields after each small piece of work, whether that completed the draft."""
        if self.shown is None or self.shown.view != scene.view:
            self._drafting = True
            yield from (False for _ in self._draft.paint(scene))
            pygame.transform.smoothscale(self._draft.picture, self.picture.get_size(), self.picture)
            self.shown, self._drafting = scene, False
            yield True
        yield from (False for _ in self._fine.paint(scene))
        self.shown, self.picture, self._fine.picture = scene, self._fine.picture, self.picture


@cache
def _shaded(colour: look.Colour, shade: float) -> look.Colour:
    return look.mix(colour, look.TEXT if shade > 0 else look.BACKGROUND, abs(shade))


class _Painter:
    def __init__(self, atlas: Atlas, size: tuple[int, int], middle: look.Point, reach: float, *, fine: bool) -> None:
        self._atlas, self._size, self._is_fine = atlas, size, fine
        self._middle, self._reach_px = (middle[0] * size[1], middle[1] * size[1]), reach * size[1]
        self.picture = pygame.Surface(size)
        self._haze = pygame.Surface(size, pygame.SRCALPHA)
        self._haze_seen_from = (0.0, 0.0)
        self._hazy = False

    def paint(self, scene: Scene) -> Iterator[None]:
        """Yields after each small piece of work."""
        picture, fine, lens = self.picture, self._is_fine, Lens(scene.view, self._middle, self._reach_px)
        if self._haze_seen_from != (seen_from := (scene.view.range_m, scene.view.tilt_deg)):
            self._haze_seen_from = seen_from
            self._paint_haze(lens)
        self._paint_sea(picture, lens)
        yield
        rings, pixels, ends = self._outlines(lens, *(FINE if fine else DRAFT))
        yield
        lines = []
        for ring, (first, last) in zip(rings, pairwise([0, *ends]), strict=True):
            if last - first >= 3:
                outline, colour = pixels[first:last].tolist(), self._colour(self._atlas.ring_lands[ring], scene)
                pygame.draw.polygon(picture, colour, outline)
                if scene.borders and last - first > 6:
                    lines.append(outline)
                elif fine:
                    pygame.draw.aalines(picture, colour, True, outline)
                yield
        for outline in lines:
            (pygame.draw.aalines if fine else pygame.draw.lines)(picture, BORDER, True, outline)
            yield
        if self._hazy:
            picture.blit(self._haze, (0, 0))

    def _paint_sea(self, picture: pygame.Surface, lens: Lens) -> None:
        picture.fill(look.BACKGROUND if self._hazy else SEA)
        if self._hazy:
            for x, y, light in _STARS:
                picture.set_at((int(x * self._size[0]), int(y * self._size[1])), (int(70 + 160 * light),) * 3)
            pygame.draw.polygon(picture, SEA, lens.disc().T.clip(-4, np.add(self._size, 4)).tolist())

    def _outlines(self, lens: Lens, error: float, smallest: float) -> tuple[list[int], Integers, list[int]]:
        """The rings in sight, their pixels, and where each ring's pixels end."""
        atlas, half = self._atlas, np.array(self._size)[:, None] / 2
        fitting = [level for level in atlas.levels if level.tolerance_deg * lens.px_per_deg <= error * self._reach_px]
        for level in atlas.levels[max(len(fitting) - 1, 0) :]:
            centres, radii = atlas.ring_centres[:, level.rings], atlas.ring_radii[level.rings]
            radii_px = lens.size_px(centres, radii)
            outside_px = np.maximum(*(np.abs(lens.project(centres) - half) - half))
            shown = lens.faces(centres, radii) & (outside_px < radii_px) & (radii_px > smallest * self._reach_px)
            if self._is_fine or level.lengths[shown].sum() <= MOST_DRAFT_POINTS:
                break
        points = level.points.compress(np.repeat(shown, level.lengths), axis=1)
        return level.rings[shown].tolist(), *cut_to_picture(lens.outline(points), level.lengths[shown], self._size)

    def _colour(self, land: int, scene: Scene) -> look.Colour:
        plain = CHOSEN if scene.chosen and land in scene.chosen.lands else LAND
        colour = next((colour for place, colour in scene.lit if land in place.lands), plain)
        return _shaded(colour, _SHADES[self._atlas.tints[land]]) if scene.borders else colour

    def _paint_haze(self, lens: Lens) -> None:
        """Air glows round the rim. It is smooth, so a coarse grid of it is enough."""
        width, height = self._size
        columns, rows = _HAZE_CELLS * width // height, _HAZE_CELLS
        offsets = lens.offsets(np.linspace(0, width, columns), np.linspace(0, height, rows))
        self._hazy = bool(offsets.max() > 0.8)
        if self._hazy:
            coarse = pygame.Surface((columns, rows), pygame.SRCALPHA)
            coarse.fill(AIR)
            pygame.surfarray.pixels_alpha(coarse)[:] = np.interp(
                offsets, (0.8, 0.88, 0.95, 1.0, 1.025, 1.06, 1.14), (0, 18, 56, 120, 62, 22, 0)
            )
            pygame.transform.smoothscale(coarse, self._size, self._haze)
