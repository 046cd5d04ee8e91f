"""A sheet of an Excel workbook, as text with tabs."""

from __future__ import annotations

import datetime
import io
import warnings
from pathlib import Path
from typing import Any

from ...errors import BciError, InputError
from ..contents import MAX_COLUMNS, check_columns, check_shape, damaged
from ..options import ReadOptions

_SHORTEST_RECORDING_ROWS = 100
_REPORTED_ROWS = 2000


def sheet_text(path: Path, content: bytes, options: ReadOptions) -> str:
    import openpyxl

    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            return _text(path, _choose(path, book.worksheets, options.stream), options)
    except BciError:
        raise
    except Exception as error:  # openpyxl lets through whatever its parsing meets
        raise damaged(path, "Excel", f"{type(error).__name__}: {error}") from error


def _choose(path: Path, sheets: list[Any], name: str | None) -> Any:
    chosen = [sheet for sheet in sheets if name in (None, sheet.title)]
    if len(chosen) > 1:
        sizes = [max(sheet.max_row or 0, sheet.max_column or 0) or _SHORTEST_RECORDING_ROWS for sheet in chosen]
        chosen = [
            sheet for sheet, size in zip(chosen, sizes, strict=True) if size >= _SHORTEST_RECORDING_ROWS
        ] or chosen[:1]
    if len(chosen) != 1:
        titles = ", ".join(repr(sheet.title) for sheet in sheets[:20])
        raise InputError(f"{path} has the sheets {titles}. Name the one with the EEG (--stream NAME).")
    return chosen[0]


def _text(path: Path, sheet: Any, options: ReadOptions) -> str:
    expected_rows = sheet.max_row or 0
    sheet.reset_dimensions()  # some writers state them wrongly
    lines: list[str] = []
    cell_count = width = 0
    for row in sheet.iter_rows(values_only=True):
        cell_count += len(row) or 1
        check_shape(path, 1, cell_count)
        width = max(width, len(row))
        if len(lines) > MAX_COLUMNS:
            check_columns(path, width)
        lines.append("\t".join(map(_cell, row)) + "\t" * (width - len(row)) + "\n")
        if len(lines) % _REPORTED_ROWS == 0 and len(lines) < expected_rows:
            options.report(len(lines) / expected_rows)
    if width == 1:  # a whole CSV line pasted into each cell
        return "".join(lines)
    return "".join(lines).replace('"', "'")


def _cell(value: object) -> str:
    if isinstance(value, datetime.datetime | datetime.time):
        return value.isoformat(timespec="microseconds")
    return "" if value is None else " ".join(str(value).split())
