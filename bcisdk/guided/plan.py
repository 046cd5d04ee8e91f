"""Which kind of calibration the arguments ask for: its script, and how it is trained."""

from __future__ import annotations

import random
from collections.abc import Sequence
from numbers import Integral, Real

from .._utils.storage import PathLike
from ..control.budget import checked_budget
from ..control.imagery import imagery_of
from ..designs import find_design
from ..designs.base import Design
from ..errors import InputError, unknown
from ..files.recorder import checked_path
from ..players.learning import Outcome
from ..players.player import Player, as_player
from ..profile import Profile, as_profile
from ..recording import Recording
from ..sources.base import Source
from ..sources.simulator import Simulator
from ..sources.spec import SourceLike, open_source
from .scenes import CalibrationScene, seconds_of
from .script import after_tryout_script, full_script, top_up_script, tryout_script, warm_up_script
from .trainer import Trainer

_MOST_MINUTES = 120
_OVERRUN = 1.15  # times the minutes asked for, beyond which the player is told why


class CalibrationPlan:
    """The arguments are those of `GuidedCalibration`."""

    def __init__(
        self,
        source: SourceLike | None,
        commands: Sequence[str],
        *,
        recording_path: PathLike | None,
        profile: Profile | PathLike | None,
        design: str | Design | None,
        false_per_min: float | None,
        minutes: float | None,
        seed: int | None,
        player: Player | str | None,
        afresh: bool,
        keep_best: int | None,
    ) -> None:
        _check(minutes, keep_best, is_top_up=profile is not None)
        self.stored = None if profile is None else as_profile(profile)
        self.player = None if player is None else as_player(player)
        self.source = _source_of(source, self.player, has_own_files=not (profile is None and recording_path is None))
        if not isinstance(source, Source):
            self.source = with_imageries(self.source, commands)
        if keep_best and self.source.pretend:  # a stand-in can only try what its recordings hold
            commands = [name for name in commands if name in getattr(self.source, "commands", commands)] or commands
        earlier = self.player.profile if self.player else None
        self.is_warm_up = bool(self.player and self.player.needs != "calibration" and not (afresh or keep_best))
        own_budget = earlier.false_per_min if earlier else 1.0
        self._budget = checked_budget(own_budget if false_per_min is None else false_per_min)
        self._design, self._minutes, self._keep_best, self._rng = design, minutes, keep_best, random.Random(seed)
        self.trainer = Trainer(
            earlier.commands if earlier and self.is_warm_up else commands,
            find_design(design or (self.player.design if self.player else "auto")),
            self._budget,
            self.stored,
            self._learn if self.player else None,
            keep_best,
        )
        _check_imaginable(self.trainer.commands, self.source)
        recording_path = self.player.new_recording_path() if self.player else recording_path
        self.recording_path = None if recording_path is None else checked_path(recording_path)
        self._tryout_s = 0.0
        self.scenes = self._script()

    @property
    def overrun(self) -> str:
        """Why the calibration is longer than was asked for, or nothing."""
        minutes = seconds_of(self.scenes) / 60
        if self._minutes is None or minutes <= _OVERRUN * self._minutes:
            return ""
        reason = "a top-up has a fixed length" if self.stored else "fewer cues would be too few to learn from"
        return f"This takes about {minutes:.1f} minutes instead of {self._minutes:g}, because {reason}."

    def after_tryout(self, kept: Sequence[str]) -> list[CalibrationScene]:
        return after_tryout_script(kept, self._budget, self._minutes, self._tryout_s, self._rng)

    def _script(self) -> list[CalibrationScene]:
        commands = self.trainer.commands
        if self.stored:
            return top_up_script(commands, self._rng)
        if self.is_warm_up:
            return warm_up_script(commands, self._minutes, self._rng)
        if self._keep_best is None or len(commands) == 1:
            return full_script(commands, self._budget, self._minutes, self._rng)
        tryout = tryout_script(commands, self._minutes, self._rng)
        self._tryout_s = seconds_of(tryout)
        return tryout + self.after_tryout(commands[: self._keep_best])  # stand-ins, which give the length

    def _learn(self, recording: Recording) -> Outcome:
        assert self.player is not None
        return self.player.learn(
            recording,
            path=self.recording_path,
            design=self._design,
            false_per_min=self._budget,
            afresh=not self.is_warm_up,
            simulated=self.source.pretend,
        )


def with_imageries(source: Source, commands: Sequence[str]) -> Source:
    """A plain simulator that has not been read yet, made anew if it lacks one of these imageries."""
    if not isinstance(source, Simulator) or not all(isinstance(name, str) and imagery_of(name) for name in commands):
        return source
    if set(commands) <= set(source.commands):
        return source
    return Simulator(source.skill, seed=source.seed, commands=tuple(dict.fromkeys((*source.commands, *commands))))


def _check(minutes: object, keep_best: object, is_top_up: bool) -> None:
    if minutes is not None and not (isinstance(minutes, Real) and 0 < float(minutes) <= _MOST_MINUTES):
        raise InputError(
            f"A calibration of {minutes!r} minutes is not possible. Choose up to {_MOST_MINUTES}; 15 is usual."
        )
    if keep_best is None:
        return
    if isinstance(keep_best, bool) or not (isinstance(keep_best, Integral) and int(keep_best) >= 1):
        raise InputError(f"keep_best is {keep_best!r}. Give the number of commands to keep, such as 2.")
    if is_top_up:
        raise InputError("A top-up keeps its profile's commands. Leave out either profile or keep_best.")


def _source_of(source: SourceLike | None, player: Player | None, has_own_files: bool) -> Source:
    if player is None:
        if source is None:
            raise InputError('Say where the EEG comes from, as in GuidedCalibration("lsl"), or give a player.')
        return open_source(source)
    if has_own_files:
        raise InputError("A player has a profile and recordings of their own. Leave out profile and recording_path.")
    opened = player.open_source(source)
    player.check_can_learn_from(opened)
    return opened


def _check_imaginable(commands: Sequence[str], source: Source) -> None:
    imaginable = getattr(source, "commands", commands) if source.pretend else commands
    if foreign := [name for name in commands if name not in imaginable]:
        raise unknown(f"command for {source.name}", foreign[0], imaginable)
