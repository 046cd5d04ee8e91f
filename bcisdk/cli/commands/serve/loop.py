"""The loop of `bcisdk serve`: frames out first, then requests, keys and the status line."""

from __future__ import annotations

import contextlib
import math
import time
from collections.abc import Collection

from ....adapters.base import TICK_S, Adapter
from ....adapters.network.frames import Request
from ....adapters.network.remote import RemoteController
from ....adapters.network.talkback import TalkBack
from ....adapters.steering import ARROWS, commands_towards
from ....errors import BciError
from ...stopping import stop_on_signals
from ...terminal import Terminal
from .status import Status, status_line

_AUTOPILOT_REST_S, _AUTOPILOT_HOLD_S = 3.0, 4.0
_COMPLAIN_EVERY_S = 2.0


class Server:
    """`synthetic_keys` are those that the server itself presses; they do not steer, or a command would hold itself."""

    def __init__(
        self,
        session: RemoteController,
        outputs: Adapter,
        status: Status,
        autopilot: bool,
        synthetic_keys: Collection[str] = (),
    ) -> None:
        self._session, self._outputs, self._status = session, outputs, status
        self._autopilot, self._synthetic_keys = autopilot, synthetic_keys
        self._piloted: tuple[str, ...] = ()
        self._phase: str | None = None
        self._complained_at = -math.inf
        self._quit = False

    def run(self, talkback: TalkBack, seconds: float | None) -> None:
        """Until a signal, the key q, the end of the source or `seconds`. Then everything is released."""
        deadline = math.inf if seconds is None else time.monotonic() + seconds
        with stop_on_signals() as stopping, contextlib.closing(Terminal()) as terminal:
            try:
                self._status.note(self._how_to_steer(terminal.present))
                while not (stopping.is_set() or self._quit or self._session.ended or time.monotonic() >= deadline):
                    self._session.wait(TICK_S)
                    self._status.log(self._outputs.poll())
                    for request in talkback.read(self._complain):
                        self._obey(request)
                    for key in terminal.read():
                        self._press(key)
                    self._pilot()
                    self._show()
            finally:
                self._outputs.close()
                self._status.log(self._outputs.poll())

    def _obey(self, request: Request) -> None:
        try:
            self._session.obey(request)
        except BciError as error:
            self._complain(f"{request.name[:32]}: {error}")

    def _complain(self, cause: str) -> None:
        if time.monotonic() - self._complained_at >= _COMPLAIN_EVERY_S:
            self._complained_at = time.monotonic()
            self._status.warn(f"Ignored a request ({cause[:300].rstrip('.')}).")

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
        if self._autopilot and self._session.controller is not None:
            wanted = autopilot_wish(self._session.commands, self._session.time)
            if wanted != self._piloted:
                self._piloted = wanted
                self._imagine(wanted)

    def _imagine(self, commands: tuple[str, ...]) -> None:
        try:
            self._session.imagine(*commands)
        except BciError as error:  # the profile may have a command that the pretend player lacks
            self._complain(str(error))

    def _show(self) -> None:
        shown = self._session.calibration
        phase = None if shown is None else shown.phase
        if shown is not None and phase != self._phase and phase in ("needed", "verdict", "failed"):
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
