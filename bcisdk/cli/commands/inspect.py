"""`bcisdk inspect`: what a recording holds."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Annotated, Any

import typer

from ..options.recordings import ChannelsOption, RateOption, StreamOption, UnitOption
from ..terminal import printable

_MARKERS_SHOWN = 40


def command(
    file: Annotated[Path, typer.Argument(help="An EDF, BDF, XDF, GDF, FIF, BrainVision or text file.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
    rate: RateOption = None,
    channels: ChannelsOption = None,
    unit: UnitOption = None,
    stream: StreamOption = None,
) -> None:
    """Show a recording's rate, length, channels and markers."""
    from ...files.load import read_contents
    from ...files.summary import summarise

    facts = summarise(read_contents(file, rate=rate, channels=channels, unit=unit, stream=stream))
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
        lines.append(f"  {printable(name):<{width}}  {rms_uv:8.1f} uV{'  flat' * (rms_uv < 0.05)}")
    lines.append("")
    if not any(map(is_scalp_site, names)):
        lines.append("No channel is named after its place on the head. Name them in order with --channels C3,Cz,...")
    for title, key in (("EOG", "eog"), ("Left out", "left_out")):
        if facts[key]:
            lines.append(f"{title}: {printable(', '.join(dict.fromkeys(facts[key])))}")
    lines.append("Markers (give them a meaning with --label MARKER=COMMAND):" if markers else "No markers.")
    lines += [f"  {count:6}  {printable(text)}" for text, count in markers[:_MARKERS_SHOWN]]
    if len(markers) > _MARKERS_SHOWN:
        lines.append(f"  and {len(markers) - _MARKERS_SHOWN} more kinds; --json lists them all")
    return lines
