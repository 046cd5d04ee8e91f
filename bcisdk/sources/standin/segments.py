"""Cutting recordings into the stretches that a stand-in plays."""

from __future__ import annotations

import math
from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

from ..._utils.arrays import Array, Mask
from ...recording import Recording

FADE_S = 0.25  # a few cycles of mu: long enough to add no frequencies, short enough to add little delay
ONSET_S = 1.0  # until imagery is established
SHORTEST_S = 1.0
_RECOVERY_S = 1.5  # until the rhythms are back after it
_LONGEST_REST_S = 10.0
_BASELINE_S = 4.0


@dataclass(frozen=True, eq=False)
class Trial:
    whole: Array
    sustained: Array  # without its onset, to lengthen another trial
    recovery: Array | None  # the rest that followed it


@dataclass
class Segments:
    """Each is (channels, samples), and lies wholly within one command or within rest."""

    trials: defaultdict[str, list[Trial]] = field(default_factory=lambda: defaultdict(list))
    rests: list[Array] = field(default_factory=list)

    def add(self, recording: Recording, rows: list[int]) -> None:
        rate, raw = recording.rate, recording.samples[rows]
        shortest = round(SHORTEST_S * rate)
        if raw.shape[1] < shortest:
            return
        usable = _usable(raw)
        samples = raw - _baseline(raw, usable, round(_BASELINE_S * rate))
        spans = [(max(0, round(cue.onset * rate)), max(0, round(cue.end * rate))) for cue in recording.cues]
        cue_count = np.zeros(raw.shape[1], dtype=np.int64)
        recovering = np.zeros(raw.shape[1], dtype=np.bool_)
        for start, end in spans:
            cue_count[start:end] += 1
            recovering[end : end + round(_RECOVERY_S * rate)] = True
        idle, alone = usable & (cue_count == 0), usable & (cue_count == 1)

        for cue, (start, end) in zip(recording.cues, spans, strict=True):
            length = _leading(alone[start:end])
            if cue.command is not None and length >= shortest:
                whole = samples[:, start : start + length]
                rested = _leading(idle[end : end + round(_LONGEST_REST_S * rate)]) if start + length == end else 0
                self.trials[cue.command].append(
                    Trial(
                        whole,
                        whole[:, min(round(ONSET_S * rate), length // 3) :],
                        samples[:, end : end + rested] if rested >= shortest else None,
                    )
                )
        edges = np.flatnonzero(np.diff(idle & ~recovering, prepend=False, append=False))
        for start, end in edges.reshape(-1, 2):
            if end - start >= shortest:
                count = math.ceil((end - start) / (_LONGEST_REST_S * rate))
                self.rests += np.array_split(samples[:, start:end], count, axis=1)


def _usable(samples: Array) -> Mask:
    """Neither missing nor padding. A channel that is missing throughout spoils nothing."""
    known = np.isfinite(samples)
    present = known.any(axis=1)
    usable = np.asarray(known[present].all(axis=0))
    frozen = (samples[present, 1:] == samples[present, :-1]).all(axis=0)
    stuck = frozen[1:] & frozen[:-1]  # three equal samples in a row, on every channel
    for shift in range(3):
        usable[shift : shift + len(stuck)] &= ~stuck
    return usable


def _baseline(samples: Array, usable: Mask, block: int) -> Array:
    """Electrode offsets differ by millivolts between runs, and would be steps at every seam."""
    places = np.flatnonzero(usable)
    if not len(places):
        return np.zeros_like(samples)
    blocks = np.array_split(places, max(1, len(places) // block))
    centres = [part.mean() for part in blocks]
    medians = np.stack([np.median(samples[:, part], axis=1) for part in blocks], axis=1)
    return np.array([np.interp(np.arange(samples.shape[1]), centres, row) for row in medians])


def _leading(mask: Mask) -> int:
    return len(mask) if mask.all() else int(mask.argmin())
