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
    """Consecutive samples, (channels, samples) in microvolts.

    Stream time counts every sample delivered and every `gap_s`. Marker onsets are in stream time. The samples are
    copied, so a source may reuse its buffer.
    """

    samples: Array
    rate: float
    channels: tuple[str, ...]
    markers: tuple[Marker, ...] = ()
    gap_s: float = 0.0  # time lost or thrown away just before these samples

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
        """The next samples, or `None` if there are none.

        A live source returns as soon as anything has arrived, and waits about `seconds` at most. Any other returns
        the next `seconds` of EEG at once, carrying fractions of a sample over to the next call.
        """

    def close(self) -> None:  # noqa: B027
        """Let go of the device. Closing twice is harmless."""

    def default_profile(self) -> Profile | None:
        """The profile to use when the caller brings none."""
        return None

    def imagine(self, *commands: str) -> None:
        """What the pretend player imagines from now on; no argument is rest. Any thread may call it."""
        raise InputError(f"{self.name} has no pretend player to instruct. Use the simulator ('sim') or a StandIn.")
