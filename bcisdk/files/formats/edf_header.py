"""The header of an EDF or BDF file, checked, and mended where Emotiv's software departs from the standard."""

from __future__ import annotations

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..._utils.arrays import Indices
from ...errors import warn
from ..contents import check_columns, damaged, no_eeg

ANNOTATION_LABELS = ("EDF Annotations", "BDF Annotations")

_BDF = b"\xffBIOSEMI"


@dataclass(frozen=True)
class Header:
    """Where things lie in the file: enough to check it before anything is loaded."""

    kind: str
    broken_up: bool  # EDF+D: the records need not follow on from each other
    by_this_sdk: bool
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
    """By its version field, or else by a header length that fits its number of signals."""
    if head.startswith(_BDF):
        return True
    if re.search(rb"[\r\n]", head[:256]):
        return False
    length, count = head[184:192].strip(b" \0"), head[252:256].strip(b" \0")
    return head.startswith(b"0       ") or (
        length.isdigit() and count.isdigit() and int(length) == 256 * (int(count) + 1)
    )


def read_header(path: Path, content: bytes) -> Header:
    kind, sample_bytes = ("BDF", 3) if content.startswith(_BDF) else ("EDF", 2)
    head = content[:256].replace(b"\0", b" ")
    cut_short = damaged(path, kind, "it is truncated inside its header")
    if len(head) < 256:
        raise cut_short
    declared, count = int(_number(path, kind, head[236:244])), int(_number(path, kind, head[252:256]))
    record_s = _number(path, kind, head[244:252])
    check_columns(path, count)
    table = content[256 : 256 * (max(count, 0) + 1)].replace(b"\0", b" ")
    if len(table) < 256 * count:
        raise cut_short
    sizes = [int(_number(path, kind, table[216 * count + 8 * row :][:8])) for row in range(count)]
    labels = [table[16 * row : 16 * row + 16].decode("latin-1").strip() for row in range(count)]
    if labels and all(label in ANNOTATION_LABELS for label in labels):
        raise no_eeg(path, ["annotations"])
    if count < 1 or min(sizes) < 1 or record_s <= 0:
        raise damaged(path, kind, "its header gives no signals, no samples or no record length")
    edges = np.cumsum([0, *sizes], dtype=np.int64) * sample_bytes
    records, rest = divmod(len(content) - 256 * (count + 1), int(edges[-1]))
    if not records:
        raise damaged(path, kind, "it is empty or truncated after its header, without one whole record of samples")
    if records < declared or (rest and records != declared):
        promised = f" of the {declared * record_s:g} s that its header promises" * (declared > records)
        warn(f"{path} is truncated: it holds {records * record_s:g} s{promised}. If it is a copy, copy it again.")
    broken_up, by_this_sdk = head[192:197] in (b"EDF+D", b"BDF+D"), head[88:168].rstrip().endswith(b"bcisdk")
    return Header(kind, broken_up, by_this_sdk, record_s, records, labels, edges)


def conforming(header: Header, content: bytes) -> bytes:
    """The whole records, under a header that a strict reader accepts."""
    count = len(header.labels)
    head = bytearray(content[: header.header_bytes].replace(b"\0", b" "))
    head[:8] = _BDF if header.kind == "BDF" else b"0       "
    head[184:192] = b"%-8d" % header.header_bytes
    head[236:244] = b"%-8d" % header.records
    # The record's length and the signals' ranges may have the decimal comma of the writer's country.
    for numbers in (slice(244, 252), slice(256 + 104 * count, 256 + 136 * count)):
        head[numbers] = head[numbers].replace(b",", b".")
    return bytes(head) + memoryview(content)[header.header_bytes : header.record_at(header.records)]


def _number(path: Path, kind: str, field: bytes) -> float:
    try:
        value = float(field.replace(b",", b"."))
    except ValueError:
        value = np.nan
    if not abs(value) < 1e8:
        raise damaged(path, kind, f"its header has text where a number belongs ({field.decode('latin-1').strip()!r})")
    return value
