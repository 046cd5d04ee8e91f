"""Which recordings are held out together."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations, pairwise

import numpy as np

from ..calibration.screening import MIN_CUES, cued_commands, describe
from ..errors import InputError
from ..recording import Recording

_MAX_FOLDS = 6
_BLOCKS = 4
_LEAD_IN_S = 2.5  # a block starts this long before a cue, for the filters to settle


def hold_out(recordings: Sequence[Recording]) -> tuple[list[list[Recording]], bool]:
    """The folds, each with its share of every kind of run, and whether those are whole runs or only blocks."""
    commands = cued_commands(recordings)
    for one, other in combinations(recordings, 2):
        if np.array_equal(one.samples, other.samples, equal_nan=True):
            raise InputError(f"{one.name} and {other.name} hold the same EEG, so neither can be held out. Drop one.")
    by_kind = sorted(recordings, key=lambda run: (not _kind(run), _kind(run)))
    commonest = max(Counter(_kind(run) for run in recordings if _kind(run)).values())
    for count in range(max(2, min(commonest, _MAX_FOLDS)), len(recordings) + 1):
        folds = [by_kind[fold::count] for fold in range(count)]
        if _can_calibrate(folds, commands):
            return folds, True
    blocks = [block for run in recordings for block in _blocks(run)]
    folds = [[block for block in blocks[fold::_BLOCKS] if block.seconds >= 2] for fold in range(_BLOCKS)]
    if not _can_calibrate(folds, commands):
        raise InputError(
            f"Too few cues in {describe(recordings)} to hold some out: calibration needs {MIN_CUES} of each command. "
            "Record another run."
        )
    return [fold for fold in folds if fold], False


def _kind(run: Recording) -> tuple[str, ...]:
    return tuple(sorted({cue.command for cue in run.cues if cue.command}))


def _can_calibrate(folds: list[list[Recording]], commands: Sequence[str]) -> bool:
    counts = [Counter(cue.command for run in fold for cue in run.cues) for fold in folds]
    total = sum(counts, Counter[str | None]())
    return all(total[name] - count[name] >= MIN_CUES for count in counts for name in commands)


def _blocks(run: Recording) -> list[Recording]:
    places = [max(cue.onset - _LEAD_IN_S, before.end) for before, cue in pairwise(run.cues) if before.end <= cue.onset]
    even = [run.seconds * index / _BLOCKS for index in range(1, _BLOCKS)]
    cuts = [min(places, key=lambda place: abs(place - time), default=time) for time in even]
    return [
        replace(
            run,
            samples=run.samples[:, round(start * run.rate) : round(end * run.rate)],
            cues=[replace(cue, onset=cue.onset - start) for cue in run.cues if start <= max(cue.onset, 0) < end],
            markers=[replace(note, onset=note.onset - start) for note in run.markers if start <= note.onset < end],
            name=f"{run.name}, from {start:.0f} s",
        )
        for start, end in pairwise([0.0, *cuts, run.seconds])
    ]
