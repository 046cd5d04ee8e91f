"""EEG in text tables."""

from __future__ import annotations

import math
import re
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from .._utils.arrays import Array, Indices, Mask
from ..eeg.channels import is_scalp_site
from ..errors import InputError, warn
from ..recording import Marker
from . import timing
from .contents import Contents, check_markers, check_rate, check_shape, no_eeg
from .text_cells import is_blank, number
from .text_columns import Columns, read_columns
from .text_layouts import MIND_MONITOR, OPENBCI, PLAIN, Layout, find_layout, is_label
from .text_table import Table, open_table
from .triggers import level_markers, marker_text, placed

_RAW_HZ = (20.0, 20_000.0)  # a factor of 1000, so that only one unit of time fits
_SECONDS_PER_TICK = (1.0, 1e-3, 1e-6, 1e-9, 86400.0)  # spreadsheets count days
_NAMED_TICKS = {r"ms|msec|millis\w*": 1e-3, r"[uμ]s|usec|micros\w*": 1e-6, r"s|sec|secs|seconds": 1.0}


def read_text(path: Path, encoding: str, given_rate: float | None) -> Contents:
    table = open_table(path, encoding)
    layout = find_layout(table)
    if not layout.eeg:
        raise no_eeg(path, table.header)
    check_shape(path, len(layout.eeg), 0)
    columns = read_columns(table, layout)
    levels = [_levels(table, columns, column) for column in layout.markers]
    is_note = _note_rows(layout, columns.eeg, levels)
    rate, places = _timeline(table, layout, columns, ~is_note, given_rate)
    samples = columns.eeg[:, ~is_note] if is_note.any() else columns.eeg
    if layout.format == OPENBCI and not samples[:, 0].any() and np.abs(samples[:, 1:2]).max(initial=0) > 1000:
        samples[:, 0] = np.nan  # the GUI starts with a row of zeros, far from the electrodes' offsets

    sample_of_row = np.maximum(np.cumsum(~is_note) - 1, 0)
    markers = _events(table, layout, columns, places[sample_of_row] / rate)
    for level in levels:
        markers += placed(level_markers(path, level[~is_note], rate, ""), places, rate)
        rows = np.flatnonzero(is_note & (level != ""))
        markers += [Marker(float(places[sample_of_row[row]] / rate), 0.0, level[row]) for row in rows]
    kept = []
    for row, column in enumerate(layout.eeg):
        unsure = layout.format == PLAIN and len(layout.eeg) > 1 and not is_scalp_site(layout.names[column])
        if unsure and _is_stepped(samples[row]):
            markers += placed(level_markers(path, samples[row], rate), places, rate)
        elif not (unsure and len(samples[row]) > 20 and np.mean(np.diff(samples[row]) == 1) > 0.95):
            kept.append(row)
    if not kept:
        raise no_eeg(path, table.header)
    chosen = [layout.eeg[row] for row in kept]
    return Contents(
        layout.format,
        timing.with_gaps(path, samples[kept] if len(kept) < len(samples) else samples, places, rate),
        rate,
        [layout.names[column] for column in chosen],
        [layout.units[column] for column in chosen],
        list(dict.fromkeys(markers)),
        [name for column, name in enumerate(layout.names) if name and column not in chosen],
    )


def _timeline(
    table: Table, layout: Layout, columns: Columns, is_sample: Mask, given_rate: float | None
) -> tuple[float, Indices]:
    """The rate, and each sample's place once the gaps are put in."""
    path, rate, measured = table.path, layout.rate, None
    if not is_sample.any():
        raise InputError(f"{path} has notes but no samples. Record again with the headset streaming.")
    for column in layout.clocks:
        stamps = _in_seconds(table, layout, column, columns.numeric[column][is_sample], rate or given_rate)
        if stamps is not None and (measured := timing.measure(path, stamps)):
            break
    if measured and rate:
        measured.check_against(path, rate)
    elif measured and measured.rate >= _RAW_HZ[0]:
        rate = measured.nominal_rate()
    elif measured and not given_rate:
        remedy = "Set its recording interval to Constant" if layout.format == MIND_MONITOR else "Export every sample"
        raise InputError(
            f"{path} has {measured.rate:.3g} rows a second, too few for raw EEG. {remedy}, or if the time column "
            "misleads, give the rate (--rate)."
        )
    elif rate and layout.counter is not None:
        counts = columns.numeric[layout.counter][is_sample]
        steps = np.diff(counts)
        if len(steps) and np.median(steps) == 1 and 1 <= steps.min() <= steps.max() < 1e9:
            measured = timing.measure(path, counts / rate)
    rate = rate or given_rate
    if rate is None:
        cause = "its time column does not advance" if layout.clocks else "it has no time column"
        raise InputError(f"{path} does not tell its sampling rate: {cause}. Give the rate (--rate 250, or rate=250).")
    return check_rate(path, rate), measured.places if measured else np.arange(is_sample.sum())


def _in_seconds(table: Table, layout: Layout, column: int, ticks: Array, rate: float | None) -> Array | None:
    known = np.abs(ticks) < 1e20
    if known.sum() < max(2, len(ticks) / 2):
        return None
    first = ticks[known][0]
    ticks = np.interp(np.arange(len(ticks)), np.flatnonzero(known), ticks[known] - first)
    steps = np.diff(ticks)
    if np.mean(steps < 0) > 0.9:
        raise InputError(f"{table.path}: its time runs backwards. Sort the rows with the oldest first.")
    if any(":" in cell for cell in table.column(column)[:3]):
        return np.concatenate([[0], np.cumsum(np.where(steps < -80_000, steps + 86400, steps))])  # past midnight
    per_tick = timing.rough_rate(ticks)
    if per_tick is None:
        return None
    name = layout.names[column]
    words = re.split(r"[^a-zμ]+", name.lower())
    named = [tick for pattern, tick in _NAMED_TICKS.items() if any(re.fullmatch(pattern, word) for word in words)]
    if 9e8 < first < 5e9 and per_tick > 0.1:  # Unix time
        named.append(1.0)
    if not named and (steps == 1).all():
        if rate:
            return None
        warn(f"{table.path}: {name} rises by 1, which was read as milliseconds. If it counts samples, give --rate.")
    fitting = [tick for tick in _SECONDS_PER_TICK if _RAW_HZ[0] <= per_tick / tick < _RAW_HZ[1]]
    return np.asarray(ticks * (named + fitting + [1.0])[0])


def _levels(table: Table, columns: Columns, column: int) -> NDArray[np.object_]:
    """A marker column's text for each row, empty where it has none."""
    used, codes = np.unique(columns.codes[column], return_inverse=True)
    texts = []
    for cell in (columns.texts[code] for code in used):
        value = number(cell, table.decimal)
        texts.append("" if is_blank(cell) else " ".join(cell.split()) if value is None else marker_text(value))
    levels = np.array(texts, dtype=object)[codes]
    if len(texts) == 1 and table.header[column:] and not is_label(table.header[column]):
        levels[:] = ""  # such as the person's name
    # Zero means no marker, unless something else plainly does.
    if np.mean((levels == "") | (levels == "-1")) < 0.1 or (levels == "0").mean() > 0.9:
        levels[levels == "0"] = ""
    return levels


def _note_rows(layout: Layout, eeg: Array, levels: list[NDArray[np.object_]]) -> Mask:
    """Rows that carry a marker in place of a sample."""
    empty = np.asarray(np.isnan(eeg).all(axis=0))
    if layout.format == MIND_MONITOR or not empty.any():
        return empty
    alone = np.zeros(len(empty), dtype=bool)
    for level in levels:
        changes = level[1:] != level[:-1]
        alone |= (level != "") & np.append(changes, True) & np.insert(changes, 0, True)
    return np.asarray(empty & alone & ~np.append(empty[1:], False) & ~np.insert(empty[:-1], 0, False))


def _events(table: Table, layout: Layout, columns: Columns, row_onsets: Array) -> list[Marker]:
    """OpenViBE lists events in the row where their block of samples starts, each with its own time."""
    if not layout.events:
        return []
    markers = []
    for row in np.flatnonzero(columns.codes[layout.events[0]]):
        codes, dates, durations = (columns.texts[columns.codes[at][row]].split(":") for at in layout.events)
        for code, date, duration in zip(codes, dates + [""] * len(codes), durations + [""] * len(codes), strict=False):
            later, length = (_finite(number(cell, table.decimal)) for cell in (date, duration))
            later = _finite(later - columns.numeric[0][row]) if date.strip() else 0.0
            if not is_blank(code):
                markers.append(Marker(float(row_onsets[row]) + later, max(length, 0.0), marker_text(code)))
        check_markers(table.path, len(markers))
    return markers


def _finite(value: float | None) -> float:
    return float(value) if value is not None and math.isfinite(value) else 0.0


def _is_stepped(values: Array) -> bool:
    """A few small whole numbers that seldom change are markers, whatever the column is called."""
    changes = np.count_nonzero(np.diff(values))
    return bool(0 < changes < 0.05 * len(values) and (np.abs(values) < 2**16).all() and not (values % 1).any())
