"""From the text that names a source to the source."""

from __future__ import annotations

import os

from .._utils.storage import PathLike
from ..errors import InputError
from ..recording import Recording
from .base import Source
from .replay import Replay

SourceLike = Source | Recording | PathLike


def open_source(source: SourceLike) -> Source:
    """`"sim"`, `"sim:SKILL"`, `"lsl"`, `"lsl:NAME"`, `"brainflow:BOARD"`, or a recording or its path."""
    if isinstance(source, Source):
        return source
    kind, _, detail = source.partition(":") if isinstance(source, str) else ("", "", "")
    if kind == "sim":
        from .simulator import Simulator

        return Simulator(detail or "expert")
    if kind == "lsl":
        from .lsl import Lsl

        return Lsl(detail or None)
    if kind == "brainflow":
        from .brainflow import BrainFlow

        return BrainFlow(detail)
    if isinstance(source, Recording) or (isinstance(source, str | os.PathLike) and os.path.exists(source)):  # noqa: PTH110
        return Replay(source)
    raise InputError(
        f"{str(source)!r} is neither a source nor a file. "
        "Use sim, sim:SKILL, lsl, lsl:NAME, brainflow:BOARD or the path of a recording."
    )
