"""Which calibration data is left out together."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from ..errors import InputError
from ..training.runs import Run

MAX_FOLDS = 4
_MIN_TRAINING_CUES = 2


def split(runs: Sequence[Run], commands: Sequence[str]) -> list[list[Run]]:
    """Whole runs where the others then still hold every command; otherwise contiguous blocks of each run."""
    count = min(len(runs), MAX_FOLDS)
    by_kind = sorted(runs, key=lambda run: sorted({cue.command or "" for cue in run.cues}))
    candidates = [[list(by_kind[fold::count]) for fold in range(count)]]
    for blocks in (MAX_FOLDS, 2 * MAX_FOLDS, 4 * MAX_FOLDS):  # finer, for commands that were cued in one stretch
        parts = [part for run in runs for part in _blocks(run, blocks)]
        candidates.append([[p for p in parts[fold::MAX_FOLDS] if p.seconds > 0] for fold in range(MAX_FOLDS)])
    total = _count(runs)
    for folds in candidates:
        if all((total - _count(fold))[name] >= _MIN_TRAINING_CUES for fold in folds for name in commands):
            return [fold for fold in folds if fold]
    raise InputError(
        "The cues of one command lie too close together to leave some out. Record more, with rests between."
    )


def _count(runs: Sequence[Run]) -> Counter[str | None]:
    return Counter(cue.command for run in runs for cue in run.cues)


def _blocks(run: Run, count: int) -> list[Run]:
    """Cut shortly before cues, so that no response is parted from its cue."""
    places = [max(0.0, cue.onset - 2.0) for cue in run.cues]
    even = [run.seconds * index / count for index in range(1, count)]
    cuts = [min(places, key=lambda place: abs(place - time), default=time) for time in even]
    return [run.cut(start, end) for start, end in pairwise([0.0, *cuts, run.seconds])]
