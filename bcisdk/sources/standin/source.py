"""A real person as a pretend player, spliced together from their recordings."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import TypeVar

import numpy as np

from ..._utils.arrays import Array
from ...control.directions import in_usual_order
from ...eeg.channels import find_channels
from ...errors import InputError
from ...recording import Recording
from ..pretend import PretendSource
from .segments import FADE_S, ONSET_S, SHORTEST_S, Segments, Trial

_Card = TypeVar("_Card")


class StandIn(PretendSource):
    """A real person as a pretend player. It plays recorded rest, or a recorded trial of what is imagined.

    A recording holds no blends, so of several commands at once it plays the one under way, or else the first.

    Parameters
    ----------
    recordings : Recording or list of Recording
        Cued runs of one person, at one rate. Make the profile from other runs than these.
    seed : int, default 0
        Decides the order of the trials and rests.

    Raises
    ------
    InputError
        If the runs hold no cues or no rest, or differ in rate.
    """

    name = "the stand-in"

    def __init__(self, recordings: Recording | Iterable[Recording], seed: int = 0) -> None:
        runs = list(recordings) if isinstance(recordings, Iterable) else [recordings]
        if not runs or not all(isinstance(run, Recording) for run in runs):
            raise InputError("A stand-in needs one or more Recordings with cues. Use load_recording(path, labels).")
        pieces = _cut(runs)
        super().__init__(runs[0].rate, tuple(runs[0].channels), in_usual_order(pieces.trials), seed)
        rng = np.random.default_rng(self.seed)
        self._rests = _deck(pieces.rests, rng)
        self._trials = {command: _deck(trials, rng) for command, trials in pieces.trials.items()}
        self._wanted: str | None = None
        self._playing: str | None = None
        self._trial: Trial | None = None
        self._since = 0  # the sample at which `_playing` began
        self._tail: Array | None = None  # what fades out under the next piece
        # Two pieces are independent, so it is their squares that must add to 1 for band power to stay level.
        self._fade = round(FADE_S * self.rate)
        angle = np.pi / 2 * np.sin(np.pi / 2 * (np.arange(self._fade) + 0.5) / self._fade) ** 2
        self._fade_in, self._fade_out = np.sin(angle), np.cos(angle)

    def _change_mind(self, commands: tuple[str, ...]) -> None:
        if self._wanted in commands:
            return
        self._wanted = commands[0] if commands else None
        if self._tail is not None:
            self._tail = np.hstack([self._ready[:, : self._fade], self._tail])[:, : self._fade]
            self._ready = self._ready[:, :0]

    def _next_block(self, start: int) -> Array:
        piece = self._next_piece(start).copy()
        if self._tail is not None:
            piece[:, : self._fade] = piece[:, : self._fade] * self._fade_in + self._tail * self._fade_out
        self._tail = piece[:, -self._fade :]
        return piece[:, : -self._fade]

    def _next_piece(self, start: int) -> Array:
        before, changed, established = self._trial, self._wanted != self._playing, start - self._since
        if changed:
            self._playing, self._since = self._wanted, start
        if self._playing is not None:
            self._trial = next(self._trials[self._playing])
            return self._trial.whole if changed else self._trial.sustained
        self._trial = None
        # After a mere tap, the end of a full trial would be imagery that was never asked for.
        if before and before.recovery is not None and established >= ONSET_S * self.rate:
            return before.recovery
        return next(self._rests)


def _cut(runs: Sequence[Recording]) -> Segments:
    pieces, first = Segments(), runs[0]
    for run in runs:
        if run.rate != first.rate or run.rate < 100:
            raise InputError(
                f"{run.name} has {run.rate:g} samples a second, and {first.name} has {first.rate:g}. "
                "Give a stand-in runs of one rate, 100 or more."
            )
        pieces.add(run, find_channels(first.channels, run.channels, run.name))
    names = ", ".join(dict.fromkeys(run.name for run in runs))
    cued = {cue.command for run in runs for cue in run.cues if cue.command}
    if not cued:
        raise InputError(f"{names}: there are no cues to play. Say what the markers mean, as in {{'T1': 'left'}}.")
    if lacking := sorted(cued - set(pieces.trials)):
        raise InputError(
            f"{names}: no cue of {', '.join(lacking)} holds {SHORTEST_S:g} s of signal to itself. Use longer cues."
        )
    if not pieces.rests:
        raise InputError(f"{names}: there is no rest to play. Add a run with 3 s or more between its cues.")
    return pieces


def _deck(cards: Sequence[_Card], rng: np.random.Generator) -> Iterator[_Card]:
    """Shuffled again and again, so that nothing repeats before everything has been played."""
    while True:
        for index in rng.permutation(len(cards)):
            yield cards[index]
