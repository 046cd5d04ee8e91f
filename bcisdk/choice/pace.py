"""How long cues last, and how long a player's choices take."""

from __future__ import annotations

from .model import ChoiceModel

CUE_S = 3.0  # time to read and follow it; longer ones gain nothing, since each asks only one question
REST_S = 2.0  # lets the rhythms recover, and shows the level of rest
PREVIEW_S = 1.0  # for the end of a rest, and before the first cue, the game can show what comes next

# A choice of four takes _FIXED_S + _WEAKNESS_S / strength ** 2. Fitted to real people (docs/figures/choices.md).
_FIXED_S, _WEAKNESS_S = 7.0, 26.0
_HOPELESS_S = 180.0


def expected_choice_s(model: ChoiceModel) -> float | None:
    """The median for four equally likely options. None if it would be too long to play with."""
    seconds = _FIXED_S + _WEAKNESS_S / max(model.strength, 1e-3) ** 2
    return seconds if seconds <= _HOPELESS_S else None
