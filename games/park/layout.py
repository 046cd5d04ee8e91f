"""Where everything stands, in metres: x east, y north, the tree at the origin. Headings are clockwise from north."""

from __future__ import annotations

import math
import random
from typing import NamedTuple

from ..shell.look import Point


class Obstacle(NamedTuple):
    """Everything within `radius` of a line. Its round ends let a walker slide past."""

    start: Point
    end: Point
    radius: float

    def nearest(self, point: Point) -> Point:
        """The closest point on the line."""
        (x, y), dx, dy = self.start, self.end[0] - self.start[0], self.end[1] - self.start[1]
        share = min(max(((point[0] - x) * dx + (point[1] - y) * dy) / (dx * dx + dy * dy or 1), 0), 1)
        return x + share * dx, y + share * dy

    def gap(self, point: Point) -> float:
        return math.dist(point, self.nearest(point)) - self.radius


REACH_M = 2.5  # a coin is picked up from this far
HALF_SIDE = 18.0  # from the tree to the fence
RING_RADII = (3.6, 5.4)  # the gravel round the tree
PATH_WIDTH = 1.8

TREE = Obstacle((0, 0), (0, 0), 1.0)
POND = Obstacle((11.5, 11), (11.5, 11), 3.4)
HEDGES = (
    Obstacle((-11.5, 6.5), (-6.5, 6.5), 0.6),
    Obstacle((-6.5, 6.5), (-6.5, 10.5), 0.6),
    Obstacle((4, 8.5), (4, 13), 0.6),
    Obstacle((7.5, -4.5), (7.5, -9.5), 0.6),
    Obstacle((-11.5, -7.5), (-6, -7.5), 0.6),
)
BENCHES = (
    Obstacle((-6, 17.2), (-4, 17.2), 0.4),
    Obstacle((17.2, 4.5), (17.2, 2.5), 0.4),
    Obstacle((6, -17.2), (4, -17.2), 0.4),
    Obstacle((-17.2, -4.5), (-17.2, -2.5), 0.4),
)
OBSTACLES = (TREE, POND, *HEDGES, *BENCHES)
COINS: tuple[Point, ...] = ((-11, 11.5), (12.5, -7.5), (-8, -12.5))
# Where assisted play can walk to. They are far enough apart for each to have a sign on the map.
PLACES: dict[str, Point] = {
    "hedge corner": (-12, 12),
    "north bench": (-3, 14.5),
    "north lawn": (7.5, 14.8),
    "north path": (0.5, 6.8),
    "pond": (11, 4.8),
    "apple tree": (-5.5, 0.5),
    "west bench": (-14.5, -1),
    "east path": (14, -2.5),
    "south path": (2.5, -6),
    "east hedge": (12.5, -11),
    "south bench": (2.5, -14.2),
    "south hedge": (-9, -12.5),
}


def bearing(start: Point, end: Point) -> float:
    return math.atan2(end[0] - start[0], end[1] - start[1])


def wrapped(angle: float) -> float:
    """The same angle between -pi and pi, so that positive is to the right."""
    return (angle + math.pi) % math.tau - math.pi


def starting_place(seed: int) -> tuple[Point, float]:
    """A position in the open and well away from every coin, and a heading with the tree in view."""
    chance = random.Random(seed)
    while True:
        place = (chance.uniform(-15.5, 15.5), chance.uniform(-15.5, 15.5))
        clear = min(obstacle.gap(place) for obstacle in OBSTACLES) > 2.5
        if clear and math.hypot(*place) > 12 and min(math.dist(place, coin) for coin in COINS) > 9:
            return place, wrapped(bearing(place, TREE.start) + chance.uniform(-0.4, 0.4))
