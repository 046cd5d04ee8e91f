"""A recording as a source."""

from __future__ import annotations

from dataclasses import replace

from .._utils.storage import PathLike
from ..errors import InputError
from ..files import load_recording
from ..recording import Recording
from .base import Chunk, Source


class Replay(Source):
    """Plays a recording from its start each time it is opened.

    Parameters
    ----------
    recording : Recording or path
        A path is read with `load_recording`.
    loop : bool, default False
        Start again at the end, after a second of lost signal.

    Raises
    ------
    InputError
        If the file cannot be read or holds no samples.
    """

    def __init__(self, recording: Recording | PathLike, *, loop: bool = False) -> None:
        self.recording = recording if isinstance(recording, Recording) else load_recording(recording)
        self.name = self.recording.name
        if not self.recording.samples.size:
            raise InputError(f"{self.name} holds no samples. Choose another recording.")
        self._loop = loop
        self.open()

    def open(self) -> None:
        self.ended = False
        self._position = 0
        self._owed = 0.0
        self._lap_start_s = 0.0

    def read(self, seconds: float) -> Chunk | None:
        recording = self.recording
        length = recording.samples.shape[1]
        self._owed += seconds * recording.rate
        if self.ended or self._owed < 1 - 1e-6:
            return None
        gap_s = 0.0
        if self._position == length:
            gap_s, self._position = 1.0, 0  # the two ends do not fit together
            self._lap_start_s += recording.seconds + gap_s
        first, self._position = self._position, min(length, self._position + int(self._owed + 1e-6))
        self._owed -= self._position - first
        self.ended = self._position == length and not self._loop
        markers = tuple(
            replace(marker, onset=marker.onset + self._lap_start_s)
            for marker in recording.markers
            if first <= min(max(marker.onset * recording.rate, 0), length - 1) < self._position
        )
        samples = recording.samples[:, first : self._position]
        return Chunk(samples, recording.rate, tuple(recording.channels), markers, gap_s)
