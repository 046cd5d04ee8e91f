"""Reading the wanted columns of a text table, a block of rows at a time.

In a long table, Arrow's parser takes the blocks in which every row is regular. The others are read cell by cell,
which is ten times slower but knows every spelling and can name the line of a fault.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._utils.arrays import Array
from ...eeg.channels import tidy_label
from ...errors import InputError, warn
from ..contents import check_shape
from .cells import is_blank, is_value, number, numbers, time_of_day
from .decoding import normalised
from .dialect import TextTable, is_comment, split_row
from .layouts import VendorLayout

_BLOCK_CHARACTERS = 2**19
_SHORT_CHARACTERS = 10**6  # read cell by cell in less time than Arrow takes to import
_FOOTER_ROWS = 5
_TAIL_ROWS = 50  # with which the last is compared

Row = tuple[int, list[str]]  # where its line starts in the text, and the cells
Texts = NDArray[np.object_]


@dataclass(frozen=True)
class Columns:
    """Each by its index in the table."""

    numeric: dict[int, Array]
    texts: dict[int, Texts]


def read_columns(table: TextTable, layout: VendorLayout, report: Callable[[float], None]) -> Columns:
    blocks: list[Columns] = []
    count = 0
    for start, stop in _blocks(table):
        block, last = table.text[start:stop], stop == len(table.text)
        columns = None if last or len(table.text) < _SHORT_CHARACTERS else _at_once(table, layout, normalised(block))
        if columns is None:
            rows = _rows(table, layout, block, start)
            if last:
                _trim_end(table, layout, rows, block.endswith("\n"))
            columns = _cell_by_cell(table, layout, [_whole(table, layout, row) for row in rows])
        blocks.append(columns)
        count += len(columns.numeric[layout.eeg[0]])
        check_shape(table.path, len(layout.eeg), count)
        report(stop / len(table.text))
    if not count:
        raise InputError(f"{table.path} has a header but no samples. Record or export it again.")
    return Columns(
        {at: np.concatenate([block.numeric[at] for block in blocks]) for at in layout.numeric},
        {at: np.concatenate([block.texts[at] for block in blocks]) for at in layout.textual},
    )


def _blocks(table: TextTable) -> Iterator[tuple[int, int]]:
    """Spans of whole lines. The last is the tail, where footers and unfinished lines are looked for."""
    text, start = table.text, table.start
    tail = len(text)
    filled = 0
    while tail > start and filled <= _TAIL_ROWS:
        end, tail = tail, max(text.rfind("\n", start, tail - 1) + 1, start)
        filled += bool(text[tail:end].strip(",;|\t \n"))
    while start < tail:
        stop = text.find("\n", start + _BLOCK_CHARACTERS, tail) + 1 or tail
        yield start, stop
        start = stop
    yield tail, len(text)


def _at_once(table: TextTable, layout: VendorLayout, block: str) -> Columns | None:
    """None unless every row is regular."""
    try:
        import pyarrow as arrow
        from pyarrow import csv
    except ImportError:  # a bundled server leaves it out
        return None
    separator = table.separator
    if any(mark in block and f"\n{mark}" in f"\n{block}" for mark in "#%/") or ('"' in block and ' "' in block):
        return None
    if separator == ", ":
        block, separator = block.replace(separator, "\t"), "\t"
    elif separator == " " and any(blanks in block for blanks in ("  ", "\t", "\n ", " \n")):
        block = "".join(" ".join(line.split()) + "\n" for line in block.splitlines())
    width = len(split_row(block.lstrip("\n").partition("\n")[0], separator))
    if width <= max(layout.numeric):
        return None
    surplus = range(table.width, width)
    kinds = {str(at): arrow.float64() for at in layout.numeric}
    kinds |= {
        str(at): arrow.dictionary(arrow.int32(), arrow.string()) for at in (*layout.textual, *surplus) if at < width
    }
    content = block.encode(errors="replace")
    try:
        parsed = csv.read_csv(
            arrow.BufferReader(content),
            csv.ReadOptions(use_threads=False, block_size=len(content) + 1, column_names=list(map(str, range(width)))),
            csv.ParseOptions(delimiter=separator.replace("\n", "\x1f")),
            csv.ConvertOptions(
                column_types=kinds, include_columns=list(kinds), null_values=["", " "], decimal_point=table.decimal
            ),
        )
    except arrow.ArrowException:
        return None
    texts = {at: _texts(parsed[str(at)].combine_chunks()) for at in (*layout.textual, *surplus) if at < width}
    unclosed_quote = '"' in block and len(parsed) != sum(map(bool, block.split("\n")))
    if unclosed_quote or any("".join(texts[at]).strip() for at in surplus):
        return None
    return Columns(
        {at: _floats(parsed[str(at)].combine_chunks()) for at in layout.numeric},
        {at: texts[at] if at < width else np.full(len(parsed), "", dtype=object) for at in layout.textual},
    )


def _floats(column: Any) -> Array:
    """From Arrow's buffers, because its own conversion imports pandas where that is installed."""
    validity, buffer = column.buffers()
    values = np.frombuffer(buffer, np.float64, len(column))
    if not column.null_count:
        return values
    present = np.unpackbits(np.frombuffer(validity, np.uint8), count=len(column), bitorder="little")
    return np.where(present, values, np.nan)


def _texts(column: Any) -> Texts:
    places = np.frombuffer(column.indices.buffers()[1], np.int32, len(column))
    return np.array(column.dictionary.to_pylist(), dtype=object)[places]


def _shared(texts: Texts) -> Texts:
    """A label that stands for many rows is kept in memory once."""
    starts = np.flatnonzero(np.append(len(texts) > 0, texts[1:] != texts[:-1]))
    return np.repeat(texts[starts], np.diff(starts, append=len(texts)))


def _cell_by_cell(table: TextTable, layout: VendorLayout, rows: list[Row]) -> Columns:
    cells = list(zip(*(cells for _, cells in rows), strict=False)) or [()] * table.width
    numeric = {}
    for at in layout.numeric:
        numeric[at], wordy = numbers(cells[at], table.decimal)
        if wordy and at in layout.eeg:
            line = table.line_at(rows[wordy[0]][0])
            raise InputError(
                f"{table.path}, line {line}: {cells[at][wordy[0]].strip()[:40]!r} in column "
                f"{layout.names[at].removeprefix('column ')} is not a number. Mend or delete that line."
            )
    return Columns(numeric, {at: _shared(np.array(cells[at], dtype=object)) for at in layout.textual})


def _rows(table: TextTable, layout: VendorLayout, block: str, start: int) -> list[Row]:
    """Without comments, repeated headers and blank rows."""
    rows: list[Row] = []
    following, after_blank = start, False
    for written in block.split("\n"):
        start, following, line = following, following + len(written) + 1, normalised(written)
        if is_comment(line) or not line.strip():
            continue
        cells = split_row(line, table.separator)
        if not cells or not cells[0].strip() or cells[0].strip() in table.header[:1]:
            if not any(map(str.strip, cells)):
                after_blank = True
                continue
            if [tidy_label(cell) for cell in cells[: table.width]] == table.header:
                continue
        if after_blank and rows and not layout.clocks:
            warn(f"{table.path}: empty rows were skipped. If they stand for lost samples, write NaN in them.")
        after_blank = False
        rows.append((start, cells))
    return rows


def _trim_end(table: TextTable, layout: VendorLayout, rows: list[Row], finished: bool) -> None:
    """Drops a half-written last line and a footer."""
    if len(rows) > 1 and _is_cut_short([cells for _, cells in rows], finished, max(layout.eeg)):
        warn(f"{table.path}: line {table.line_at(rows.pop()[0])}, the last, is unfinished and was left out.")
    for _ in range(_FOOTER_ROWS):
        if len(rows) > 1 and _is_footer(table, layout, rows[-1][1]):
            warn(f"{table.path}: line {table.line_at(rows.pop()[0])} holds no sample and was left out.")


def _whole(table: TextTable, layout: VendorLayout, row: Row) -> Row:
    start, cells = row
    if len(cells) == table.width:
        return row
    overflows = any(map(str.strip, cells[table.width :]))
    if overflows or len(cells) <= max(layout.eeg):
        raise InputError(
            f"{table.path}, line {table.line_at(start)}: it has {len(cells)} cells where {table.width} belong, "
            f"and starts {table.separator.join(cells)[:40]!r}. Mend or delete that line."
        )
    return start, cells + [""] * (table.width - len(cells))


def _is_cut_short(rows: list[list[str]], finished: bool, last_eeg: int) -> bool:
    """A last line without its line break may be whole, so it is compared with those before."""
    *before, last = rows
    if len(last) < min(map(len, before)) and (not finished or len(last) <= last_eeg):
        return True
    endings = [row[len(last) - 1].strip() for row in before if len(row) >= len(last)]
    if finished or not endings:
        return False
    ending = last[-1].strip()
    if _decimals(ending) < min(map(_decimals, endings)) or (ending in ("", "-") and not any(map(is_blank, endings))):
        return True
    if len(set(map(len, endings))) == 1 and len(ending) < len(endings[0]) > 8:  # a timestamp in whole ticks
        return True
    return ending not in endings and endings[-1] == endings[0] and endings[-1].startswith(ending)


def _decimals(cell: str) -> int:
    match = re.search(r"[.,](\d*)$", cell)
    return len(match[1]) if match else -1


def _is_footer(table: TextTable, layout: VendorLayout, cells: list[str]) -> bool:
    """Such as a total, or "End of file"."""
    first = [0] * (any(is_value(cell, table.decimal) for cell in table.column(0)[:3]) and 0 not in layout.markers)
    wanted = [at for at in (*first, *layout.eeg, *layout.clocks[:1]) if at < len(cells)]
    wordy = any(number(cells[at], table.decimal) is None and np.isnan(time_of_day(cells[at])) for at in wanted)
    return wordy or len(cells) <= max(layout.eeg)
