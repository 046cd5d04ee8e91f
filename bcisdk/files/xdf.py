"""XDF, as LabRecorder saves LSL streams."""

from __future__ import annotations

import io
import logging
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from .._utils.arrays import Array
from ..eeg.units import eeg_rows, numbered
from ..errors import InputError, warn
from ..recording import Marker
from . import timing
from .contents import Contents, check_columns, check_markers, check_rate, check_shape, damaged, no_eeg, typed
from .triggers import is_trigger, level_markers, marker_text, placed

MAGIC = b"XDF:"

_BOUNDARY = bytes.fromhex("43a546dccbf5410fb30ed5467383cbe4")
_STREAM_HEADER, _SAMPLES, _CLOCK_OFFSET = 2, 3, 4
_SLOWEST_EEG_HZ = 50


@dataclass(frozen=True)
class _Stream:
    name: str
    kind: str
    rate: float
    stamps: Array
    values: Any  # (samples, channels): an array, or lists of strings
    described: list[tuple[str, str, str]]  # each channel's label, type and unit

    @property
    def holds_markers(self) -> bool:
        irregular = not self.rate and len(self.described) == 1 and self.kind != "eeg"
        return isinstance(self.values, list) or irregular or self.kind.rstrip("s") in ("marker", "event", "trigger")

    def __str__(self) -> str:
        return f"{self.name!r} ({self.kind or 'no type'}, {self.rate:g} Hz, {len(self.stamps)} samples)"


def read_xdf(path: Path, name: str | None) -> Contents:
    streams = _streams(path)
    eeg = _choose(path, streams, name)
    names, kinds, units = map(list, zip(*eeg.described, strict=True))
    rows = eeg_rows(names, kinds, units)
    if not rows:
        raise no_eeg(path, names)
    check_shape(path, len(rows), len(eeg.stamps))
    measured = timing.measure(path, eeg.stamps) if (np.abs(eeg.stamps) < 1e15).all() else None
    if measured is None:
        raise damaged(path, "XDF", f"the timestamps of {eeg} do not advance")
    rate = check_rate(path, eeg.rate or measured.nominal_rate())
    measured.check_against(path, rate)
    markers = []
    for row, label in enumerate(names):
        if is_trigger(label):
            markers += placed(level_markers(path, np.nan_to_num(eeg.values[:, row]), rate), measured.places, rate)
    samples = timing.with_gaps(path, np.array(eeg.values.T[rows], dtype=np.float64), measured.places, rate)
    for stream in streams:
        if stream is not eeg and stream.holds_markers and len(stream.stamps):
            stamps, texts = _notes(path, stream)
            onsets = timing.places_at(stamps, eeg.stamps, measured) / rate
            markers += [Marker(onset, 0.0, text) for onset, text in zip(onsets.tolist(), texts, strict=True) if text]
            if len(onsets) and not ((onsets > -60) & (onsets < samples.shape[1] / rate + 60)).any():
                warn(f"{path}: the markers of {stream.name!r} all lie outside the EEG. Its sender used another clock.")
    left_out = [label for row, label in enumerate(names) if row not in rows]
    channels = [typed(names[row], kinds[row]) for row in rows]
    return Contents("XDF", samples, rate, channels, [units[row] for row in rows], markers, left_out)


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


def _notes(path: Path, stream: _Stream) -> tuple[Array, list[str]]:
    rows = np.flatnonzero(np.abs(stream.stamps) < 1e15)
    if stream.rate and not isinstance(stream.values, list):  # a level for every sample: its changes are the markers
        levels = np.nan_to_num(stream.values[rows, 0])
        rows = rows[(levels != 0) & (levels != np.concatenate([[0], levels[:-1]]))]
    check_markers(path, len(rows))
    return stream.stamps[rows], [marker_text(stream.values[row][0]) for row in rows]


def _streams(path: Path) -> list[_Stream]:
    import pyxdf

    sound = _sound_chunks(path)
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
        (text(channel, "label") or text(channel, "name") or number, text(channel, "type"), text(channel, "unit"))
        for channel, number in zip([*channels, *[None] * count], numbered(count), strict=False)
    ]
    rate = float(text(info, "nominal_srate"))
    kind = text(info, "type").lower()
    return _Stream(text(info, "name"), kind, rate, found["time_stamps"], found["time_series"], described)


def _sound_chunks(path: Path) -> io.BytesIO:
    """The chunks whose sizes add up. pyxdf would set aside whatever memory a damaged one asks for."""
    content = path.read_bytes()
    sound = io.BytesIO()
    sound.write(MAGIC)
    widths: dict[bytes, int] = {}
    at, skipped = len(MAGIC), 0
    while at < len(content):
        length, start = _varying_integer(content, at)
        chunk = content[start : start + length] if length >= 2 and start + length <= len(content) else None
        if chunk is not None and _is_sound(path, chunk, widths):
            sound.write(content[at:start] + chunk)
            at = start + length
        else:
            boundary = content.find(_BOUNDARY, at)
            following = boundary + len(_BOUNDARY) if boundary >= 0 else len(content)
            skipped, at = skipped + following - at, following
    if skipped:
        warn(f"{path} is truncated or damaged: {skipped:,} bytes were skipped, and the rest was read.")
    sound.seek(0)
    return sound


def _is_sound(path: Path, chunk: bytes, widths: dict[bytes, int]) -> bool:
    tag, stream = int.from_bytes(chunk[:2], "little"), chunk[2:6]
    if tag == _STREAM_HEADER:
        count = re.search(rb"<channel_count>\s*0*([1-9]\d{0,17})\s*<", chunk)
        if not count or b"<!ENTITY" in chunk:
            return False
        widths[stream] = int(count[1])
        check_columns(path, widths[stream])
    if tag == _SAMPLES:
        samples, _ = _varying_integer(chunk, 6)
        return stream in widths and 0 <= samples * (widths[stream] + 1) <= len(chunk)
    return tag != _CLOCK_OFFSET or (stream in widths and len(chunk) == 22)


def _varying_integer(content: bytes, at: int) -> tuple[int, int]:
    """The number, or -1 if there is none, and the place after it."""
    size = content[at] if at < len(content) else 0
    number = int.from_bytes(content[at + 1 : at + 1 + size], "little") if size in (1, 4, 8) else -1
    return number, at + 1 + size
