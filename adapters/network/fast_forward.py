"""Lets a pretend player sit through a calibration faster than real time."""

from __future__ import annotations

from typing import Any

from bcisdk.sources import Chunk, Source

# Prompts change only when the calibration is polled, and a cue that runs a second over is thrown away.
_MOST_BETWEEN_POLLS_S = 0.6


class FastForward(Source):
    """While `on`, a read also returns what `allow` has granted, so a busy machine slows it down and spoils nothing."""

    pretend = True

    def __init__(self, source: Source) -> None:
        self.on = False
        self.name = source.name
        self._source = source
        self._extra_s = 0.0

    def allow(self) -> None:
        """Call it after each poll."""
        self._extra_s = _MOST_BETWEEN_POLLS_S if self.on else 0.0

    def read(self, seconds: float) -> Chunk | None:
        extra_s, self._extra_s = self._extra_s, 0.0
        return self._source.read(seconds + extra_s)

    def open(self) -> None:
        self._source.open()

    def close(self) -> None:
        self._source.close()

    def imagine(self, *commands: str | None) -> None:
        self._source.imagine(*commands)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._source, name)
