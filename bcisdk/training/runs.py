"""A stretch of calibration data, as a design is given it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from .._utils.arrays import Array, Indices, Mask
from ..recording import Cue
from ..stages.base import Stage, Stream

IDLE, IGNORED = 0, -1


@dataclass(frozen=True, eq=False)
class Run:
    """Unbroken features, (width, columns), with cues timed from their start."""

    features: Array
    rate_hz: float
    cues: tuple[Cue, ...]
    usable: Mask  # for each column: False in artifacts and in a recording's first second
    channels: tuple[str, ...]  # the electrodes behind the features

    @property
    def times(self) -> Array:
        return (np.arange(self.features.shape[1], dtype=np.float64) + 1) / self.rate_hz

    @property
    def seconds(self) -> float:
        return float(self.features.shape[1] / self.rate_hz)

    def labels(
        self, commands: Sequence[str], start_s: float = 1.0, end_s: float = 0.25, settle_s: float = 1.5
    ) -> Indices:
        """For each column: 1 to K for the commands, IDLE or IGNORED.

        A command counts from `start_s` after its cue's onset to `end_s` after its end. The rest of a cue, and
        `settle_s` after it, are ignored.
        """
        times = self.times
        labels = np.full(len(times), IDLE, dtype=np.int64)
        for cue in self.cues:
            labels[slice(*np.searchsorted(times, [cue.onset, cue.end + settle_s]))] = IGNORED
        for cue in self.cues:
            if cue.command in commands:
                span = np.searchsorted(times, [cue.onset + start_s, cue.end + end_s])
                labels[slice(*span)] = 1 + commands.index(cue.command)
        labels[~self.usable] = IGNORED
        return labels

    def through(self, stage: Stage) -> Run:
        """The run behind one more stage."""
        rate_hz = stage.output(Stream(len(self.features), self.rate_hz)).rate_hz
        features = stage.run(self.features, self.rate_hz)
        newest = np.ceil((np.arange(features.shape[1]) + 1) * self.rate_hz / rate_hz - 1e-6).astype(int) - 1
        usable = self.usable[np.minimum(newest, len(self.usable) - 1)]
        return replace(self, features=features, rate_hz=rate_hz, usable=usable)

    def cut(self, start_s: float, end_s: float) -> Run:
        """A part of it. A cue that began before the part only keeps its span from counting as idle."""
        first, last = round(start_s * self.rate_hz), round(end_s * self.rate_hz)
        shift = first / self.rate_hz
        cues = tuple(
            Cue(cue.onset - shift, cue.duration, cue.command if cue.onset >= start_s else None)
            for cue in self.cues
            if cue.onset < end_s and cue.end > start_s - 5
        )
        return replace(self, features=self.features[:, first:last], cues=cues, usable=self.usable[first:last])
