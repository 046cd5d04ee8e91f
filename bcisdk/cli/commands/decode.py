"""bcisdk decode"""

from __future__ import annotations

import json
from pathlib import Path
from typing import Annotated

import typer

from ..options.recordings import ChannelsOption, EncodingOption, RateOption, StreamOption, UnitOption, read_file


def command(
    file: Annotated[Path, typer.Argument(help="A recording.")],
    profile: Annotated[Path, typer.Option(help="A profile from `bcisdk calibrate`.")],
    false_per_min: Annotated[float | None, typer.Option(help="Another false-activation budget.")] = None,
    rate: RateOption = None,
    channels: ChannelsOption = None,
    unit: UnitOption = None,
    stream: StreamOption = None,
    encoding: EncodingOption = None,
) -> None:
    """Print a recording's events, as JSON lines with time, kind and command."""
    from ...decoder import decode
    from ...files.load import as_recording
    from ...files.options import ReadOptions
    from ...profile import Profile

    loaded = Profile.load(profile)
    recording = as_recording(file, read_file(file, ReadOptions(rate, channels, unit, stream, encoding=encoding)), ())
    for event in decode(recording, loaded, false_per_min=false_per_min):
        print(json.dumps({"time": round(event.time, 6), "kind": event.kind, "command": event.command}))
