"""Lays a sender's samples out in stream time: drops the stale ones and finds the lost ones.

Three clocks meet here. `now` is the receiver's, stamps are the sender's, and stream time counts samples and gaps.
"""

from __future__ import annotations

import math
from collections import deque
from typing import NamedTuple

import numpy as np

from ..._utils.arrays import Array
from ...eeg.gaps import BRIDGED_S

_STALE_S = 1.5  # some senders deliver a second at a time, which must not count
_FRESH_S = 1.0  # what is kept of a backlog
_LEAST_BREAK_S = 0.1  # where samples do not join up, but the stamps cannot say by how much
_ESTIMATE_S = 0.05  # how far jittery stamps may overstate a loss
_GAP_S = (0.3, 0.7)  # the least and the most that jittery stamps must jump by before it counts as a loss
_EXACT = 0.02  # of a sample period
_EXACT_FOR_S = 2.0
_JITTER_HALF_LIFE_S = 10.0
_CLOCK_JUMP_S = 5.0
_DRIFT = 0.2  # seconds a second by which stamps may fall behind, as they do when derived from a wrong rate
_LATE_FOR_GOOD_S = 3.0


class Piece(NamedTuple):
    gap_s: float
    samples: Array


class _Anchor(NamedTuple):
    stamp: float
    stream_s: float
    made_at: float  # on the receiver's clock


class Timeline:
    """For one link. `before` is the timeline of the link that this one replaces."""

    def __init__(self, rate: float, now: float, before: Timeline | None = None, *, keep_stale: bool = False) -> None:
        self._rate = rate
        self.keep_stale = keep_stale
        self.seconds: float = before.seconds if before else 0.0
        self.queued_s = 0.0  # how long samples wait in the sender, where that is known
        self.fell_behind_s = 0.0  # by how much the stream turned late and stayed so
        self._delivered_at: float | None = before._delivered_at if before else None
        self._heard_at = now
        self._last_stamp: float | None = None  # of the last sample delivered
        self._newest_stamp: float | None = None  # even if it was too old to deliver
        self._usual_lag_s: float | None = None  # from stamp to arrival, any difference between the clocks included
        self._late: tuple[float, float] | None = None  # since when, and with what lag
        self._dropped = False
        self._exact_s = 0.0  # for how long the stamps have been a period apart
        self._jitter_s = 0.0
        self._anchors: deque[_Anchor] = deque(maxlen=8192)

    def place(self, samples: Array, stamps: Array, now: float) -> list[Piece]:
        """Take (channels, samples) that have just arrived. Give back those fit to use, cut at each gap."""
        if self._last_stamp is not None and stamps[-1] < self._last_stamp - _CLOCK_JUMP_S:
            self._last_stamp = self._usual_lag_s = None
            self._anchors.clear()
        stale = self._count_stale(stamps, now)
        self._heard_at, self._newest_stamp = now, float(stamps[-1])
        self._dropped |= stale > 0
        if stale == len(stamps):
            return []
        samples, stamps = samples[:, stale:], stamps[stale:]
        lost_s = self._lost_before_each(stamps, now)
        starts = [0, *(np.flatnonzero(lost_s[1:]) + 1)]
        pieces = [
            self._piece(float(lost_s[start]), samples[:, start:end], float(stamps[end - 1]))
            for start, end in zip(starts, [*starts[1:], len(stamps)], strict=True)
        ]
        self._last_stamp, self._delivered_at = float(stamps[-1]), self._anchors[-1].made_at
        return pieces

    def age_s(self, now: float) -> float | None:
        """Of the newest sample. On another clock than the receiver's, the usual delay cannot be seen."""
        if self._newest_stamp is None or self._usual_lag_s is None:
            return None
        same_clock = 0 <= self._usual_lag_s < _CLOCK_JUMP_S
        return max(
            now - self._newest_stamp - (0.0 if same_clock else self._usual_lag_s), now - self._heard_at + self.queued_s
        )

    def stream_time_of(self, stamp: float) -> float | None:
        """Where a stamp falls, or `None` until the samples have got that far."""
        anchor = self._first_anchor("stamp", stamp)
        return None if anchor is None else anchor.stream_s - (anchor.stamp - stamp)

    def stamp_at(self, moment: float) -> float | None:
        """What the sender stamped at a moment of the receiver's clock, or `None` until the samples have got there."""
        anchor = self._first_anchor("made_at", moment)
        return None if anchor is None else anchor.stamp - (anchor.made_at - moment)

    def _first_anchor(self, clock: str, reading: float) -> _Anchor | None:
        first = None
        for anchor in reversed(self._anchors):
            if getattr(anchor, clock) < reading - 0.5 / self._rate:
                break
            first = anchor
        return first

    def _count_stale(self, stamps: Array, now: float) -> int:
        lag_s = now - float(stamps[-1])
        usual_lag_s = self._follow_lag(lag_s, now)
        by_stamp = now - max(usual_lag_s, 0.0) - stamps
        limit_s = _FRESH_S if self._dropped else _STALE_S
        if self.keep_stale or max(by_stamp.max(), now - self._heard_at + lag_s - usual_lag_s) <= limit_s:
            return 0
        # A backlog may be stamped as it is sent. Its length shows its age, up to the time since the last delivery.
        by_count = np.minimum(np.arange(len(stamps))[::-1] / self._rate, now - self._heard_at) + lag_s - usual_lag_s
        ages_s = np.maximum(by_stamp, by_count)
        return int(np.flatnonzero(ages_s > _FRESH_S)[-1]) + 1 if ages_s.max() > limit_s else 0

    def _follow_lag(self, lag_s: float, now: float) -> float:
        if self._usual_lag_s is None:
            self._usual_lag_s = lag_s
        if lag_s < self._usual_lag_s + _FRESH_S:
            self._usual_lag_s = min(lag_s, self._usual_lag_s + _DRIFT * min(now - self._heard_at, _FRESH_S))
            self._late = None
        elif self._late is None or abs(lag_s - self._late[1]) > _FRESH_S:
            self._late = (now, lag_s)
        elif now - self._late[0] > _LATE_FOR_GOOD_S:  # it is not catching up: a paused sender has gone on
            self.fell_behind_s = lag_s - self._usual_lag_s
            self._usual_lag_s, self._late = lag_s, None
        return self._usual_lag_s

    def _lost_before_each(self, stamps: Array, now: float) -> Array:
        period = 1 / self._rate
        offsets = stamps - np.arange(len(stamps)) * period
        previous = offsets[:1] if self._last_stamp is None else [self._last_stamp + period]
        steps = offsets - np.concatenate([previous, offsets[:-1]])
        jitter_s = float(np.abs(steps).max())
        self._jitter_s *= 0.5 ** (len(stamps) * period / _JITTER_HALF_LIFE_S)
        if jitter_s < _EXACT * period:
            self._exact_s += len(stamps) * period
            lost_s = np.zeros(len(stamps))
        elif self._exact_s > _EXACT_FOR_S and _are_whole_counts(steps * self._rate):
            lost_s = np.round(steps * self._rate) * period
        else:
            # Samples that were only held up are followed by a bunch that makes up the time; lost ones are not.
            floor = np.minimum.accumulate(offsets[::-1])[::-1]
            lasting = floor - np.concatenate([previous, floor[:-1]])
            lost_s = np.where(lasting > min(max(3 * self._jitter_s, _GAP_S[0]), _GAP_S[1]), lasting, 0.0)
            lost_s[(lost_s > BRIDGED_S) & (lost_s < BRIDGED_S + _ESTIMATE_S)] = BRIDGED_S
            self._jitter_s, self._exact_s = max(self._jitter_s, min(jitter_s, _GAP_S[1])), 0.0
        if self._delivered_at is not None:
            away_s = now - self._delivered_at
            unheard_s = max(away_s - len(stamps) * period, _LEAST_BREAK_S)
            lost_s[lost_s > away_s + _CLOCK_JUMP_S] = unheard_s
            if self._last_stamp is None or (self._dropped and lost_s[0] < _LEAST_BREAK_S):
                lost_s[0] = unheard_s
        self._dropped = False
        return np.asarray(lost_s, dtype=np.float64)

    def _piece(self, lost_s: float, samples: Array, last_stamp: float) -> Piece:
        missed = round(lost_s * self._rate)
        self.seconds += (missed + samples.shape[1]) / self._rate
        self._anchors.append(_Anchor(last_stamp, self.seconds - 1 / self._rate, last_stamp + (self._usual_lag_s or 0)))
        if 0 < missed <= math.ceil(BRIDGED_S * self._rate):  # the decoder bridges NaN without a restart
            return Piece(0.0, np.concatenate([np.full((len(samples), missed), np.nan), samples], axis=1))
        return Piece(missed / self._rate, samples)


def _are_whole_counts(values: Array) -> bool:
    return bool(np.all(np.abs(values - np.maximum(np.round(values), 0)) < _EXACT))
