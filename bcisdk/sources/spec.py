"""From the text that names a source to the source."""

from __future__ import annotations

import os

from .._utils.storage import PathLike
from ..errors import InputError
from ..recording import Recording
from .base import Source
from .headset import Headset, no_such_source

SourceLike = Source | Headset | Recording | PathLike


def open_source(source: SourceLike) -> Source:
    """Make a source from any text that the command line's ``--source`` takes.

    Parameters
    ----------
    source : str, Path, Recording, Headset or Source
        "sim", "sim:SKILL", "standin:PERSON", "standin:FOLDER", "lsl", "lsl:NAME", "brainflow:BOARD", or a recording
        or its path. A `Headset` adds settings to such a text, and a `Source` is returned as it is.

    Returns
    -------
    Source
        It connects once a controller or a calibration starts to read it.

    Raises
    ------
    InputError
        If the text names no source and no readable recording.
    MissingExtraError
        If the source's library is not installed.
    """
    if isinstance(source, Source):
        return source
    if isinstance(source, Headset):
        return source.open()
    if isinstance(source, str) and source.startswith("udp:") and not os.path.exists(source):  # noqa: PTH110
        raise InputError(
            f"{source!r} carries the decisions of `bcisdk serve`, and no EEG. In place of a controller, use "
            "bcisdk.adapters.network.UdpClient."
        )
    if isinstance(source, str) and source:
        return Headset(source).open()
    if isinstance(source, Recording) or (isinstance(source, os.PathLike) and os.path.exists(source)):  # noqa: PTH110
        from .replay import Replay

        return Replay(source)
    raise no_such_source(source)
