"""A table's rate and gaps, from its header, its board, its time columns and its counters."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..._utils.arrays import Array, Indices
from ...errors import InputError
from .. import timing
from ..contents import Clock, check_rate
from ..counters import SampleCounter, count_losses
from ..roles import best_count
from .cells import times_of_day
from .columns import Columns
from .dialect import TextTable
from .layouts import MIND_MONITOR, VendorLayout

_RAW_HZ = (20.0, 20_000.0)  # a factor of 1000, so that only one unit of time fits
_DAY_S = 86400.0
_SECONDS_PER_TICK = (1.0, 1e-3, 1e-6, 1e-9, _DAY_S)  # spreadsheets count days
_NAMED_TICKS = {r"ms|msec|millis\w*": 1e-3, r"[uμ]s|usec|micros\w*": 1e-6, r"s|sec|secs|seconds": 1.0}
_UNIX_TIME_S = (9e8, 5e9)
_BOARD_SHARE = 0.1  # how far the stamps may run from a board's rate for it to be that board
_UNRELATED_FACTOR = 2.5  # stamps that run this much faster or slower than a known rate cannot place its gaps


class SampleTimes(NamedTuple):
    rate: float
    places: Indices  # of each sample, once the gaps are put in
    clock: Clock | None


def find_timeline(
    table: TextTable, layout: VendorLayout, columns: Columns, rising: Sequence[int], given: float | None
) -> SampleTimes:
    """`rising` columns are clocks or counters by their values alone. `given` is the user's rate."""
    path, rate = table.path, layout.rate
    counters = [columns.numeric[at] for at in (*layout.counters, *rising) if at in columns.numeric]
    count = best_count(counters)
    cause = "its time column does not advance" if layout.clocks else "it has no time column"
    for at in (*layout.clocks, *rising):
        of_day = at in layout.clock_texts
        ticks = times_of_day(columns.texts[at].tolist()) if of_day else columns.numeric[at]
        if not of_day and _counts_samples(layout.names[at], ticks, by_name=at in layout.clocks):
            cause = f"{layout.names[at]} counts samples, not time" if at in layout.clocks else cause
            count = count or count_losses(ticks)
            continue
        origin_s, stamps = _in_seconds(table, layout.names[at], ticks, of_day)
        if stamps is None or not (measured := _measure(table, layout, stamps, given, count)):
            continue
        rate = rate or _board_rate(layout, measured.rate)
        if rate and not given:
            measured.check_against(path, rate)
        if (known := given or rate) and not 1 / _UNRELATED_FACTOR < measured.rate / known < _UNRELATED_FACTOR:
            continue
        if not known and measured.rate < _RAW_HZ[0]:
            remedy = (
                "Set its recording interval to Constant" if layout.format == MIND_MONITOR else "Export every sample"
            )
            raise InputError(
                f"{path} has {measured.rate:.3g} rows a second, too few for raw EEG. {remedy}, or if the time column "
                "misleads, give the rate (--rate)."
            )
        clock = timing.clock_of(stamps + origin_s, measured)
        return SampleTimes(check_rate(path, rate or measured.nominal_rate()), measured.places, clock)
    rate = given or rate or (layout.board_rates[0] if len(layout.board_rates) == 1 else None)
    if rate is None:
        raise InputError(f"{path} does not tell its sampling rate: {cause}. Give the rate (--rate 250, or rate=250).")
    length = len(columns.numeric[layout.eeg[0]])
    return SampleTimes(check_rate(path, rate), timing.places_after(count.lost) if count else np.arange(length), None)


def _measure(
    table: TextTable, layout: VendorLayout, stamps: Array, given: float | None, count: SampleCounter | None
) -> timing.Timing | None:
    expected = given or layout.rate
    for board_rate in () if expected else layout.board_rates:
        if abs((timing.rough_rate(stamps, board_rate) or 0) / board_rate - 1) < _BOARD_SHARE:
            expected = board_rate
            break
    return timing.measure(table.path, stamps, expected, count)


def _board_rate(layout: VendorLayout, measured_hz: float) -> float | None:
    nearest = min(layout.board_rates, key=lambda rate: abs(measured_hz / rate - 1), default=None)
    return nearest if nearest and abs(measured_hz / nearest - 1) < _BOARD_SHARE else None


def _declared_tick_s(name: str, first: float) -> float | None:
    """From a unit in the column's name, or from the size of a Unix time."""
    low, high = _UNIX_TIME_S
    words = re.split(r"[^a-zμ]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower())
    named = [tick for pattern, tick in _NAMED_TICKS.items() if any(re.fullmatch(pattern, word) for word in words)]
    return next(iter([tick for tick in _SECONDS_PER_TICK[1:4] if low < first * tick < high] + named), None)


def _counts_samples(name: str, ticks: Array, *, by_name: bool) -> bool:
    known = ticks[np.isfinite(ticks)]
    if len(known) < 2 or (known != np.round(known)).any() or _declared_tick_s(name, known[0]):
        return False
    steps = np.diff(known)
    if np.mean(steps == 1) > 0.7:
        return True
    if known[0] > _UNIX_TIME_S[0]:
        return False
    count = count_losses(known)
    return bool(count and count.cycle) or not (by_name or (steps > 0).all())


def _in_seconds(table: TextTable, name: str, ticks: Array, of_day: bool) -> tuple[float, Array | None]:
    """The first stamp, and each one counted from it."""
    known = np.abs(ticks) < 1e20
    if known.sum() < max(2, len(ticks) / 2):
        return 0.0, None
    first = float(ticks[known][0])
    ticks = (
        ticks - first if known.all() else np.interp(np.arange(len(ticks)), np.flatnonzero(known), ticks[known] - first)
    )
    steps = np.diff(ticks)
    if np.mean(steps < 0) > 0.9:
        raise InputError(f"{table.path}: its time runs backwards. Sort the rows with the oldest first.")
    if of_day:
        return first, np.concatenate([[0], np.cumsum(np.where(steps < -80_000, steps + _DAY_S, steps))])  # midnight
    tick_s = _declared_tick_s(name, first)
    if tick_s is None:
        per_tick = timing.rough_rate(ticks, fastest=np.inf)
        if per_tick is None:
            return 0.0, None
        unix = [1.0] * (_UNIX_TIME_S[0] < first < _UNIX_TIME_S[1] and per_tick > 0.1)
        tick_s = (unix + [tick for tick in _SECONDS_PER_TICK if _RAW_HZ[0] <= per_tick / tick < _RAW_HZ[1]] + [1.0])[0]
    return first * tick_s, ticks * tick_s
