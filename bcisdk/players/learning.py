"""Retrains a player with today's recordings, and decides which profile to keep."""

from __future__ import annotations

import dataclasses
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from ..eeg.channels import canonical
from ..errors import BciWarning, InputError
from ..profile import Profile
from ..recording import Recording
from .comparison import compare

if TYPE_CHECKING:
    from ..designs.base import Design

Train = Callable[[list[Recording]], Profile]

_CLEAR_SKILL = 0.15  # on a warm-up's few cues, chance alone seldom reaches this
_ANY_SKILL = 0.05  # below it, a recording would only add noise to later trainings


@dataclass(frozen=True)
class Outcome:
    """What came of `Player.learn`.

    Parameters
    ----------
    profile : Profile
        The one to play with from now on.
    replaced : bool
        Whether it is new. If not, the stored profile was at least as good, and stays.
    text : str
        A sentence or two that tell the player so.
    """

    profile: Profile
    replaced: bool
    text: str


def contest(stored: Profile, train: Train, today: list[Recording], *, seen: bool) -> tuple[Outcome, bool]:
    """Also says whether today's recordings are worth training on again. `seen` is if `stored` was fitted to them."""
    if not all(suits(stored, recording.channels) for recording in today):
        return Outcome(train(today), True, "The electrodes have changed, so there is a new profile for them."), True
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", BciWarning)  # the training with all of today's EEG repeats them
            skills = None if seen else compare(stored, train, today)
    except InputError:  # too short to halve; if it cannot be used at all, training on the whole says why
        skills = None
    if skills is None:
        retrained = train(today)
        if _calibrated_skill(retrained) > _calibrated_skill(stored):
            return Outcome(retrained, True, "The new profile did better in calibration, so it replaces yours."), True
        return Outcome(stored, False, "The new profile did no better in calibration, so yours stays."), True
    figures = f"(today it scores {_points(skills.retrained)} of 100, against {_points(skills.stored)})"
    if skills.retrained >= max(skills.stored, _CLEAR_SKILL):
        return Outcome(train(today), True, f"The new profile replaces yours {figures}."), True
    if (best := max(skills.stored, skills.retrained)) >= _CLEAR_SKILL:
        return Outcome(stored, False, f"Your profile stays, since the new one is no better {figures}."), True
    text = "Today's commands were hard to make out, so your profile stays. Check that the cap sits as before."
    return Outcome(stored, False, text), best >= _ANY_SKILL


def suits(profile: Profile, channels: Sequence[str]) -> bool:
    return {canonical(name) for name in profile.needed_channels} <= {canonical(name) for name in channels}


def design_text(design: str | Design) -> str:
    """The text that `find_design` turns back into this design. One of the user's own has only its name."""
    from ..designs import DESIGNS

    if isinstance(design, str):
        return design
    usual = DESIGNS.get(design.name)
    if type(usual) is not type(design) or not dataclasses.is_dataclass(design):
        return design.name
    changed = [f.name for f in dataclasses.fields(design) if getattr(design, f.name) != getattr(usual, f.name)]
    return ":".join([design.name, *(f"{name}={_option_text(getattr(design, name))}" for name in changed)])


def _option_text(value: Any, joiner: str = "+") -> str:
    return joiner.join(_option_text(part, "-") for part in value) if isinstance(value, tuple | list) else str(value)


def _calibrated_skill(profile: Profile) -> float:
    figures = profile.quality.commands.values()
    return sum(command.hit_rate - command.wrong_rate for command in figures) / len(figures)


def _points(skill: float) -> int:
    return round(100 * max(0.0, skill))
