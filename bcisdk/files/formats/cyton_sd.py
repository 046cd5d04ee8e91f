"""The hexadecimal log that an OpenBCI Cyton writes to its SD card."""

from __future__ import annotations

import re
from pathlib import Path

import numpy as np

from ...eeg.units import numbered
from ...errors import InputError
from .. import timing
from ..contents import Contents, check_shape
from ..counters import count_losses
from ..options import ReadOptions

_RATE_HZ = 250.0  # also with a Daisy, which only the radio slows down
_STEP_UV = 4.5e6 / 24 / (2**23 - 1)  # a reference of 4.5 V and the default gain of 24, which the log does not state
_LONGEST_PAUSE_S = 10.0
_ROW = re.compile(rb"^[0-9A-F]{2}(?:,[0-9A-F]{6}){8}(?:(?:,[0-9A-F]{6}){8})?(?=,|\r?$)", re.MULTILINE)
_RESTART = re.compile(rb"%STOP AT\s+([0-9A-F]{8})\s+%START AT\s+([0-9A-F]{8})")  # milliseconds since power-on


def is_sd_log(head: bytes) -> bool:
    rows = _ROW.findall(head)
    return len(rows) > head.count(b"\n") / 2 and re.search(rb"[A-F]", b"".join(rows)) is not None


def read_sd_log(path: Path, content: bytes, options: ReadOptions) -> Contents:
    # The card's space is set aside beforehand, so an older log may follow the footer.
    content = re.split(rb"%Total time|\0|\xff", content, maxsplit=1)[0]
    parts = _RESTART.split(content)
    runs = [_ROW.findall(part) for part in parts[::3]]
    width = max((len(row) for run in runs for row in run[:100]), default=0)
    runs = [[row for row in run if len(row) == width] for run in runs]
    rows, channel_count, rate = [row for run in runs for row in run], width // 7, options.rate or _RATE_HZ
    if not rows:
        raise InputError(f"{path} holds no samples. Record again with the board streaming.")
    check_shape(path, channel_count, len(rows))
    octets = np.frombuffer(bytes.fromhex(b"".join(rows).replace(b",", b"").decode()), np.uint8).reshape(len(rows), -1)
    triples = octets[:, 1:].reshape(len(rows), channel_count, 3)
    steps = triples[..., 0].astype(np.int8) * 65536.0 + triples[..., 1] * 256.0 + triples[..., 2]
    count = count_losses(octets[:, 0].astype(np.float64))
    lost = count.lost if count else np.zeros(len(rows) - 1, dtype=np.int64)
    ends = np.cumsum([len(run) for run in runs[:-1]], dtype=np.int64) - 1
    for end, stopped_ms, started_ms in zip(ends, parts[1::3], parts[2::3], strict=True):
        if 0 <= end < len(lost):
            pause_s = (int(started_ms, 16) - int(stopped_ms, 16)) / 1000
            lost[end] = round(np.clip(pause_s, 0, _LONGEST_PAUSE_S) * rate)
    places = timing.places_after(lost)
    samples = timing.with_gaps(path, np.ascontiguousarray(steps.T * _STEP_UV, dtype=np.float64), places, rate)
    return Contents("Cyton SD card", samples, rate, numbered(channel_count), ["uV"] * channel_count, places=places)
