"""Plays a recording through the decoder."""

from __future__ import annotations

from typing import Any

from .._utils.storage import PathLike
from ..errors import InputError
from ..events import Event
from ..profile import Profile
from ..recording import Recording
from .core import Decoder, warn_of_electrodes
from .input import InputConverter


def decode(recording: Recording, profile: Profile | PathLike, **options: Any) -> list[Event]:
    """Decode a whole recording, as if it were played live.

    Parameters
    ----------
    recording : Recording
        Its channels are matched by name and resampled. Its cues are never read.
    profile : Profile or path
        The player's profile.
    **options
        Those of `Decoder`, such as `false_per_min`.

    Returns
    -------
    list of Event
        In order of time. Every start has its end.

    Raises
    ------
    InputError
        If the recording lacks an electrode that the profile needs.
    """
    if not isinstance(recording, Recording):
        raise InputError(f"decode takes a Recording, not a {type(recording).__name__}. Use load_recording(path).")
    decoder = Decoder(profile, **options)
    converter = InputConverter(decoder.profile, recording.rate, recording.channels, recording.name)
    events: list[Event] = []
    bad_channels: dict[str, None] = {}
    size = round(recording.rate)
    for at in range(0, recording.samples.shape[1], size):
        events += decoder.push(converter.convert(recording.samples[:, at : at + size]))
        bad_channels.update(dict.fromkeys(decoder.state.bad_channels))
    if bad_channels:
        warn_of_electrodes(list(bad_channels), recording.name)
    return events + decoder.finish()
