"""The one interface behind headsets, replays and pretend players."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import TYPE_CHECKING

from .._utils.arrays import Array
from ..errors import InputError
from ..recording import Marker, checked_signal, settle

if TYPE_CHECKING:
    from ..profile import Profile


@dataclass(frozen=True, eq=False)
class Chunk:
    """Consecutive samples, as a source hands them over. Stream time counts every sample and every gap.

    Parameters
    ----------
    samples : array, shape (channels, samples)
        In microvolts, with NaN where one is missing. They are copied, so a source may reuse its buffer.
    rate : float
        Samples a second.
    channels : sequence of str
        The electrodes' names, one for each row.
    markers : sequence of Marker, default ()
        Those that came with these samples, with onsets in stream time.
    gap_s : float, default 0
        The seconds lost or thrown away just before these samples.

    Raises
    ------
    InputError
        If the shape does not match the channels, or the rate or the gap is out of range.
    """

    samples: Array
    rate: float
    channels: tuple[str, ...]
    markers: tuple[Marker, ...] = ()
    gap_s: float = 0.0

    def __post_init__(self) -> None:
        samples, rate, channels = checked_signal(self.samples, self.rate, self.channels, "A source's chunk")
        if not 0 <= self.gap_s < math.inf:
            raise InputError(f"A source's chunk: gap_s is {self.gap_s}. Give the seconds lost, 0 or more.")
        settle(self, samples=samples.copy(), rate=rate, channels=channels, markers=tuple(self.markers))


class Source(ABC):
    """A stream of EEG. One thread calls `open`, `read` and `close`; it may be opened again after closing."""

    name = "the source"  # what messages call it
    live = False  # whether samples arrive by themselves; otherwise the reader sets the pace
    pretend = False  # whether `imagine` works
    ended = False  # set once no more samples will come
    status = ""  # one plain line on what a live source is doing, for a pause screen

    def open(self) -> None:  # noqa: B027
        """Get ready, without waiting for a headset to appear."""

    @abstractmethod
    def read(self, seconds: float) -> Chunk | None:
        """Take the next samples.

        Parameters
        ----------
        seconds : float
            A live source returns as soon as anything has arrived, and waits about this long at most. Any other
            returns this much EEG at once, and carries fractions of a sample over to the next call.

        Returns
        -------
        Chunk or None
            None if there are no samples.
        """

    def close(self) -> None:  # noqa: B027
        """Let go of the device. Closing twice is harmless."""

    def default_profile(self) -> Profile | None:
        """The profile to use when the caller brings none."""
        return None

    def imagine(self, *commands: str | None) -> None:
        """Tell a pretend player what to imagine from now on. Any thread may call it.

        Parameters
        ----------
        *commands : str
            Usually one. With none, or with None, the player rests, so a choice's cue can be passed as it is.

        Raises
        ------
        InputError
            If the source is no pretend player, or lacks the command.
        """
        raise InputError(f"{self.name} has no pretend player to instruct. Use the simulator ('sim') or a StandIn.")
