"""Pumps a source: on a thread of its own by the clock, or step by step on the caller's."""

from __future__ import annotations

import math
import threading
import time
from dataclasses import replace
from numbers import Real
from typing import Protocol

import numpy as np

from ..eeg.gaps import BRIDGED_S
from ..errors import InputError, SourceError
from ..sources.base import Chunk, Source

LOST_AFTER_S = 0.7
_LIVE_WAIT_S = 0.05
_TICK_S = 1 / 32
_LONGEST_READ_S = 0.25
_MOST_OWED_S = 1.0  # a process that was suspended does not race to catch up
_JOIN_S = 2.0
_HANDOVER_S = 30.0  # without a thread, how long to wait for a source that is still being closed

# By the id of its source, which it keeps alive: each thread that has outlasted `close` and has yet to close that.
_still_closing: dict[int, threading.Thread] = {}


class Sink(Protocol):
    def take(self, chunk: Chunk) -> None: ...

    def lose_signal(self) -> None:
        """A source has fallen silent, failed or ended."""

    def fail(self, error: Exception) -> None:
        """The worker has stopped on this error."""


class Acquisition:
    """Errors in opening, and in stepping without a thread, are raised to the caller.

    A source that an earlier acquisition is still closing is opened only after that, on the new thread.
    """

    def __init__(self, source: Source, sink: Sink, *, threaded: bool) -> None:
        self._source, self._sink = source, sink
        self._stop = threading.Event()
        self._thread: threading.Thread | None = None
        self._silent_s = 0.0
        self._ended = False
        self._opened = False
        if not threaded and not self._source_is_free(_HANDOVER_S):
            raise SourceError(f"{source.name} is still being closed. Switch it off and on, or restart the program.")
        if self._source_is_free(0.0):
            self._open(try_reading=threaded and not source.live)
        if threaded:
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
            return
        if self._thread is not threading.current_thread():
            self._thread.join(_JOIN_S)
        if self._thread.is_alive() and self._opened:
            _still_closing[id(self._source)] = self._thread

    def _source_is_free(self, timeout_s: float) -> bool:
        if (closer := _still_closing.get(id(self._source))) is not None:
            closer.join(timeout_s)
            if closer.is_alive():
                return False
            _still_closing.pop(id(self._source), None)
        return True

    def _open(self, try_reading: bool) -> None:
        self._opened = True
        self._source.open()
        try:
            if try_reading:
                self._pump(_TICK_S)  # so that a file which does not suit the profile is refused at once
        except BaseException:
            self._source.close()
            raise

    def _run(self) -> None:
        try:
            while not self._opened:
                is_free = self._source_is_free(_LIVE_WAIT_S)
                if self._stop.is_set():
                    return
                if is_free:
                    self._open(try_reading=False)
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
            self._sink.take(_with_short_gap_filled(chunk))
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


def _with_short_gap_filled(chunk: Chunk) -> Chunk:
    """A short loss becomes missing samples, which the decoder bridges without a restart."""
    missed = round(chunk.gap_s * chunk.rate)
    if not chunk.gap_s or missed > math.ceil(BRIDGED_S * chunk.rate):
        return chunk
    blank = np.full((len(chunk.channels), missed), np.nan)
    return replace(chunk, samples=np.concatenate([blank, chunk.samples], axis=1), gap_s=0.0)
