"""EDF+ annotation lists, read and written, and the notes that stand for missing samples.

edfio keeps the time of each data record to itself, refuses text that is not UTF-8 and writes only whole files.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

import numpy as np

from ..._utils.arrays import Array
from ...recording import Marker

PADDING = "BAD_ACQ_SKIP"  # MNE's name for samples that only fill up a record
MISSING = "BAD_missing"  # on every channel, or after a colon on those in a hexadecimal mask

_LIST = re.compile(rb"([+-]\d{1,20}(?:\.\d*)?)(?:\x15(\d{0,20}(?:\.\d*)?))?\x14(.*)", re.DOTALL)
_MISSING = re.compile(rf"{MISSING}(?::([0-9a-f]{{1,64}}))?")


def parse(record: bytes) -> Iterator[Marker]:
    """Each annotation of one data record. The first of the first annotation signal has no text and keeps time."""
    for item in record.rstrip(b"\0").split(b"\0"):
        if match := _LIST.match(item):
            duration = float(match[2]) if match[2] and match[2] != b"." else 0.0
            for text in match[3].removesuffix(b"\x14").split(b"\x14"):
                yield Marker(float(match[1]), duration, _decoded(text).strip())


def encode(marker: Marker) -> bytes:
    duration = f"\x15{_number(marker.duration)}" if marker.duration > 0 else ""
    text = re.sub(r"[\x00-\x1f]", " ", marker.text)
    sign = "-" if marker.onset < 0 else "+"
    return f"{sign}{_number(abs(marker.onset))}{duration}\x14{text}\x14\0".encode(errors="replace")


def missing_text(rows: Iterable[int], channels: int) -> str:
    mask = sum(1 << row for row in rows)
    return MISSING if mask == (1 << channels) - 1 else f"{MISSING}:{mask:x}"


def blank_missing(samples: Array, rate: float, rows: list[int], markers: list[Marker]) -> tuple[Array, list[Marker]]:
    """Put NaN where the notes say so and cut off the padding. `rows` numbers the samples' channels in the file."""
    others, length = [], samples.shape[1]
    for marker in sorted(markers, key=lambda marker: marker.onset)[::-1]:
        missing = _MISSING.fullmatch(marker.text)
        if not missing and marker.text != PADDING:
            others.append(marker)
            continue
        start, stop = (max(0, round(time * rate)) for time in (marker.onset, marker.onset + marker.duration))
        mask = int(missing[1], 16) if missing and missing[1] else -1
        samples[[index for index, row in enumerate(rows) if mask >> row & 1], start:stop] = np.nan
        if not missing and stop >= length:
            length = min(length, start)
    return samples[:, :length], others[::-1]


def _number(seconds: float) -> str:
    return f"{seconds:.7f}".rstrip("0").rstrip(".")


def _decoded(text: bytes) -> str:
    try:
        return text.decode()
    except UnicodeDecodeError:
        return text.decode("latin-1")
