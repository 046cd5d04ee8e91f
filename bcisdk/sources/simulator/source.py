"""The simulator as a source."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from ..._utils.arrays import Array
from ...control.imagery import IMAGERIES, imagery_of
from ...eeg.channels import canonical, find_channels
from ...errors import InputError, unknown
from ...recording import EYES_MARKER, Cue, Marker, Recording
from ..pretend import PretendSource, check_seconds
from .artifacts import FAULTS, Artifacts
from .brain import Brain
from .head import EOG_CHANNELS, locate
from .player import LIMBS, SKILLS, Effects

if TYPE_CHECKING:
    from ...profile import Profile

# Every electrode that a named design needs, and two that see the eyes.
CHANNELS = (
    *("Fp1", "Fp2", "F3", "F1", "Fz", "F2", "F4", "FC3", "FC1", "FCz", "FC2", "FC4"),
    *("C5", "C3", "C1", "Cz", "C2", "C4", "C6", "CP3", "CP1", "CPz", "CP2", "CP4"),
)
_MAX_ARTIFACT_S = 600.0
_CALIBRATION_SEED = 2**40  # far from any seed that is played
_CALIBRATION_RUNS, _CALIBRATION_RUN_S, _CALIBRATION_EYES_S = 4, 180.0, 30.0


class Simulator(PretendSource):
    """A pretend player, whose EEG comes from a model of the head.

    Parameters
    ----------
    skill : {"expert", "typical", "novice"}, default "expert"
        How clearly imagery shows in the EEG.
    seed : int, default 0
        Each seed is the same person on another day.
    commands : list of str, default ("left", "right", "feet")
        Any of "left", "right", "feet" and "hands", which is both hands.
    channels : list of str, default 24 sites
        Electrodes, by their 10-10 names.
    rate : float, default 160.0
        Samples a second, from 100 to 2048.
    eog : bool, default False
        Whether to add three electrodes round the eyes.
    effects : Effects, default None
        The strength of each part of the signal. By default all are normal.

    Raises
    ------
    InputError
        If a skill, command or channel is unknown, or the rate is out of range.
    """

    name = "the simulator"

    def __init__(
        self,
        skill: str = "expert",
        *,
        seed: int = 0,
        commands: Sequence[str] = LIMBS,
        channels: Sequence[str] = CHANNELS,
        rate: float = 160.0,
        eog: bool = False,
        effects: Effects | None = None,
    ) -> None:
        if skill not in SKILLS:
            raise unknown("skill", skill, SKILLS)
        if not 100 <= rate <= 2048:
            raise InputError(f"The simulator's rate is {rate!r}. Give 100 to 2048 samples a second.")
        commands, channels = _distinct("command", commands), _distinct("channel", channels, EOG_CHANNELS * eog)
        for command in commands:
            if imagery_of(command) is None:
                raise unknown("simulator command", command, IMAGERIES)
        super().__init__(float(rate), channels, commands, seed)
        self.skill, self.effects = skill, effects or Effects()
        electrodes = locate(channels)
        brain_rng, artifact_rng, self._cue_rng = np.random.default_rng(self.seed).spawn(3)
        self._brain = Brain(electrodes, self.rate, SKILLS[skill], self.effects, brain_rng)
        self._artifacts = Artifacts(electrodes, self.rate, self.effects, artifact_rng)

    def blink(self) -> None:
        """Blink once, now."""
        with self._lock:
            self._artifacts.blink(self._delivered)

    def move_eyes(self, seconds: float) -> None:
        """Roll the eyes, look about and blink, from now on.

        Parameters
        ----------
        seconds : float
            For how long, up to 600.
        """
        check_seconds("The time to move the eyes", seconds, _MAX_ARTIFACT_S)
        with self._lock:
            self._artifacts.move_eyes(self._delivered, seconds)

    def clench(self, seconds: float = 1.0) -> None:
        """Clench the jaw, from now on.

        Parameters
        ----------
        seconds : float, default 1.0
            For how long, up to 600.
        """
        check_seconds("The time to clench", seconds, _MAX_ARTIFACT_S)
        with self._lock:
            self._artifacts.clench(self._delivered, seconds)

    def set_electrode(self, channel: str, condition: str) -> None:
        """Spoil or mend an electrode, from now on.

        Parameters
        ----------
        channel : str
            The electrode's name.
        condition : {"flat", "railed", "mains", "ok"}
            What it puts out: a flat line, the amplifier's limit, strong hum, or EEG again.

        Raises
        ------
        InputError
            If the electrode or the condition is unknown.
        """
        if condition not in FAULTS:
            raise unknown("electrode condition", condition, FAULTS)
        (row,) = find_channels([channel], self.channels, self.name)
        with self._lock:
            self._artifacts.set_fault(row, condition)

    def record(
        self,
        seconds: float = 180.0,
        *,
        cues: Sequence[Cue] | None = None,
        cue_s: float = 4.0,
        rest_s: float = 5.0,
        eyes_s: float = 0.0,
    ) -> Recording:
        """Record the next stretch of the stream as a cued run, so that each call gives a new one.

        Parameters
        ----------
        seconds : float, default 180.0
            The run's length.
        cues : list of Cue, default None
            Overlapping cues blend, and an empty list gives unbroken rest. By default the commands are shuffled.
        cue_s : float, default 4.0
            Seconds that each shuffled cue lasts.
        rest_s : float, default 5.0
            The mean seconds of rest between them.
        eyes_s : float, default 0.0
            Seconds of eye movements at the start, from which calibration learns to remove them.

        Returns
        -------
        Recording
        """
        self._check_length(seconds)
        check_seconds("eyes_s", eyes_s, seconds)
        if cues is None:
            cues = self._shuffled_cues(eyes_s, seconds, cue_s, rest_s)
        total = round(seconds * self.rate)
        spans = [(round(cue.onset * self.rate), round(cue.end * self.rate), cue.command) for cue in cues]
        edges = sorted({0, total} | {edge for span in spans for edge in span[:2] if 0 < edge < total})
        samples = np.empty((len(self.channels), total))
        with self._lock:
            self.move_eyes(eyes_s)
            for start, end in pairwise(edges):
                self.imagine(*(command for first, last, command in spans if command and first <= start < last))
                samples[:, start:end] = self._take(end - start)
            self.imagine()
        markers = [Marker(0.0, eyes_s, EYES_MARKER)] if eyes_s else []
        cues = [*cues, *(Cue(marker.onset, marker.duration, None) for marker in markers)]
        return Recording(samples, self.rate, self.channels, cues, markers=markers, name=f"the simulated {self.skill}")

    def default_profile(self) -> Profile:
        """This player's profile, calibrated on first use and then cached. The seed and `effects` play no part."""
        from ..profile_cache import cached_profile

        return cached_profile((self.skill, self.commands, self.channels, self.rate), self._calibration_runs)

    def _calibration_runs(self) -> list[Recording]:
        runs = []
        for day in range(_CALIBRATION_RUNS):
            twin = Simulator(
                self.skill, seed=_CALIBRATION_SEED + day, commands=self.commands, channels=self.channels, rate=self.rate
            )
            eyes_s = 0.0 if day else _CALIBRATION_EYES_S
            runs.append(twin.record(_CALIBRATION_RUN_S + eyes_s, rest_s=6.0, eyes_s=eyes_s))
        return runs

    def _shuffled_cues(self, start_s: float, end_s: float, cue_s: float, rest_s: float) -> list[Cue]:
        if not (cue_s >= 0.1 and rest_s >= 0):
            raise InputError(f"cue_s is {cue_s!r} and rest_s is {rest_s!r}. Give at least 0.1 and 0 seconds.")
        cues: list[Cue] = []
        while True:
            for index in self._cue_rng.permutation(len(self.commands)):
                onset = (cues[-1].end if cues else start_s) + rest_s * self._cue_rng.uniform(0.7, 1.3)
                if onset + cue_s + min(rest_s, 2.0) > end_s:
                    return cues
                cues.append(Cue(round(onset * self.rate) / self.rate, cue_s, self.commands[index]))

    def _change_mind(self, commands: tuple[str, ...]) -> None:
        imageries = {str(imagery_of(command)) for command in commands}
        limbs = imageries | {"left", "right"} if "hands" in imageries else imageries
        self._brain.response.change(self._delivered + self._brain.block, frozenset(limbs))

    def _next_block(self, start: int) -> Array:
        block = self._brain.next_block()
        self._artifacts.add_unprompted(block, start, self._brain.response.resting)
        return block

    def _take(self, count: int) -> Array:
        samples = super()._take(count)
        self._artifacts.add_provoked(samples, self._delivered - count)
        return samples


def _distinct(what: str, names: Sequence[str], extra: tuple[str, ...] = ()) -> tuple[str, ...]:
    listed = ((names,) if isinstance(names, str) else tuple(names)) + extra
    if not listed or len({canonical(name) for name in listed}) < len(listed):
        raise InputError(f"The simulator's {what}s are {listed}. Give at least one, and each only once.")
    return listed
