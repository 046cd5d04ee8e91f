"""The map, north up: in the corner while playing, and large with the path walked on the results screen."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial

import pygame

from ..shell import look
from ..shell.canvas import Canvas
from ..shell.look import Box, Point
from .coins import draw_token
from .ground import GRAVEL, WATER
from .layout import BENCHES, HALF_SIDE, HEDGES, PATH_WIDTH, POND, RING_RADII, TREE, Obstacle
from .view import ParkView


def on_map(box: Box, point: Point) -> Point:
    unit = box[2] / 2 / HALF_SIDE
    return box[0] + (HALF_SIDE + point[0]) * unit, box[1] + (HALF_SIDE - point[1]) * unit


def draw_plan(canvas: Canvas, box: Box) -> None:
    rect = canvas.rect(box)
    canvas.surface.blit(canvas.cached(("park map", rect.width), lambda: _paint_plan(rect.width)), rect)


def draw_map(canvas: Canvas, box: Box, view: ParkView, all_coins: Sequence[Point], path: Sequence[Point] = ()) -> None:
    draw_plan(canvas, box)
    place, size = partial(on_map, box), 5 + box[2] / 60
    if path:
        canvas.line([place(point) for point in (*path, view.position)], look.BACKGROUND, 4)
        x, y = place(path[0])
        canvas.circle((x, y), 9, look.BACKGROUND)
        canvas.circle((x, y), 5, look.TEXT)
        canvas.text("start", (x, y - 20), 16, look.BACKGROUND, face="bold", align="centre")
    else:
        canvas.line([place(point) for point in (view.position, *view.trail)], look.BACKGROUND)
    for coin in all_coins:
        if coin in view.coins or path:
            draw_token(canvas, place(coin), size)
        if coin not in view.coins:
            x, y = place(coin)
            x, y = (x + size, y - size) if path else (x, y)
            canvas.circle((x, y), 8, look.BACKGROUND)
            canvas.line([(x - 4, y), (x - 1, y + 3), (x + 4, y - 3)], look.TEXT, 2)
    draw_walker(canvas, box, view, size)


def draw_walker(canvas: Canvas, box: Box, view: ParkView, size: float) -> None:
    x, y = on_map(box, view.position)
    for reach, colour in ((size * 0.85, look.TEXT), (size * 0.6, look.RED)):
        nose = [(0.0, 2.0), (1.05, 1.0), (-1.05, 1.0)]
        turned = [(view.heading + angle, reach * far) for angle, far in nose]
        canvas.polygon([(x + far * math.sin(angle), y - far * math.cos(angle)) for angle, far in turned], colour)
        canvas.circle((x, y), reach, colour)


def _paint_plan(side: int) -> pygame.Surface:
    large, grass = 3 * side, (156, 206, 112)
    unit, middle = large / 2 / HALF_SIDE, large / 2
    plan = pygame.Surface((large, large), pygame.SRCALPHA)
    plan.fill((*grass, 0))
    pygame.draw.rect(plan, grass, plan.get_rect(), border_radius=round(unit * 1.5))
    for size in ((large, PATH_WIDTH * unit), (PATH_WIDTH * unit, large)):
        plan.fill(GRAVEL, ((middle - size[0] / 2, middle - size[1] / 2), size))
    pygame.draw.circle(plan, GRAVEL, (middle, middle), RING_RADII[1] * unit)
    pygame.draw.circle(plan, grass, (middle, middle), RING_RADII[0] * unit)

    def paint(thing: Obstacle, colour: look.Colour) -> None:
        (west, east), (south, north) = (sorted(pair) for pair in zip(thing.start, thing.end, strict=True))
        rect = pygame.Rect(middle + west * unit, middle - north * unit, (east - west) * unit, (north - south) * unit)
        radius = round(thing.radius * unit)
        pygame.draw.rect(plan, colour, rect.inflate(2 * radius, 2 * radius), border_radius=radius)

    paint(POND, WATER)
    paint(TREE._replace(radius=2.4), (92, 168, 84))
    paint(TREE, (122, 84, 56))
    for things, colour in ((HEDGES, (44, 116, 66)), (BENCHES, (176, 118, 70))):
        for thing in things:
            paint(thing, colour)
    return pygame.transform.smoothscale(plan, (side, side))
