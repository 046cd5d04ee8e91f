"""A controller that an engine can steer from afar, and that a calibration can replace."""

from __future__ import annotations

import time
from collections.abc import Callable
from pathlib import Path

from bcisdk import BciError, Event, InputError, Profile, SelfPacedController, State
from bcisdk.errors import unknown, warn
from bcisdk.sources import Source

from .calibrating import NEEDED, Calibrating
from .frames import Calibration, Request, Settings, released

_RESTART_S = 2.0  # each calibration starts a thread and a recording, so a flood of them is refused
_MAX_NAME_CHARS = 32


class RemoteController:
    """`open_controller` gets each profile in turn, and the budget. With no profile, it waits for a calibration."""

    def __init__(
        self,
        source: Source,
        profile: Profile | None,
        open_controller: Callable[..., SelfPacedController],
        false_per_min: float | None = None,
        save_to: Path | None = None,
    ) -> None:
        self.source = source
        self._profile, self._open_controller, self._save_to = profile, open_controller, save_to
        self._budget = false_per_min
        self.controller = None if profile is None else open_controller(profile, false_per_min=false_per_min)
        self.calibration: Calibration | None = NEEDED if profile is None else None
        self.imagined: tuple[str, ...] = ()
        self.state = released(self.commands)
        self.time = 0.0
        self._calibrating: Calibrating | None = None
        self._started_at = -_RESTART_S
        self._closing_events: list[Event] = []
        self._tells_settings = False

    @property
    def commands(self) -> tuple[str, ...]:
        return () if self._profile is None else self._profile.commands

    @property
    def ended(self) -> bool:
        return self.controller is not None and self.controller.ended

    @property
    def settings(self) -> Settings | None:
        """None until an engine has talked back or the lock has been used, so that plain frames stay plain."""
        if self.controller is None or not self._tells_settings:
            return None
        return Settings(self.controller.false_per_min, self.controller.paused, self.state.locked)

    def wait(self, timeout_s: float) -> None:
        if self.controller is None:
            time.sleep(timeout_s)
        else:
            self.controller.wait(timeout_s)

    def poll(self) -> list[Event]:
        events, self._closing_events = self._closing_events, []
        if self._calibrating is not None:
            self.calibration = self._calibrating.poll()
            self._show_signal(self._calibrating.has_signal)
            if self._calibrating.finished:
                self._resume(self._calibrating.profile)
        if self.controller is not None:
            events += self.controller.poll()
            self.state, self.time = self.controller.state, self.controller.time
            self._tells_settings |= self.state.locked
        return events

    def close(self) -> None:
        self._stop_playing()
        if self._calibrating is not None:
            self._calibrating.close()
            self._calibrating = None
        self.calibration = None

    def obey(self, request: Request) -> None:
        """Raises `BciError` for a request that cannot be met, and then leaves the settings as they were."""
        handlers: dict[str, Callable[[tuple[object, ...]], None]] = {
            "budget": self._set_budget,
            "pause": self._pause,
            "lock": self._lock,
            "imagine": lambda values: self.imagine(*_names(values)),
            "calibrate": self._calibrate,
            "proceed": self._proceed,
            "cancel": self._cancel,
        }
        if request.name not in handlers:
            raise unknown("request", request.name[:_MAX_NAME_CHARS], handlers)
        handlers[request.name](request.values)
        self._tells_settings = True

    def imagine(self, *commands: str) -> None:
        if self._calibrating is not None:
            raise InputError("The calibration tells the pretend player what to imagine. Wait for it, or cancel it.")
        self.source.imagine(*commands)
        self.imagined = commands

    def _set_budget(self, values: tuple[object, ...]) -> None:
        self._playing().false_per_min = _number(values)
        self._budget = _number(values)

    def _pause(self, values: tuple[object, ...]) -> None:
        if self._calibrating is None:
            self._playing().paused = bool(_number(values))
        else:
            self._calibrating.set_paused(bool(_number(values)))

    def _lock(self, values: tuple[object, ...]) -> None:
        self._playing().locked = bool(_number(values))

    def _calibrate(self, values: tuple[object, ...]) -> None:
        if not (self.source.live or self.source.pretend):
            raise InputError(f"{self.source.name} cannot follow cues. Calibrate it with `bcisdk calibrate FILE`.")
        if self._calibrating is not None or time.monotonic() - self._started_at < _RESTART_S:
            raise InputError("A calibration is under way, or has only just been. Cancel it, or try again.")
        timed = bool(values) and not isinstance(values[0], str)
        minutes = _number(values[:1]) if timed else 0.0
        commands = _names(values[timed:]) or self.commands
        self._started_at = time.monotonic()
        before = self.controller
        budget = self._budget if before is None else before.false_per_min
        stopped = before is not None and before.paused, before is not None and before.locked
        self._stop_playing()
        self.imagined = ()
        try:
            self._calibrating = Calibrating(self.source, commands, minutes or None, budget, self._save_to)
        except BciError:
            self._resume(None)
            if self.controller is not None:
                self.controller.paused, self.controller.locked = stopped
            raise

    def _proceed(self, values: tuple[object, ...]) -> None:
        if self._calibrating is not None:
            self._calibrating.proceed()
        elif self.calibration == NEEDED:
            self._calibrate(())
        else:
            self._cancel(values)

    def _cancel(self, values: tuple[object, ...]) -> None:
        if self._calibrating is not None:
            self._resume(self._calibrating.profile)
        self.calibration = NEEDED if self._profile is None else None

    def _playing(self) -> SelfPacedController:
        if self.controller is None:
            raise InputError("Nothing is being played until a calibration has finished.")
        return self.controller

    def _stop_playing(self) -> None:
        controller, self.controller = self.controller, None
        self.state = released(self.commands)
        if controller is not None:
            controller.close()
            self._closing_events += controller.poll()

    def _resume(self, new_profile: Profile | None) -> None:
        if self._calibrating is not None:
            self._calibrating.close()
            self._calibrating = None
        self._profile = new_profile or self._profile
        self.state = released(self.commands)
        if self._profile is None:
            return
        try:
            self.controller = self._open_controller(self._profile, false_per_min=self._budget)
        except InputError as error:  # the engine may have calibrated other commands than the gesture's
            self.controller = self._open_controller(self._profile, false_per_min=self._budget, lock_gesture=None)
            warn(f"{error} Playing on without the lock gesture.")

    def _show_signal(self, present: bool) -> None:
        if present != (self.state.signal == "ok"):
            self.state = State(probabilities=self.state.probabilities, signal="ok" if present else "lost")


def _number(values: tuple[object, ...]) -> float:
    if not (len(values) == 1 and isinstance(values[0], int | float) and abs(values[0]) < 1e9):
        raise InputError("It takes one finite number.")
    return float(values[0])


def _names(values: tuple[object, ...]) -> tuple[str, ...]:
    """An empty string counts as no name, since some senders cannot leave the values out."""
    if not all(isinstance(name, str) and len(name) <= _MAX_NAME_CHARS and name.isprintable() for name in values):
        raise InputError(f"It takes command names, of at most {_MAX_NAME_CHARS} characters each.")
    return tuple(dict.fromkeys(str(name) for name in values if name))
