"""The options of every command that reads recordings, and the loading behind them."""

from __future__ import annotations

import fnmatch
import glob
import os
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ...errors import InputError
from ..terminal import printable

if TYPE_CHECKING:
    from ...files.contents import Contents
    from ...files.options import ReadOptions
    from ...recording import Recording

_PANEL = "Reading files"
_LONG_FILE_BYTES = 2_000_000  # a workbook of this size takes seconds

LabelOption = Annotated[
    list[str] | None,
    typer.Option(
        "--label",
        metavar="MARKER=COMMAND",
        help="What a marker means, as in T1=left. 'none' is neither idle nor a command. Repeat for each marker.",
        rich_help_panel=_PANEL,
    ),
]
LabelInOption = Annotated[
    list[str] | None,
    typer.Option(
        "--label-in",
        metavar="FILES:MARKER=COMMAND",
        help="What a marker means in some files only, as in R06,R10:T2=feet. FILES are parts of names, or patterns.",
        rich_help_panel=_PANEL,
    ),
]
CueOption = Annotated[
    float | None,
    typer.Option("--cue-s", help="Seconds that each cue lasts, if its marker does not say.", rich_help_panel=_PANEL),
]
RateOption = Annotated[
    float | None,
    typer.Option("--rate", help="Samples a second, if the file does not tell.", rich_help_panel=_PANEL),
]
ChannelsOption = Annotated[
    str | None,
    typer.Option(
        "--channels",
        metavar="C3,Cz,...",
        help="Names for unnamed channels, in order; - leaves one out. Or the named ones to keep.",
        rich_help_panel=_PANEL,
    ),
]
UnitOption = Annotated[
    str | None,
    typer.Option("--unit", metavar="V|mV|uV", help="The samples' unit, whatever is declared.", rich_help_panel=_PANEL),
]
StreamOption = Annotated[
    str | None,
    typer.Option(
        "--stream", metavar="NAME", help="The XDF stream, sheet or archive member with the EEG.", rich_help_panel=_PANEL
    ),
]
MarkerFileOption = Annotated[
    list[Path] | None,
    typer.Option(
        "--marker-file",
        metavar="FILE",
        help="A table of markers, with onset and label columns. Give one for each recording, in order. "
        "BIDS and EmotivPRO marker files beside a recording are found without it.",
        rich_help_panel=_PANEL,
    ),
]
LabelColumnOption = Annotated[
    str | None,
    typer.Option(
        "--label-column",
        metavar="NAME",
        help="The column or channel that holds the markers, by name or number.",
        rich_help_panel=_PANEL,
    ),
]
EncodingOption = Annotated[
    str | None,
    typer.Option(
        "--encoding", metavar="NAME", help="The code page of a text file, such as cp1251.", rich_help_panel=_PANEL
    ),
]


def read_file(path: Path, options: ReadOptions) -> Contents:
    """With a progress bar on a terminal, if the file is long."""
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

    from ...files.load import read_contents

    console = Console(stderr=True)
    if not (console.is_terminal and os.path.isfile(path) and path.stat().st_size > _LONG_FILE_BYTES):  # noqa: PTH113
        return read_contents(path, options)
    title = TextColumn("{task.description}", markup=False)
    with Progress(title, BarColumn(), TaskProgressColumn(), console=console, transient=True) as bar:
        task = bar.add_task(f"Reading {printable(path.name)}", total=None)
        return read_contents(path, replace(options, progress=lambda share: bar.update(task, completed=share, total=1)))


def marker_files_for(paths: Sequence[Path], given: Sequence[Path] | None) -> Sequence[Path | None]:
    if not given:
        return [None] * len(paths)
    tables = [table for pattern in given for table in expand([pattern])]
    if len(tables) != len(paths):
        raise InputError(
            f"There are {len(paths)} recordings but {len(tables)} marker files. Give --marker-file once for each, "
            "in the same order."
        )
    return tables


def load_recordings(
    files: Sequence[Path],
    label: Sequence[str] | None = None,
    label_in: Sequence[str] | None = None,
    *,
    cue_s: float | None = None,
    rate: float | None = None,
    channels: str | None = None,
    unit: str | None = None,
    stream: str | None = None,
    marker_file: Sequence[Path] | None = None,
    label_column: str | None = None,
    encoding: str | None = None,
) -> list[Recording]:
    """Load FILE... A label need not match in every file, since a run of rest has no cues, but must in one."""
    from ...files.labels import matching_texts, no_such_marker, with_cues
    from ...files.load import as_recording
    from ...files.options import ReadOptions

    paths = expand(files)
    rules = [(list(range(len(paths))), *parse_label(text, "--label")) for text in label or ()]
    meanings = {marker: command for _, marker, command in rules}
    if torn := [marker for _, marker, command in rules if meanings[marker] != command]:
        raise InputError(
            f"--label gives {torn[0]} two meanings. Where that differs by file, use --label-in FILES:{torn[0]}=COMMAND."
        )
    rules += [_label_in(text, paths) for text in label_in or ()]
    recordings = []
    for index, (path, table) in enumerate(zip(paths, marker_files_for(paths, marker_file), strict=True)):
        contents = read_file(path, ReadOptions(rate, channels, unit, stream, table, label_column, encoding))
        recordings.append(as_recording(path, contents, [marker for chosen, marker, _ in rules if index in chosen]))
    labels: list[dict[str, str | None]] = [{} for _ in paths]
    for chosen, marker, command in rules:
        found = {index: matching_texts(marker, recordings[index].markers) for index in chosen}
        if not any(found.values()):
            raise no_such_marker(marker, [recordings[index] for index in chosen])
        for index, texts in found.items():
            labels[index].update(dict.fromkeys(texts, command))
    return [with_cues(recording, own, cue_s) for recording, own in zip(recordings, labels, strict=True)]


def expand(files: Sequence[Path]) -> list[Path]:
    """Wildcards, which Windows shells pass on as they are, become files."""
    paths = []
    for file in files:
        matches = [] if file.exists() else sorted(glob.glob(str(file)))  # noqa: PTH207
        paths += [Path(match) for match in matches] or [file]
    real = [os.path.realpath(path) for path in paths]
    if twice := [path for path, place in zip(paths, real, strict=True) if real.count(place) > 1]:
        raise InputError(f"{twice[0]} is given twice, so it could not be held out. Name each file once.")
    return paths


def parse_label(text: str, option: str) -> tuple[str, str | None]:
    marker, equals, command = (part.strip() for part in text.rpartition("="))
    if not (marker and equals):
        raise InputError(f"{option} {text!r} is not MARKER=COMMAND, as in T1=left. `bcisdk inspect` lists the markers.")
    return marker, None if command.lower() in ("", "none") else command


def _label_in(text: str, paths: Sequence[Path]) -> tuple[list[int], str, str | None]:
    parts = re.fullmatch(r"((?:[A-Za-z]:[\\/])?[^:]+):(.+)", text)  # a drive's colon belongs to the file
    if not parts:
        raise InputError(f"--label-in {text!r} is not FILES:MARKER=COMMAND, as in R06,R10:T2=feet.")
    chosen: set[int] = set()
    for pattern in filter(None, map(str.strip, parts[1].split(","))):
        found = {index for index, path in enumerate(paths) if _matches(path, pattern)}
        if not found:
            names = ", ".join(path.name for path in paths)
            raise InputError(f"--label-in: {pattern!r} matches no file. Give part of one of these names: {names}.")
        chosen |= found
    if not chosen:
        raise InputError(f"--label-in {text!r} names no files. Write it as in R06,R10:T2=feet.")
    return sorted(chosen), *parse_label(parts[2], "--label-in")


def _matches(path: Path, pattern: str) -> bool:
    """Part of the name, where `run1` is not part of `run10`; a wildcard pattern; or the end of the path."""
    part = r"(?<!\d)" * pattern[0].isdigit() + re.escape(pattern) + r"(?!\d)" * pattern[-1].isdigit()
    return (
        re.search(part, path.name, re.IGNORECASE) is not None
        or fnmatch.fnmatch(path.name, pattern)
        or fnmatch.fnmatch(str(path.absolute()), str(Path("*") / pattern))
    )
