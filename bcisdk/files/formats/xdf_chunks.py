"""Checks an XDF file's chunks before pyxdf reads them."""

from __future__ import annotations

import io
import re
from pathlib import Path

from ...errors import warn
from ..contents import check_columns

MAGIC = b"XDF:"

_BOUNDARY = bytes.fromhex("43a546dccbf5410fb30ed5467383cbe4")
_STREAM_HEADER, _SAMPLES, _CLOCK_OFFSET = 2, 3, 4


def sound_chunks(path: Path, content: bytes) -> io.BytesIO:
    """The chunks whose sizes add up. pyxdf would set aside whatever memory a damaged one asks for."""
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
