"""`bcisdk inspect`: what a recording holds."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Annotated, Any

import typer

from ..options.recordings import (
    ChannelsOption,
    EncodingOption,
    LabelColumnOption,
    MarkerFileOption,
    RateOption,
    StreamOption,
    UnitOption,
    marker_files_for,
    read_file,
)
from ..terminal import printable

_MARKERS_SHOWN = 40
_FLAT_UV = 0.05


def command(
    file: Annotated[Path, typer.Argument(help="A recording: EDF, BDF, XDF, CSV and many more.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
    rate: RateOption = None,
    channels: ChannelsOption = None,
    unit: UnitOption = None,
    stream: StreamOption = None,
    marker_file: MarkerFileOption = None,
    label_column: LabelColumnOption = None,
    encoding: EncodingOption = None,
) -> None:
    """Show a recording's rate, length, channels and markers."""
    from ...files.options import ReadOptions
    from ...files.summary import summarise

    (table,) = marker_files_for([file], marker_file)
    facts = summarise(read_file(file, ReadOptions(rate, channels, unit, stream, table, label_column, encoding)))
    print(json.dumps(facts) if as_json else "\n".join(_lines(file, facts)))


def _lines(file: Path, facts: dict[str, Any]) -> list[str]:
    from ...eeg.channels import is_scalp_site

    names, markers = facts["channels"], list(facts["markers"].items())
    lines = [f"{file}: {facts['format']}, {facts['seconds']:.1f} s at {facts['rate']:g} Hz, {len(names)} EEG channels"]
    if facts["missing_s"]:
        lines.append(f"Samples are missing for {facts['missing_s']:.2f} s.")
    width = max([7, *map(len, names)])
    lines += ["", f"  {'Channel':<{width}}  RMS 1-40 Hz"]
    for name, rms_uv in zip(names, facts["rms_uv"], strict=True):
        fault = next((key for key in ("railed", "clipped") if name in facts[key]), "flat" * (rms_uv < _FLAT_UV))
        lines.append(f"  {printable(name):<{width}}  {rms_uv:8.1f} uV  {fault}".rstrip())
    lines.append("")
    if facts["railed"] or facts["clipped"]:
        lines.append(
            "A railed channel sits at the amplifier's limit, and a clipped one reaches it at times. "
            "Check its contact, or leave it out with --channels."
        )
    if not any(map(is_scalp_site, names)):
        lines.append("No channel is named after its place on the head. Name them in order with --channels C3,Cz,...")
    for title, key in (("EOG", "eog"), ("Left out", "left_out")):
        if facts[key]:
            lines.append(f"{title}: {printable(', '.join(dict.fromkeys(facts[key])))}")
    if facts["marker_file"]:
        lines.append(f"Marker file: {facts['marker_file']}")
    if markers:
        lines.append("Markers (give them a meaning with --label MARKER=COMMAND):")
    else:
        lines.append("No markers. If they are in a column, use --label-column; if in another file, --marker-file.")
    lines += [f"  {count:6}  {printable(text)}" for text, count in markers[:_MARKERS_SHOWN]]
    if len(markers) > _MARKERS_SHOWN:
        lines.append(f"  and {len(markers) - _MARKERS_SHOWN} more kinds; --json lists them all")
    for text in facts["idle_markers"]:
        lines.append(f"{text} was taken to mean no marker. If it is a class, label it: --label={text}=COMMAND.")
    return lines
