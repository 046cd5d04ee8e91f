"""Markers from a channel or column that holds a value for every sample."""

from __future__ import annotations

import math
import re
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._utils.arrays import Indices
from ..recording import Marker
from .contents import check_markers

_PULSE_S = 0.1  # anything shorter marks a moment, not a span
_TRIGGER = re.compile(
    r"(eeg\.)?(status|trig(gers?)?|trg|markers?|events?|sti|stim(ulus)?)"
    r"[ _-]?(\d+|channel|id|code|type(?<!markertype)|name|value[ _]?(int)?|hardware)?",
    re.IGNORECASE,
)


def is_trigger(name: str) -> bool:
    """Whether a channel or column of this name holds marker codes."""
    return _TRIGGER.fullmatch(name.strip()) is not None


def marker_text(value: object) -> str:
    """`1`, `1.0` and `"1.000000"` are all the marker `1`."""
    text = str(value).strip()
    try:
        number = float(text)
    except ValueError:
        return text
    return str(int(number)) if math.isfinite(number) and number.is_integer() and abs(number) < 1e15 else text


def level_markers(path: Path, levels: NDArray[Any], rate: float, rest: object = 0) -> list[Marker]:
    """One marker for each run of equal values other than `rest`."""
    if not len(levels):
        return []
    starts = np.flatnonzero(np.concatenate([[True], levels[1:] != levels[:-1]]))
    lengths = np.diff(starts, append=len(levels))
    marked = levels[starts] != rest
    check_markers(path, int(marked.sum()))
    return [
        Marker(start / rate, length / rate if length > max(1, _PULSE_S * rate) else 0.0, marker_text(level))
        for start, length, level in zip(
            starts[marked].tolist(), lengths[marked].tolist(), levels[starts[marked]].tolist(), strict=True
        )
    ]


def placed(markers: list[Marker], places: Indices, rate: float) -> list[Marker]:
    """Markers that were timed by counting samples, moved past the gaps before them."""
    moved = []
    for marker in markers:
        first = round(marker.onset * rate)
        last = first + round(marker.duration * rate) - 1
        length = int(places[last] + 1 - places[first]) if marker.duration else 0
        moved.append(Marker(int(places[first]) / rate, length / rate, marker.text))
    return moved
