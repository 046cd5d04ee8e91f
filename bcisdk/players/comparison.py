"""Compares a stored profile with a retrained one, on today's EEG that neither was fitted to."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .._utils.arrays import Array
from ..decoder.core import Decoder
from ..decoder.input import InputConverter
from ..events import EventKind
from ..profile import Profile
from ..recording import Recording
from ..training.scoring import Start, Tally

_STEP_S = 0.25
_ONSET_S = 1.0  # until imagery shows in the decoder's output
_RECOVERY_S = 1.5  # until it has left it again
_CUT_BEFORE_CUE_S = 3.0  # so that a decoder which starts at the cut has warmed up by the cue
_GRACE_S = 1.0
_CUE_WINDOW_MIN = 5 / 60  # false starts land in a cue's window of this length too, and pass for hits


@dataclass(frozen=True)
class Skills:
    """0 is chance and 1 is perfect."""

    stored: float
    retrained: float


def compare(stored: Profile, train: Callable[[list[Recording]], Profile], today: Sequence[Recording]) -> Skills:
    """Train with one half of each of today's recordings, let both profiles play the other, and swap the halves."""
    first, second = (list(halves) for halves in zip(*map(_halves, today), strict=True))
    skills = [
        (skill(stored, played, retrained.false_per_min), skill(retrained, played, retrained.false_per_min))
        for retrained, played in ((train(first), second), (train(second), first))
    ]
    return Skills(*np.mean(skills, axis=0).tolist())


def skill(profile: Profile, recordings: Sequence[Recording], false_per_min: float) -> float:
    """The mean of three measures: noticing imagery, telling commands apart, and starting the right one.

    Starts alone would not do. A warm-up has few cues, and a weak player, who plays by choices, starts almost nothing.
    """
    tally, imagining, resting, told_apart = Tally(), [], [], []
    for recording in recordings:
        times, scores, probabilities, starts = _play(profile, recording, false_per_min)
        tally.add(recording.cues, starts, recording.seconds, _GRACE_S)
        idle = np.ones(len(times), dtype=np.bool_)
        for cue in recording.cues:
            idle &= (times < cue.onset) | (times > cue.end + _RECOVERY_S)
            during = (times >= cue.onset + min(_ONSET_S, cue.duration / 2)) & (times <= cue.end + _STEP_S)
            if cue.command is not None and cue.command in profile.commands:
                imagining.append(scores[during])
                own = probabilities[during][:, [profile.commands.index(cue.command)]]
                told_apart.append(np.sign(own - probabilities[during]).sum(axis=1))
        resting.append(scores[idle])
    if not imagining:
        return 0.0
    right = [(answer.given == answer.wanted) - (answer.given not in (answer.wanted, None)) for answer in tally.answers]
    measures = [
        _separation(np.concatenate(imagining), np.concatenate(resting)),
        float(np.mean(right)) - min(1.0, tally.false_per_min * _CUE_WINDOW_MIN),
    ]
    if len(profile.commands) > 1:
        measures.append(float(np.concatenate(told_apart).mean()) / (len(profile.commands) - 1))
    return float(np.mean(measures))


def _play(profile: Profile, recording: Recording, false_per_min: float) -> tuple[Array, Array, Array, list[Start]]:
    """Times, scores (lowest where nothing is decided), probabilities (times, commands) and starts."""
    decoder = Decoder(profile, false_per_min=None if false_per_min == profile.false_per_min else false_per_min)
    converter = InputConverter(profile, recording.rate, recording.channels, recording.name)
    size = round(_STEP_S * recording.rate)
    rows, starts = [], []
    for at in range(0, recording.samples.shape[1], size):
        events = decoder.push(converter.convert(recording.samples[:, at : at + size]))
        starts += [(event.time, str(event.command)) for event in events if event.kind == EventKind.CONTROL_STARTED]
        probabilities = decoder.state.probabilities
        rows.append([decoder.time, decoder.score, *(probabilities.get(name, 0.0) for name in profile.commands)])
    table = np.array(rows)
    return table[:, 0], np.where(np.isnan(table[:, 1]), -np.inf, table[:, 1]), table[:, 2:], starts


def _separation(higher: Array, lower: Array) -> float:
    """Twice the area under the ROC curve, less 1."""
    if not (len(higher) and len(lower)):
        return 0.0
    ordered = np.sort(lower)
    ranks = np.searchsorted(ordered, higher, side="left") + np.searchsorted(ordered, higher, side="right")
    return float(ranks.mean() / len(lower) - 1)


def _halves(recording: Recording) -> tuple[Recording, Recording]:
    """Cut in the rest before the middle cue."""
    cues = [cue for cue in recording.cues if cue.command]
    cut_s = recording.seconds / 2
    if len(cues) > 1:
        before, middle = cues[len(cues) // 2 - 1], cues[len(cues) // 2]
        cut_s = max(min(before.end, middle.onset), middle.onset - _CUT_BEFORE_CUE_S)
    return _part(recording, 0.0, cut_s), _part(recording, cut_s, recording.seconds)


def _part(recording: Recording, start_s: float, end_s: float) -> Recording:
    def span(onset: float, duration: float) -> dict[str, float]:
        first = max(onset, start_s)
        return {"onset": first - start_s, "duration": min(onset + duration, end_s) - first}

    def inside(items: Sequence[Any]) -> list[Any]:
        overlapping = [item for item in items if item.onset < end_s and item.onset + item.duration > start_s]
        return [replace(item, **span(item.onset, item.duration)) for item in overlapping]

    samples = recording.samples[:, round(start_s * recording.rate) : round(end_s * recording.rate)]
    return replace(recording, samples=samples, cues=inside(recording.cues), markers=inside(recording.markers))
