"""Which way each command pushes."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence

from ..errors import InputError, unknown
from ..events import Vector
from .imagery import IMAGERIES, imagery_of

_USUAL = ("left", "right", "feet")
_SLOTS: dict[int, list[Vector]] = {
    1: [(0.0, 1.0)],
    2: [(-1.0, 0.0), (1.0, 0.0)],
    3: [(-math.sqrt(0.75), 0.5), (math.sqrt(0.75), 0.5), (0.0, -1.0)],
}
_CROSS: list[Vector] = [(-1.0, 0.0), (1.0, 0.0), (0.0, -1.0), (0.0, 1.0)]  # of the four imageries together


def in_usual_order(commands: Iterable[str]) -> tuple[str, ...]:
    """Left, right and feet, then any others alphabetically."""
    return tuple(sorted(set(commands), key=lambda name: ((*_USUAL, name).index(name), name)))


def resolve_directions(commands: Sequence[str], given: Mapping[str, Sequence[float]] | None) -> dict[str, Vector]:
    """A vector for every command. One that `given` leaves out does not push."""
    if given is None:
        return _defaults(commands)
    if not isinstance(given, Mapping):
        raise InputError(f"directions must map each command to a vector, as in {{{commands[0]!r}: (0, 1)}}.")
    directions: dict[str, Vector] = dict.fromkeys(commands, (0.0, 0.0))
    for name, vector in given.items():
        if name not in commands:
            raise unknown("command in directions", name, commands)
        try:
            x, y = map(float, vector)
        except (TypeError, ValueError):
            x = y = math.nan
        if not math.isfinite(math.hypot(x, y)):
            raise InputError(f"The direction of {name!r} is {vector!r}. Give two numbers: x right, y up.")
        directions[name] = (x, y)
    return directions


def _defaults(commands: Sequence[str]) -> dict[str, Vector]:
    count, imageries = len(commands), [imagery_of(name) for name in commands]
    if count == len(IMAGERIES) and set(imageries) == set(IMAGERIES):
        return {name: _CROSS[IMAGERIES.index(imagery)] for name, imagery in zip(commands, imageries, strict=True)}
    angles = [math.pi - math.tau * index / count for index in range(count)]
    slots = _SLOTS.get(count) or [(math.cos(angle), math.sin(angle)) for angle in angles]
    taken = {name: slot for name, slot in zip(_USUAL, slots, strict=False) if name in commands and count <= 3}
    free = (slot for slot in slots if slot not in taken.values())
    return {name: taken.get(name) or next(free) for name in commands}
