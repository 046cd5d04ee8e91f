"""EDF, EDF+, BDF and BDF+."""

from __future__ import annotations

import re
import warnings
from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from .._utils.arrays import Array, Indices
from ..eeg.channels import is_eog, is_scalp_site
from ..eeg.units import eeg_rows
from ..errors import InputError, warn
from ..recording import Marker
from . import edf_annotations
from .contents import Contents, check_columns, check_markers, check_rate, check_shape, check_span, damaged, no_eeg
from .triggers import is_trigger, level_markers

_ANNOTATION_LABELS = ("EDF Annotations", "BDF Annotations")


@dataclass(frozen=True)
class _Layout:
    """Where things lie in the file: enough to check it before anything is loaded."""

    kind: str
    broken_up: bool  # EDF+D: the records need not follow on from each other
    record_s: float
    records: int
    labels: list[str]
    edges: Indices  # the byte at which each signal starts within a record, and the record's length

    @property
    def header_bytes(self) -> int:
        return 256 * (len(self.labels) + 1)

    def record_at(self, record: int) -> int:
        return self.header_bytes + record * int(self.edges[-1])


def is_edf(head: bytes) -> bool:
    return head.startswith(b"\xffBIOSEMI") or (head.startswith(b"0       ") and not re.search(rb"[\r\n]", head[:256]))


def read_edf(path: Path) -> Contents:
    layout = _layout(path)
    content = _whole_records(path, layout)
    signals = _signals(path, layout, content)
    names = [signal.label.strip(" \0") for signal in signals]
    units = [signal.physical_dimension for signal in signals]
    rows = eeg_rows(names, units=units)
    if not rows:
        raise no_eeg(path, names)
    rows, per_record = _at_common_rate(path, rows, names, [signal.samples_per_data_record for signal in signals])
    rate = check_rate(path, float(f"{per_record / layout.record_s:.8g}"))
    check_shape(path, len(rows), per_record * layout.records)
    samples = np.empty((len(rows), per_record * layout.records))
    for index, row in enumerate(rows):
        samples[index] = _physical(path, layout, signals[row], per_record)
    record_onsets, markers = _annotations(path, layout, content)
    if layout.broken_up:
        samples = _spread(path, layout, samples, record_onsets, rate)
    for name, signal in zip(names, signals, strict=True):
        if is_trigger(name):
            markers += _triggers(path, layout, signal, record_onsets)
    length = samples.shape[1]
    samples, markers = edf_annotations.blank_missing(samples, rate, rows, markers)
    if samples.shape[1] == length:
        samples = _without_padding(samples, per_record)
    left_out = [name for row, name in enumerate(names) if row not in rows]
    return Contents(layout.kind, samples, rate, [names[r] for r in rows], [units[r] for r in rows], markers, left_out)


def _layout(path: Path) -> _Layout:
    with path.open("rb") as file:
        head = file.read(256)
        kind, sample_bytes = ("BDF", 3) if head[0] == 0xFF else ("EDF", 2)
        cut_short = damaged(path, kind, "it is truncated inside its header")
        if len(head) < 256:
            raise cut_short
        try:
            declared, record_s, count = int(head[236:244]), float(head[244:252]), int(head[252:256])
            check_columns(path, count)
            table = file.read(256 * max(count, 0))
            if len(table) < 256 * count:
                raise cut_short
            sizes = [int(table[216 * count + 8 * row :][:8]) for row in range(count)]
        except InputError:
            raise
        except ValueError as error:
            raise damaged(path, kind, f"its header has text where a number belongs ({error})") from error
    labels = [table[16 * row : 16 * row + 16].decode("latin-1").strip() for row in range(count)]
    if labels and all(label in _ANNOTATION_LABELS for label in labels):
        raise no_eeg(path, ["annotations"])
    if count < 1 or min(sizes) < 1 or not 0 < record_s < 1e8:
        raise damaged(path, kind, "its header gives no signals, no samples or no record length")
    edges = np.cumsum([0, *sizes], dtype=np.int64) * sample_bytes
    records, rest = divmod(path.stat().st_size - 256 * (count + 1), int(edges[-1]))
    if not records:
        raise damaged(path, kind, "it is empty or truncated after its header, without one whole record of samples")
    if records < declared or (rest and records != declared):
        promised = f" of the {declared * record_s:g} s that its header promises" * (declared > records)
        warn(f"{path} is truncated: it holds {records * record_s:g} s{promised}. If it is a copy, copy it again.")
    return _Layout(kind, head[192:197] in (b"EDF+D", b"BDF+D"), record_s, records, labels, edges)


def _whole_records(path: Path, layout: _Layout) -> bytes:
    """Read once, and no further than the layout: a recorder may still be adding to the file."""
    size = layout.record_at(layout.records)
    with path.open("rb") as file:
        content = file.read(size)
    if len(content) < size:
        raise InputError(f"{path} shrank while it was being read. Wait for the program that writes it, and try again.")
    return content


def _signals(path: Path, layout: _Layout, content: bytes) -> list[Any]:
    import edfio

    read = edfio.read_bdf if layout.kind == "BDF" else edfio.read_edf
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # the layout has said the same, with the file's name
            return list(read(content, header_encoding="latin-1").signals)
    except (ValueError, ArithmeticError, IndexError) as error:
        raise damaged(path, layout.kind, error) from error


def _at_common_rate(path: Path, rows: list[int], names: list[str], sizes: list[int]) -> tuple[list[int], int]:
    """The samples a record of most electrodes. Other electrodes are resampled to that, other signals left out."""
    electrodes = [row for row in rows if is_scalp_site(names[row])]
    counts = Counter(sizes[row] for row in electrodes or rows)
    common = max(counts, key=lambda size: (counts[size], size))
    kept = [row for row in rows if sizes[row] == common or row in electrodes or is_eog(names[row])]
    if odd := [names[row] for row in kept if sizes[row] != common]:
        warn(f"{path}: {', '.join(odd)} had another rate than the other channels, and were resampled to theirs.")
    return kept, common


def _physical(path: Path, layout: _Layout, signal: Any, per_record: int) -> Array:
    try:
        low, high = signal.physical_min, signal.physical_max
        gain = (high - low) / (signal.digital_max - signal.digital_min)
        if not (abs(gain) < 1e30 and abs(low) < 1e30):
            raise ValueError("not a finite range")
        values: Array = (signal.digital.astype(np.float64) - signal.digital_min) * gain + low
    except (ValueError, ArithmeticError) as error:
        raise damaged(path, layout.kind, f"the range of {signal.label} is unusable ({error})") from error
    if signal.samples_per_data_record == per_record:
        return values
    from scipy.signal import resample_poly

    if max(per_record, signal.samples_per_data_record) > 100_000:
        raise damaged(path, layout.kind, f"the rate of {signal.label} does not fit the other channels'")
    return np.asarray(resample_poly(values, per_record, signal.samples_per_data_record, padtype="mean"))


def _annotations(path: Path, layout: _Layout, content: bytes) -> tuple[list[float], list[Marker]]:
    """When each record starts, and the markers, both counted from the first sample."""
    rows = [row for row, label in enumerate(layout.labels) if label in _ANNOTATION_LABELS]
    onsets: list[float] = []
    markers: list[Marker] = []
    for record in range(layout.records if rows else 0):
        for row in rows:
            start, stop = layout.record_at(record) + layout.edges[row : row + 2]
            notes = list(edf_annotations.parse(content[start:stop]))
            if row == rows[0] and notes and not notes[0].text:
                onsets.append(notes[0].onset)
            markers += [note for note in notes if note.text]
        check_markers(path, len(markers))
    first = onsets[0] if onsets else 0.0
    return [onset - first for onset in onsets], [replace(marker, onset=marker.onset - first) for marker in markers]


def _spread(path: Path, layout: _Layout, samples: Array, onsets: list[float], rate: float) -> Array:
    """Each record at its own time, with NaN in the pauses."""
    size = samples.shape[1] // layout.records
    if len(onsets) != layout.records or (np.diff(onsets) * rate < size - 1).any():
        raise damaged(path, layout.kind, "its records overlap or lack their times")
    check_span(path, samples, onsets[-1] * rate + size)
    spread = np.full((len(samples), round(onsets[-1] * rate) + size), np.nan)
    for record, onset in enumerate(onsets):
        start = round(onset * rate)
        spread[:, start : start + size] = samples[:, record * size : (record + 1) * size]
    return spread


def _triggers(path: Path, layout: _Layout, signal: Any, onsets: list[float]) -> list[Marker]:
    if signal.label.strip().lower() == "status":
        codes = signal.digital.astype(np.int64) & 0xFFFF  # BioSemi keeps the amplifier's own state in the upper byte
    else:
        codes = np.round(_physical(path, layout, signal, signal.samples_per_data_record).clip(-1e9, 1e9))
    for pins in (0xFF00, 0xFF):  # inputs that nothing is plugged into read high throughout
        if codes.dtype.kind == "i" and (codes & pins == pins).all():
            codes &= ~pins
    markers = level_markers(path, codes, signal.samples_per_data_record / layout.record_s)
    if layout.broken_up:
        places = [divmod(marker.onset + 1e-9, layout.record_s) for marker in markers]
        markers = [
            replace(m, onset=onsets[int(record)] + into) for m, (record, into) in zip(markers, places, strict=True)
        ]
    return markers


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
