"""`--exit-with`: ends the server when the game that started it is gone."""

from __future__ import annotations

import atexit
import os
import threading
import time
from typing import Any, Self

from ....errors import InputError

_CHECK_S = 0.1
_GRACE_S = 1.0  # for an orderly end, which leaves time to spare of the promised two seconds
_BUSY_THREADS = ("bcisdk-training", "bcisdk-background")


class ParentWatch:
    """Sets `ended` when the process ends. Training or a stuck driver may hold the server up, so soon it is forced out.

    With no `pid`, it does nothing.
    """

    def __init__(self, pid: int | None) -> None:
        self.is_watching = pid is not None
        self.ended = threading.Event()
        self._left = threading.Event()
        if pid is not None:
            threading.Thread(target=self._watch, args=(_find(pid),), name="bcisdk-parent", daemon=True).start()

    def quit(self, request: object) -> None:
        if not self.is_watching:
            raise InputError("Only a server that was started with --exit-with takes it.")
        self.ended.set()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        if self.ended.is_set() and any(thread.name in _BUSY_THREADS for thread in threading.enumerate()):
            _exit_now()  # or Python would shut down under them, and might crash
        if self.ended.is_set():
            atexit.register(_exit_now)  # everything is closed, and unloading the libraries can take seconds
        self._left.set()

    def _watch(self, process: Any) -> None:
        while is_alive(process) and not self.ended.is_set():
            if self._left.wait(_CHECK_S):
                return
        self.ended.set()
        time.sleep(_GRACE_S)
        if not self._left.is_set():
            _exit_now()


def is_alive(process: Any) -> bool:
    """psutil knows a process by its start time too, so another that gets the same id does not count."""
    import psutil

    try:
        if process is None or not process.is_running():
            return False
        # On Windows an ended process leaves the list at once, and asking for a status there is slow.
        return psutil.WINDOWS or process.status() not in (psutil.STATUS_ZOMBIE, psutil.STATUS_DEAD)
    except psutil.NoSuchProcess:
        return False
    except psutil.AccessDenied:
        return True


def _find(pid: int) -> Any:
    import psutil

    try:
        return psutil.Process(pid)
    except psutil.NoSuchProcess:
        return None


def _exit_now() -> None:
    """Files are written atomically or as they go, so none is damaged. The key presser lets go when its pipe closes."""
    os._exit(0)
