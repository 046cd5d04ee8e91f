"""Markers from a channel or column that holds a value for every sample."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._utils.arrays import Array, Indices
from ..errors import warn
from ..recording import Marker
from .contents import check_markers

_PULSE_S = 0.1  # anything shorter marks a moment, not a span
_RESTLESS_SHARE, _RESTLESS_CHANGES = 0.25, 40  # no experiment changes its code on so many samples
_PULSE_TO_NOISE = 30.0
_UNIX_TIME_S = 9e8
_TRIGGER = re.compile(
    r"(eeg\.)?(device|hardware|hw|ste|digital|ttl)?[ _-]?(status|trig(gers?)?|trg|markers?|events?|sti|stim(ulus)?)"
    r"[ _-]?(\d+|in|channel|id|code|type(?<!markertype)|name|value[ _]?(int)?|hardware)?",
    re.IGNORECASE,
)
_MARKER_KIND = re.compile(r"marker|event|trigger|stimul|^stim$", re.IGNORECASE)


class TriggerLevels(NamedTuple):
    """The runs of one column."""

    markers: list[Marker]
    idle: list[Marker]


def is_trigger(name: str) -> bool:
    """Whether a channel or column of this name holds marker codes."""
    return _TRIGGER.fullmatch(name.strip()) is not None


def is_marker_kind(kind: str) -> bool:
    """Whether an LSL stream of this type carries markers, as `Markers` and `LSL_Marker_Strings` do."""
    return _MARKER_KIND.search(kind) is not None


def marker_text(value: object) -> str:
    """`1`, `1.0` and `"1.000000"` are all the marker `1`."""
    text = str(value).strip()
    try:
        number = float(text)
    except ValueError:
        return text
    return str(int(number)) if math.isfinite(number) and number.is_integer() and abs(number) < 1e15 else text


def joined_text(values: Iterable[object], labels: Sequence[str]) -> str:
    """One marker from all the channels of a marker stream, as in `cue/left`. Those that hold a time are left out."""
    texts = [marker_text(value) for value in values]
    if len(texts) > 1:
        texts = [text for text, label in zip(texts, labels, strict=True) if not _is_time(text, label)]
    return "/".join(filter(None, texts))


def is_restless(values: NDArray[Any]) -> bool:
    """Whether the values change too often to be codes, as those of an analogue input or a counter do."""
    changes = int(np.count_nonzero(values[1:] != values[:-1]))
    return changes >= _RESTLESS_CHANGES and changes > _RESTLESS_SHARE * len(values)


def channel_levels(path: Path, name: str, values: Array, rate: float) -> TriggerLevels:
    """The markers of a trigger channel, which idles at 0 or -1."""
    values = np.nan_to_num(values).clip(-1e9, 1e9)
    if is_restless(values):
        values = _analogue_pulses(path, name, values)
    return _runs(path, np.round(values), rate, idle=("0", "-1") if np.mean(values < -0.5) > 0.5 else ("0",))


def column_levels(path: Path, texts: NDArray[np.object_], rate: float) -> TriggerLevels:
    """The markers of a table's column. Zero means no marker, unless blanks or -1 plainly do."""
    shares: Counter[str] = Counter()
    starts, lengths = _starts(texts)
    for text, length in zip(texts[starts].tolist(), lengths.tolist(), strict=True):
        shares[text] += length
    zero = shares[""] + shares["-1"] < 0.1 * len(texts) or shares["0"] > 0.9 * len(texts)
    return _runs(path, texts, rate, idle=("0",) * zero + ("-1",) * (shares["-1"] > 0.9 * len(texts)))


def merged(columns: Sequence[TriggerLevels]) -> TriggerLevels:
    """The markers of all columns. Only the busiest one's idle spans can be a class."""
    busiest = max(columns, key=lambda levels: len(levels.markers), default=TriggerLevels([], []))
    return TriggerLevels(list(dict.fromkeys(marker for levels in columns for marker in levels.markers)), busiest.idle)


def placed(levels: TriggerLevels, places: Indices, rate: float) -> TriggerLevels:
    """Markers that were timed by counting samples, moved past the gaps before them."""

    def moved(marker: Marker) -> Marker:
        first = round(marker.onset * rate)
        last = first + round(marker.duration * rate) - 1
        length = int(places[last] + 1 - places[first]) if marker.duration else 0
        return Marker(int(places[first]) / rate, length / rate, marker.text)

    return TriggerLevels(list(map(moved, levels.markers)), list(map(moved, levels.idle)))


def _starts(levels: NDArray[Any]) -> tuple[Indices, Indices]:
    starts = np.flatnonzero(np.concatenate([[len(levels) > 0], levels[1:] != levels[:-1]]))
    return starts, np.diff(starts, append=len(levels))


def _runs(path: Path, levels: NDArray[Any], rate: float, idle: Sequence[str]) -> TriggerLevels:
    starts, lengths = _starts(levels)
    check_markers(path, len(starts) // 2)
    found = TriggerLevels([], [])
    for start, length, level in zip(starts.tolist(), lengths.tolist(), levels[starts].tolist(), strict=True):
        if text := marker_text(level):
            marker = Marker(start / rate, length / rate if length > max(1, _PULSE_S * rate) else 0.0, text)
            (found.idle if text in idle else found.markers).append(marker)
    return found


def _analogue_pulses(path: Path, name: str, values: Array) -> Array:
    """1 during clean pulses that stand far above the noise, and otherwise 0 throughout."""
    heights = np.abs(values - np.median(values))
    peak = heights.max()
    high, low = heights > 0.6 * peak, heights < 0.2 * peak
    clean = peak > _PULSE_TO_NOISE * np.median(heights) and np.sum(~high & ~low) < 0.1 * high.sum()
    if clean and high.sum() >= 3 and not is_restless(high):
        warn(f"{path}: {name} is an analogue signal. Each of its pulses became the marker 1.")
        return np.asarray(high, dtype=np.float64)
    warn(f"{path}: {name} holds an analogue signal or a counter, not codes, so it gave no markers.")
    return np.zeros(len(values))


def _is_time(text: str, label: str) -> bool:
    try:
        return float(text) > _UNIX_TIME_S or "time" in label.lower()
    except ValueError:
        return False
