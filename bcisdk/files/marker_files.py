"""Markers from a table beside the EEG: BIDS events, EmotivPRO's markers, or any that the user names."""

from __future__ import annotations

import csv
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from .._utils.arrays import Array
from ..errors import InputError, warn
from ..recording import Marker
from .contents import Contents, check_markers
from .options import ReadOptions
from .tables.cells import is_blank, is_value, number, numbers, times_of_day
from .tables.decoding import normalised
from .tables.dialect import is_comment, split_row
from .triggers import column_levels, marker_text, placed

_ENDINGS = ("_events.tsv", "_events.csv", "_intervalMarker.csv", "_markers.csv", "_markers.tsv")
_UNIT = r"( (s|sec|secs|seconds|ms|msec|millis|milliseconds|samples?))?"
# Column titles, the likeliest first.
_ONSETS = (
    rf"onset( time)?{_UNIT}",
    rf"latency{_UNIT}",
    rf"(start|begin)( time)?{_UNIT}",
    r"samples?( (index|number|no))?|position|pos",
    rf"(\w+ )?(time ?stamps?|times?|t|ts|seconds|sec|ms){_UNIT}",
)
_LABELS = (
    "trial type",
    "labels?|class|condition|cue|description|annotations?|markers?|events?|event (type|name)|type|name|text",
    "value|marker value|code|event (id|code)|trigger|stim(ulus)?( type)?",
)
_NEAR_S = 60.0  # how far outside the EEG the markers of the same clock may lie
_SAME_MOMENT_S = 0.02


@dataclass(frozen=True)
class _Events:
    path: Path
    titles: list[str]  # in lower case, as words
    written_titles: list[str]
    rows: list[list[str]]
    lines: list[int]

    def find(self, *patterns: str) -> list[int]:
        return [at for pattern in patterns for at, title in enumerate(self.titles) if re.fullmatch(pattern, title)]

    def cells(self, at: int) -> list[str]:
        return [row[at].strip() if at < len(row) else "" for row in self.rows]

    def values(self, at: int) -> Array:
        cells = self.cells(at)
        if any(":" in cell for cell in cells[:5]):
            return times_of_day(cells)
        values, wordy = numbers(cells, "," if any("," in cell and "." not in cell for cell in cells) else ".")
        if wordy:
            raise InputError(
                f"{self.path}, line {self.lines[wordy[0]]}: {cells[wordy[0]][:40]!r} is not a time. Mend that line."
            )
        return np.where(np.abs(values) < 1e20, values, np.nan)


def beside(path: Path) -> Path | None:
    """The marker file that goes with a recording, going by the names."""
    stem = path.name
    while "." in stem:  # EmotivPRO's names have several endings, as in .md.bp.csv
        stem = stem.rpartition(".")[0]
        for base in dict.fromkeys((stem, re.sub(r"(?i)_(eeg|raw)$", "", stem))):
            for ending in _ENDINGS:
                if (found := path.with_name(base + ending)) != path and found.is_file():
                    return found
        if not re.search(r"\.[A-Za-z]{2,4}$", stem):
            break
    return None


def add_markers(contents: Contents, path: Path, text: str, options: ReadOptions) -> None:
    """The table's markers join the recording's, and replace those that they repeat."""
    events = _parse(path, text)
    onset_at = next(iter(events.find(*_ONSETS)), None)
    named = None if contents.has_label_column else options.find_label_column(events.written_titles)
    texts = _texts(events, onset_at, named)
    if onset_at is not None:
        onsets, seconds_per = _onsets(events, onset_at, contents)
        durations = _durations(events, onset_at, seconds_per, contents.rate)
        found = [
            Marker(float(onset), float(duration), text)
            for onset, duration, text in zip(onsets, durations, texts, strict=True)
            if text and np.isfinite(onset)
        ]
        if untimed := [
            line for line, onset, text in zip(events.lines, onsets, texts, strict=True) if text and np.isnan(onset)
        ]:
            warn(f"{path}: {len(untimed)} markers have no time and were left out, the first on line {untimed[0]}.")
    else:
        places = np.arange(contents.samples.shape[1]) if contents.places is None else contents.places
        if len(texts) != len(places):
            raise InputError(
                f"{path} does not say when its markers are. Give it a column named onset, in seconds from the start "
                f"of the EEG, or one named sample; it has {', '.join(events.written_titles[:20])}."
            )
        found, contents.idle_markers = placed(
            column_levels(path, np.array(texts, dtype=object), contents.rate), places, contents.rate
        )
    check_markers(path, len(found))
    if not found and options.marker_file is not None:
        warn(f"{path} holds no markers. Check that it is the right file, and that its label column is filled in.")
    taken = {(marker.text, round(marker.onset / _SAME_MOMENT_S) + step) for marker in found for step in (-1, 0, 1)}
    own = [marker for marker in contents.markers if (marker.text, round(marker.onset / _SAME_MOMENT_S)) not in taken]
    contents.markers, contents.marker_file = own + found, path
    contents.has_label_column |= named is not None


def _parse(path: Path, text: str) -> _Events:
    numbered = [(at, line) for at, line in enumerate(normalised(text).split("\n"), 1) if line.strip(",;|\t ")]
    numbered = [(at, line) for at, line in numbered if not is_comment(line) and not line.startswith("sep=")]
    if not numbered or max(len(line) for _, line in numbered) > csv.field_size_limit():
        raise InputError(f"{path} holds no table of markers. Give it the columns onset, duration and label.")
    last = [line for _, line in numbered[-20:]]
    separator = next((mark for mark in "\t;|, " if sum(mark in line for line in last) > len(last) / 2), "\n")
    rows = [split_row(line, separator) for _, line in numbered]
    for at, row in enumerate(rows[:20]):
        titles = [" ".join(re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", cell).lower())) for cell in row]
        events = _Events(path, titles, row, rows[at + 1 :], [line for line, _ in numbered[at + 1 :]])
        if (
            len(row) >= len(rows[-1]) - 1
            and events.find(*_ONSETS, *_LABELS)
            and not any(is_value(cell, ".") for cell in row)
        ):
            return events
    width = len(rows[-1])
    if not any(is_value(cell, ".") or is_value(cell, ",") for cell in rows[0]) and width > 1:
        return _Events(path, [""] * len(rows[0]), rows[0], rows[1:], [line for line, _ in numbered[1:]])
    titles = {1: ["label"], 2: ["time", "label"], 3: ["time", "duration", "label"]}.get(width, [""] * width)
    events = _Events(path, titles, [f"column {at + 1}" for at in range(width)], rows, [line for line, _ in numbered])
    if width == 3 and len(rows) > 1 and (events.values(1) >= events.values(0)).all():
        titles[1] = "end"  # as Audacity has it
    return events


def _texts(events: _Events, onset_at: int | None, named: int | None) -> list[str]:
    def column(at: int) -> list[str]:
        return ["" if is_blank(cell) else marker_text(" ".join(cell.split())) for cell in events.cells(at)]

    if named is not None:
        return column(named)
    timed = events.find(*_ONSETS, rf"(duration|end|stop){_UNIT}")
    others = [at for at in range(len(events.titles)) if at not in timed]
    wordy = [at for at in others if any(number(cell, ".") is None for cell in events.cells(at))]
    candidates = [at for at in events.find(*_LABELS) if at != onset_at] or wordy or others
    if not candidates or (len(candidates) > 1 and not events.find(*_LABELS)):
        raise InputError(
            f"{events.path}: it is not clear which column holds the labels. Name one of "
            f"{', '.join(events.written_titles[:20])} (--label-column NAME)."
        )
    columns = {at: column(at) for at in candidates}
    best = next((at for at in candidates if len(set(columns[at]) - {""}) > 1), candidates[0])
    texts = [next(filter(None, row), "") for row in zip(columns[best], *columns.values(), strict=True)]
    for at in candidates:
        if len(set(texts)) < len(set(columns[at])) <= len(texts) / 2:
            finer = events.written_titles[at].strip()
            warn(
                f"{events.path}: the markers are from its column {events.written_titles[best].strip()}. {finer} tells "
                f"more kinds apart; to use that, name it (--label-column {finer})."
            )
    return texts


def _stated_seconds_per(title: str, rate: float) -> float | None:
    if re.search(r"\b(ms|msec|millis\w*)$", title):
        return 1e-3
    if re.search(r"\b(samples?|position|pos)\b", title):
        return 1 / rate
    return 1.0 if re.search(r"\b(s|secs?|seconds)$", title) else None


def _onsets(events: _Events, at: int, contents: Contents) -> tuple[Array, float]:
    """Seconds from the first sample, and the seconds in one unit of the column."""
    values, title, clock, rate = events.values(at), events.titles[at], contents.clock, contents.rate
    known, length_s = values[np.isfinite(values)], contents.samples.shape[1] / rate
    stated = _stated_seconds_per(title, rate)
    if not len(known):
        return values, 1.0
    if re.search(r"sample|pos", title):
        if contents.places is not None:  # they count the file's rows
            rows = np.arange(len(contents.places))
            values = values + np.interp(values, rows, contents.places - rows)
        return values / rate, 1 / rate
    middle = float(np.median(known))
    from_start = title.startswith(("onset", "latency")) and middle * (stated or 1.0) <= length_s
    for unit_s in () if from_start or clock is None else [stated] if stated else [1.0, 1e-3, 1e-6, 1e-9]:
        assert clock is not None
        margin_s = min(_NEAR_S, clock.first_s / 2) if clock.first_s > 0 else 0.0
        if clock.first_s - margin_s <= middle * unit_s <= clock.last_s and (
            unit_s == 1 or stated or clock.first_s > 1e8
        ):
            return clock.places_at(values * unit_s) / rate, stated or 1.0
    if middle * (stated or 1.0) <= length_s:
        if late := int((known * (stated or 1.0) > length_s + 1).sum()):
            warn(f"{events.path}: {late} markers lie after the end of the EEG. Check that the two belong together.")
        return values * (stated or 1.0), stated or 1.0
    if title == "latency" and known.max() <= length_s * rate + 1 and "marker value" not in events.titles:
        warn(f"{events.path}: latency was read as samples from 1, as EEGLAB counts. If it is ms, name it latency_ms.")
        return (values - 1) / rate, 1 / rate
    stamped = "" if clock is None else f", stamped from {clock.first_s:.12g}"
    raise InputError(
        f"{events.path}: its times, from {known.min():.12g} to {known.max():.12g}, do not fall within the "
        f"{length_s:.0f} s of EEG{stamped}. Name the column for its unit: onset for seconds from the start, onset_ms "
        "or sample. Times of day need the same clock in the recording."
    )


def _durations(events: _Events, onset_at: int, seconds_per: float, rate: float) -> Array:
    durations = np.zeros(len(events.rows))
    for at in events.find(rf"(duration|dur|length){_UNIT}")[:1]:
        durations = events.values(at) * (_stated_seconds_per(events.titles[at], rate) or seconds_per)
    for at in events.find(rf"(end|stop|offset)( time)?{_UNIT}")[:1] if not durations.any() else ():
        durations = (events.values(at) - events.values(onset_at)) * seconds_per
    return np.nan_to_num(durations).clip(0)
