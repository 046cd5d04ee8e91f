"""What a channel holds, judged by its values, for when its name does not tell."""

from __future__ import annotations

import re
from collections.abc import Sequence
from enum import StrEnum

import numpy as np

from .._utils.arrays import Array
from ..errors import warn
from .channels import is_eog, is_scalp_site

_FEWEST_SAMPLES = 10  # to judge on
_GLANCE_SAMPLES = 2000  # enough to recognise a signal, which spares a pass over a long file
_UNIX_TIME_S = 9e8  # 1998
_LARGEST_CODE = 2**16  # an amplifier at its limit reads far more
_LARGEST_FLAG = 1000
_STEP_SHARE = 0.05  # codes and labels change on fewer samples than this
_FALL_SHARE = 0.1  # a counter falls only where it wraps, and a clock where its stamps jitter
_WAVER_SHARE = 0.35  # a signal rises on at least so many samples, and falls on as many
_FEW_LEVELS = 16
_CYTON_RAILS = (187.5, 0.1875)  # in millivolts and volts
_LARGEST_MOTION = 10.0  # g, m/s² or degrees a second, on a head that is mostly still
_MOTION_SHARE = 1 / 15  # of the change from one sample to the next that EEG shows
_NUMBERED_ELECTRODE = re.compile(r"(eeg|exg|ch|chan|channel|electrode|e)([ _.-]*(ch|channel))?[ _.-]*\d+", re.I)


class Content(StrEnum):
    """Each value ends the sentence "It was left out as ..."."""

    SIGNAL = "a signal"
    EMPTY = "empty"
    CONSTANT = "a constant"
    RISING = "a counter or clock"
    CODES = "marker codes"
    FLAGS = "a status flag"
    MOTION = "a motion sensor"


def is_numbered_electrode(name: str) -> bool:
    """Such as `Ch3`, `EEG 3` or `EXG Channel 3`."""
    return _NUMBERED_ELECTRODE.fullmatch(name) is not None


def content_of(values: Array, *, brief: bool = False) -> Content:
    """`brief` values are the first moments of a stream, in which an electrode may be settling in one direction."""
    glance = np.diff(values[:_GLANCE_SAMPLES])
    wavers = len(glance) >= _FEWEST_SAMPLES and min(np.mean(glance > 0), np.mean(glance < 0)) > _WAVER_SHARE
    if wavers and len(np.unique(glance)) > _FEW_LEVELS:
        return Content.SIGNAL
    known = values[np.isfinite(values)]
    if not len(known):
        return Content.EMPTY
    largest, whole = float(np.abs(known).max()), not (known % 1).any()
    if len(known) < len(values) / 2 and whole and largest < _LARGEST_CODE:
        return Content.CODES
    if len(known) < _FEWEST_SAMPLES:
        return Content.SIGNAL
    steps = np.diff(known)
    changes = np.flatnonzero(steps)
    if known.min() > _UNIX_TIME_S and np.sum(steps < 0) <= _FALL_SHARE * len(changes):
        return Content.RISING
    if not len(changes):
        railed = largest > _LARGEST_FLAG or np.isclose(largest, _CYTON_RAILS, rtol=1e-3).any()
        return Content.SIGNAL if railed else Content.CONSTANT
    few_levels = len(np.unique(known[changes])) <= _FEW_LEVELS
    seldom = len(changes) < _STEP_SHARE * len(known)
    if not (few_levels and seldom) and _counts_up(known, steps[changes], brief):
        return Content.RISING
    if seldom and largest < _LARGEST_CODE and (whole or few_levels):
        return Content.CODES
    if whole and largest < _LARGEST_FLAG and len(np.unique(known)) <= _FEW_LEVELS / 2 < len(known) / 10:
        return Content.FLAGS
    return Content.SIGNAL


def non_eeg(names: Sequence[str], columns: Sequence[Array], *, brief: bool = False) -> dict[int, Content]:
    """The columns that hold something else than EEG, by their index. One that is named after a site never does."""
    named = [is_scalp_site(name) or is_eog(name) for name in names]
    contents = [
        Content.SIGNAL if sure else content_of(column, brief=brief) for sure, column in zip(named, columns, strict=True)
    ]
    for index in _motion_sensors(contents, columns):
        contents[index] = Content.SIGNAL if named[index] else Content.MOTION
    signals = [index for index, content in enumerate(contents) if content is Content.SIGNAL]
    # A flat column may be an electrode that is switched off, and leaving it out would renumber those after it.
    others = [index for index, content in enumerate(contents) if content not in (Content.SIGNAL, Content.CONSTANT)]
    end = max(signals, default=len(contents))
    if brief:
        end = next((index for index in others if index > end), len(contents))
    for index, content in enumerate(contents):
        if content is Content.CONSTANT:
            among_electrodes = index < end and (index > min(signals, default=-1) or abs(columns[index][0]) < 0.5)
            if among_electrodes or is_numbered_electrode(names[index]):
                contents[index] = Content.SIGNAL
    return {index: content for index, content in enumerate(contents) if content is not Content.SIGNAL}


def unless_named(found: dict[int, Content], column_count: int, name_count: int) -> dict[int, Content]:
    """What is still left out when the user names more channels than were taken for EEG."""
    if name_count >= column_count:
        return {}
    flat = [index for index, content in found.items() if content in (Content.CONSTANT, Content.EMPTY)]
    restored = flat[: max(name_count - (column_count - len(found)), 0)]
    return {index: content for index, content in found.items() if index not in restored}


def tell_left_out(where: object, titles: Sequence[str], found: dict[int, Content]) -> None:
    """`titles` are of all the columns that were judged."""
    if found:
        listed = ", ".join(f"{titles[index][:40]} ({content})" for index, content in list(found.items())[:20])
        warn(
            f"{where}: going by their values, these are not EEG and were left out: {listed}. If one is an electrode, "
            f"name all {len(titles)} in order, with - for those to leave out (--channels)."
        )


def _counts_up(known: Array, changes: Array, brief: bool) -> bool:
    rises = changes[changes > 0]
    if len(rises) < max((1 - _FALL_SHARE) * len(changes), 3):
        return False
    if np.mean(np.abs(rises / np.median(rises) - 1) < 0.3) > 0.9:
        return True
    return not brief and (len(rises) == len(changes) or np.corrcoef(known, np.arange(len(known)))[0, 1] > 0.999)


def _motion_sensors(contents: list[Content], columns: Sequence[Array]) -> range:
    """Headsets send their accelerometer and gyroscope after the EEG, three axes each, in far smaller numbers."""
    if Content.SIGNAL not in contents:
        return range(0)
    first = contents.index(Content.SIGNAL)
    sizes = np.array([_typical(column[:_GLANCE_SAMPLES]) for column in columns])
    steps = np.array([_typical(np.diff(column[:_GLANCE_SAMPLES])) for column in columns])
    # A Unicorn has 8 electrodes, 6 axes, the battery and a counter.
    if contents[first + 15 : first + 16] == [Content.RISING] and sizes[first + 8 : first + 11].max() < 2 < sizes[first]:
        return range(first + 8, first + 14)
    last = max(index for index, content in enumerate(contents) if content is Content.SIGNAL)
    for start in range(first + 1, last + 1):
        eeg_step = float(np.median(steps[first:start]))
        still = (sizes[start:] < _LARGEST_MOTION) & (steps[start:] < _MOTION_SHARE * eeg_step)
        if eeg_step >= 1 and len(still) >= 3 and still[: max(last + 1 - start, 3)].all():
            return range(start, last + 1)
    return range(0)


def _typical(values: Array) -> float:
    known = values[np.isfinite(values)]
    return float(np.median(np.abs(known))) if len(known) else 0.0
