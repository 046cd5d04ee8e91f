"""Which limbs a command's name asks the player to imagine moving."""

from __future__ import annotations

import re
from typing import Literal

Imagery = Literal["left", "right", "feet", "hands"]
IMAGERIES: tuple[Imagery, ...] = ("left", "right", "feet", "hands")

_FEET = {"feet", "foot", "legs", "leg", "toes", "bothfeet"}
_HANDS = {"hands", "fists", "arms", "both", "bothhands", "bothfists", "bimanual"}
_LEFT, _RIGHT = {"left", "lefthand", "leftfist"}, {"right", "righthand", "rightfist"}


def imagery_of(command: str) -> Imagery | None:
    """`"hands"` for "hands", "both_hands" or "BothFists", and so on. `None` for a name that means no limb."""
    words = {word.lower() for word in re.findall("[A-Z]?[a-z]+|[A-Z]+(?![a-z])", command)}
    left, right = bool(words & _LEFT), bool(words & _RIGHT)
    if words & _FEET:
        return "feet"
    if left != right:
        return "left" if left else "right"
    return "hands" if left or words & _HANDS else None
