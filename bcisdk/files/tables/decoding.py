"""From a file's bytes to text with plain line breaks."""

from __future__ import annotations

import codecs
import re
import unicodedata
from pathlib import Path

from ...errors import InputError, warn

INNER_BREAK = "\v"  # stands for a line break inside a quoted cell, so that a row is always one line

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_BROKEN_CELL = re.compile(r'"(?<![^,;\t|\n]")(?![,;\t|\n])[^"\n]{0,200}\n[^"]{0,200}"(?![^,;\t|\n])')
_LEGACY_WORD = re.compile(rb"[A-Za-z]{0,20}[\x80-\xff][A-Za-z\x80-\xff]{0,40}")
_WESTERN = "cp1252"
_UNIT_SIGNS = b"\xb5\xb0\xb2\xa0"  # µ ° ² and the fixed space, which the European code pages share


def text_encoding(head: bytes) -> str | None:
    """None if this is not text."""
    encoding = next((name for mark, name in _MARKS if head.startswith(mark)), None)
    if encoding is None and head[1::2].count(0) > 0.4 * len(head) > 10 * head[::2].count(0):
        encoding = "utf-16-le"
    elif encoding is None and head[::2].count(0) > 0.4 * len(head) > 10 * head[1::2].count(0):
        encoding = "utf-16-be"
    text = head.decode(encoding or "latin-1", errors="replace").rstrip("\0")
    return None if len(re.findall(r"[\x00-\x08\x0e-\x19]", text)) > 1 else encoding or "utf-8"


def decoded(path: Path, content: bytes, given: str | None) -> str:
    """`given` is the user's encoding. A byte-order mark outranks it."""
    encoding = text_encoding(content[:4096]) or "utf-8"
    if encoding != "utf-8" or content.startswith(codecs.BOM_UTF8):
        text = content.decode(encoding, "replace")
    else:
        text = _from_bytes(path, content, given)
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        text, _, rest = text.rstrip("\0").partition("\0" * 4)  # a crash left the rest of the file unwritten
        if rest.strip("\0\n"):
            warn(f"{path} is damaged: it has a run of zero bytes. What follows that was left out.")
        text = text.replace("\0", "\ufffd")
    if '"' in text:
        text = _BROKEN_CELL.sub(lambda cell: cell[0].replace("\n", INNER_BREAK), text)
    return text.rstrip("\x1a")


def normalised(text: str) -> str:
    """One spelling for each character, without invisible ones."""
    return text if text.isascii() else unicodedata.normalize("NFKC", re.sub("[\ufeff\u200b]", "", text))


def _from_bytes(path: Path, content: bytes, given: str | None) -> str:
    try:
        # The incremental decoder keeps back a character that the end of a growing file cuts in two.
        return codecs.getincrementaldecoder(given or "utf-8")().decode(content)
    except UnicodeError as error:
        if given:
            raise InputError(
                f"{path} is not in the encoding {given} ({error}). Give another (--encoding), or save it as UTF-8."
            ) from error
    words = _legacy_words(content)
    if sum(_is_utf8(word) for word in words) > len(words) / 2:
        warn(f"{path} is UTF-8 but for a few bytes, which were read as {_WESTERN}. Check its labels.")
        return _mended(content)
    encoding = _likeliest_code_page(words)
    if shown := [word.decode(encoding, "replace") for word in words if not word.translate(None, _UNIT_SIGNS).isascii()]:
        warn(
            f"{path} is not UTF-8. It was read as {encoding}, which gives {', '.join(shown[:4])}. If that is garbled, "
            "give its code page (--encoding cp1250, cp1251, cp1252, gbk, cp932 or cp949), or save it as UTF-8."
        )
    return _mended(content) if encoding == _WESTERN else content.decode(encoding, "replace")


def _is_utf8(word: bytes) -> bool:
    return "\ufffd" not in word.decode("utf-8", "replace")


def _mended(content: bytes) -> str:
    """UTF-8 wherever it is that, and otherwise Western."""
    return re.sub(
        "[\udc80-\udcff]+",
        lambda run: run[0].encode("utf-8", "surrogateescape").decode(_WESTERN, "replace"),
        content.decode("utf-8", "surrogateescape"),
    )


def _legacy_words(content: bytes) -> list[bytes]:
    letters = content.translate(None, b"0123456789.-")
    return list(dict.fromkeys(word for cell in dict.fromkeys(letters.split()) for word in _LEGACY_WORD.findall(cell)))


def _likeliest_code_page(words: list[bytes]) -> str:
    """A few labels are too little for statistical detectors, so this goes by the shape of the words."""
    joined = b" ".join(words[:200])
    if len(re.findall(rb"[A-Za-z]", joined)) >= len(re.findall(rb"[\x80-\xff]", joined)):
        return _WESTERN
    cyrillic = joined.decode("cp1251", "replace").split()
    if all(re.fullmatch("[A-Za-z]*([А-ЯЁІЇЄ]?[а-яёіїє]+|[А-ЯЁІЇЄ]+|мкВ)[A-Za-z]*", word) for word in cyrillic):
        return "cp1251"
    for encoding in ("gb2312", "cp932", "cp949"):
        try:
            joined.decode(encoding)
        except UnicodeError:
            continue
        return "gbk" if encoding == "gb2312" else encoding
    return "cp1251"
