"""bcisdk record"""

from __future__ import annotations

import time
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from ....errors import InputError, SourceError
from ...options.sources import SourceOptions, source_options
from ...stopping import stop_on_signals

_SHOW_S = 0.2


@source_options(default="lsl", without=("profile",))
def command(
    options: SourceOptions,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="The BDF+ file to write. By default, named after the time.")
    ] = None,
    seconds: Annotated[
        float | None, typer.Option(help="Stop this long after the first sample. By default, at Ctrl-C.")
    ] = None,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace the file if it exists.")] = False,
) -> None:
    """Save EEG and markers as they arrive. If it is killed or the disk fills, all but the last seconds are kept."""
    from rich.console import Console
    from rich.live import Live

    from ....controller.acquisition import Acquisition
    from ....files.recorder import checked_path
    from ....sources.live.source import LiveSource
    from .writer import RecordingWriter

    if seconds is not None and not 0 < seconds < float("inf"):
        raise InputError(f"--seconds is {seconds:g}. Give a time above 0, or leave it out to record until Ctrl-C.")
    path = checked_path(output or time.strftime("eeg-%Y%m%d-%H%M%S.bdf"), overwrite=overwrite)
    if options.markers is None and (options.source or "").partition(":")[0] == "lsl":
        options = replace(options, markers="type=Markers")
    source = options.build_source()
    if isinstance(source, LiveSource):
        source.keep_stale = True
    console = Console(markup=False, highlight=False, emoji=False)
    console.print(f"Recording to {path}. Ctrl-C stops.", soft_wrap=True)
    writer = RecordingWriter(source, path, seconds, overwrite=overwrite)
    with stop_on_signals() as stopping, writer:
        acquisition = Acquisition(source, writer, threaded=True)
        try:
            with Live(console=console, transient=True, auto_refresh=False) as live:
                said = ""
                while not (stopping.is_set() or writer.timed_out or writer.done.wait(_SHOW_S)):
                    if console.is_terminal:
                        live.update(f"{writer.summary()}\n{source.status}".strip(), refresh=True)
                    elif source.status != said:
                        console.print(said := source.status, soft_wrap=True)
        finally:
            acquisition.close()
    if not writer.seconds:
        raise SourceError(f"No samples came from {source.name}, so nothing was saved. Run `bcisdk doctor` to see why.")
    console.print(f"Saved {path}: {writer.summary()}", soft_wrap=True)
