"""XDF, as LabRecorder saves LSL streams."""

from __future__ import annotations

import logging
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..._utils.arrays import Array
from ...eeg.channels import tidy_label
from ...eeg.content import Content, content_of
from ...eeg.units import eeg_rows, numbered
from ...errors import InputError, warn
from ...recording import Marker
from .. import timing
from ..contents import Clock, Contents, check_markers, check_rate, check_shape, damaged, typed
from ..options import ReadOptions
from ..roles import assign_roles, best_count, is_counter_name
from ..triggers import channel_levels, is_marker_kind, is_trigger, joined_text, merged, placed
from .xdf_chunks import sound_chunks

_SLOWEST_EEG_HZ = 50
_SAME_CLOCK_S = 60.0  # how far outside the EEG the markers may lie


@dataclass(frozen=True)
class _Stream:
    name: str
    kind: str
    rate: float
    stamps: Array
    values: Any  # (samples, channels): an array, or lists of strings
    described: list[tuple[str, str, str]]  # each channel's label, type and unit

    @property
    def labels(self) -> list[str]:
        return [label for label, _, _ in self.described]

    @property
    def holds_markers(self) -> bool:
        if isinstance(self.values, list) or is_marker_kind(self.kind):
            return True
        if len(self.described) != 1:
            return False
        # The OpenBCI GUI gives its marker stream the type EEG unless told otherwise.
        coded = len(self.stamps) > 1 and content_of(self.channel(0)) in (Content.CODES, Content.CONSTANT)
        return (not self.rate and self.kind != "eeg") or (coded and self.kind in ("eeg", "exg"))

    def channel(self, index: int) -> Array:
        return np.asarray(self.values[:, index], dtype=np.float64)

    def __str__(self) -> str:
        return f"{self.name!r} ({self.kind or 'no type'}, {self.rate:g} Hz, {len(self.stamps)} samples)"


def read_xdf(path: Path, content: bytes, options: ReadOptions) -> Contents:
    streams = _streams(path, content)
    eeg = _choose(path, streams, options.stream)
    names, kinds, units = map(list, zip(*eeg.described, strict=True))
    triggers = [row for row, name in enumerate(names) if is_trigger(name) or is_marker_kind(kinds[row])]
    candidates = [row for row in eeg_rows(names, kinds, units) if row not in triggers]
    roles = assign_roles(path, names, candidates, triggers, eeg.channel, options)
    check_shape(path, len(roles.eeg), len(eeg.stamps))
    counters = [row for row, name in enumerate(names) if is_counter_name(name) or row in roles.rising]
    count = best_count([eeg.channel(row) for row in counters])
    finite = (np.abs(eeg.stamps) < 1e15).all()
    measured = timing.measure(path, eeg.stamps, options.rate or eeg.rate or None, count) if finite else None
    if measured is None:
        raise damaged(path, "XDF", f"the timestamps of {eeg} do not advance")
    rate = check_rate(path, eeg.rate or options.rate or measured.nominal_rate())
    if options.rate is None:
        measured.check_against(path, rate)
    levels = merged([channel_levels(path, names[row], eeg.channel(row), rate) for row in roles.markers])
    markers, idle = placed(levels, measured.places, rate)
    samples = timing.with_gaps(path, np.array(eeg.values.T[roles.eeg], dtype=np.float64), measured.places, rate)
    clock = timing.clock_of(eeg.stamps, measured)
    for stream in streams:
        if stream is not eeg and stream.holds_markers and len(stream.stamps):
            markers += _stream_markers(path, stream, clock, rate)
    own_names = [typed(names[row], kinds[row]) for row in roles.eeg]
    if names == numbered(len(names)):
        own_names = numbered(len(roles.eeg))
    return Contents(
        "XDF",
        samples,
        rate,
        own_names,
        [units[row] for row in roles.eeg],
        markers,
        roles.left_out(names),
        idle,
        roles.has_label_column,
        measured.places,
        clock,
    )


def _choose(path: Path, streams: list[_Stream], name: str | None) -> _Stream:
    signals = [stream for stream in streams if not stream.holds_markers and len(stream.stamps) > 1]
    if name is not None:
        chosen = [stream for stream in signals if stream.name == name]
    else:
        chosen = [stream for stream in signals if stream.kind in ("eeg", "exg")]
        chosen = chosen or [stream for stream in signals if stream.rate >= _SLOWEST_EEG_HZ and stream.kind != "audio"]
    if len(chosen) == 1:
        return chosen[0]
    if chosen:
        raise InputError(f"{path} has several EEG streams: {_listed(chosen)}. Choose one by name (--stream).")
    raise InputError(
        f"{path} has no EEG stream{f' named {name!r}' * (name is not None)} with samples in it. Its streams: "
        f"{_listed(streams) or 'none'}. Name the right one (--stream), or record again with the headset streaming."
    )


def _listed(streams: list[_Stream]) -> str:
    return ", ".join(map(str, streams[:20]))


def _stream_markers(path: Path, stream: _Stream, clock: Clock, rate: float) -> list[Marker]:
    rows, texts = list(range(len(stream.stamps))), []
    if stream.rate and not isinstance(stream.values, list):  # a level for every sample: its changes are the markers
        rows = []
        for index, label in enumerate(stream.labels):
            for marker in channel_levels(path, f"{label} of {stream.name!r}", stream.channel(index), 1.0).markers:
                rows.append(round(marker.onset))
                texts.append(f"{label}/{marker.text}" if len(stream.labels) > 1 else marker.text)
    else:
        check_markers(path, len(rows))
        texts = [joined_text(values, stream.labels) for values in stream.values]
    kept = [(stream.stamps[row], text) for row, text in zip(rows, texts, strict=True) if abs(stream.stamps[row]) < 1e15]
    stamps = np.array([stamp for stamp, _ in kept])
    if kept and not ((stamps > clock.first_s - _SAME_CLOCK_S) & (stamps < clock.last_s + _SAME_CLOCK_S)).any():
        warn(f"{path}: the markers of {stream.name!r} all lie outside the EEG. Its sender used another clock.")
    onsets = (clock.places_at(stamps) / rate).tolist()
    return [Marker(onset, 0.0, text) for onset, (_, text) in zip(onsets, kept, strict=True) if text]


def _streams(path: Path, content: bytes) -> list[_Stream]:
    import pyxdf

    sound = sound_chunks(path, content)
    log = logging.getLogger("pyxdf")
    level = log.level
    log.setLevel(logging.CRITICAL)
    try:
        with np.errstate(all="ignore"):
            # Its dejittering fits one line to a whole stream, which misplaces markers after a backlog or a short gap.
            return [_stream(found) for found in pyxdf.load_xdf(sound, dejitter_timestamps=False)[0]]
    except Exception as error:  # pyxdf lets through whatever its parsing meets
        raise damaged(path, "XDF", f"{type(error).__name__}: {error}") from error
    finally:
        log.setLevel(level)


def _stream(found: dict[str, Any]) -> _Stream:
    def text(node: Any, key: str) -> str:
        value = child(node, key)
        return value.strip() if isinstance(value, str) else ""

    def child(node: Any, key: str) -> Any:
        return node[key][0] if isinstance(node, dict) and node.get(key) else None

    info = found["info"]
    count = int(text(info, "channel_count"))
    holder = child(child(info, "desc"), "channels")
    channels = holder.get("channel", []) if isinstance(holder, dict) else []
    described = [
        (
            tidy_label(text(channel, "label") or text(channel, "name")) or number,
            text(channel, "type"),
            text(channel, "unit"),
        )
        for channel, number in zip([*channels, *[None] * count], numbered(count), strict=False)
    ]
    rate = float(text(info, "nominal_srate"))
    kind = text(info, "type").lower()
    return _Stream(text(info, "name"), kind, rate, found["time_stamps"], found["time_series"], described)
