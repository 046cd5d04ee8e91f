"""How long cues last for a player, and how long their choices take."""

from __future__ import annotations

from .model import ChoiceModel

REST_S = 2.0
PREVIEW_S = 1.0  # for the end of a rest, and before the first cue, the game can show what comes next

# A weak player gains from long cues, because less of their time goes to rests. (Least strength, seconds.)
_CUE_S = ((2.0, 3.0), (0.0, 4.0))

# A choice of four takes _FIXED_S + _WEAKNESS_S / strength ** 2. Fitted to real people (docs/figures/choices.md).
_FIXED_S, _WEAKNESS_S = 8.0, 20.0
_HOPELESS_S = 180.0


def cue_seconds(model: ChoiceModel) -> float:
    return next(seconds for least, seconds in _CUE_S if model.strength >= least)


def expected_choice_s(model: ChoiceModel) -> float | None:
    """The median for four equally likely options. None if it would be too long to play with."""
    seconds = _FIXED_S + _WEAKNESS_S / max(model.strength, 1e-3) ** 2
    return seconds if seconds <= _HOPELESS_S else None
