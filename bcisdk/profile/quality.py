"""What a player can expect, measured on calibration data that the decoder was not fitted to."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal

from ..choice.model import ChoiceModel
from ..choice.pace import expected_choice_s

_WORKING_HIT_RATE, _WORKING_WRONG_RATE = 0.5, 0.15  # a button that does worse feels broken
_EXPECTED_TO_VOUCH = 3  # false starts: seeing none where three are expected has a chance of 5%

# Direct control needs long holds and exact timing, which take far more than a hit on most cues.
_DIRECT_HIT_RATE, _DIRECT_WRONG_RATE, _DIRECT_STRENGTH = 0.75, 0.2, 2.6
_GOOD_CHOICE_S, _FAIR_CHOICE_S = 30.0, 50.0  # the assisted games fit into their six minutes easily, and only just


@dataclass(frozen=True)
class CommandQuality:
    """How one command does as a button."""

    hit_rate: float  # the share of its cues whose first start named it
    wrong_rate: float  # and whose first start named another command
    false_per_min: float  # its starts for each idle minute
    delay_s: float | None  # the median from cue to start, of the hits

    @property
    def works(self) -> bool:
        """Whether it answers at least half of its cues, and is mistaken on at most 15%."""
        return self.hit_rate >= _WORKING_HIT_RATE and self.wrong_rate <= _WORKING_WRONG_RATE


@dataclass(frozen=True)
class Quality:
    """What a player can do with a profile."""

    grade: str  # "good": can play; "fair": may manage, slowly; "poor": needs more practice
    delay_s: float | None
    idle_s: float  # of the calibration
    commands: Mapping[str, CommandQuality]
    usable_commands: tuple[str, ...]  # the largest set that works together as buttons; it may be empty
    one_command_hit_rate: float  # the share of all cues that started anything
    budget_per_min: float  # at which these figures were measured
    control: Literal["direct", "assisted"] = "assisted"  # whether to give this player buttons or choices
    choice_s: float | None = None  # the expected seconds for a choice of four; None if over three minutes

    @property
    def ranked_commands(self) -> tuple[str, ...]:
        """The commands from best to worst, by their hits less their mistakes."""
        return tuple(
            sorted(self.commands, key=lambda name: self.commands[name].wrong_rate - self.commands[name].hit_rate)
        )

    @property
    def false_per_min(self) -> float:
        """The false starts of all commands in an idle minute."""
        return sum(figures.false_per_min for figures in self.commands.values())

    @property
    def vouched(self) -> bool:
        """Whether calibration had enough idle time to check the budget. If not, the threshold rests on a model."""
        return self.idle_s / 60 * self.budget_per_min >= _EXPECTED_TO_VOUCH

    @property
    def offers_one_command(self) -> bool:
        """Whether to suggest `calibrate(..., one_command=...)`: the commands cannot be told apart, but rest may be."""
        return len(self.commands) > 1 and len(self.usable_commands) < 2

    def summary(self) -> str:
        """The verdict in plain words, for the player. The first line says what they can play."""
        lines = [f"Control is {self.grade}. {self._what_suits()}"]
        for name, figures in self.commands.items():
            wrong = f", {figures.wrong_rate:.0%} taken for another command" if len(self.commands) > 1 else ""
            delay = "" if figures.delay_s is None else f", after {figures.delay_s:.1f} s"
            lines.append(f"{name}: {figures.hit_rate:.0%} hits{delay}{wrong}, {figures.false_per_min:.1f} false/min.")
        usable = self.usable_commands
        if self.grade != "good":
            lines.append("Practice helps: imagine the feel of the movement, not its look.")
        if 0 < len(usable) < len(self.commands):
            lines.append(
                f"As a button you can use {' and '.join(usable)}: calibrate on the recording with "
                f"--only {','.join(usable)}."
            )
        if self.offers_one_command and self.one_command_hit_rate >= _WORKING_HIT_RATE:
            lines.append(
                f"{self.one_command_hit_rate:.0%} of the cues started something. "
                "To pool them into one command, calibrate on the recording with --one-command go."
            )
        if not self.vouched:
            more_s = math.ceil((60 * _EXPECTED_TO_VOUCH / self.budget_per_min - self.idle_s) / 10) * 10
            more = f"{more_s} seconds" if more_s < 120 else f"{math.ceil(more_s / 60)} minutes"
            lines.append(f"The rate of false activations is an estimate. Measuring it takes {more} more of rest.")
        return "\n".join(lines)

    def _what_suits(self) -> str:
        if self.choice_s is None:
            return "No game can be played yet: a choice of four would take over three minutes."
        seconds = round(self.choice_s) if self.choice_s < 20 else 5 * round(self.choice_s / 5)
        return f"{self.control.capitalize()} control suits you, and a choice of four takes about {seconds} s."


def with_play(quality: Quality, model: ChoiceModel) -> Quality:
    """With the grade, the control and the time for a choice that follow from the figures and the model."""
    choice_s = expected_choice_s(model)
    direct = model.strength >= _DIRECT_STRENGTH and all(
        figures.hit_rate >= _DIRECT_HIT_RATE and figures.wrong_rate <= _DIRECT_WRONG_RATE
        for figures in quality.commands.values()
    )
    seconds = math.inf if choice_s is None else choice_s
    grade = "good" if seconds <= _GOOD_CHOICE_S else "fair" if seconds <= _FAIR_CHOICE_S else "poor"
    return replace(quality, grade=grade, control="direct" if direct else "assisted", choice_s=choice_s)
