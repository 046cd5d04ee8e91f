"""Keeps a calibration's EEG, in memory and on disk, and decodes it for feedback."""

from __future__ import annotations

import threading
from collections import deque
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from .._utils.arrays import Array
from ..controller.recent_eeg import RecentEeg
from ..controller.worker import DecodingWorker
from ..decoder.core import Decoder
from ..eeg.channels import find_channels
from ..eeg.limits import check_rate
from ..errors import InputError, SourceError, warn
from ..events import EventKind
from ..files.labels import with_cues
from ..files.recorder import Recorder
from ..profile import Profile
from ..recording import Marker, Recording
from ..sources.base import Chunk, Source
from .reception import PacketLossMeter

_LONGEST_GAP_S = 2.0  # how much of a break is kept, as missing samples


class CalibrationRecorder:
    """An acquisition's sink. Until it is `is_recording`, EEG is only kept for the signal check."""

    def __init__(self, source: Source, path: Path | None, needed: Sequence[str]) -> None:
        self.is_recording = False
        self.lost = True
        self.reception = PacketLossMeter()
        self.seconds = 0.0  # recorded
        self.heard_s = 0.0  # recorded or not
        self.error: Exception | None = None
        self.recent = RecentEeg(source.name)
        self.feedback: DecodingWorker | None = None
        self._source, self._path, self._needed = source, path, needed
        self._lock = threading.Lock()
        self._layout: tuple[float, tuple[str, ...]] | None = None
        self._file: Recorder | None = None
        self._blocks: deque[Array] = deque()
        self._markers: list[Marker] = []
        self._missed_s = 0.0

    def take(self, chunk: Chunk) -> None:
        check_rate(chunk.rate, self._source.name)
        if not self.heard_s:  # before the player has sat through anything
            find_channels(self._needed, chunk.channels, self._source.name)
        seconds = chunk.samples.shape[1] / chunk.rate
        self.reception.count(chunk)
        self.recent.add(chunk)
        with self._lock:
            self._missed_s += chunk.gap_s if self.is_recording else chunk.gap_s + seconds
            if self.is_recording:
                self._store(chunk)
        if (feedback := self.feedback) is not None:
            feedback.take(chunk)
        self.heard_s += seconds
        self.lost = False

    def lose_signal(self) -> None:
        self.reception.count_silence()
        self.lost = True

    def fail(self, error: Exception) -> None:
        self.error = error

    def decode_with(self, profile: Profile) -> None:
        self.feedback = DecodingWorker(Decoder(profile), self._source)

    def take_starts(self) -> list[str | None]:
        """The commands that the feedback decoder has started since the last call."""
        events = self.feedback.events if self.feedback else deque()
        taken = [events.popleft() for _ in range(len(events))]
        return [event.command for event in taken if event.kind == EventKind.CONTROL_STARTED]

    def mark(self, since_s: float, until_s: float, text: str) -> None:
        with self._lock:
            if until_s > since_s:
                self._markers.append(Marker(since_s, until_s - since_s, text))
                self._save(self._markers[-1])

    def recording(self) -> Recording | None:
        with self._lock:
            blocks, markers, layout = list(self._blocks), tuple(self._markers), self._layout
        if layout is None:
            return None
        name = "the calibration recording" if self._path is None else str(self._path)
        return with_cues(Recording(np.concatenate(blocks, axis=1), *layout, markers=markers, name=name), None, None)

    def close(self) -> None:
        with self._lock:
            self.is_recording = False
            self._save(None)
            self._file = None

    def _store(self, chunk: Chunk) -> None:
        blocks = [chunk.samples]
        if self._layout is None:
            self._layout = (chunk.rate, chunk.channels)
            self._file = None if self._path is None else Recorder(self._path, *self._layout)
        elif self._layout != (chunk.rate, chunk.channels):
            raise SourceError(f"{self._source.name} came back with other channels or another rate. Start again.")
        elif missed := round(min(self._missed_s, _LONGEST_GAP_S) * chunk.rate):
            blocks.insert(0, np.full((len(chunk.channels), missed), np.nan))
        self._missed_s = 0.0
        for block in blocks:
            self._blocks.append(block)
            self.seconds += block.shape[1] / chunk.rate
            self._save(block)

    def _save(self, item: Array | Marker | None) -> None:
        """None closes the file. A full disk does not end the calibration."""
        if self._file is None:
            return
        try:
            if item is None:
                self._file.close()
            elif isinstance(item, Marker):
                self._file.mark(item)
            else:
                self._file.write(item)
        except InputError as error:
            self._file = None
            warn(f"{error} Calibration goes on from memory.")
