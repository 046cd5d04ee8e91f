"""Stored EEG with its cues and markers."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from ._utils.arrays import Array
from .errors import InputError

# Marker texts that the SDK writes and understands without labels.
CUE_PREFIX = "bci:cue:"  # followed by the command
SKIP_MARKER = "bci:skip"  # neither idle nor a command
EYES_MARKER = "bci:eyes"  # deliberate blinks and eye movements
QUIET_MARKER = "bci:quiet"  # sitting still


@dataclass(frozen=True)
class Cue:
    """A span in which the player imagined a command.

    Parameters
    ----------
    onset : float
        Seconds from the first sample.
    duration : float
        Seconds, 0 or more.
    command : str or None
        What was imagined. With None, the span is neither idle nor a command.

    Raises
    ------
    InputError
        If a time is not finite, or the command is empty.
    """

    onset: float
    duration: float
    command: str | None

    def __post_init__(self) -> None:
        try:
            onset, duration = float(self.onset), float(self.duration)
        except (TypeError, ValueError):
            onset = duration = math.nan
        if not (math.isfinite(onset) and math.isfinite(duration) and duration >= 0):
            raise InputError(f"{self} needs a finite onset and a duration of 0 or more, both in seconds.")
        if self.command is not None and not (isinstance(self.command, str) and self.command):
            raise InputError(f"{self} needs a command name such as 'left', or None for a span to ignore.")
        settle(self, onset=onset, duration=duration, command=self.command and str(self.command))

    @property
    def end(self) -> float:
        """Seconds from the first sample."""
        return self.onset + self.duration


@dataclass(frozen=True)
class Marker:
    """A note in a file or stream, before it is given a meaning.

    Parameters
    ----------
    onset : float
        Seconds from the first sample.
    duration : float
        Seconds, or 0 for a moment.
    text : str
        What it says. A numeric code is written as a whole number, such as "769".
    """

    onset: float
    duration: float
    text: str


@dataclass(frozen=True, eq=False, repr=False)
class Recording:
    """EEG with its cues and markers.

    Parameters
    ----------
    samples : array, shape (channels, samples)
        In microvolts, with NaN where one is missing.
    rate : float
        Samples a second.
    channels : sequence of str
        The electrodes' names, one for each row.
    cues : sequence of Cue, default ()
        When the player imagined what. All other time is idle.
    markers : sequence of Marker, default ()
        The notes that came with the samples, whether or not they became cues.
    name : str, default "the recording"
        What messages call it.

    Raises
    ------
    InputError
        If the shape does not match the channels, or the rate is not above 0.
    """

    samples: Array
    rate: float
    channels: Sequence[str]
    cues: Sequence[Cue] = ()
    markers: Sequence[Marker] = field(default=(), kw_only=True)
    name: str = field(default="the recording", kw_only=True)

    def __post_init__(self) -> None:
        samples, rate, channels = checked_signal(self.samples, self.rate, self.channels, self.name)
        cues = tuple(self.cues or ())
        if not all(isinstance(cue, Cue) for cue in cues):
            raise InputError(f"{self.name}: each cue must be a Cue(onset, duration, command).")
        cues = tuple(sorted(cues, key=lambda cue: cue.onset))
        settle(self, samples=samples, rate=rate, channels=channels, cues=cues, markers=tuple(self.markers))

    @property
    def seconds(self) -> float:
        """Its length, gaps included."""
        return float(self.samples.shape[1] / self.rate)

    def __repr__(self) -> str:
        return (
            f"<Recording {self.name!r}: {len(self.channels)} channels, {self.seconds:.1f} s "
            f"at {self.rate:g} Hz, {len(self.cues)} cues>"
        )


def checked_signal(
    samples: ArrayLike, rate: float, channels: Sequence[str], where: str
) -> tuple[Array, float, tuple[str, ...]]:
    """Whatever arrays, numbers and sequences the caller had, as the types that the rest relies on."""
    try:
        array, rate_hz = np.asarray(samples, dtype=np.float64), float(rate)
    except (TypeError, ValueError) as error:
        raise InputError(f"{where}: the samples and the rate must be numbers ({error}).") from error
    if not isinstance(channels, Iterable):
        raise InputError(f"{where}: the channels are {channels!r}. Give their names, as in ['C3', 'Cz', 'C4'].")
    names = (channels,) if isinstance(channels, str) else tuple(map(str, channels))
    if array.ndim != 2 or len(array) != len(names):
        flipped = array.ndim == 2 and array.shape[1] == len(names)
        raise InputError(
            f"{where}: the samples have shape {array.shape}, but there are {len(names)} channel names. "
            f"Pass (channels, samples){': transpose with .T' if flipped else ''}."
        )
    if not (math.isfinite(rate_hz) and rate_hz > 0):
        raise InputError(f"{where}: the rate is {rate}. Give it in samples a second.")
    return array, rate_hz, names


def settle(frozen: object, **fields: object) -> None:
    """For a frozen dataclass to tidy its own fields as it is made."""
    for name, value in fields.items():
        object.__setattr__(frozen, name, value)
