"""The server's status line and log."""

from __future__ import annotations

import contextlib
import math
import os
import queue
import shutil
import sys
import threading
import time
from collections.abc import Sequence
from typing import TYPE_CHECKING, TextIO

from ....events import Event
from ...terminal import printable

if TYPE_CHECKING:
    from ....adapters.network.remote import RemoteController

_REDRAW_S = 0.1
_BACKLOG_LINES = 1000
_BAR_CELLS = 5
_COMPLAIN_EVERY_S = 2.0


class Status:
    """Writes from its own thread: a full pipe, Ctrl-S or a selection in a Windows console must not stop the frames."""

    def __init__(self) -> None:
        self.line = ""
        self._complained_at_s = -math.inf
        self._is_live = sys.stdout is not None and sys.stdout.isatty()
        self._notes: queue.Queue[tuple[TextIO, str] | None] = queue.Queue(_BACKLOG_LINES)
        self._thread = threading.Thread(target=self._run, name="bcisdk-status", daemon=True)
        self._thread.start()

    def note(self, text: str) -> None:
        self._put((sys.stdout, text))

    def warn(self, message: object, *unused: object, **also_unused: object) -> None:
        """It also serves as `warnings.showwarning`."""
        self._put((sys.stderr, f"warning: {message}"))

    def complain(self, cause: str) -> None:
        """Of a request. Anyone can send those, so there is one line every two seconds at most."""
        if time.monotonic() - self._complained_at_s >= _COMPLAIN_EVERY_S:
            self._complained_at_s = time.monotonic()
            self.warn(f"Ignored a request ({cause[:300].rstrip('.')}).")

    def log(self, events: Sequence[Event]) -> None:
        for event in events:
            self.note(f"{event.time:9.2f}  {event.kind} {event.command or ''}".rstrip())

    def close(self) -> None:
        self._put(None)
        self._thread.join(1.0)

    def _put(self, note: tuple[TextIO, str] | None) -> None:
        with contextlib.suppress(queue.Full):
            self._notes.put_nowait(note)

    def _run(self) -> None:
        shown = ""
        while True:
            try:
                note = self._notes.get(timeout=_REDRAW_S if self._is_live else None)
            except queue.Empty:
                line = printable(self.line)[: shutil.get_terminal_size().columns - 1]
                if line != shown:
                    _write(sys.stdout, f"\r{line:{len(shown)}}")
                    shown = line
                continue
            if shown:
                _write(sys.stdout, f"\r{'':{len(shown)}}\r")
                shown = ""
            if note is None:
                return
            _write(note[0], "".join(printable(line) + "\n" for line in note[1].split("\n")))


def status_line(session: RemoteController) -> str:
    state, shown = session.state, session.calibration
    if session.controller is None and shown is not None:
        if session.calibrating is None:
            return shown.title
        return f"{shown.title}  {shown.progress:.0%}  {time.strftime('%M:%S', time.gmtime(shown.total_left_s))} left"
    if state.signal == "lost":
        return f"No signal. {session.source.status}".strip()
    doing = "artifact" if state.signal == "artifact" else f"[{state.command}]" if state.command else "idle"
    if state.locked or (session.controller and session.controller.paused):
        doing = "locked" if state.locked else "paused"
    bars = " ".join(f"{command} {_bar(share)}" for command, share in state.probabilities.items())
    switch = "on {:+.1f} {:+.1f}".format(*state.velocity) if state.switched_on else "off"
    imagined = f"imagining {'+'.join(session.imagined) or 'rest'}" if session.source.pretend else ""
    return f"{doing:8} {bars}  {switch:12}  {imagined}"


def _bar(share: float) -> str:
    full, empty = "█░" if "utf" in (getattr(sys.stdout, "encoding", None) or "").lower() else "#."
    return (full * round(share * _BAR_CELLS)).ljust(_BAR_CELLS, empty)


def _write(stream: TextIO | None, text: str) -> None:
    if stream is None:
        return
    with contextlib.suppress(OSError, ValueError):
        is_replaced = stream not in (sys.__stdout__, sys.__stderr__)
        if stream.isatty() or is_replaced:
            stream.write(text)
            stream.flush()
        else:  # past the stream's lock, which Python needs in order to exit even if nobody reads the pipe
            os.write(stream.fileno(), text.encode(stream.encoding, "replace"))
