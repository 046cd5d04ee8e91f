"""Writes an acquisition's chunks to a file, for `bcisdk record`."""

from __future__ import annotations

import threading
import time
from pathlib import Path
from typing import Self

import numpy as np

from ....errors import SourceError
from ....files import Recorder
from ....sources.base import Chunk, Source


class RecordingWriter:
    """Leaving its `with` block closes the file, and raises what stopped the acquisition."""

    def __init__(self, source: Source, path: Path, limit_s: float | None, *, overwrite: bool) -> None:
        self.done = threading.Event()
        self._source, self._path, self._limit_s, self._overwrite = source, path, limit_s, overwrite
        self._recorder: Recorder | None = None
        self._rate, self._channels = 0.0, tuple[str, ...]()
        self._marker_count = 0
        self._lost_s = 0.0
        self._silent_since: float | None = None
        self._error: Exception | None = None

    @property
    def seconds(self) -> float:
        return self._recorder.seconds if self._recorder else 0.0

    @property
    def timed_out(self) -> bool:
        """Whether the rest of the time asked for has passed without a signal."""
        since = self._silent_since
        return (
            since is not None and self._limit_s is not None and self.seconds + time.monotonic() - since > self._limit_s
        )

    def summary(self) -> str:
        if self._recorder is None:
            return ""
        lost = f", {self._lost_s:.1f} s of it lost" if self._lost_s >= 0.05 else ""
        markers = f"{self._marker_count} marker{'s' * (self._marker_count != 1)}"
        return f"{self.seconds:.1f} s{lost}, {len(self._channels)} channels at {self._rate:g} Hz, {markers}."

    def take(self, chunk: Chunk) -> None:
        if self.done.is_set():
            return
        self._silent_since = None
        if self._recorder is None:
            self._rate, self._channels = chunk.rate, chunk.channels
            self._recorder = Recorder(self._path, chunk.rate, chunk.channels, overwrite=self._overwrite)
        if (chunk.rate, chunk.channels) != (self._rate, self._channels):
            raise SourceError(
                f"{self._source.name} came back with other channels or another rate. The first {self.seconds:.0f} s "
                f"are safe in {self._path}. Record the rest to a new file."
            )
        limit_s = self._limit_s or self.seconds + chunk.gap_s + chunk.samples.shape[1] / chunk.rate + 1
        if gap_s := min(chunk.gap_s, limit_s - self.seconds):
            self._recorder.gap(gap_s)
            self._lost_s += gap_s
        for marker in chunk.markers:
            if marker.onset < limit_s:
                self._recorder.mark(marker)
                self._marker_count += 1
        room = max(round((limit_s - self.seconds) * chunk.rate), 0)
        self._recorder.write(chunk.samples[:, :room])
        self._lost_s += float(np.isnan(chunk.samples[:, :room]).all(axis=0).sum()) / chunk.rate
        if room <= chunk.samples.shape[1]:
            self.done.set()

    def lose_signal(self) -> None:
        self._silent_since = time.monotonic() if self._recorder else None
        if self._source.ended:
            self.done.set()

    def fail(self, error: Exception) -> None:
        self._error = error
        self.done.set()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        if self._recorder is not None:
            self._recorder.close()
        if self._error is not None:
            raise self._error
