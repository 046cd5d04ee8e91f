"""Markers from other LSL streams, placed among the samples by their corrected timestamps."""

from __future__ import annotations

import time
from collections import deque
from typing import NamedTuple

from ...eeg.units import numbered
from ...errors import warn
from ...files.triggers import joined_text
from ...recording import Marker
from ..live.link import LinkLostError
from ..live.timeline import Timeline
from ..live.triggers import Triggers
from .inlet import Inlet

_SAME_CLOCK_S = 5.0  # how far a stamp may be from its arrival
_LEAD_S = 0.1  # a marker this little before the first sample is put on it
_MAX_WAITING = 10_000


class _Waiting(NamedTuple):
    text: str
    stamp: float
    after: float  # it arrived between these two moments
    before: float


class MarkerStream:
    def __init__(self, inlet: Inlet) -> None:
        self.inlet = inlet
        labels = inlet.layout.labels
        self._labels = [label or number for label, number in zip(labels, numbered(len(labels)), strict=True)]
        holds_levels = inlet.stream.rate and not inlet.stream.is_text
        self._triggers = Triggers(dict(enumerate(self._labels)), prefixed=len(labels) > 1) if holds_levels else None
        self._waiting: deque[_Waiting] = deque(maxlen=_MAX_WAITING)
        self._pulled_at = time.perf_counter()
        self._warned = False
        self.lost = False

    @property
    def finished(self) -> bool:
        return self.lost and not self._waiting

    def pull(self) -> None:
        after, self._pulled_at = self._pulled_at, time.perf_counter()
        if self.lost:
            return
        try:
            values, stamps = self.inlet.pull(0.0)
        except LinkLostError:
            self.lost = True
            self.inlet.close()
            return
        if not len(stamps):
            return
        if self._triggers:
            texts = self._triggers.markers(values)
        else:
            texts = [(at, joined_text(map(_decoded, sample), self._labels)) for at, sample in enumerate(values.T)]
        self._waiting += (_Waiting(text, float(stamps[index]), after, self._pulled_at) for index, text in texts if text)

    def place(self, eeg: Inlet, timeline: Timeline) -> list[Marker]:
        """Those that the samples have reached. Any from well before the first sample have no place."""
        placed = []
        while self._waiting:
            stamp = self._on_the_clock_of(eeg, timeline, self._waiting[0])
            onset = None if stamp is None else timeline.stream_time_of(stamp)
            if onset is None:
                break
            text = self._waiting.popleft().text
            if onset > -_LEAD_S:
                placed.append(Marker(max(onset, 0.0), 0.0, text))
        return placed

    def _on_the_clock_of(self, eeg: Inlet, timeline: Timeline, marker: _Waiting) -> float | None:
        own_s, eeg_s, arrival = self.inlet.correction_s(), eeg.correction_s(), timeline.stamp_at(marker.before)
        if own_s is None or eeg_s is None or arrival is None:
            return None
        stamp = marker.stamp + own_s - eeg_s
        if -_SAME_CLOCK_S - (marker.before - marker.after) < stamp - arrival < _SAME_CLOCK_S + timeline.queued_s:
            return stamp
        if not self._warned:
            self._warned = True
            warn(
                f"The markers of {self.inlet.layout.name} and the samples of {eeg.layout.name} use different clocks, "
                f"{abs(stamp - arrival):,.0f} s apart. Markers are placed by when they arrive, which is less exact. "
                "Have both senders stamp with LSL's local_clock()."
            )
        return arrival


def _decoded(value: object) -> object:
    if not isinstance(value, bytes):
        return value
    try:
        return value.decode()
    except UnicodeDecodeError:
        return value.decode("latin-1")
