"""Who is being served, and with what."""

from __future__ import annotations

import threading
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from bcisdk import BciError, Profile, SelfPacedController
from bcisdk.sources import Chunk, Source

from .frames import PlayerInfo

if TYPE_CHECKING:
    from bcisdk.players import Player

_T = TypeVar("_T")


@dataclass
class Seat:
    """`open_controller` takes a profile and the budget. `coming` is a pretend player's profile, still being made."""

    source: Source
    profile: Profile | None
    open_controller: Callable[..., SelfPacedController]
    save_to: Path | None = None
    player: Player | None = None
    name: str | None = None
    needs: str | None = None
    coming: Future[Profile | None] | None = None

    @property
    def commands(self) -> tuple[str, ...]:
        if self.profile is not None:
            return self.profile.commands
        return () if self.coming is None else tuple(getattr(self.source, "commands", ()))

    def describe(self) -> PlayerInfo:
        if self.profile is None:
            needs = self.needs if self.coming else "calibration"
            return PlayerInfo(self.name, needs=needs, pretend=self.source.pretend)
        quality = self.profile.quality
        return PlayerInfo(
            name=self.name,
            grade=quality.grade,
            control=quality.control,
            choice_s=None if quality.choice_s is None else round(float(quality.choice_s), 1),
            needs=self.needs,
            pretend=self.source.pretend,
            ranked_commands=tuple(quality.ranked_commands),
        )


class UnavailableSource(Source):
    """Stands in for a stored headset that cannot be made, so that its player can still choose another."""

    name = "the stored headset"
    live = True

    def __init__(self, error: BciError) -> None:
        self.status = str(error)
        self._error = error

    def open(self) -> None:
        raise self._error

    def read(self, seconds: float) -> Chunk | None:
        raise self._error


def in_background(work: Callable[[], _T]) -> Future[_T]:
    """Not an executor, whose threads would keep the process alive until the work is done."""
    future: Future[_T] = Future()

    def run() -> None:
        try:
            future.set_result(work())
        except Exception as error:
            future.set_exception(error)

    threading.Thread(target=run, name="bcisdk-background", daemon=True).start()
    return future
