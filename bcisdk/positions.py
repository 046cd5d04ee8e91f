"""Where the electrodes of the 10-10 system sit on a spherical head."""

from __future__ import annotations

import math
from functools import cache

import numpy as np

from ._utils.arrays import Array
from .eeg.channels import canonical

__all__ = ["flat_position", "position", "sites"]

_STEP_DEG = 18.0  # a tenth of the way from the nasion to the inion
_ROWS = ("AF", "F", "FC", "C", "CP", "P", "PO")
_OVER_THE_EARS = {"FC": "FT", "C": "T", "CP": "TP"}


def sites() -> tuple[str, ...]:
    """Every name that has a position."""
    return tuple(_table())


def position(name: str) -> tuple[float, float, float] | None:
    """Where an electrode sits on the head.

    Parameters
    ----------
    name : str
        A site of the 10-10 system, such as "C3", in any usual spelling.

    Returns
    -------
    (x, y, z) or None
        On the unit sphere, with x right, y towards the nose and z up. None if the name is no site.
    """
    point = _table().get(canonical(name))
    return None if point is None else (float(point[0]), float(point[1]), float(point[2]))


def flat_position(name: str) -> tuple[float, float] | None:
    """Where an electrode sits on a map of the head seen from above.

    Parameters
    ----------
    name : str
        A site of the 10-10 system, such as "C3", in any usual spelling.

    Returns
    -------
    (x, y) or None
        With x right and y towards the nose. Cz is at the centre, T7 and Fpz are 0.8 from it, and the bridge of the
        nose is 1. None if the name is no site.
    """
    point = position(name)
    if point is None:
        return None
    x, y, z = point
    scale = math.acos(min(z, 1.0)) / (math.pi / 2) / (math.hypot(x, y) or 1.0)
    return x * scale, y * scale


def _point(down_steps: float, around_steps: float) -> Array:
    """Steps down from Cz, then clockwise from the nose as seen from above."""
    down, around = math.radians(down_steps * _STEP_DEG), math.radians(around_steps * _STEP_DEG)
    return np.array([math.sin(down) * math.sin(around), math.sin(down) * math.cos(around), math.cos(down)]).round(12)


def _along_row(middle: Array, end: Array, share: float) -> Array:
    """A point on the circle through a row's midline site and both its ends."""
    inward = np.array([0.0, *(end - middle)[1:]])
    depth = float(np.linalg.norm(inward))
    radius = (end[0] ** 2 + depth**2) / (2 * depth)
    angle = share * math.atan2(end[0], radius - depth)
    point: Array = middle + radius * ((1 - math.cos(angle)) * inward / depth + [math.sin(angle), 0.0, 0.0])
    return point


@cache
def _table() -> dict[str, Array]:
    table = {"Nz": _point(5, 0), "Fpz": _point(4, 0), "Oz": _point(4, 10), "Iz": _point(5, 10)}

    def add_pair(row: str, even: int, right: Array) -> None:
        table[f"{row}{even - 1}"], table[f"{row}{even}"] = right * [-1, 1, 1], right

    for row, down, around in (("N", 5, 1), ("Fp", 4, 1), ("O", 4, 9), ("I", 5, 9)):
        add_pair(row, 2, _point(down, around))
    for around, row in enumerate(_ROWS, start=2):
        middle, end = _point(5 - around, 0), _point(4, around)
        table[f"{row}z"] = middle
        for quarter in (1, 2, 3):
            add_pair(row, 2 * quarter, _along_row(middle, end, quarter / 4))
        add_pair(_OVER_THE_EARS.get(row, row), 8, end)
        add_pair(_OVER_THE_EARS.get(row, row), 10, _point(5, around))
    add_pair("O", 10, _point(5, 9))
    return table
