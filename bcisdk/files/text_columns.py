"""Reading the wanted columns of a text table, a block of rows at a time."""

from __future__ import annotations

import re
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np

from .._utils.arrays import Array, Indices
from ..errors import InputError, warn
from .contents import check_markers, check_shape
from .text_cells import is_blank, is_value, number, numbers, time_of_day
from .text_layouts import Layout
from .text_table import Table

_BLOCK_CELLS = 400_000
_FOOTER_ROWS = 5
_COMPARED_ROWS = 50

Row = tuple[int, list[str]]  # the line number and the cells


@dataclass(frozen=True)
class Columns:
    eeg: Array  # (channels, rows)
    numeric: dict[int, Array]  # clocks and the counter, by column
    codes: dict[int, Indices]  # markers and events, as places in `texts`
    texts: list[str]


def read_columns(table: Table, layout: Layout) -> Columns:
    eeg: list[Array] = []
    numeric: dict[int, list[Array]] = {at: [] for at in (*layout.clocks, layout.counter) if at is not None}
    codes: dict[int, list[Indices]] = {at: [] for at in layout.markers + layout.events}
    texts = {"": 0}
    count = 0
    rows = _sample_rows(table, layout)
    while block := list(islice(rows, _BLOCK_CELLS // table.width)):
        count += len(block)
        check_shape(table.path, len(layout.eeg), count)
        eeg.append(np.array([_eeg_values(table, layout, block, column) for column in layout.eeg]))
        for column, parts in numeric.items():
            parts.append(_times([cells[column] for _, cells in block], table.decimal))
        for column, places in codes.items():
            places.append(np.array([texts.setdefault(cells[column], len(texts)) for _, cells in block]))
        check_markers(table.path, len(texts))
    if not count:
        raise InputError(f"{table.path} has a header but no samples. Record or export it again.")
    return Columns(
        np.concatenate(eeg, axis=1),
        {column: np.concatenate(parts) for column, parts in numeric.items()},
        {column: np.concatenate(places) for column, places in codes.items()},
        list(texts),
    )


def _eeg_values(table: Table, layout: Layout, block: list[Row], column: int) -> Array:
    values, wordy = numbers([cells[column] for _, cells in block], table.decimal)
    if wordy:
        line, cells = block[wordy[0]]
        raise InputError(
            f"{table.path}, line {line}: {cells[column].strip()[:40]!r} in column {layout.names[column]} is not a "
            "number. Mend or delete that line."
        )
    return values


def _times(cells: list[str], decimal: str) -> Array:
    if ":" in cells[0] or ":" in cells[-1]:
        return np.array([time_of_day(cell) for cell in cells])
    return numbers(cells, decimal)[0]


def _sample_rows(table: Table, layout: Layout) -> Iterator[Row]:
    """Every row at full width, without repeated headers, blank rows, a footer or a half-written last line."""
    held: deque[Row] = deque()
    finished, blanks = True, 0
    for line, cells, finished in table.rows():  # noqa: B007
        if not cells or not cells[0].strip() or cells[0].strip() in table.header[:1]:
            if [" ".join(cell.split()) for cell in cells[: table.width]] == table.header:
                continue
            if not any(map(str.strip, cells)):
                blanks += 1
                continue
        if blanks and held and not layout.clocks:
            warn(f"{table.path}: empty rows were skipped. If they stand for lost samples, write NaN in them.")
        blanks = 0
        held.append((line, cells))
        if len(held) > _COMPARED_ROWS:
            yield _whole(table, layout, held.popleft())
    if len(held) > 1 and _is_cut_short([cells for _, cells in held], finished, max(layout.eeg)):
        warn(f"{table.path}: line {held.pop()[0]}, the last, is unfinished and was left out.")
    for _ in range(_FOOTER_ROWS):
        if len(held) > 1 and _is_footer(table, layout, held[-1][1]):
            warn(f"{table.path}: line {held.pop()[0]} holds no sample and was left out.")
    yield from (_whole(table, layout, row) for row in held)


def _whole(table: Table, layout: Layout, row: Row) -> Row:
    line, cells = row
    if len(cells) == table.width:
        return row
    overflows = any(map(str.strip, cells[table.width :]))
    if overflows or len(cells) <= max(layout.eeg):
        raise InputError(
            f"{table.path}, line {line}: it has {len(cells)} cells where {table.width} belong, "
            f"and starts {table.separator.join(cells)[:40]!r}. Mend or delete that line."
        )
    return line, cells + [""] * (table.width - len(cells))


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


def _is_footer(table: Table, layout: Layout, cells: list[str]) -> bool:
    """Such as a total, or "End of file"."""
    first = [0] * (any(is_value(cell, table.decimal) for cell in table.column(0)[:3]) and 0 not in layout.markers)
    wanted = [at for at in (*first, *layout.eeg, *layout.clocks[:1]) if at < len(cells)]
    wordy = any(number(cells[at], table.decimal) is None and np.isnan(time_of_day(cells[at])) for at in wanted)
    return wordy or len(cells) <= max(layout.eeg)
