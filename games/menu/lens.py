"""Perspective for the globe, which is the unit sphere. Points are columns: (3, n) in space, (2, n) in the picture."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from .atlas import Floats, Integers
from .camera import EARTH_RADIUS_M, HALF_VIEW_RAD, Viewpoint

Mask = NDArray[np.bool_]
_TURNS = np.linspace(0, math.tau, 120, endpoint=False)


class Lens:
    """Puts the view's ground point at the pixel `middle`, and half the angle of view `reach_px` above it."""

    def __init__(self, view: Viewpoint, middle: tuple[float, float], reach_px: float) -> None:
        eye, self._axes = view.pose()
        self._focal_px = reach_px / math.tan(HALF_VIEW_RAD)
        self._middle = np.array(middle)[:, None]
        self._matrix = self._axes * [[self._focal_px], [-self._focal_px], [1]]
        self._shift = (self._matrix @ eye)[:, None]
        self.px_per_deg = math.radians(self._focal_px * EARTH_RADIUS_M / view.range_m)
        self._horizon = 1 / math.hypot(*eye)  # the cosine of the angle from the nadir to the horizon
        self._nadir = eye * self._horizon

    def project(self, points: Floats) -> Floats:
        seen = self._matrix @ points - self._shift
        return np.asarray(self._middle + seen[:2] / np.maximum(seen[2], 1e-3))

    def faces(self, points: Floats, radii: Floats | float = 0.0) -> Mask:
        """Whether any of each circle, with its radius in radians, is on this side of the horizon."""
        return np.asarray(self._nadir @ points > np.cos(math.acos(self._horizon) + radii))

    def size_px(self, points: Floats, radii: Floats) -> Floats:
        """No less than each circle's radius in the picture."""
        return np.asarray(
            1.3 * self._focal_px * radii / np.maximum(self._axes[2] @ points - self._shift[2] - radii, 1e-3)
        )

    def outline(self, points: Floats) -> Floats:
        """Projects, with points of the far side moved onto the horizon, so that a half-hidden outline stays closed."""
        height = self._nadir @ points
        lifted = np.maximum(height, self._horizon)
        spread = np.sqrt((1 + 1e-12 - lifted**2) / (1 + 1e-12 - height**2))
        return self.project(points * spread + self._nadir[:, None] * (lifted - height * spread))

    def disc(self) -> Floats:
        """The globe's outline."""
        sideways = np.cross(self._nadir, self._axes[0])
        return self.outline(np.outer(self._axes[0], np.cos(_TURNS)) + np.outer(sideways, np.sin(_TURNS)))

    def offsets(self, x: Floats, y: Floats) -> Floats:
        """For a grid of pixels, how far from the globe's centre each line of sight passes, in radii."""
        down = self._axes @ self._nadir
        across, up = (x[:, None] - self._middle[0]) / self._focal_px, (self._middle[1] - y) / self._focal_px
        cosine = np.minimum((across * down[0] + (up * down[1] + down[2])) / np.sqrt(across**2 + (up**2 + 1)), 0)
        return np.asarray(np.sqrt(np.maximum(1 - cosine**2, 0)) / self._horizon)


def cut_to_picture(pixels: Floats, lengths: Integers, size: tuple[int, int]) -> tuple[Integers, list[int]]:
    """Closed rings, laid end to end, as few whole pixels (n, 2) just round the picture, and where each ring ends.

    What lies outside is pressed onto a frame round the picture, which keeps each ring closed and its inside the same.
    """
    low, high = np.array([[-4], [-4]]), np.array(size)[:, None] + 4
    ends = np.cumsum(lengths)
    following = np.arange(1, pixels.shape[1] + 1)
    following[ends - 1] = ends - lengths

    # An edge gets a point wherever it crosses a line of the frame; otherwise pressing would bend it.
    sides = _sides(pixels, low, high)
    crossing = np.flatnonzero(sides != sides[following])
    start = pixels[:, crossing]
    way = pixels[:, following[crossing]] - start
    with np.errstate(divide="ignore", invalid="ignore"):
        shares = np.sort(np.nan_to_num(np.vstack([(low - start) / way, (high - start) / way])).clip(0, 1), axis=0)
    added = (start[:, :, None] + way[:, :, None] * shares.T).reshape(2, -1)
    whole = np.rint(np.insert(pixels, np.repeat(crossing + 1, 4), added, axis=1).clip(low, high)).astype(np.int64)
    ends = ends + 4 * np.searchsorted(crossing, ends)

    # Then points within one pixel need only the first, and a stretch along one line of the frame only its ends.
    needed = np.ones(whole.shape[1], dtype=bool)
    needed[1:] = (whole[0, 1:] != whole[0, :-1]) | (whole[1, 1:] != whole[1, :-1])
    whole, ends = _thin(whole, ends, needed)
    sides = _sides(whole, low + 1, high - 1)
    needed = np.ones(whole.shape[1], dtype=bool)
    needed[1:-1] = sides[:-2] & sides[1:-1] & sides[2:] == 0
    needed[ends - 1] = True
    whole, ends = _thin(whole, ends, needed)
    return whole.T, ends.tolist()


def _thin(pixels: Integers, ends: Integers, needed: Mask) -> tuple[Integers, Integers]:
    needed[ends[:-1]] = True
    return pixels.compress(needed, axis=1), np.cumsum(needed, dtype=np.int64)[ends - 1]


def _sides(pixels: Floats | Integers, low: Integers, high: Integers) -> NDArray[np.uint8]:
    """One bit for each side of the box that a point lies beyond."""
    below, above = (pixels < low).view(np.uint8), (pixels > high).view(np.uint8)
    return np.asarray(below[0] | below[1] << 1 | above[0] << 2 | above[1] << 3)
