"""Finds a controller's source and profile, and shows progress while a pretend player is calibrated."""

from __future__ import annotations

import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait

from .._utils.storage import PathLike
from ..errors import InputError
from ..players import Player
from ..profile import Profile
from ..sources.base import Source
from ..sources.spec import SourceLike, open_source

OnWait = Callable[[str, float], object]

_UNNOTICED_S = 0.3  # a cached profile loads sooner than this
_TICK_S = 1 / 20


def find_source(source: SourceLike | None, player: Player | None) -> Source:
    if player is not None:
        return player.open_source(source)
    if source is None:
        raise InputError('Say where the EEG comes from, as in SelfPacedController("sim"), or give a player.')
    return open_source(source)


def find_profile(source: Source, player: Player | None, on_wait: OnWait | None) -> Profile | PathLike:
    if not (on_wait is None or callable(on_wait)):
        raise InputError(f"on_wait is {on_wait!r}. Pass a function that takes a message and the seconds so far.")
    profile = player.profile if player else None
    if profile is None:
        profile = _pretend_profile(source, on_wait) if source.pretend else source.default_profile()
    if profile is None and player is not None:
        raise InputError(
            f'{player.name} has no profile yet. Run `bcisdk calibrate --player "{player.name}"`, or calibrate inside '
            f"the game with GuidedCalibration(player={player.name!r})."
        )
    if profile is None:
        raise InputError(
            f"A profile is needed to decode {source.name}. Make one with `bcisdk calibrate -o me.bci` and "
            'pass it as profile="me.bci" (or --profile me.bci), or try the simulator, "sim", which needs none.'
        )
    return profile


def _pretend_profile(source: Source, on_wait: OnWait | None) -> Profile | None:
    """The work goes to another thread, so that the caller's, which may own a window, can draw."""
    result: Future[Profile | None] = Future()

    def work() -> None:
        try:
            result.set_result(source.default_profile())
        except BaseException as error:
            result.set_exception(error)

    threading.Thread(target=work, name="bcisdk-first-calibration", daemon=True).start()
    began, line = time.monotonic(), _TerminalLine()
    try:
        wait([result], _UNNOTICED_S)
        while not result.done():
            (on_wait or line.show)(f"Preparing {source.name}, which is slow only once", time.monotonic() - began)
            wait([result], _TICK_S)
    finally:
        line.end()
    return result.result()


class _TerminalLine:
    """Adds a dot each second, which reads as well in a log as in a terminal."""

    def __init__(self) -> None:
        self._shown = ""

    def show(self, text: str, waited_s: float) -> None:
        line = f"bcisdk: {text} " + "." * int(waited_s)
        self._write(line[len(self._shown) :])
        self._shown = line

    def end(self) -> None:
        self._write("\n" * bool(self._shown))

    def _write(self, text: str) -> None:
        if text and sys.stderr is not None:  # a windowed program has none
            print(text, end="", file=sys.stderr, flush=True)
