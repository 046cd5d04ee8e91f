"""One connection to a headset."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass

from ..._utils.arrays import Array


class LinkLostError(Exception):
    """The sender is gone, and this link will deliver nothing more."""


@dataclass(frozen=True)
class StreamLayout:
    """What a sender says of itself. Each tuple has an entry for every row, empty where it says nothing."""

    name: str
    rate: float  # 0 if it does not say
    labels: tuple[str, ...]
    kinds: tuple[str, ...]
    units: tuple[str, ...]
    kinds_are_sure: bool = False  # so that the values need not be judged
    is_openbci_gui: bool = False  # which queues its samples, and sends one chunk for each frame that it draws


class Link(ABC):
    layout: StreamLayout

    @abstractmethod
    def pull(self, seconds: float) -> tuple[Array, Array]:
        """All that has arrived, waiting `seconds` at most for the first sample: (rows, samples) and their stamps.

        Stamps are shifted so that they read like `time.perf_counter` if the sender uses its library's usual clock.
        """

    @abstractmethod
    def close(self) -> None: ...
