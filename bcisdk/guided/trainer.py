"""Turns a calibration's recording into a profile and a verdict."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

from ..calibration import calibrate
from ..designs.base import Design
from ..eeg.limits import MAX_COMMANDS
from ..errors import InputError
from ..files.labels import IDLE_NAMES
from ..players import Outcome
from ..profile import Profile
from ..recording import Recording
from .tryout import best_commands


class Trainer:
    """With a `stored` profile it re-centres that one instead of fitting anew. `learn` trains a stored player."""

    def __init__(
        self,
        commands: Sequence[str],
        design: Design,
        false_per_min: float,
        stored: Profile | None,
        learn: Callable[[Recording], Outcome] | None = None,
        keep_best: int | None = None,
    ) -> None:
        given = (commands,) if isinstance(commands, str) else tuple(commands)
        self.commands = stored.commands if stored else given
        names = {name for name in given if isinstance(name, str) and name.strip()}
        trained = min(len(given), keep_best or len(given))
        if not stored and not (0 < len(names) == len(given) <= MAX_COMMANDS and trained <= design.max_commands):
            raise InputError(
                f"Cannot calibrate {given!r}. The {design.name} design takes 1 to {design.max_commands} "
                "commands, each with a name of its own."
            )
        if idle := [name for name in self.commands if name.lower() in IDLE_NAMES]:
            raise InputError(f"{idle[0]!r} is what the player does between commands. Give the command another name.")
        self.kept: tuple[str, ...] = ()  # the best commands, once they have been compared
        self.profile: Profile | None = None
        self.error: Exception | None = None
        self._design, self._false_per_min, self._stored = design, false_per_min, stored
        self._learn, self._keep_best = learn, keep_best
        self._outcome: Outcome | None = None

    def train(self, recording: Recording | None, *, only_compare: bool = False) -> None:
        """Keeps any error for the host's thread to find."""
        try:
            if recording is None:
                raise InputError("Nothing was recorded. Check the headset with `bcisdk doctor`.")
            if self.kept:  # the other commands' cues stay, as spans that are neither idle nor a command
                cues = [cue if cue.command in self.kept else replace(cue, command=None) for cue in recording.cues]
                recording = replace(recording, cues=cues)
            if only_compare:
                self.kept = best_commands(recording, self._keep_best or len(self.commands))
            elif self._learn:
                self._outcome = self._learn(recording)
                self.profile = self._outcome.profile
            elif self._stored:
                from .. import recentre

                self.profile = recentre(self._stored, recording)
            else:
                self.profile = calibrate(recording, self._design, self._false_per_min)
        except Exception as error:
            self.error = error

    def verdict(self, practice: Sequence[tuple[str, bool]]) -> tuple[str, str]:
        """A title and a text. `practice` holds each feedback cue's command, and whether it was understood."""
        assert self.profile is not None
        if self._outcome:
            return "Your profile is ready", f"{self._outcome.text}\n{self.profile.quality.summary()}"
        if not self._stored:
            return "Your profile is ready", self.profile.quality.summary()
        hits = sum(understood for _, understood in practice)
        usual = sum(self._stored.quality.commands[command].hit_rate for command, _ in practice)
        advice = "Go and play." if hits >= 0.6 * usual else "Check that the cap sits as before, or calibrate afresh."
        return "Your profile is topped up", (
            f"It understood {hits} of {len(practice)} practice cues; when it was made, about {usual:.0f} would "
            f"have been usual. {advice}"
        )
