"""What the sources without a person share: a command to imagine, and samples made on demand."""

from __future__ import annotations

import math
import threading
from abc import abstractmethod

import numpy as np

from .._utils.arrays import Array
from ..errors import InputError, unknown
from .base import Chunk, Source

_MAX_VALUES = 2**28  # in one read: 2 GB, or 19 hours of the usual simulator


def check_seconds(what: str, seconds: float, most: float) -> None:
    if not 0 <= seconds <= most:
        raise InputError(f"{what} is {seconds!r}. Give 0 to {most:g} seconds.")


class PretendSource(Source):
    """Makes EEG in blocks whose edges do not depend on how it is read, so neither do the samples."""

    pretend = True

    def __init__(self, rate: float, channels: tuple[str, ...], commands: tuple[str, ...], seed: int) -> None:
        if not isinstance(seed, int | np.integer) or seed < 0:
            raise InputError(f"The seed is {seed!r}. Give a whole number of 0 or more.")
        self.rate, self.channels, self.commands, self.seed = rate, channels, commands, int(seed)
        self._lock = threading.RLock()
        self._imagined: tuple[str, ...] = ()
        self._ready: Array = np.empty((len(channels), 0))
        self._delivered = 0
        self._owed = 0.0  # the fraction of a sample left over from the last read

    @property
    def imagined(self) -> tuple[str, ...]:
        """What the player is imagining now; empty at rest."""
        return self._imagined

    def imagine(self, *commands: str | None) -> None:
        for command in commands:
            if command not in (*self.commands, None):
                raise unknown("command", command, self.commands)
        wanted = tuple(dict.fromkeys(command for command in commands if command is not None))
        with self._lock:
            if set(wanted) != set(self._imagined):
                self._change_mind(wanted)
                self._imagined = wanted

    def read(self, seconds: float) -> Chunk | None:
        self._check_length(seconds)
        with self._lock:
            self._owed += seconds * self.rate
            count = math.floor(self._owed + 1e-6)
            self._owed -= count
            return Chunk(self._take(count), self.rate, self.channels) if count > 0 else None

    def _check_length(self, seconds: float) -> None:
        check_seconds("The time to read", seconds, _MAX_VALUES // (self.rate * len(self.channels)))

    def _take(self, count: int) -> Array:
        samples, filled = np.empty((len(self.channels), count)), 0
        while filled < count:
            if not self._ready.shape[1]:
                self._ready = self._next_block(self._delivered + filled)
            part, self._ready = self._ready[:, : count - filled], self._ready[:, count - filled :]
            samples[:, filled : filled + part.shape[1]] = part
            filled += part.shape[1]
        self._delivered += count
        return samples

    @abstractmethod
    def _next_block(self, start: int) -> Array:
        """At least one more sample, from sample number `start` on."""

    @abstractmethod
    def _change_mind(self, commands: tuple[str, ...]) -> None:
        """Called under the lock, when the next sample to be read is number `_delivered`."""
