"""How a text table is written: its separator, decimal mark, title lines and header."""

from __future__ import annotations

import contextlib
import csv
import re
import statistics
from dataclasses import dataclass
from pathlib import Path

from ...eeg.channels import is_scalp_site, tidy_label
from ...eeg.units import microvolts_per
from ...errors import InputError
from ..contents import MAX_COLUMNS, check_columns
from .cells import PLAIN_NUMBER, is_blank, is_value
from .decoding import INNER_BREAK, normalised

_HEAD_LINES = 400
_MAX_LINE = 64 * MAX_COLUMNS
_COMMENT = ("%", "#", "//")
_PHRASE = re.compile(r'"?[^\W\d]{2}[^;|]* ')
# Old OpenBCI GUIs wrote decimal commas between ", ". A space stands for any run of blanks.
_DIALECTS = (("\t", "."), ("\t", ","), (";", "."), (";", ","), ("|", "."), ("|", ","), (", ", ","), (",", "."))
_RARER_DIALECTS = ((",", ","), (" ", "."), (" ", ","), ("\n", "."))


@dataclass(frozen=True)
class TextTable:
    path: Path
    separator: str
    decimal: str
    preamble: str  # titles and comments
    header: list[str]  # empty if there is none
    units: list[str]  # from a row under the header
    width: int
    first_rows: list[list[str]]  # a sample, each `width` long
    text: str = ""
    start: int = 0  # of the samples in the text

    def column(self, index: int) -> list[str]:
        return [row[index] for row in self.first_rows]

    def line_at(self, place: int) -> int:
        return 1 + self.text.count("\n", 0, place) + self.text.count(INNER_BREAK, 0, place)


def find_dialect(lines: list[str]) -> tuple[str, str]:
    """The separator and the decimal mark of a few rows."""
    lines = [_without_phrases(line) for line in lines[:12]]
    return max((*_DIALECTS, *_RARER_DIALECTS), key=lambda dialect: _fit(lines, *dialect))


def _without_phrases(line: str) -> str:
    """Between tabs, the number in a label such as "rest, 4 s" is no sign that blanks separate the columns."""
    cells = line.split("\t")
    return "\t".join("text" if _PHRASE.match(cell) else cell for cell in cells) if len(cells) > 1 else line


def open_table(path: Path, text: str) -> TextTable:
    written = _head(path, text)
    lines = [normalised(line) for line in written]
    body = [line for line in lines if line.strip() and not is_comment(line)]
    sample = body[len(body) // 2 :][:40]
    separator, decimal = find_dialect(sample)
    if body and "," not in body[0] and all(re.fullmatch(r"-?\d+,\d+\s*", line) for line in sample):
        separator, decimal = "\n", ","  # one named column with decimal commas
    sampled = [row for line in sample if any(row := split_row(line, separator))]
    check_columns(path, max(map(len, sampled), default=0))
    values = [{index for index, cell in enumerate(row) if is_value(cell, decimal)} for row in sampled]
    if not sampled or _fit(sample[:12], separator, decimal) < 0.3 or _is_prose(sampled, values):
        raise InputError(
            f"{path} is text, but holds no table of samples. Export the raw EEG as EDF, or as CSV with a row for "
            "each sample and a column for each channel."
        )
    numeric = {index for index in set().union(*values) if sum(index in row for row in values) > len(values) / 2}
    rows = [split_row(line.lstrip("%#/"), separator) for line in lines]
    first = next(
        (at for at, row in enumerate(rows) if not is_comment(lines[at]) and _is_data(row, numeric, decimal)), 0
    )
    width = statistics.median_high(_filled_width(row) for row in sampled)
    header_at, units_at = _find_header(path, lines, rows, first, width, len(numeric))
    header = [] if header_at is None else [tidy_label(cell) for cell in rows[header_at]]
    header = header[: _filled_width(header)]
    if header and len(header) == width - 1 and _counts([row[0] for row in sampled]):
        header.insert(0, "")  # R names no row numbers
    start = first if header_at is None else max(header_at, units_at or 0) + 1
    while start < first and not any(is_value(cell, decimal) for cell in rows[start]):
        start += 1  # a ruler or a second row of titles
    data = [row for at, row in enumerate(rows) if at >= first and at >= start and not is_comment(lines[at])]
    data = [row for row in data if _is_data(row, numeric, decimal)]
    width = len(header) or max(width, statistics.median_high(map(len, sampled)))
    check_columns(path, width)
    return TextTable(
        path,
        separator,
        decimal,
        "".join(lines[: start if header_at is None else header_at]),
        header,
        [] if units_at is None else rows[units_at],
        width,
        [(row + [""] * width)[:width] for row in data],
        text,
        sum(map(len, written[:start])),
    )


def _find_header(
    path: Path, lines: list[str], rows: list[list[str]], first: int, width: int, numeric: int
) -> tuple[int | None, int | None]:
    """The lines of the column names and of the units."""
    cells = [cell.strip() for cell in rows[first] if cell.strip()]
    digits = [cell for cell in cells if cell.isdigit()]
    others_are_words = not any(is_value(cell, ".") or is_value(cell, ",") for cell in cells if not cell.isdigit())
    if len(digits) > 2 and digits[0] in ("0", "1") and _counts(digits) and others_are_words:
        return first, None  # pandas numbers unnamed columns
    units_at = None
    for at in reversed(range(first)):
        names = [cell.strip() for cell in rows[at] if cell.strip(" \t-=_|+")]
        if names and sum(microvolts_per(name) is not None for name in names) >= len(names) / 2:
            units_at = at
        elif names and names[0][0].isdigit() and ":" in names[0]:
            continue  # a note with a time, before the first sample
        elif is_comment(lines[at]) and (len(names) != width or re.search("[=:] ", lines[at])):
            continue
        elif names and len(names) >= max(numeric - 1, 0.6 * width):
            return at, units_at
        elif len(names) > 1 and sum(map(is_scalp_site, names)) >= len(names) / 2:
            raise InputError(
                f"{path}: line {at + 1} names {len(names)} columns, but the rows have {width}. If commas are both the "
                "separator and the decimal mark, export it again with semicolons or decimal points."
            )
    return None, None


def _is_prose(rows: list[list[str]], values: list[set[int]]) -> bool:
    words = sum(not is_blank(cell) for row in rows for cell in row)
    return not statistics.median_high(map(len, values)) or sum(map(len, values)) < words / 3


def _is_data(row: list[str], numeric: set[int], decimal: str) -> bool:
    if numeric and len(row) > max(numeric) and all(map(PLAIN_NUMBER[decimal].fullmatch, (row[at] for at in numeric))):
        return True
    filled = [row[index] for index in numeric if index < len(row) and not is_blank(row[index])]
    missing = len(row) > max(numeric, default=0) and any(cell.strip().lower() == "nan" for cell in row)
    values = [cell.strip() for cell in filled if is_value(cell, decimal)]
    if len(values) == len(filled):
        return missing or len(values) > len(numeric) / 2
    # One spoilt cell does not make a header, but channels may be named 1, 2, 3.
    return len(values) >= len(filled) / 2 and not all(map(str.isdigit, values)) and "time" not in row[0].lower()


def _counts(cells: list[str]) -> bool:
    try:
        return [int(cell) for cell in cells] == list(range(int(cells[0]), int(cells[0]) + len(cells)))
    except ValueError:
        return False


def _filled_width(row: list[str]) -> int:
    return max((index + 1 for index, cell in enumerate(row) if cell.strip()), default=0)


def _fit(lines: list[str], separator: str, decimal: str) -> float:
    """The share of the digits that fall in numbers and times."""
    rows = [split_row(line, separator)[: MAX_COLUMNS + 1] for line in lines]
    if separator != "\n" and sum(len(row) > 1 for row in rows) <= len(rows) / 2:
        return 0.0
    if separator == ", " and (any('"' in line for line in lines) or not re.search(r"\d,\d", "".join(lines))):
        return 0.0
    cells = [cell for row in rows for cell in row]
    weights = [sum(map(str.isdigit, cell)) for cell in cells]
    # A time may hold blanks and a decimal comma, but not a whole row.
    good = [is_value(cell, decimal) and not re.search(r"[;|\t]|,.*,.*,|:.*,.*[,.]", cell.strip()) for cell in cells]
    fit = sum(weight for weight, fits in zip(weights, good, strict=True) if fits) / max(sum(weights), 1)
    # 44,922 has a decimal comma unless other cells show that commas group thousands.
    unsure = decimal == "." and any("," in cell and "." not in cell for cell in cells)
    return fit - 0.01 * (separator in " \n") - 0.001 * unsure


def split_row(line: str, separator: str) -> list[str]:
    line = line.rstrip("\n")
    if '"' in line and separator != "\n":
        with contextlib.suppress(csv.Error):  # a stray quote in a very long row
            return next(csv.reader([line.strip(" ")], delimiter=separator[0], skipinitialspace=True), [])
    return line.split() if separator == " " else line.split(separator)


def is_comment(line: str) -> bool:
    return line.startswith(_COMMENT) and not line.startswith(("#N/A", "#VALUE!", "#NUM!", "#DIV/0!"))


def _head(path: Path, text: str) -> list[str]:
    lines: list[str] = []
    at = 0
    while at < len(text) and len(lines) < _HEAD_LINES:
        end = text.find("\n", at) + 1 or len(text)
        if end - at > _MAX_LINE:
            raise InputError(
                f"{path} has a line of over {_MAX_LINE:,} characters; the limit is {MAX_COLUMNS:,} columns. "
                "Export a table with one row for each sample."
            )
        lines.append(text[at:end])
        at = end
    return lines
