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
from .contents import Clock, check_span
from .counters import SampleCounter

FASTEST_HZ = 20_000.0  # stamps that run faster were made in a loop, not as the samples came

_COMMON_RATES = np.array([100, 125, 128, 160, 200, 220, 250, 256, 300, 500, 512, 600, 1000, 1024, 1200, 2000, 2048])
_CATCH_UP_S = 2.0
_LONGEST_WAIT_S = 2.5  # between bunches
_BUNCH_SHARE = 0.02  # of the time: samples that were stamped in less were stamped in bunches, however long the waits
_NEAR_SHARE = 0.15  # the rough rate of a short file can be this far off
_SHORTEST_GAP_S = 0.2  # among stamps that jitter
_LONGEST_GAP_S, _SHORTENED_GAP_S = 600.0, 10.0


@dataclass(frozen=True)
class Timing:
    rate: float  # as the stamps have it
    places: Indices  # of each sample, once the gaps are put in
    precision: float  # how far from the true rate `rate` may be, as a share
    bunched: bool = False  # stamped on arrival, so that only the last of each bunch is on time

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


def rough_rate(stamps: Array, expected: float | None = None, fastest: float = FASTEST_HZ) -> float | None:
    """Samples a second in the long run, pauses aside. None if the stamps do not advance.

    The longer steps are either pauses or the waits between bunches. An `expected` rate decides which; without one,
    they are waits if they are short and take up most of the time, or if the rate would be absurd without them.
    """
    steps = np.diff(stamps)
    if not (steps > 0).any() or np.median(steps) < 0:
        return None
    longest = float(
        np.median(steps) * 1.6 if _is_even(steps) else np.percentile(steps[steps > 0], 99, method="lower") * 3
    )
    rates: list[float] = []
    likeliest = None
    while True:
        usual, longer = steps[np.abs(steps) <= longest], steps[steps > longest]
        usual_s = max(float(usual.sum()), len(steps) * 1e-12)
        rates.append(len(usual) / usual_s)
        wait_s = float(np.quantile(longer, 0.5, method="lower")) if len(longer) else 0.0
        share = usual_s / (usual_s + len(longer) * wait_s)
        bunched = len(longer) >= 2 and (share < _BUNCH_SHARE or (share < 0.5 and wait_s <= _LONGEST_WAIT_S))
        if likeliest is None and not (bunched or (len(longer) and rates[-1] > fastest)):
            likeliest = rates[-1]
        if not len(longer) or (likeliest and not expected):
            break
        longest = 3 * wait_s
    near = [rate for rate in rates if expected and abs(rate / expected - 1) < _NEAR_SHARE]
    return near[0] if near else likeliest or None


def measure(
    path: Path, stamps: Array, expected: float | None = None, count: SampleCounter | None = None
) -> Timing | None:
    """`stamps` are finite and in seconds. None if they are no clock of these samples."""
    rate = rough_rate(stamps, expected)
    if rate is None or rate > max(FASTEST_HZ, 2 * (expected or 0)):
        return None
    steps = np.diff(stamps)
    if (back := steps < -1).any():
        warn(f"{path}: the time jumps back {back.sum()} times. The samples were kept in the file's order.")
        steps[back] = 1 / rate
    even = _is_even(steps) and abs(float(np.median(steps)) * rate - 1) < 0.45
    bunched = bool(np.median(steps) * rate < 0.3)
    times = np.concatenate([[0.0], np.cumsum(steps)])
    counted = _borne_out(count, times, rate) if count else np.zeros(len(steps), dtype=np.int64)
    rows = places_after(counted)
    if counted.any():  # the counted losses get stamps too, so that what follows sees an unbroken run
        following = np.searchsorted(rows, np.arange(rows[-1] + 1))
        # In a bunch they would have arrived with the next sample.
        spacing_s = 0.0 if bunched else 1 / rate
        backdated = times[following] - (rows[following] - np.arange(len(following))) * spacing_s
        times = np.maximum(backdated, np.minimum(times[following], times[np.maximum(following - 1, 0)]))
        rate = rough_rate(times, expected) or rate
    rate = _fitted_rate(times, _lost_s(times, rate, even) > 0, rate, even)
    lost_s = _lost_s(times, rate, even)
    if (long := lost_s > _LONGEST_GAP_S).any():
        warn(f"{path}: {long.sum()} pauses of over {_LONGEST_GAP_S:g} s were shortened to {_SHORTENED_GAP_S:g} s.")
        lost_s[long] = _SHORTENED_GAP_S
    lost = np.round(lost_s * rate).astype(np.int64)
    if count and count.cycle:
        _join_to_counted(lost, rows[:-1][counted > 0], count.cycle, rate)
    precision = 0.002 if even else float(np.clip(np.percentile(steps, 99.9) * 3 * rate / len(times), 0.006, 0.03))
    return Timing(rate, places_after(lost)[rows], precision, bunched)


def places_after(lost: Indices) -> Indices:
    """Each sample's place, given how many were lost after each but the last."""
    return np.concatenate([[0], np.cumsum(lost + 1)])


def with_gaps(path: Path, samples: Array, places: Indices, rate: float) -> Array:
    """The samples in their places, with NaN between."""
    length = int(places[-1]) + 1
    if length == samples.shape[1]:
        return samples
    check_span(path, samples, length)
    spread = np.full((len(samples), length), np.nan)
    spread[:, places] = samples
    warn(
        f"{path}: its timestamps or packet counter show {(length - samples.shape[1]) / rate:.2f} s of lost samples "
        f"in {(np.diff(places) > 1).sum()} places, which were left as gaps."
    )
    return spread


def clock_of(stamps: Array, timing: Timing) -> Clock:
    return Clock(float(stamps[0]), float(stamps[-1]), lambda times: _places_at(times, stamps, timing))


def _places_at(times: Array, stamps: Array, timing: Timing) -> Array:
    """Where moments on the stamps' clock fall among the samples. It follows drift, but not jitter."""
    shortest_gap = _SHORTEST_GAP_S * timing.rate if timing.bunched else 1
    edges = [0, *(np.flatnonzero(np.diff(timing.places) > shortest_gap) + 1).tolist(), len(stamps)]
    block = max(round(_CATCH_UP_S * timing.rate), 1)
    knots = []
    for start, stop in pairwise(edges):
        for rows in np.array_split(np.arange(start, stop), max((stop - start) // block, 1)):
            places = timing.places[rows]
            shift = (np.min if timing.bunched else np.median)(stamps[rows] - places / timing.rate)
            marks = [places[0]] * int(rows[0] == start) + [places.mean()] + [places[-1]] * int(rows[-1] == stop - 1)
            knots += [(place / timing.rate + shift, place) for place in marks]
    knot_times, knot_places = np.array(knots).T
    knot_times = np.maximum.accumulate(knot_times)
    beyond = times - times.clip(knot_times[0], knot_times[-1])
    return np.asarray(np.interp(times, knot_times, knot_places) + beyond * timing.rate)


def _is_even(steps: Array) -> bool:
    usual = np.median(steps)
    return bool(usual > 0 and np.mean(np.abs(steps - usual) < 0.45 * usual) > 0.9 and steps.min() > 0.3 * usual)


def _least_ahead(values: Array, reach: int) -> Array:
    """The least of each value and the `reach` or more that follow it."""
    least, covered = values.copy(), 1
    while covered <= reach and covered < len(least):
        least[:-covered] = np.minimum(least[:-covered], least[covered:])
        covered *= 2
    return least


def _lost_s(times: Array, rate: float, even: bool) -> Array:
    """The time lost after each sample: how much later than their count the most punctual stamps then run."""
    reach = min(max(round(_CATCH_UP_S * rate), 1), len(times))
    lost_s: Array = np.diff(_least_ahead(times - np.arange(len(times)) / rate, 2 * reach))
    shortest = np.full(len(lost_s), 0.6 / rate if even else max(_SHORTEST_GAP_S, 2 / rate))
    if not even:
        shortest[-reach:] = _CATCH_UP_S  # the last bunch may be unfinished
    lost_s[lost_s < shortest] = 0
    return lost_s


def _borne_out(count: SampleCounter, times: Array, rate: float) -> Indices:
    """The counted losses, less any long one for which the stamps leave no time: there the counter was restarted."""
    lost, reach = count.lost.copy(), max(round(_CATCH_UP_S * rate), 1)
    lateness = times - np.arange(len(times)) / rate
    for at in np.flatnonzero(lost > _SHORTEST_GAP_S * rate):
        later_s = lateness[at + 1 : at + 1 + reach].min() - lateness[max(at - reach, 0) : at + 1].min()
        if later_s < 0.5 * lost[at] / rate:
            lost[at] = 0
    return lost


def _join_to_counted(lost: Indices, jumps: Indices, cycle: int, rate: float) -> None:
    """A loss that outlasts the counter's cycle lies where the counter jumps, and is longer by whole cycles."""
    for at in np.flatnonzero(lost > _SHORTEST_GAP_S * rate) if len(jumps) else ():
        jump, length = jumps[np.argmin(np.abs(jumps - at))], int(lost[at])
        if abs(jump - at) < cycle:
            whole = round(length / cycle) * cycle
            lost[at] = 0
            lost[jump] += whole if abs(whole - length) < _SHORTEST_GAP_S * rate else length


def _fitted_rate(times: Array, breaks: Mask, rough: float, even: bool) -> float:
    """The median pace between the ends of bunches that lie far apart with no gap between them."""
    ends = np.flatnonzero(np.diff(times) > 0.5 / rough)
    stretches = np.concatenate([[0], np.cumsum(breaks)])
    lag = max(np.bincount(stretches[ends], minlength=1).max() // 2, 1)
    first, last = ends[:-lag], ends[lag:]
    usable = (stretches[first] == stretches[last]) & (times[last] > times[first])
    if (even and lag < 3) or not usable.any():
        return rough
    return float(np.median((last - first)[usable] / (times[last] - times[first])[usable]))
