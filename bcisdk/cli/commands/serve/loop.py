"""The loop of `bcisdk serve`: frames out first, then requests, keys and the status line."""

from __future__ import annotations

import contextlib
import math
import threading
import time
from collections.abc import Collection

from ....adapters.base import TICK_S, Adapter
from ....adapters.network.dispatch import Dispatcher
from ....adapters.network.frames import Request
from ....adapters.network.remote import RemoteController
from ....adapters.steering import ARROWS, commands_towards
from ....errors import BciError
from ...stopping import stop_on_signals
from ...terminal import Terminal
from .status import Status, status_line

_AUTOPILOT_REST_S, _AUTOPILOT_HOLD_S = 3.0, 4.0


class Server:
    """`synthetic_keys` are those that the server itself presses; they do not steer, or a command would hold itself."""

    def __init__(
        self,
        session: RemoteController,
        outputs: Adapter,
        dispatcher: Dispatcher,
        status: Status,
        autopilot: bool,
        synthetic_keys: Collection[str] = (),
    ) -> None:
        self._session, self._outputs, self._dispatcher, self._status = session, outputs, dispatcher, status
        self._autopilot, self._synthetic_keys = autopilot, synthetic_keys
        self._piloted: tuple[str, ...] = ()
        self._phase: str | None = None
        self._quit = False

    def run(self, seconds: float | None, parent_ended: threading.Event) -> None:
        """Until a signal, the key q, the end of the source or the parent, or `seconds`. Then everything is released."""
        deadline = math.inf if seconds is None else time.monotonic() + seconds
        with stop_on_signals() as stopping, contextlib.closing(Terminal()) as terminal:
            try:
                self._status.note(self._how_to_steer(terminal.present))
                while not (stopping.is_set() or parent_ended.is_set() or self._is_over(deadline)):
                    if not self._dispatcher.has_replies():
                        self._session.wait(TICK_S)
                    self._status.log(self._outputs.poll())
                    self._dispatcher.serve_requests()
                    for key in terminal.read():
                        self._press(key)
                    self._pilot()
                    self._show()
            finally:
                self._outputs.close()
                self._status.log(self._outputs.poll())

    def _is_over(self, deadline: float) -> bool:
        return self._quit or self._session.ended or time.monotonic() >= deadline

    def _obey(self, request: Request) -> None:
        try:
            self._session.obey(request)
        except BciError as error:
            self._status.complain(f"{request.name}: {error}")

    def _press(self, key: str) -> None:
        session, controller = self._session, self._session.controller
        if key in self._synthetic_keys:
            return
        self._quit |= key == "q"
        if controller is None:
            return
        if key in ("p", "l"):
            name, value = ("pause", controller.paused) if key == "p" else ("lock", controller.locked)
            self._obey(Request(name, (not value,)))
        choices = {arrow: commands_towards([arrow], controller.directions) for arrow in ARROWS}
        choices |= {str(number): (command,) for number, command in enumerate(session.commands, 1)}
        choices |= {"space": (), "0": ()}
        if key in choices and session.source.pretend:
            self._autopilot = False
            self._imagine(choices[key])

    def _pilot(self) -> None:
        if self._session.controller is None:
            self._piloted = ()  # the pretend player has been put to rest
        elif self._autopilot and self._session.source.pretend and not self._session.served_choice.is_followed:
            wanted = autopilot_wish(self._session.commands, self._session.time)
            if wanted != self._piloted:
                self._piloted = wanted
                self._imagine(wanted)

    def _imagine(self, commands: tuple[str, ...]) -> None:
        try:
            self._session.imagine(*commands)
        except BciError as error:  # the profile may have a command that the pretend player lacks
            self._status.complain(str(error))

    def _show(self) -> None:
        shown = self._session.calibration
        phase = None if shown is None else shown.phase
        if shown is not None and phase != self._phase and phase in ("starting", "needed", "verdict", "failed"):
            self._status.note(f"{shown.title}. {shown.text}")
        self._phase = phase
        self._status.line = status_line(self._session)

    def _how_to_steer(self, has_terminal: bool) -> str:
        pretend = self._session.source.pretend
        if not has_terminal:
            idle = pretend and not self._autopilot
            return "No terminal to steer from: use --autopilot, or send /bci/imagine." if idle else "Ctrl-C stops."
        numbered = ", ".join(f"{number} {command}" for number, command in enumerate(self._session.commands[:9], 1))
        steering = f"Tap an arrow key to imagine (or {numbered}), and space or 0 to rest.\n" if pretend else ""
        return f"{steering}A command takes about two seconds. p pauses, l locks, q quits."


def autopilot_wish(commands: tuple[str, ...], time_s: float) -> tuple[str, ...]:
    turn, into_s = divmod(time_s, _AUTOPILOT_REST_S + _AUTOPILOT_HOLD_S)
    return () if into_s < _AUTOPILOT_REST_S else (commands[int(turn) % len(commands)],)
