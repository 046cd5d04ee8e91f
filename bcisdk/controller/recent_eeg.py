"""The last few seconds of a stream, for display."""

from __future__ import annotations

from collections import deque

import numpy as np

from ..recording import Recording
from ..sources.base import Chunk

KEPT_S = 10.0


class RecentEeg:
    """One thread adds, and any may read."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._chunks: deque[Chunk] = deque()
        self._samples = 0

    def add(self, chunk: Chunk) -> None:
        chunks = self._chunks
        if chunks and (chunk.gap_s > 0 or (chunk.rate, chunk.channels) != (chunks[-1].rate, chunks[-1].channels)):
            chunks.clear()
            self._samples = 0
        chunks.append(chunk)
        self._samples += chunk.samples.shape[1]
        while self._samples - chunks[0].samples.shape[1] >= KEPT_S * chunk.rate:
            self._samples -= chunks.popleft().samples.shape[1]

    def last(self, seconds: float) -> Recording | None:
        chunks = list(self._chunks)
        if not chunks:
            return None
        newest = chunks[-1]
        samples = np.concatenate([chunk.samples for chunk in chunks], axis=1)
        count = max(1, round(min(seconds, KEPT_S) * newest.rate))
        return Recording(samples[:, -count:], newest.rate, newest.channels, name=self._name)
