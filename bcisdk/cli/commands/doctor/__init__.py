"""bcisdk doctor"""

from __future__ import annotations

from typing import Annotated

import typer

from ...options.sources import SourceOptions, source_options


@source_options(default=None, without=("markers",))
def command(
    options: SourceOptions,
    seconds: Annotated[
        float | None,
        typer.Option(min=1, help="How long to watch. By default until Ctrl-C, or 6 s outside a terminal."),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the findings as one JSON object.")] = False,
) -> None:
    """Check the install, list the streams, and show how well each electrode is picking up EEG."""
    from .checks import run_checks

    run_checks(options, seconds, as_json=as_json)
