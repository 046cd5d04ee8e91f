"""One cell of a text table, however it is spelt."""

from __future__ import annotations

import contextlib
import math
import re
import warnings
from collections.abc import Sequence

import numpy as np

from ..._utils.arrays import Array

_MISSING = {"", "na", "n/a", "#n/a", "null", "none", "-", "--", "?", "#value!", "#num!", "#div/0!", "<na>", "nat"}
_BLANK = _MISSING | {"nan"}
_CLOCK = re.compile(r"(?<![\d:.])(?:(\d\d?):)?(\d\d?):(\d\d)(?:[.,:](\d{1,9}))?(?!\d)\s*([ap]\.?m)?", re.IGNORECASE)
_ISO_TIME = re.compile(r"(\d{4}-\d\d-\d\d[ T])?\d\d:\d\d:\d\d(\.\d{1,9})?")
PLAIN_NUMBER = {mark: re.compile(rf" ?-?[0-9]+(\{mark}[0-9]+)?") for mark in ",."}
_GROUPED = {mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+([.,]\d*)?") for mark in ",."}
_TYPOGRAPHY = str.maketrans({"−": "-", "–": "-", "\xa0": "", "\u202f": "", "\u2009": "", "'": "", "’": ""})
_SPACED = re.compile(r"[+-]?\d{1,3}( \d{3})+([.,]\d*)?")


def is_blank(cell: str) -> bool:
    return cell.strip().lower() in _BLANK


def number(cell: str, decimal: str) -> float | None:
    """NaN for a missing value, None for text. `decimal` is the table's decimal mark."""
    text = cell.strip().translate(_TYPOGRAPHY)
    if text.lower() in _MISSING:
        return math.nan
    if _SPACED.fullmatch(text):
        text = text.replace(" ", "")
    if decimal == "." and _GROUPED[","].fullmatch(text):
        text = text.replace(",", "")
    elif decimal == "," and (("," in text and _GROUPED["."].fullmatch(text)) or "." not in text):
        text = text.replace(".", "").replace(",", ".")
    try:
        return None if "_" in text else float(text)
    except ValueError:
        return None


def numbers(cells: Sequence[str], decimal: str) -> tuple[Array, list[int]]:
    """A column's values, and the rows that hold text instead."""
    try:
        return np.array([cell.replace(",", ".") for cell in cells] if decimal == "," else cells, dtype=np.float64), []
    except ValueError:
        values = [number(cell, decimal) for cell in cells]
        return np.array(values, dtype=np.float64), [row for row, value in enumerate(values) if value is None]


def time_of_day(cell: str) -> float:
    """Seconds since midnight, or NaN. Any date is ignored, so the order of day and month cannot matter."""
    match = _CLOCK.search(cell) if len(cell) < 64 else None
    if not match:
        return math.nan
    hours = int(match[1] or 0)
    if match[5]:
        hours = hours % 12 + 12 * (match[5][0] in "pP")
    return hours * 3600 + int(match[2]) * 60 + float(f"{match[3]}.{match[4] or 0}")


def is_value(cell: str, decimal: str) -> bool:
    """A number or a time, and not a missing one."""
    if PLAIN_NUMBER[decimal].fullmatch(cell):
        return True
    if is_blank(cell):
        return False
    return number(cell, decimal) is not None or (cell.strip()[0].isdigit() and not math.isnan(time_of_day(cell)))


def times_of_day(cells: list[str]) -> Array:
    """`time_of_day` of a whole column. ISO dates and times, the usual kind, are read all at once."""
    if cells and (iso := _ISO_TIME.fullmatch(cells[0].strip())):
        date = "" if iso[1] else "1970-01-01 "
        with contextlib.suppress(ValueError, UserWarning), warnings.catch_warnings():
            warnings.simplefilter("error")
            moments = np.array([date + cell.strip() for cell in cells], dtype="datetime64[us]")
            return np.asarray((moments - moments.astype("datetime64[D]")) / np.timedelta64(1, "s"))
    return np.array([time_of_day(cell) for cell in cells])
