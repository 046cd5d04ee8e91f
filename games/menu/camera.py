"""The globe's camera. It is KML's LookAt, so Google Earth can show the same view."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from .atlas import Floats, Place, in_degrees, on_sphere

EARTH_RADIUS_M = 6_371_000.0
HALF_VIEW_RAD = math.radians(17)  # from the middle of the picture to its top
NEAREST_M, FARTHEST_M = 600e3, 30_000e3
STEEPEST_TILT_DEG = 65.0


@dataclass(frozen=True)
class Viewpoint:
    """Looks at a point on the ground from `range_m` away. Tilt 0 is straight down; heading 0 has north up."""

    longitude_deg: float
    latitude_deg: float
    range_m: float
    heading_deg: float = 0.0
    tilt_deg: float = 0.0

    @classmethod
    def framing(cls, place: Place) -> Viewpoint:
        radius = min(math.radians(place.radius_deg * 1.15 + 1.5), math.pi / 2 - HALF_VIEW_RAD)
        height = math.sin(radius) / math.tan(HALF_VIEW_RAD) + math.cos(radius) - 1
        return cls(place.longitude_deg, place.latitude_deg, max(NEAREST_M, 1.08 * height * EARTH_RADIUS_M))

    @classmethod
    def facing(cls, place: Place) -> Viewpoint:
        """The whole globe, turned to `place`."""
        return cls.framing(replace(place, radius_deg=90.0))

    def panned(self, degrees: float) -> Viewpoint:
        return replace(self, heading_deg=_wrapped(self.heading_deg + degrees))

    def tilted(self, degrees: float) -> Viewpoint:
        return replace(self, tilt_deg=min(STEEPEST_TILT_DEG, max(0.0, self.tilt_deg + degrees)))

    def zoomed(self, doublings: float) -> Viewpoint:
        return replace(self, range_m=min(FARTHEST_M, max(NEAREST_M, self.range_m * 2**-doublings)))

    def moved(self, east: float, north: float) -> Viewpoint:
        """The distances are shares of the range, so that a move looks the same from any height."""
        degrees = math.degrees(self.range_m / EARTH_RADIUS_M)
        latitude = min(85.0, max(-85.0, self.latitude_deg + north * degrees))
        longitude = _wrapped(self.longitude_deg + east * degrees / math.cos(math.radians(latitude)))
        return replace(self, longitude_deg=longitude, latitude_deg=latitude)

    def pose(self) -> tuple[Floats, Floats]:
        """The eye's position in Earth radii, and the rows right, up and forward."""
        longitude, latitude = self.longitude_deg, self.latitude_deg
        ground, east, north = on_sphere([(longitude, latitude), (longitude + 90, 0.0), (longitude, latitude + 90)])
        heading, tilt = math.radians(self.heading_deg), math.radians(self.tilt_deg)
        ahead = north * math.cos(heading) + east * math.sin(heading)
        right = east * math.cos(heading) - north * math.sin(heading)
        forward = ahead * math.sin(tilt) - ground * math.cos(tilt)
        up = ahead * math.cos(tilt) + ground * math.sin(tilt)
        return ground - forward * self.range_m / EARTH_RADIUS_M, np.array([right, up, forward])


class GlobeCamera:
    """Glides towards `goal`. Two lags in a row make it start and stop softly, wherever the goal jumps."""

    LAG_S = 0.28

    def __init__(self, view: Viewpoint) -> None:
        self.goal = self.view = self._lead = view

    def update(self, seconds: float) -> None:
        if self.view == self._lead == self.goal:
            return
        share = 1 - math.exp(-seconds / self.LAG_S)
        self._lead = towards(self._lead, self.goal, share)
        self.view = towards(self.view, self._lead, share)


def _wrapped(degrees: float) -> float:
    return (degrees + 180) % 360 - 180


def towards(view: Viewpoint, goal: Viewpoint, share: float) -> Viewpoint:
    """Part of the way to `goal`, or `goal` itself once the rest is too small to see."""
    here, there = on_sphere([(view.longitude_deg, view.latitude_deg), (goal.longitude_deg, goal.latitude_deg)])
    zoom = math.log(goal.range_m / view.range_m)
    turn, tilt = _wrapped(goal.heading_deg - view.heading_deg), goal.tilt_deg - view.tilt_deg
    chord = math.dist(here, there)
    travel = chord * EARTH_RADIUS_M / goal.range_m
    if max(travel, abs(zoom), math.radians(abs(turn)), math.radians(abs(tilt))) < 1e-3:
        return goal
    angle = 2 * math.asin(min(1.0, chord / 2)) * share
    # The nudge north picks a way where every way is as good: to the antipode.
    way = there - here * (here @ there) + (0, 0, 1e-12)
    return Viewpoint(
        *in_degrees(here * math.cos(angle) + way / np.linalg.norm(way) * math.sin(angle)),
        view.range_m * math.exp(zoom * share),
        _wrapped(view.heading_deg + turn * share),
        view.tilt_deg + tilt * share,
    )
