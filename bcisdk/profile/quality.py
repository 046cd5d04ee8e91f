"""What a player can expect, measured on calibration data that the decoder was not fitted to."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

USABLE_HIT_RATE = 0.4
_EXPECTED_TO_VOUCH = 3  # false starts: seeing none where three are expected has a chance of 5%


@dataclass(frozen=True)
class CommandQuality:
    hit_rate: float  # the share of its cues whose first start named it
    wrong_rate: float  # and whose first start named another command
    false_per_min: float  # its starts for each idle minute
    delay_s: float | None  # the median from cue to start, of the hits


@dataclass(frozen=True)
class Quality:
    grade: str  # "good", "fair" or "poor", by the weakest command
    delay_s: float | None
    idle_s: float  # of the calibration
    commands: Mapping[str, CommandQuality]
    usable_commands: tuple[str, ...]  # the largest set that works together; it may be empty
    one_command_hit_rate: float  # the share of all cues that started anything
    budget_per_min: float  # at which these figures were measured

    @property
    def false_per_min(self) -> float:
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
        """The verdict in plain words, for the player."""
        lines = [f"Control is {self.grade}."]
        for name, figures in self.commands.items():
            wrong = f", {figures.wrong_rate:.0%} taken for another command" if len(self.commands) > 1 else ""
            delay = "" if figures.delay_s is None else f", after {figures.delay_s:.1f} s"
            lines.append(f"{name}: {figures.hit_rate:.0%} hits{delay}{wrong}, {figures.false_per_min:.1f} false/min.")
        usable = self.usable_commands
        if not usable:
            lines.append("No command is reliable yet. Practice helps: imagine the feel of the movement, not its look.")
        elif len(usable) < len(self.commands):
            lines.append(
                f"You can use {' and '.join(usable)}: calibrate on the recording with --only {','.join(usable)}."
            )
        if self.offers_one_command:
            lines.append(
                f"{self.one_command_hit_rate:.0%} of the cues started something. "
                "To pool them into one command, calibrate on the recording with --one-command go."
            )
        if not self.vouched:
            lines.append(
                f"{self.idle_s / 60:.1f} idle minutes are too few to vouch for {self.budget_per_min:g} false "
                f"activations a minute; that takes {_EXPECTED_TO_VOUCH / self.budget_per_min:.3g}."
            )
        return "\n".join(lines)
