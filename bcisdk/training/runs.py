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
    """An unbroken stretch of calibration data, after cleaning and a design's `features`.

    Parameters
    ----------
    features : ndarray of shape (rows, columns)
        Column k belongs to the time (k + 1) / `rate_hz`.
    rate_hz : float
        Columns a second.
    cues : tuple of Cue
        Timed in seconds from the stretch's start.
    usable : ndarray of bool, of shape (columns,)
        False in artifacts and in a recording's first second.
    channels : tuple of str
        The electrodes behind the features.
    """

    features: Array
    rate_hz: float
    cues: tuple[Cue, ...]
    usable: Mask
    channels: tuple[str, ...]

    @property
    def times(self) -> Array:
        """Each column's time, in seconds."""
        return (np.arange(self.features.shape[1], dtype=np.float64) + 1) / self.rate_hz

    @property
    def seconds(self) -> float:
        """The run's length."""
        return float(self.features.shape[1] / self.rate_hz)

    def labels(
        self, commands: Sequence[str], start_s: float = 1.0, end_s: float = 0.25, settle_s: float = 1.5
    ) -> Indices:
        """Say what the player was asked to do at each column.

        Parameters
        ----------
        commands : sequence of str
            The commands to label. The cues of others are ignored.
        start_s : float, default 1
            A command counts from this many seconds after its cue's onset.
        end_s : float, default 0.25
            It counts until this many seconds after the cue's end.
        settle_s : float, default 1.5
            Rest counts from this many seconds after the cue's end.

        Returns
        -------
        ndarray of int, of shape (columns,)
            1 to K for the commands, 0 for rest, and -1 for anything else, artifacts included.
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
        """Move on by one stage.

        Parameters
        ----------
        stage : Stage
            It starts with fresh state.

        Returns
        -------
        Run
            With the stage's output as its features, and the same cues.
        """
        rate_hz = stage.output(Stream(len(self.features), self.rate_hz)).rate_hz
        features = stage.run(self.features, self.rate_hz)
        newest = np.ceil((np.arange(features.shape[1]) + 1) * self.rate_hz / rate_hz - 1e-6).astype(int) - 1
        usable = self.usable[np.minimum(newest, len(self.usable) - 1)]
        return replace(self, features=features, rate_hz=rate_hz, usable=usable)

    def cut(self, start_s: float, end_s: float) -> Run:
        """Take a part. A cue that began before it only keeps its span from counting as rest.

        Parameters
        ----------
        start_s, end_s : float
            Seconds from the run's start.

        Returns
        -------
        Run
            With its cues timed from `start_s`.
        """
        first, last = round(start_s * self.rate_hz), round(end_s * self.rate_hz)
        shift = first / self.rate_hz
        cues = tuple(
            Cue(cue.onset - shift, cue.duration, cue.command if cue.onset >= start_s else None)
            for cue in self.cues
            if cue.onset < end_s and cue.end > start_s - 5
        )
        return replace(self, features=self.features[:, first:last], cues=cues, usable=self.usable[first:last])
