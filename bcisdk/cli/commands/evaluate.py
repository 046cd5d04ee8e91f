"""`bcisdk evaluate`: how well designs work for players, on held-out runs."""

from __future__ import annotations

import json
import os
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ...errors import InputError, warn
from ..options.recordings import (
    ChannelsOption,
    CueOption,
    EncodingOption,
    LabelColumnOption,
    LabelInOption,
    LabelOption,
    MarkerFileOption,
    RateOption,
    StreamOption,
    UnitOption,
    load_recordings,
)

if TYPE_CHECKING:
    from ...evaluation import Comparison
    from ...evaluation.tables import Table
    from ...recording import Recording


def _scoring(text: str, **settings: Any) -> Any:
    return typer.Option(help=text, rich_help_panel="Scoring", **settings)


def command(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="Cued runs; three or more are best.")],
    design: Annotated[
        list[str] | None, typer.Option(help="auto, a published design, or all. Repeat it to compare.")
    ] = None,
    false_per_min: Annotated[float, typer.Option(help="False activations accepted in a minute of rest.")] = 1.0,
    by_folder: Annotated[bool, typer.Option("--by-folder", help="Each folder's files are one player's.")] = False,
    report: Annotated[Path | None, typer.Option(metavar="PAGE.html", help="Also write a page with charts.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print every figure as one JSON object.")] = False,
    jobs: Annotated[int, typer.Option(help="Processes to use; -1 is one on each core.")] = -1,
    grace_s: Annotated[float | None, _scoring("How long after a cue's end a start still answers it.")] = None,
    response_s: Annotated[
        tuple[float, float] | None, _scoring("The papers' response window, from a cue's onset.", metavar="START END")
    ] = None,
    fp_rate: Annotated[float, _scoring("The papers' fixed false-positive rate, of idle decisions.")] = 0.01,
    label: LabelOption = None,
    label_in: LabelInOption = None,
    cue_s: CueOption = None,
    rate: RateOption = None,
    channels: ChannelsOption = None,
    unit: UnitOption = None,
    stream: StreamOption = None,
    marker_file: MarkerFileOption = None,
    label_column: LabelColumnOption = None,
    encoding: EncodingOption = None,
) -> None:
    """Measure how well a player controls each design, holding out whole runs."""
    from ...designs import DESIGNS, find_design
    from ...evaluation import compare, write_report

    asked = [name.strip() for text in design or ["auto"] for name in text.split(",")]
    names = dict.fromkeys(name for text in asked for name in (DESIGNS if text == "all" else [text]))
    for name in names:
        find_design(name)  # a misspelling is refused before the files are read
    if report is not None:
        _check_report(report)
    runs = load_recordings(
        files,
        label,
        label_in,
        cue_s=cue_s,
        rate=rate,
        channels=channels,
        unit=unit,
        stream=stream,
        marker_file=marker_file,
        label_column=label_column,
        encoding=encoding,
    )
    comparison = compare(
        _players(runs, by_folder),
        list(names),
        false_per_min,
        grace_s=grace_s,
        response_s=response_s,
        fp_rate=fp_rate,
        jobs=jobs,
        progress=True,
    )
    for (player, name), reason in comparison.refusals.items():
        warn(f"{name} was not evaluated for {player}. {reason}")
    print(json.dumps(_as_data(comparison)) if as_json else "\n\n".join(_as_text(comparison)), flush=True)
    if report is not None:
        write_report(report, comparison, jobs=jobs, progress=True)
        typer.echo(f"\nWrote the report to {report}.", err=as_json)


def _check_report(report: Path) -> None:
    """Before minutes of work. The ending also keeps `--report *.edf` from replacing a recording."""
    from ...evaluation.report import require_charts

    require_charts()
    if report.suffix.lower() not in (".html", ".htm") or report.is_dir() or not os.access(report.parent, os.W_OK):
        raise InputError(f"Cannot write the report to {report}. Name an .html file in a writable folder that exists.")


def _players(runs: list[Recording], by_folder: bool) -> dict[str, list[Recording]]:
    folders = [Path(run.name).resolve().parent for run in runs]
    if not by_folder:
        return {folders[0].name if len(set(folders)) == 1 else "player": runs}
    # As much of each path as tells them apart: sub-01/eeg and sub-02/eeg.
    depth = 1
    while len({folder.parts[-depth:] for folder in folders}) < len(set(folders)):
        depth += 1
    players: dict[str, list[Recording]] = {}
    for folder, run in zip(folders, runs, strict=True):
        players.setdefault("/".join(folder.parts[-depth:]), []).append(run)
    return players


def _as_data(comparison: Comparison) -> dict[str, Any]:
    from ...evaluation import pool
    from ...evaluation.tables import by_design

    return {
        "evaluations": [
            {"player": one.player, "design": one.design, "verdict": one.summary(), **asdict(one.figures)}
            for one in comparison.evaluations
        ],
        "pooled": {name: asdict(pool(group)) for name, group in by_design(comparison.evaluations).items()},
        "refusals": [
            {"player": player, "design": name, "reason": reason}
            for (player, name), reason in comparison.refusals.items()
        ],
    }


def _as_text(comparison: Comparison) -> list[str]:
    from ...evaluation.tables import confusion, overview

    first, *others = comparison.evaluations
    parts = [_aligned(table) for table in overview(comparison.evaluations)]
    return parts if others else [first.summary(), _aligned(confusion(first.figures, first.rules.fp_rate)), *parts]


def _aligned(table: Table) -> str:
    """Plain columns, which a narrow terminal or a pipe never cuts short."""
    rows = [table.header, *table.rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    sides = "<" * table.name_columns + ">" * len(widths)
    lines = ["  ".join(f"{cell:{sides[at]}{widths[at]}}" for at, cell in enumerate(row)).rstrip() for row in rows]
    return "\n  ".join([table.title, *lines])
