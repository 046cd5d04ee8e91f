"""What both ways of calibrating are asked for."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ....players import Player
    from ....profile import Profile


@dataclass(frozen=True)
class CalibrationRequest:
    output: Path | None
    player: Player | None
    topped_up: Profile | None
    design: str | None  # None is the player's own, or the default
    false_per_min: float | None  # likewise
    afresh: bool
