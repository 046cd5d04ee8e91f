"""bcisdk replay"""

from __future__ import annotations

import contextlib
from pathlib import Path
from typing import Annotated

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
from ..stopping import stop_on_signals


def command(
    file: Annotated[Path, typer.Argument(help="A recording.")],
    name: Annotated[str | None, typer.Option(help="The stream's name. By default, the file's.")] = None,
    loop: Annotated[bool, typer.Option("--loop", help="Start again at the end.")] = False,
    speed: Annotated[float, typer.Option(help="How many times as fast as it was recorded.")] = 1.0,
    wait: Annotated[bool, typer.Option(help="Hold the first sample until something listens.")] = True,
    network: Annotated[bool, typer.Option("--network", help="Let other machines find the stream.")] = False,
    rate: RateOption = None,
    channels: ChannelsOption = None,
    unit: UnitOption = None,
    stream: StreamOption = None,
    marker_file: MarkerFileOption = None,
    label_column: LabelColumnOption = None,
    encoding: EncodingOption = None,
) -> None:
    """Serve a recording and its markers as LSL streams, as if a headset were on."""
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn

    from ...files.load import as_recording
    from ...files.options import ReadOptions
    from ...sources.lsl.outlet import RecordingOutlet

    (table,) = marker_files_for([file], marker_file)
    options = ReadOptions(rate, channels, unit, stream, table, label_column, encoding)
    recording = as_recording(file, read_file(file, options), ())
    name = file.stem if name is None else name
    console = Console(markup=False, highlight=False, emoji=False, soft_wrap=True)
    with (
        stop_on_signals() as stopping,
        contextlib.closing(RecordingOutlet(recording, name, speed=speed, network=network)) as outlet,
    ):
        markers = f", and its markers as {outlet.marker_name!r}" if outlet.marker_name else ""
        console.print(f"Serving {len(recording.channels)} channels at {recording.rate:g} Hz as {name!r}{markers}.")
        console.print(f'Read it with --source "lsl:{name}". Ctrl-C stops.')
        if wait:
            console.print("Waiting for a listener.")
            outlet.wait_for_listener(stopping)
        clock = TextColumn("{task.completed:.0f} of {task.total:.0f} s")
        with Progress(BarColumn(), clock, console=console, transient=True, disable=not console.is_terminal) as bar:
            task = bar.add_task("", total=recording.seconds)
            outlet.play(stopping, loop=loop, progress=lambda seconds: bar.update(task, completed=seconds))
        console.print("Stopped." if stopping.is_set() else "The recording has ended.")
