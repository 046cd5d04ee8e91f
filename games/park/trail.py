"""The gold trail that shows a short way round the hedges to the next coin."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cache
from itertools import pairwise, permutations

import numpy as np
from numpy.typing import NDArray

from ..shell.look import Point
from .layout import COINS, HALF_SIDE, HEDGES, OBSTACLES, POND, TREE

_BERTH = 2.3  # how wide the trail swings round things
_CLEARANCE = 0.55  # less than the walker's radius, who slides past what it brushes
_BEND_COST_M = 3.0  # a bend takes two commands
_LOOK_AHEAD_M = 6.0
_LOYALTY_M = 5.0  # how much shorter another way must be before the trail changes its mind


class Trail:
    def __init__(self) -> None:
        self.points: tuple[Point, ...] = ()  # the bends ahead, then the coin
        self._hops: list[int] = []
        self._planned: tuple[Point, int] | None = None

    def aim(self, position: Point) -> Point:
        """A spot some way along the trail. Unlike the next bend, it does not swing about as the walker passes."""
        left_m = _LOOK_AHEAD_M
        for start, end in pairwise((position, *self.points)):
            length = math.dist(start, end)
            if length > left_m:
                share = left_m / length
                return start[0] + (end[0] - start[0]) * share, start[1] + (end[1] - start[1]) * share
            left_m -= length
        return self.points[-1] if self.points else position

    def follow(self, position: Point, coins: Sequence[Point]) -> None:
        if self._planned and self._planned[1] == len(coins) and math.dist(self._planned[0], position) < 0.25:
            return
        self._planned = (position, len(coins))
        if not coins:
            self.points = ()
            return
        places, lengths, next_hop = _network()
        first_leg = _legs(position, places)

        def cost(tour: Sequence[int]) -> float:
            loyal = bool(self.points) and self.points[-1] == COINS[tour[0]]
            onward = sum(lengths[here, there] for here, there in pairwise(tour))
            return float((first_leg + lengths[:, tour[0]]).min() + onward - _LOYALTY_M * loyal)

        goal = min(permutations(COINS.index(coin) for coin in coins), key=cost)[0]
        ways = first_leg + lengths[:, goal]
        ways[[hop for hop in self._hops if self._hops[-1] == goal]] -= _LOYALTY_M / 2
        ways[goal] -= _LOYALTY_M
        hops = self._hops = [int(ways.argmin())]
        while hops[-1] != goal:
            hops.append(int(next_hop[hops[-1], goal]))
        self.points = tuple((float(places[hop, 0]), float(places[hop, 1])) for hop in hops)


def route(start: Point, goal: Point) -> tuple[Point, ...]:
    """The bends of a short way round the hedges, and then `goal`."""
    if np.isfinite(_legs(start, np.array([goal]))[0]):
        return (goal,)
    places, lengths, next_hop = _network()
    costs = _legs(start, places)[:, None] + lengths + _legs(goal, places)
    first, last = divmod(int(costs.argmin()), len(places))
    hops = [first]
    while hops[-1] != last:
        hops.append(int(next_hop[hops[-1], last]))
    return (*((float(places[hop, 0]), float(places[hop, 1])) for hop in hops), goal)


@cache
def _network() -> tuple[NDArray[np.float64], NDArray[np.float64], NDArray[np.int_]]:
    """The coins and the places to bend, the shortest way between any two, and its first hop (Floyd and Warshall)."""
    around = [
        (x + (thing.radius + _BERTH) * math.sin(angle), y + (thing.radius + _BERTH) * math.cos(angle))
        for thing in (TREE, POND, *HEDGES)
        for x, y in sorted({thing.start, thing.end})
        for angle in np.arange(8) * math.tau / 8
    ]
    clear = [
        place
        for place in around
        if max(map(abs, place)) < HALF_SIDE - 1 and all(thing.gap(place) > _BERTH - 0.1 for thing in OBSTACLES)
    ]
    places = np.array([*COINS, *clear], dtype=float)
    lengths = np.array([_legs(place, places) for place in places.tolist()])
    np.fill_diagonal(lengths, 0)
    next_hop = np.tile(np.arange(len(places)), (len(places), 1))
    for via in range(len(places)):
        detour = lengths[:, via, None] + lengths[via]
        next_hop = np.where(detour < lengths, next_hop[:, via, None], next_hop)
        lengths = np.minimum(detour, lengths)
    return places, lengths, next_hop


@cache
def _posts() -> NDArray[np.float64]:
    """The obstacles as rows of x, y and radius, so close together that no straight line slips between them."""
    return np.concatenate(
        [
            np.linspace((*start, radius), (*end, radius), math.ceil(math.dist(start, end)) + 1)
            for start, end, radius in OBSTACLES
        ]
    )


def _legs(start: Point, places: NDArray[np.float64]) -> NDArray[np.float64]:
    """What it costs to walk straight to each place; infinite if something is in the way."""
    ways, posts = places - start, _posts()[:, :2] - start
    squared = (ways**2).sum(axis=1)[:, None] + 1e-9
    along = ways @ posts.T
    share = np.clip(along / squared, 0, 1)
    miss_squared = (posts**2).sum(axis=1) - 2 * share * along + share**2 * squared
    blocked = (miss_squared < (_posts()[:, 2] + _CLEARANCE) ** 2).any(axis=1)
    return np.where(blocked, np.inf, np.sqrt(squared[:, 0]) + _BEND_COST_M)
