"""EEG in tables: text, workbooks and arrays."""

from __future__ import annotations

import math
from pathlib import Path

import numpy as np

from ..._utils.arrays import Array, Mask
from ...eeg.channels import is_scalp_site
from ...eeg.units import numbered
from ...errors import InputError
from ...recording import Marker
from .. import timing
from ..contents import Contents, check_markers, check_shape, no_eeg
from ..options import ReadOptions
from ..roles import assign_roles
from ..triggers import TriggerLevels, channel_levels, column_levels, is_restless, marker_text, merged, placed
from .cells import is_blank, number, numbers
from .clocks import find_timeline
from .columns import Columns, Texts, read_columns
from .dialect import TextTable, open_table
from .disguises import as_plain_table
from .layouts import MIND_MONITOR, OPENBCI, PLAIN, VendorLayout, find_layout, is_label
from .sideways import upright

_MOST_CLASSES = 32  # in a column whose name does not say that it holds labels


def read_text(path: Path, text: str, options: ReadOptions) -> Contents:
    table = open_table(path, upright(path, as_plain_table(text)))
    layout = checked_layout(table, options)
    return table_contents(table, layout, read_columns(table, layout, options.report), options)


def checked_layout(table: TextTable, options: ReadOptions) -> VendorLayout:
    layout = find_layout(table, options)
    if not layout.eeg:
        raise no_eeg(table.path, table.header)
    check_shape(table.path, len(layout.eeg), 0)
    return layout


def table_contents(table: TextTable, layout: VendorLayout, columns: Columns, options: ReadOptions) -> Contents:
    path = table.path
    labels = _label_columns(table, layout, columns, options)
    is_note = _note_rows(layout, [columns.numeric[at] for at in layout.eeg], list(labels.values()))
    if is_note.all():
        raise InputError(f"{path} has notes but no samples. Record again with the headset streaming.")
    rows = ~is_note if is_note.any() else slice(None)
    sampled = Columns(
        {at: values[rows] for at, values in columns.numeric.items()},
        {at: texts[rows] for at, texts in columns.texts.items()},
    )
    judge = layout.format in (PLAIN, "OpenViBE")
    roles = assign_roles(path, layout.names, layout.eeg, [], sampled.numeric.__getitem__, options, judge=judge)
    rate, places, clock = find_timeline(table, layout, sampled, roles.rising, options.rate)
    samples = np.array([sampled.numeric[at] for at in roles.eeg])
    if layout.format == OPENBCI and not samples[:, 0].any() and np.abs(samples[:, 1:2]).max(initial=0) > 1000:
        samples[:, 0] = np.nan  # the GUI starts with a row of zeros, far from the electrodes' offsets

    coded = [at for at in roles.markers if at in sampled.numeric and not layout.events]
    levels = [_levels(path, layout.names[at], texts[rows], rate) for at, texts in labels.items()]
    levels += [channel_levels(path, layout.names[at], sampled.numeric[at], rate) for at in coded]
    markers, idle = placed(merged(levels), places, rate)
    row_onsets = places[np.maximum(np.cumsum(~is_note) - 1, 0)] / rate
    markers += _events(table, layout, columns, row_onsets)
    for texts in labels.values():
        notes = np.flatnonzero(is_note)
        markers += [Marker(float(row_onsets[row]), 0.0, texts[row]) for row in notes if texts[row]]
    return Contents(
        layout.format,
        timing.with_gaps(path, samples, places, rate),
        rate,
        numbered(len(roles.eeg)) if layout.unnamed else [layout.names[at] for at in roles.eeg],
        [layout.units[at] for at in roles.eeg],
        list(dict.fromkeys(markers)),
        [name for name in roles.left_out(layout.names) if name],
        idle,
        roles.has_label_column,
        places,
        clock,
    )


def _label_columns(table: TextTable, layout: VendorLayout, columns: Columns, options: ReadOptions) -> dict[int, Texts]:
    """The text of each row, empty where it has none, for each column that holds markers."""
    found, guessed = {}, {}
    for at in layout.markers + layout.spare:
        name = layout.names[at]
        texts, kinds = _tidied(columns.texts[at], table.decimal)
        if is_label(name) or options.find_label_column(layout.names) == at:
            found[at] = texts
        elif at in layout.markers:
            if not (len(kinds) == 1 and table.header) and not (len(kinds) > _MOST_CLASSES and is_restless(texts)):
                found[at] = texts
        elif _are_classes(name, texts, kinds):
            guessed[at] = texts, kinds
    # Words are likelier to be the labels than numbers of unknown use beside them.
    wordy = {at: texts for at, (texts, kinds) in guessed.items() if any(number(kind, ".") is None for kind in kinds)}
    if wordy or len(guessed) < 2:
        return found | (wordy or {at: texts for at, (texts, _) in guessed.items()})
    for at, (texts, kinds) in guessed.items():  # such as a column of 0 and 1 for each class
        name = layout.names[at]
        marked = name if kinds <= {"", "0", "1"} else f"{name}/" + texts
        found[at] = np.where((texts == "") | (texts == "0"), "", marked).astype(object)
    return found


def _tidied(cells: Texts, decimal: str) -> tuple[Texts, set[str]]:
    starts = np.flatnonzero(np.append(True, cells[1:] != cells[:-1]))
    tidied = {cell: _label(cell, decimal) for cell in set(cells[starts].tolist())}
    texts = np.array([tidied[cell] for cell in cells[starts]], dtype=object)
    return np.repeat(texts, np.diff(starts, append=len(cells))), set(tidied.values())


def _are_classes(name: str, texts: Texts, kinds: set[str]) -> bool:
    """Not the person's name, a measurement, or something about one electrode."""
    if not 1 < len(kinds) <= _MOST_CLASSES or any((number(kind, ".") or 0) % 1 > 0 for kind in kinds):
        return False
    return not is_restless(texts) and not any(map(is_scalp_site, name.split("_")))


def _label(cell: str, decimal: str) -> str:
    value = number(cell, decimal)
    return "" if is_blank(cell) else " ".join(cell.split()) if value is None else marker_text(value)


def _levels(path: Path, name: str, texts: Texts, rate: float) -> TriggerLevels:
    if is_restless(texts):
        values, wordy = numbers(texts.tolist(), ".")
        if not wordy:
            return channel_levels(path, name, values, rate)
    return column_levels(path, texts, rate)


def _note_rows(layout: VendorLayout, eeg: list[Array], levels: list[Texts]) -> Mask:
    """Rows that carry a marker in place of a sample."""
    empty = np.isnan(eeg[0])
    for column in eeg[1:] if empty.any() else ():
        empty &= np.isnan(column)
    if layout.format == MIND_MONITOR or not empty.any():
        return empty
    alone = np.zeros(len(empty), dtype=bool)
    for level in levels:
        changes = level[1:] != level[:-1]
        alone |= (level != "") & np.append(changes, True) & np.insert(changes, 0, True)
    return np.asarray(empty & alone & ~np.append(empty[1:], False) & ~np.insert(empty[:-1], 0, False))


def _events(table: TextTable, layout: VendorLayout, columns: Columns, row_onsets: Array) -> list[Marker]:
    """OpenViBE lists events in the row where their block of samples starts, each with its own time."""
    if not layout.events:
        return []
    markers = []
    for row in np.flatnonzero(columns.texts[layout.events[0]] != ""):
        codes, dates, durations = (columns.texts[at][row].split(":") for at in layout.events)
        for code, date, duration in zip(codes, dates + [""] * len(codes), durations + [""] * len(codes), strict=False):
            later, length = (_finite(number(cell, table.decimal)) for cell in (date, duration))
            later = _finite(later - columns.numeric[0][row]) if date.strip() else 0.0
            if not is_blank(code):
                markers.append(Marker(float(row_onsets[row]) + later, max(length, 0.0), marker_text(code)))
        check_markers(table.path, len(markers))
    return markers


def _finite(value: float | None) -> float:
    return float(value) if value is not None and math.isfinite(value) else 0.0
