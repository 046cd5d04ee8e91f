"""What the park shows at one moment. The screen is drawn from it, and the autopilot sees nothing else."""

from __future__ import annotations

from dataclasses import dataclass, field

from ..shell.choosing import CueView
from ..shell.look import Point

CHEER_S = 2.2  # how long a coin is celebrated


@dataclass(frozen=True)
class ParkView:
    position: Point
    heading: float
    coins: tuple[Point, ...]  # those still out
    trail: tuple[Point, ...]
    trail_angle: float = 0.0  # the compass's gold mark: where the trail leads, to the right of straight ahead
    coasting: float = 0.0  # the compass's ring: how much further the view turns if the player changes their mind now
    action: str | None = None  # the lit arrow: "left", "right" or "walk"
    cues: CueView = field(default_factory=CueView)  # the signs of assisted play
