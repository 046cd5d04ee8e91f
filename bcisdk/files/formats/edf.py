"""EDF, EDF+, BDF and BDF+."""

from __future__ import annotations

import warnings
from collections import Counter
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from ..._utils.arrays import Array
from ...eeg.channels import is_eog, is_scalp_site, tidy_label
from ...eeg.units import eeg_rows
from ...errors import warn
from ...recording import Marker
from ..contents import Contents, check_markers, check_rate, check_shape, check_span, damaged, no_eeg
from ..options import ReadOptions
from ..roles import assign_roles
from ..triggers import TriggerLevels, channel_levels, is_trigger, merged
from . import edf_annotations
from .edf_header import ANNOTATION_LABELS, Header, conforming, read_header


def read_edf(path: Path, content: bytes, options: ReadOptions) -> Contents:
    header = read_header(path, content)
    signals = _signals(path, header, conforming(header, content))
    names = [tidy_label(signal.label) for signal in signals]
    units = [signal.physical_dimension for signal in signals]
    rows = eeg_rows(names, units=units)
    if not rows:
        raise no_eeg(path, names)
    rows, per_record = _at_common_rate(path, rows, names, [signal.samples_per_data_record for signal in signals])
    rate = check_rate(path, float(f"{per_record / header.record_s:.8g}"))
    check_shape(path, len(rows), per_record * header.records)
    values = cache(lambda row: _physical(path, header, signals[row], per_record))
    triggers = [row for row, name in enumerate(names) if is_trigger(name)]
    roles = assign_roles(path, names, rows, triggers, values, options, judge=not header.by_this_sdk)
    samples = np.array([values(row) for row in roles.eeg])
    values.cache_clear()
    record_onsets, markers = _annotations(path, header, content)
    if header.broken_up:
        samples = _spread(path, header, samples, record_onsets, rate)
    levels = merged([_triggers(path, header, signals[row], record_onsets) for row in roles.markers])
    length = samples.shape[1]
    samples, markers = edf_annotations.blank_missing(samples, rate, roles.eeg, markers + levels.markers)
    if samples.shape[1] == length:
        samples = _without_padding(samples, per_record)
    return Contents(
        header.kind,
        samples,
        rate,
        [names[row] for row in roles.eeg],
        [units[row] for row in roles.eeg],
        markers,
        roles.left_out(names),
        levels.idle,
        roles.has_label_column,
    )


def _signals(path: Path, header: Header, content: bytes) -> list[Any]:
    import edfio

    read = edfio.read_bdf if header.kind == "BDF" else edfio.read_edf
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # read_header has said the same, with the file's name
            return list(read(content, header_encoding="latin-1").signals)
    except (ValueError, ArithmeticError, IndexError) as error:
        raise damaged(path, header.kind, error) from error


def _at_common_rate(path: Path, rows: list[int], names: list[str], sizes: list[int]) -> tuple[list[int], int]:
    """The samples a record of most electrodes. Other electrodes are resampled to that, other signals left out."""
    electrodes = [row for row in rows if is_scalp_site(names[row])]
    counts = Counter(sizes[row] for row in electrodes or rows)
    common = max(counts, key=lambda size: (counts[size], size))
    kept = [row for row in rows if sizes[row] == common or row in electrodes or is_eog(names[row])]
    if odd := [names[row] for row in kept if sizes[row] != common]:
        warn(f"{path}: {', '.join(odd)} had another rate than the other channels, and were resampled to theirs.")
    return kept, common


def _physical(path: Path, header: Header, signal: Any, per_record: int) -> Array:
    try:
        low, high = signal.physical_min, signal.physical_max
        gain = (high - low) / (signal.digital_max - signal.digital_min)
        if not (abs(gain) < 1e30 and abs(low) < 1e30):
            raise ValueError("not a finite range")
        values: Array = (signal.digital.astype(np.float64) - signal.digital_min) * gain + low
    except (ValueError, ArithmeticError) as error:
        raise damaged(path, header.kind, f"the range of {signal.label} is unusable ({error})") from error
    if signal.samples_per_data_record == per_record:
        return values
    from scipy.signal import resample_poly

    if max(per_record, signal.samples_per_data_record) > 100_000:
        raise damaged(path, header.kind, f"the rate of {signal.label} does not fit the other channels'")
    return np.asarray(resample_poly(values, per_record, signal.samples_per_data_record, padtype="mean"))


def _annotations(path: Path, header: Header, content: bytes) -> tuple[list[float], list[Marker]]:
    """When each record starts, and the markers, both counted from the first sample."""
    rows = [row for row, label in enumerate(header.labels) if label in ANNOTATION_LABELS]
    onsets: list[float] = []
    markers: list[Marker] = []
    for record in range(header.records if rows else 0):
        for row in rows:
            start, stop = header.record_at(record) + header.edges[row : row + 2]
            notes = list(edf_annotations.parse(content[start:stop]))
            if row == rows[0] and notes and not notes[0].text:
                onsets.append(notes[0].onset)
            markers += [note for note in notes if note.text]
        check_markers(path, len(markers))
    first = onsets[0] if onsets else 0.0
    return [onset - first for onset in onsets], [replace(marker, onset=marker.onset - first) for marker in markers]


def _spread(path: Path, header: Header, samples: Array, onsets: list[float], rate: float) -> Array:
    """Each record at its own time, with NaN in the pauses."""
    size = samples.shape[1] // header.records
    if len(onsets) != header.records or (np.diff(onsets) * rate < size - 1).any():
        raise damaged(path, header.kind, "its records overlap or lack their times")
    check_span(path, samples, onsets[-1] * rate + size)
    spread = np.full((len(samples), round(onsets[-1] * rate) + size), np.nan)
    for record, onset in enumerate(onsets):
        start = round(onset * rate)
        spread[:, start : start + size] = samples[:, record * size : (record + 1) * size]
    return spread


def _triggers(path: Path, header: Header, signal: Any, onsets: list[float]) -> TriggerLevels:
    if signal.label.strip().lower() == "status":
        codes = signal.digital.astype(np.int64) & 0xFFFF  # BioSemi keeps the amplifier's own state in the upper byte
        for pins in (0xFF00, 0xFF):  # inputs that nothing is plugged into read high throughout
            if (codes & pins == pins).all():
                codes &= ~pins
    else:
        codes = _physical(path, header, signal, signal.samples_per_data_record)
    rate = signal.samples_per_data_record / header.record_s
    levels = channel_levels(path, signal.label, codes.astype(np.float64), rate)
    if not header.broken_up:
        return levels

    def moved(marker: Marker) -> Marker:
        record, into_s = divmod(marker.onset + 1e-9, header.record_s)
        return replace(marker, onset=onsets[int(record)] + into_s)

    return TriggerLevels(list(map(moved, levels.markers)), list(map(moved, levels.idle)))


def _without_padding(samples: Array, per_record: int) -> Array:
    """Writers fill up the last record with zeros, or with the last value."""
    last = samples[:, -1:]
    changes = np.flatnonzero((samples != last).any(axis=0))
    if not len(changes):
        return samples
    length = int(changes[-1]) + 1
    repeats = samples.shape[1] - length
    zero = bool((np.abs(last[:, 0]) <= np.nanmax(np.abs(samples), axis=1, initial=0) / 10_000).all())
    # A few equal values in a few channels are chance.
    if repeats * len(samples) < 8 or not (zero or 4 <= repeats <= per_record):
        return samples
    return samples[:, :length]
