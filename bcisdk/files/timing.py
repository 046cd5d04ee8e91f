"""The rate and the gaps behind a column of timestamps.

Wireless headsets stamp samples as they arrive, in bunches, and stall and catch up. So a stamp says little about its
own sample: only a lasting shift between the stamps and the sample count means that samples were lost.
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np

from .._utils.arrays import Array, Indices, Mask
from ..errors import warn
from .contents import check_span

_COMMON_RATES = np.array([100, 125, 128, 160, 200, 220, 250, 256, 300, 500, 512, 600, 1000, 1024, 1200, 2000, 2048])
_CATCH_UP_S = 2.0
_SHORTEST_GAP_S = 0.2  # among stamps that jitter
_LONGEST_GAP_S, _SHORTENED_GAP_S = 600.0, 10.0


@dataclass(frozen=True)
class Timing:
    rate: float  # as the stamps have it
    places: Indices  # of each sample, once the gaps are put in
    precision: float  # how far from the true rate `rate` may be, as a share

    def nominal_rate(self) -> float:
        """The round figure that the device was most likely set to."""
        common = float(_COMMON_RATES[np.argmin(np.abs(_COMMON_RATES / self.rate - 1))])
        if abs(common / self.rate - 1) <= self.precision:
            return common
        return float(round(self.rate) if abs(round(self.rate) / self.rate - 1) < 2e-4 else f"{self.rate:.6g}")

    def check_against(self, path: Path, stated: float) -> None:
        if abs(self.rate / stated - 1) > max(0.02, 2 * self.precision):
            warn(
                f"{path} states {stated:g} Hz, but its timestamps run at {self.rate:.1f} Hz. It was read at "
                f"{stated:g} Hz; if the timestamps are right, give the rate (--rate {self.nominal_rate():g})."
            )


def rough_rate(stamps: Array) -> float | None:
    """Samples for each unit of the stamps, pauses aside. None if they do not advance."""
    steps = np.diff(stamps)
    if not (steps > 0).any() or np.median(steps) < 0:
        return None
    usual = np.median(steps) * 1.6 if _is_even(steps) else np.percentile(steps[steps > 0], 99, method="lower") * 3
    steps = steps[np.abs(steps) <= usual]
    return float(len(steps) / steps.sum()) if steps.sum() > len(steps) * 1e-12 else None


def measure(path: Path, stamps: Array) -> Timing | None:
    """`stamps` are finite and in seconds."""
    rate = rough_rate(stamps)
    if rate is None or rate > 1e6:
        return None
    steps = np.diff(stamps)
    if (back := steps < -1).any():
        warn(f"{path}: the time jumps back {back.sum()} times. The samples were kept in the file's order.")
        steps[back] = 1 / rate
    even = _is_even(steps)
    times = np.concatenate([[0.0], np.cumsum(steps)])
    rate = _fitted_rate(times, _lost_s(times, rate, even) > 0, rate)
    lost_s = _lost_s(times, rate, even)
    if (long := lost_s > _LONGEST_GAP_S).any():
        warn(f"{path}: {long.sum()} pauses of over {_LONGEST_GAP_S:g} s were shortened to {_SHORTENED_GAP_S:g} s.")
        lost_s[long] = _SHORTENED_GAP_S
    places = np.arange(len(times)) + np.concatenate([[0], np.cumsum(np.round(lost_s * rate).astype(np.int64))])
    precision = 0.002 if even else float(np.clip(np.percentile(steps, 99.9) * 3 * rate / len(times), 0.006, 0.03))
    return Timing(rate, places, precision)


def with_gaps(path: Path, samples: Array, places: Indices, rate: float) -> Array:
    """The samples in their places, with NaN between."""
    length = int(places[-1]) + 1
    if length == samples.shape[1]:
        return samples
    check_span(path, samples, length)
    spread = np.full((len(samples), length), np.nan)
    spread[:, places] = samples
    warn(
        f"{path}: its timestamps show {(length - samples.shape[1]) / rate:.2f} s of lost samples in "
        f"{(np.diff(places) > 1).sum()} places, which were left as gaps."
    )
    return spread


def places_at(times: Array, stamps: Array, timing: Timing) -> Array:
    """Where moments on the stamps' clock fall among the samples. It follows drift, but not jitter."""
    edges = [0, *(np.flatnonzero(np.diff(timing.places) > 1) + 1).tolist(), len(stamps)]
    block = max(round(_CATCH_UP_S * timing.rate), 1)
    knots = []
    for start, stop in pairwise(edges):
        for rows in np.array_split(np.arange(start, stop), max((stop - start) // block, 1)):
            places = timing.places[rows]
            shift = np.median(stamps[rows] - places / timing.rate)
            marks = [places[0]] * int(rows[0] == start) + [places.mean()] + [places[-1]] * int(rows[-1] == stop - 1)
            knots += [(place / timing.rate + shift, place) for place in marks]
    knot_times, knot_places = np.array(knots).T
    knot_times = np.maximum.accumulate(knot_times)
    beyond = times - times.clip(knot_times[0], knot_times[-1])
    return np.asarray(np.interp(times, knot_times, knot_places) + beyond * timing.rate)


def _is_even(steps: Array) -> bool:
    usual = np.median(steps)
    return bool(usual > 0 and np.mean(np.abs(steps - usual) < 0.45 * usual) > 0.9 and steps.min() > 0.3 * usual)


def _lost_s(times: Array, rate: float, even: bool) -> Array:
    """The time lost after each sample: how much later than their count the most punctual stamps then run."""
    from scipy.ndimage import minimum_filter1d

    reach = min(max(round(_CATCH_UP_S * rate), 1), len(times))
    lateness = times - np.arange(len(times)) / rate
    lost_s: Array = np.diff(minimum_filter1d(lateness, 2 * reach + 1, origin=-reach, mode="nearest"))
    shortest = np.full(len(lost_s), 0.6 / rate if even else max(_SHORTEST_GAP_S, 2 / rate))
    if not even:
        shortest[-reach:] = _CATCH_UP_S  # the last bunch may be unfinished
    lost_s[lost_s < shortest] = 0
    return lost_s


def _fitted_rate(times: Array, breaks: Mask, rough: float) -> float:
    """The median pace between the ends of bunches that lie far apart with no gap between them."""
    ends = np.flatnonzero(np.diff(times) > 0.5 / rough)
    stretches = np.concatenate([[0], np.cumsum(breaks)])
    lag = max(np.bincount(stretches[ends], minlength=1).max() // 2, 1)
    first, last = ends[:-lag], ends[lag:]
    usable = (stretches[first] == stretches[last]) & (times[last] > times[first])
    if lag < 3 or not usable.any():
        return rough
    return float(np.median((last - first)[usable] / (times[last] - times[first])[usable]))
