"""Pumps a source: on a thread of its own by the clock, or step by step on the caller's."""

from __future__ import annotations

import math
import threading
import time
from numbers import Real
from typing import Protocol

from ..errors import InputError
from ..sources.base import Chunk, Source

LOST_AFTER_S = 0.7
_LIVE_WAIT_S = 0.05
_TICK_S = 1 / 32
_LONGEST_READ_S = 0.25
_MOST_OWED_S = 1.0  # a process that was suspended does not race to catch up
_JOIN_S = 2.0


class Sink(Protocol):
    def take(self, chunk: Chunk) -> None: ...

    def lose_signal(self) -> None:
        """A source has fallen silent, failed or ended."""

    def fail(self, error: Exception) -> None:
        """The worker has stopped on this error."""


class Acquisition:
    """Errors in opening, and in stepping without a thread, are raised to the caller."""

    def __init__(self, source: Source, sink: Sink, *, threaded: bool) -> None:
        self._source, self._sink = source, sink
        self._stop = threading.Event()
        self._thread: threading.Thread | None = None
        self._silent_s = 0.0
        self._ended = False
        source.open()
        if not threaded:
            return
        try:
            if not source.live:
                self._pump(_TICK_S)  # so that a file which does not suit the profile is refused here
        except BaseException:
            source.close()
            raise
        self._thread = threading.Thread(target=self._run, name="bcisdk-acquisition", daemon=True)
        self._thread.start()

    def step(self, seconds: float) -> None:
        if self._thread is not None:
            raise InputError("step() is for threaded=False. With a thread, time passes by itself: just poll().")
        if not (isinstance(seconds, Real) and 0 <= float(seconds) < math.inf):
            raise InputError(f"Cannot step by {seconds!r} s. Give 0 or more seconds.")
        longest = _LIVE_WAIT_S if self._source.live else _LONGEST_READ_S
        try:
            while seconds > 1e-12 and not self._ended and not self._stop.is_set():
                seconds -= self._pump(min(seconds, longest))
        except Exception:
            self._sink.lose_signal()  # a caller who carries on must not be left with a held command
            raise

    def close(self) -> None:
        if self._stop.is_set():
            return
        self._stop.set()
        if self._thread is None:
            self._source.close()
        elif self._thread is not threading.current_thread():
            self._thread.join(_JOIN_S)

    def _run(self) -> None:
        try:
            try:
                self._follow_source() if self._source.live else self._follow_clock()
            finally:
                self._source.close()
        except Exception as error:
            self._sink.fail(error)

    def _follow_source(self) -> None:
        while not (self._ended or self._stop.is_set()):
            self._pump(_LIVE_WAIT_S)

    def _follow_clock(self) -> None:
        due = time.monotonic()
        while not self._ended:
            now = time.monotonic()
            due = max(due + _TICK_S, now - _MOST_OWED_S)
            if self._stop.wait(max(0.0, due - now)):
                return
            overdue = min(max(0.0, time.monotonic() - due), _LONGEST_READ_S) // _TICK_S * _TICK_S
            due += overdue
            self._pump(_TICK_S + overdue)

    def _pump(self, seconds: float) -> float:
        """One read. Returns the stream time that it stood for."""
        began = time.monotonic()
        chunk = self._source.read(seconds)
        if chunk is not None and chunk.samples.shape[1]:
            self._silent_s = 0.0
            self._sink.take(chunk)
            if self._source.live:
                seconds = chunk.samples.shape[1] / chunk.rate
        else:
            if self._source.live:
                self._stop.wait(max(0.0, began + 0.002 - time.monotonic()))  # a source that never waits must not spin
                seconds = time.monotonic() - began
            before, self._silent_s = self._silent_s, self._silent_s + seconds
            if before < LOST_AFTER_S <= self._silent_s:
                self._sink.lose_signal()
        if self._source.ended:
            self._ended = True
            self._sink.lose_signal()
        return seconds
