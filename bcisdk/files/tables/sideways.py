"""Tables with a row for each channel, as `numpy.savetxt` saves a board's data."""

from __future__ import annotations

from pathlib import Path

from ...eeg.channels import is_scalp_site
from ...errors import InputError, warn
from ..contents import MAX_CHANNELS, MAX_COLUMNS
from .cells import is_blank, is_value
from .decoding import normalised
from .dialect import find_dialect, is_comment, split_row

_MOST_CHARACTERS = 2**28  # every cell is held in memory while the table is turned
_GLANCE_CHARACTERS, _GLANCE_CELLS = 2000, 50


def upright(path: Path, text: str) -> str:
    """The same table with a row for each sample."""
    at = 0
    for _ in range(MAX_COLUMNS):
        at = text.find("\n", at) + 1
        if not at:
            break
    else:
        return text
    lines = [line for line in normalised(text).split("\n") if line.strip()]
    longest = max(map(len, lines), default=0)
    long = [line for line in lines if len(line) > max(MAX_CHANNELS, longest / 50) and not is_comment(line)]
    if not long:
        return text
    separator, decimal = find_dialect([line[:_GLANCE_CHARACTERS] for line in long[-12:]])
    glances = [split_row(line[:_GLANCE_CHARACTERS], separator)[:_GLANCE_CELLS] for line in long]
    if (
        len(glances) > 1
        and any(is_scalp_site(row[0]) for row in glances[1:])
        and not _holds_values(glances[0], decimal)
    ):
        long, glances = long[1:], glances[1:]  # a title for each sample
    if not _holds_values(glances[0], decimal):
        return text
    if len(text) > _MOST_CHARACTERS:
        raise InputError(
            f"{path} has a row for each channel; the limit for that is {_MOST_CHARACTERS // 2**20} MiB. "
            "Save it with a row for each sample, or with numpy.save."
        )
    rows = [split_row(line, separator) for line in long]
    if len(rows[-1]) <= max(MAX_CHANNELS, 2 * len(rows)):
        return text
    if len({len(row) for row in rows}) > 1:
        raise InputError(
            f"{path} seems to have a row for each channel, but the rows differ in length, from "
            f"{min(map(len, rows)):,} to {max(map(len, rows)):,} cells. Export it again."
        )
    warn(f"{path} has {len(rows)} rows and {len(rows[0]):,} columns, so each row was taken for a channel.")
    titles = "".join(f"# {line.lstrip('#%/ ')}\n" for line in lines[: lines.index(long[0])] if len(line) < MAX_CHANNELS)
    return titles + "".join("\t".join(sample) + "\n" for sample in zip(*rows, strict=True))


def _holds_values(cells: list[str], decimal: str) -> bool:
    return len(cells) > 2 and all(is_value(cell, decimal) or is_blank(cell) for cell in cells[1:-1])
