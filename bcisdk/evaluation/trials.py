"""One held-out fold: calibrate on the rest, then play it through the real decoder."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from .._utils.arrays import Array, Indices
from ..decoder.core import Decoder, samples_per_block
from ..decoder.input import InputConverter
from ..decoder.offline import decode
from ..errors import InputError
from ..events import Event, EventKind
from ..profile import Profile
from ..recording import Cue, Recording

Activation = tuple[float, float, str]  # start, end, command

_REACTION_S = 1.0
_SHORTEST_GAP_S = 0.5


@dataclass(frozen=True)
class Rules:
    """What counts as an answer to a cue."""

    grace_s: float  # a start this long after a cue's end still answers it
    response_s: tuple[float, float] | None  # the papers' response window, from each cue's onset
    fp_rate: float

    def __post_init__(self) -> None:
        if not 0 <= self.grace_s <= 60:
            raise InputError(f"The grace is {self.grace_s} s. Give 0 to 60.")
        if not 0 < self.fp_rate < 1:
            raise InputError(f"The false-positive rate is {self.fp_rate}. Give a share between 0 and 1, such as 0.01.")
        if self.response_s is not None and not -60 <= self.response_s[0] < self.response_s[1] <= 60:
            raise InputError(f"The response window {self.response_s} needs a start before its end, such as 0.5 2.5.")

    def window(self, cue: Cue) -> tuple[float, float]:
        return cue.onset, cue.end + self.grace_s

    def response(self, cue: Cue) -> tuple[float, float]:
        if self.response_s is not None:
            return cue.onset + self.response_s[0], cue.onset + self.response_s[1]
        return cue.onset + min(_REACTION_S, cue.duration / 2), cue.end + self.grace_s


@dataclass(frozen=True, eq=False)
class Played:
    """What the decoder made of one run. Decisions that it withheld, in artifacts or warming up, are absent."""

    cues: tuple[Cue, ...]
    seconds: float
    events: tuple[Event, ...]
    times: Array
    scores: Array
    leaders: Indices  # the likeliest command at each decision

    @property
    def activations(self) -> list[Activation]:
        starts = [event for event in self.events if event.kind == EventKind.CONTROL_STARTED]
        ends = [event for event in self.events if event.kind == EventKind.CONTROL_ENDED]
        return [(start.time, end.time, str(start.command)) for start, end in zip(starts, ends, strict=True)]


@dataclass(frozen=True, eq=False)
class Fold:
    profile: Profile  # calibrated without `recordings`
    recordings: Sequence[Recording]
    played: Sequence[Played]

    def at(self, false_per_min: float) -> Fold:
        """The same profile, with the budget changed as a game would change it."""
        events = [tuple(decode(run, self.profile, false_per_min=false_per_min)) for run in self.recordings]
        return replace(self, played=[replace(run, events=new) for run, new in zip(self.played, events, strict=True)])


def play(recording: Recording, profile: Profile) -> Played:
    decoder = Decoder(profile)
    samples = InputConverter(profile, recording.rate, recording.channels, recording.name).convert(recording.samples)
    size = samples_per_block(profile)
    events: list[Event] = []
    decisions = []
    for at in range(0, samples.shape[1], size):
        before = decoder.decisions
        events += decoder.push(samples[:, at : at + size])
        if decoder.decisions > before and math.isfinite(decoder.score):
            probabilities = decoder.state.probabilities
            leader = np.argmax([probabilities.get(name, 0.0) for name in profile.commands])
            decisions.append((decoder.time, decoder.score, leader))
    times, scores, leaders = np.array(decisions).reshape(-1, 3).T
    cues = tuple(sorted([*recording.cues, *_gaps(recording)], key=lambda cue: cue.onset))
    return Played(cues, recording.seconds, (*events, *decoder.finish()), times, scores, leaders.astype(np.int64))


def _gaps(recording: Recording) -> list[Cue]:
    """Nothing can fire without a signal, so such time must not pass for quiet rest."""
    missing = np.isnan(recording.samples).all(axis=0)
    edges = np.flatnonzero(np.diff(missing, prepend=False, append=False)).reshape(-1, 2) / recording.rate
    return [Cue(start, end - start, None) for start, end in edges.tolist() if end - start >= _SHORTEST_GAP_S]
