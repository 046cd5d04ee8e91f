"""Decodes what acquisition delivers, and leaves the results for the game to collect."""

from __future__ import annotations

import threading
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from time import monotonic
from typing import NamedTuple

from ..choice.choice import Choice
from ..choice.request import Prior
from ..decoder.core import Decoder
from ..decoder.input import InputConverter
from ..events import CLOSED_BY, Event, State
from ..sources.base import Chunk, Source
from .recent_eeg import RecentEeg


class Snapshot(NamedTuple):
    state: State
    time: float
    events: int  # how many have been queued so far
    ended: bool
    heard_at: float  # on the monotonic clock, which runs on while stream time stands still


class DecodingWorker:
    """The game reads `latest` and pops `events` without a lock, so a busy worker can never hold it up."""

    def __init__(self, decoder: Decoder, source: Source) -> None:
        self.decoder = decoder
        self.events: deque[Event] = deque()
        self.latest = Snapshot(decoder.state, 0.0, 0, False, monotonic())
        self.news = threading.Event()
        self.error: Exception | None = None
        self.recent = RecentEeg(source.name)
        self._source = source
        self._lock = threading.Lock()
        self._converter: InputConverter | None = None
        self._decisions = 0
        self._finished = False

    def take(self, chunk: Chunk) -> None:
        with self._lock:
            if self._finished:
                return
            events = []
            if chunk.gap_s > 0 or self._converter is None or self._converter.layout != (chunk.rate, chunk.channels):
                # This may refuse the chunk, so it comes before there are any events to lose.
                self._converter = InputConverter(self.decoder.profile, chunk.rate, chunk.channels, self._source.name)
                events += self.decoder.lose_signal(chunk.gap_s)
            self.recent.add(chunk)
            self._publish(events + self.decoder.push(self._converter.convert(chunk.samples)))

    def lose_signal(self) -> None:
        self.apply(Decoder.lose_signal)

    def fail(self, error: Exception) -> None:
        self.finish()
        self.error = error
        self.news.set()

    def finish(self) -> None:
        with self._lock:
            self._finished = True
            self._publish(self.decoder.finish(), changed=True)

    def apply(self, action: Callable[[Decoder], list[Event]]) -> None:
        with self._lock:
            self._publish(action(self.decoder), changed=True)

    def choose(self, options: Iterable[str], prior: Prior | None, wrong: float) -> Choice:
        """A copy of the decoder's choice, which changes only when the game refreshes it."""
        with self._lock:
            own = self.decoder.choose(options, prior=prior, wrong=wrong)
            if self._finished:
                own.cancel()

        def cancel() -> None:
            with self._lock:
                own.cancel()

        return Choice(own._selection, self.latest.time, cancel)

    def _publish(self, events: list[Event], changed: bool = False) -> None:
        changed = changed or bool(events) or self.decoder.decisions != self._decisions
        self._decisions = self.decoder.decisions
        self.events.extend(events)
        state = self.decoder.state if changed else self.latest.state
        ended = self._source.ended and state.signal == "lost"
        heard_at = self.latest.heard_at if self.decoder.time == self.latest.time else monotonic()
        self.latest = Snapshot(state, self.decoder.time, self.latest.events + len(events), ended, heard_at)
        if changed:
            self.news.set()


def without_stale_pairs(events: Sequence[Event], before: float) -> list[Event]:
    """Drop each start and end that are both here and both past. What is still open, or was reported open, stays."""
    awaited: dict[str, int] = {}
    stale: set[int] = set()
    for index, event in enumerate(events):
        if event.time >= before:
            break
        if event.kind in CLOSED_BY:
            awaited[CLOSED_BY[event.kind]] = index
        elif event.kind in awaited:
            stale |= {awaited.pop(event.kind), index}
    return [event for index, event in enumerate(events) if index not in stale]
