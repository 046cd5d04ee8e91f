"""A sender that queues its samples and stamps them as it sends, as the OpenBCI GUI does.

A pause in such stamps is either a loss or a hitch in the sender. After a hitch the queued samples come faster than
real time; after a loss they do not. While the queue is worked off, the stamps are put back to when the samples were
taken, so that what follows sees late samples and no gap.
"""

from __future__ import annotations

from collections import deque

import numpy as np

from ..._utils.arrays import Array

_PAUSE_S = 0.25  # a shorter one is jitter
_EXACT_S = 1e-4
_JITTER_HALF_LIFE_S = 10.0
_CATCHING_UP_SHARE = 0.12  # of the time watched: what a sender must make up
_BEYOND_JITTER = 1.5  # times the usual jitter: a gain that chance does not give
_PROGRESS_S, _PATIENCE_S = 0.02, 1.0  # a queue that does not shrink by so much in so long was a loss after all
_LONGEST_HITCH_S = 60.0
_OVERLOAD_WINDOW_S = 2.0
_OVERLOAD_SHARE = 0.85  # of the chunks come late. A sender with time to spare follows a late one with an early one
_OVERLOAD_DRIFT = 0.02  # seconds a second, beyond any crystal's error


class SendQueue:
    """`is_known` says that the sender has such a queue and states its rate truly, so a slow pace is a growing queue."""

    def __init__(self, rate: float, *, is_known: bool) -> None:
        self.overloaded = False  # it sends more slowly than its samples are taken
        self._period_s, self._is_known = 1 / rate, is_known
        self._last_stamp: float | None = None
        self._jitter_s = 0.0
        self._owed_s = 0.0  # by which the stamps are put back
        self._unnoticed_s = 0.0  # of queue that grew before the overload was seen
        self._best = (0.0, 0.0)  # the least that was owed, and the stamp at which it was
        self._recent: deque[tuple[float, float]] = deque()  # each chunk's stamp and lateness

    @property
    def backlog_s(self) -> float:
        return self._owed_s + self._unnoticed_s

    def is_unsure(self, stamps: Array) -> bool:
        """Whether these hold a pause that the next few chunks would explain."""
        lateness = self._lateness(stamps)
        unexplained = any(not self._is_bunch(lateness, at) for at in self._pauses(lateness))
        return unexplained and self._jitter_s > _EXACT_S and not self.overloaded

    def restamped(self, stamps: Array) -> Array:
        lateness = self._lateness(stamps)
        pauses = self._pauses(lateness)
        self._last_stamp = float(stamps[-1])
        if self._is_known:
            self._watch_pace(stamps, lateness)
        if pauses or self.backlog_s or self.overloaded:
            stamps = stamps - self._owed_at_each(stamps, lateness, pauses)
        if not pauses:
            self._jitter_s *= 0.5 ** (len(stamps) * self._period_s / _JITTER_HALF_LIFE_S)
            if not self.backlog_s:
                self._jitter_s = max(self._jitter_s, min(float(np.abs(lateness).max()), _PAUSE_S))
        return stamps

    def _lateness(self, stamps: Array) -> Array:
        """How much more than a period after the one before it each sample was stamped."""
        before = stamps[0] - self._period_s if self._last_stamp is None else self._last_stamp
        return np.asarray(np.diff(stamps, prepend=before) - self._period_s)

    def _pauses(self, lateness: Array) -> list[int]:
        """Those that the rest of these samples do not make up for."""
        return [
            int(at)
            for at in np.flatnonzero(lateness > _PAUSE_S)
            if np.cumsum(lateness[at:]).min() > (_PAUSE_S if self._is_bunch(lateness, int(at)) else _PROGRESS_S)
        ]

    def _is_bunch(self, lateness: Array, at: int) -> bool:
        """Samples that were stamped one by one on arrival, which is not how a queue is sent."""
        return bool(at + 1 < len(lateness) and lateness[at + 1] < -self._period_s / 2)

    def _is_catching_up(self, stamps: Array, lateness: Array) -> bool:
        """Given the samples from the end of a pause."""
        steps = lateness[1:][np.abs(lateness[1:]) > _EXACT_S]
        gain_s, watched_s = -float(steps.sum()), len(stamps) * self._period_s
        if len(steps) < 2 or gain_s < _CATCHING_UP_SHARE * (watched_s - gain_s):
            return False
        return bool(self._is_known and np.all(steps < 0)) or gain_s > _BEYOND_JITTER * self._jitter_s

    def _owed_at_each(self, stamps: Array, lateness: Array, pauses: list[int]) -> Array:
        owed = np.empty(len(stamps))
        for at, (stamp, late_s) in enumerate(zip(stamps.tolist(), lateness.tolist(), strict=True)):
            if at in pauses:
                bunched = self._is_bunch(lateness, at)
                hitch = self.overloaded or (not bunched and self._is_catching_up(stamps[at:], lateness[at:]))
                self._owed_s = self._owed_s + late_s if hitch and late_s < _LONGEST_HITCH_S else 0.0
                self._best = (self.backlog_s, stamp)
            elif self.backlog_s or self.overloaded:
                self._unnoticed_s = max(self._unnoticed_s + min(self._owed_s + late_s, 0.0), 0.0)
                self._owed_s = max(self._owed_s + late_s, 0.0)
                if self.overloaded or self.backlog_s < self._best[0] - _PROGRESS_S:
                    self._best = (self.backlog_s, stamp)
                elif stamp > self._best[1] + _PATIENCE_S:
                    self._owed_s = self._unnoticed_s = 0.0
            owed[at] = self._owed_s
        return owed

    def _watch_pace(self, stamps: Array, lateness: Array) -> None:
        chunks = (np.abs(lateness) > _EXACT_S) & (np.abs(lateness) < _PAUSE_S)
        self._recent.extend(zip(stamps[chunks].tolist(), lateness[chunks].tolist(), strict=True))
        if not self._recent or self._recent[0][0] > stamps[-1] - _OVERLOAD_WINDOW_S:
            return
        while self._recent and self._recent[0][0] <= stamps[-1] - _OVERLOAD_WINDOW_S:
            self._recent.popleft()
        steps = [late_s for _, late_s in self._recent]
        if self.overloaded:
            self.overloaded = sum(steps) > 0
        elif len(steps) >= 5 and sum(steps) > _OVERLOAD_DRIFT * _OVERLOAD_WINDOW_S:
            self.overloaded = sum(step > 0 for step in steps) > _OVERLOAD_SHARE * len(steps)
            if self.overloaded and not self.backlog_s:
                self._unnoticed_s = sum(steps)
