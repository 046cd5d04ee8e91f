"""The rate at which samples really arrive."""

from __future__ import annotations

from collections import deque

import numpy as np

from ..._utils.arrays import Array

_USUAL_HZ = (100, 125, 128, 160, 200, 220, 250, 256, 300, 500, 512, 600, 1000, 1024, 1200, 2000, 2048)
# Seconds measured, and the share by which the rate must then be off: a short measurement vouches for less.
_TOLERANCES = ((20, 0.01), (8, 0.03), (4, 0.15))
_CATCH_UP_S = 8


class RateMeter:
    """Counts samples against the receiver's clock, since a sender may derive its stamps from the rate it claims."""

    def __init__(self, advertised_hz: float) -> None:
        self.advertised_hz = advertised_hz
        self.measured_hz: float | None = None
        self.disagrees = False
        self._count = 0
        self._second = 0
        self._promptest: deque[tuple[float, int]] = deque(maxlen=31)  # of each second, so that bursts do not count

    def add(self, count: int, now: float) -> None:
        self._count += count
        if not self._promptest or int(now) != self._second:
            self._measure()
            self._second = int(now)
            self._promptest.append((now, self._count))
            return
        then, count_then = self._promptest[-1]
        if self._count - count_then >= (now - then) * (self.measured_hz or self.advertised_hz):
            self._promptest[-1] = (now, self._count)

    def interrupt(self) -> None:
        """Samples were lost, so the count starts again."""
        self._promptest.clear()

    def _measure(self) -> None:
        seconds = len(self._promptest) - 1
        tolerance = next((share for needed, share in _TOLERANCES if seconds >= needed), None)
        if tolerance is None:
            return
        times, counts = np.array(self._promptest).T
        apart = len(times) // 3 + 1
        rates = (counts[apart:] - counts[:-apart]) / (times[apart:] - times[:-apart])
        self.measured_hz = float(np.median(rates))
        errors = rates / self.advertised_hz - 1
        # The OpenBCI GUI starts by working off a backlog for several seconds, which is not a higher rate.
        latest_error = (counts[-1] - counts[-2]) / (times[-1] - times[-2]) / self.advertised_hz - 1
        still_fast = seconds >= _CATCH_UP_S and latest_error > np.median(errors) / 2
        too_fast, too_slow = np.quantile(errors, 0.2) > tolerance, np.quantile(errors, 0.8) < -tolerance
        self.disagrees = bool(too_slow or (too_fast and still_fast))


def rate_from_stamps(stamps: Array) -> float:
    """For a sender that advertises none: the usual rate that its stamps are near, or else theirs."""
    rate = 1 / float(np.polyfit(np.arange(len(stamps)), stamps - stamps[0], 1)[0])
    usual = min(_USUAL_HZ, key=lambda hz: abs(hz - rate))
    return float(usual) if abs(rate / usual - 1) < 0.02 else round(rate, 1)
