"""Picks training examples out of calibration runs."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from .._utils.arrays import Array, Indices
from ..errors import InputError
from ..stages.base import Stage
from .runs import IDLE, Run

_MOST = 1500  # of one class, spread evenly, so that fitting time stops growing with the recording
_FEWEST = 2


def warmed_up(run: Run, warmup_s: float) -> Run:
    """The run with its first seconds marked as unusable, as play withholds them while filters and windows fill."""
    return replace(run, usable=run.usable & (run.times >= warmup_s))


class Examples:
    """Calibration runs laid end to end, from which a design picks its training examples.

    `idle`, `during` and `after` give places, which are column numbers, and `at` and `segments` read them. Artifacts
    are left out unless nothing else remains, so a player who blinks all the time still gets a profile. A method that
    finds no place at all raises InputError.

    Parameters
    ----------
    runs : sequence of Run
        As `Design.fit` is given them.
    warmup_s : float, default 0
        Seconds at the start of each run to leave out, while the design's filters and windows fill.
    """

    def __init__(self, runs: Sequence[Run], warmup_s: float = 0.0) -> None:
        self.runs = runs = [warmed_up(run, warmup_s) for run in runs]
        self.rate_hz = runs[0].rate_hz
        self._features = np.concatenate([run.features for run in runs], axis=1)
        self._usable = np.concatenate([run.usable for run in runs])
        self._edges = np.cumsum([0, *(len(run.usable) for run in runs)])

    def through(self, stage: Stage) -> Examples:
        """Move on by one stage.

        Parameters
        ----------
        stage : Stage
            It starts afresh on each run.

        Returns
        -------
        Examples
            Of the stage's output. Its places differ if the stage changes the rate.
        """
        return Examples([run.through(stage) for run in self.runs])

    def at(self, places: Indices) -> Array:
        """Read the features at some places.

        Parameters
        ----------
        places : ndarray of int
            From `idle`, `during` or `after`.

        Returns
        -------
        ndarray of shape (features, examples)
        """
        return self._features[:, places]

    def segments(self, places: Indices, columns: int) -> Array:
        """Read the stretch that ends at each place.

        Parameters
        ----------
        places : ndarray of int
            From `idle`, `during` or `after`.
        columns : int
            The stretch's length. Before the start of a run, its first column is repeated.

        Returns
        -------
        ndarray of shape (features, examples, columns)
        """
        firsts = self._edges[np.searchsorted(self._edges, places, side="right") - 1]
        return self._features[:, np.maximum(places[:, None] + np.arange(1 - columns, 1), firsts[:, None])]

    def idle(self, step_s: float = 0.25, settle_s: float = 1.0) -> Indices:
        """Find places in which the player rests.

        Parameters
        ----------
        step_s : float, default 0.25
            Seconds between places. Beyond 1,500 places, they are spread further.
        settle_s : float, default 1
            Seconds after each cue that do not count as rest.

        Returns
        -------
        ndarray of int
        """
        return self._pick(np.flatnonzero(self._labels((), settle_s=settle_s) == IDLE), step_s, "rest")

    def during(self, commands: Sequence[str], step_s: float = 0.25) -> Indices:
        """Find places inside cues, from a second after their onset (or from their end, if they are shorter).

        Parameters
        ----------
        commands : sequence of str
            Whose cues.
        step_s : float, default 0.25
            Seconds between places.

        Returns
        -------
        ndarray of int
        """
        labels = self._labels(commands, start_s=min(1.0, self.cue_s(commands)))
        return self._pick(np.flatnonzero(labels > IDLE), step_s, " or ".join(commands))

    def after(self, commands: Sequence[str], *offsets_s: float, from_end: bool = False) -> Indices:
        """Find the places at fixed times after cues.

        Parameters
        ----------
        commands : sequence of str
            Whose cues.
        *offsets_s : float
            Seconds after each cue's onset.
        from_end : bool, default False
            Count from each cue's end instead.

        Returns
        -------
        ndarray of int
        """
        found = []
        for run, first in zip(self.runs, self._edges, strict=False):
            anchors = [cue.end if from_end else cue.onset for cue in run.cues if cue.command in commands]
            columns = np.round(np.add.outer(anchors, offsets_s).ravel() * self.rate_hz).astype(np.int64) - 1
            found.append(first + columns[(columns >= 0) & (columns < len(run.usable))])
        return self._pick(np.concatenate(found), 0, " or ".join(commands))

    def best_offset_s(
        self,
        commands: Sequence[str],
        span_s: tuple[float, float],
        merit: Callable[[Array], float],
        *,
        from_end: bool = False,
    ) -> float:
        """Find when after the cues an effect is strongest.

        Parameters
        ----------
        commands : sequence of str
            Whose cues.
        span_s : (float, float)
            The first and last offset to try, in steps of 1/16 s.
        merit : callable
            From examples of shape (features, examples) to a number that is larger for a stronger effect.
        from_end : bool, default False
            Count from each cue's end instead of its onset.

        Returns
        -------
        float
            The offset with the most merit, in seconds.
        """
        offsets_s = np.arange(round(16 * span_s[0]), round(16 * span_s[1]) + 1) / 16
        return float(max(offsets_s, key=lambda at: merit(self.at(self.after(commands, at, from_end=from_end)))))

    def cue_s(self, commands: Sequence[str]) -> float:
        """Say how long cues usually last.

        Parameters
        ----------
        commands : sequence of str
            Whose cues.

        Returns
        -------
        float
            The median, in seconds.
        """
        return float(np.median([cue.duration for run in self.runs for cue in run.cues if cue.command in commands]))

    def _labels(self, commands: Sequence[str], **spans_s: float) -> Indices:
        whole = [replace(run, usable=np.ones_like(run.usable)) for run in self.runs]
        return np.concatenate([run.labels(commands, **spans_s) for run in whole])

    def _pick(self, places: Indices, step_s: float, what: str) -> Indices:
        if not len(places):
            raise InputError(
                f"Too little {what} is left to fit this design once a part is left out for testing. "
                "Record more cues with rests of several seconds between them."
            )
        clean = places[self._usable[places]]
        places = clean if len(clean) >= _FEWEST else places
        stride = max(1, min(round(step_s * self.rate_hz), len(places) // _FEWEST), -(-len(places) // _MOST))
        return places[::stride]
