"""A recording inside gzip, bzip2, xz or ZIP. NumPy's .npz is a ZIP of arrays."""

from __future__ import annotations

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from pathlib import Path, PurePosixPath

from ...errors import InputError, warn
from ..contents import MAX_BYTES, damaged

ZIP_MAGIC = b"PK\x03\x04"

_PIECE_BYTES = 2**16
_FAILURES = (OSError, EOFError, ValueError, RuntimeError, zlib.error, lzma.LZMAError, zipfile.BadZipFile)


def is_workbook(path: Path, content: bytes) -> bool:
    if not content.startswith(ZIP_MAGIC):
        return False
    members = _members(path, content)
    if sum(member.file_size for member in members) > MAX_BYTES:
        raise _too_large(path)
    return any(member.filename.startswith("xl/") for member in members)


def unpacked(path: Path, content: bytes, member_name: str | None) -> bytes:
    """What the archive holds. Anything else, a workbook too, comes back as it is."""
    packed = io.BytesIO(content)
    if content.startswith(b"\x1f\x8b"):
        return _drained(path, "gzip", gzip.GzipFile(fileobj=packed))
    if re.match(rb"BZh\d1AY", content):
        return _drained(path, "bzip2", bz2.BZ2File(packed))
    if content.startswith(b"\xfd7zXZ"):
        return _drained(path, "xz", lzma.LZMAFile(packed))
    if not content.startswith(ZIP_MAGIC) or content[30:38] == b"mimetype" or is_workbook(path, content):
        return content
    members = [member for member in _members(path, content) if not re.search(r"/$|(^|/)(\.|__MAC)", member.filename)]
    chosen = [member for member in members if member_name in (member.filename, PurePosixPath(member.filename).stem)]
    if len(chosen or members) != 1:
        names = ", ".join(member.filename[:80] for member in members[:20]) or "nothing"
        raise InputError(f"{path} is a ZIP archive that holds {names}. Name one (--stream NAME), or unpack it.")
    try:
        with zipfile.ZipFile(packed) as archive:
            return archive.read((chosen or members)[0])  # which stops at the size that `is_workbook` checked
    except _FAILURES as error:
        raise damaged(path, "ZIP", error) from error


def _members(path: Path, content: bytes) -> list[zipfile.ZipInfo]:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return archive.infolist()
    except _FAILURES as error:
        raise damaged(path, "ZIP", error) from error


def _drained(path: Path, kind: str, file: io.BufferedIOBase) -> bytes:
    content = io.BytesIO()
    try:
        with file:
            while content.tell() <= MAX_BYTES and (piece := file.read1(_PIECE_BYTES)):
                content.write(piece)
    except _FAILURES as error:
        if not (isinstance(error, EOFError) and content.tell()):
            raise damaged(path, kind, error) from error
        warn(f"{path} is truncated. What it still holds was read.")
    if content.tell() > MAX_BYTES:
        raise _too_large(path)
    return content.getvalue()


def _too_large(path: Path) -> InputError:
    return InputError(f"{path} unpacks to over {MAX_BYTES / 2**30:g} GiB, the limit. Split it into shorter runs.")
