"""A controller that an engine can steer from afar, and that a calibration or another player can replace."""

from __future__ import annotations

import dataclasses
import time
from collections.abc import Callable
from pathlib import Path

from bcisdk import BciError, Event, InputError, Profile, SelfPacedController
from bcisdk.errors import unknown, warn
from bcisdk.sources import Source

from . import values
from .calibrating import IMAGERIES, KEPT_IMAGERIES, MAX_TEXT_CHARS, NEEDED, STARTING, WAITS, Calibrating, Plan
from .choosing import ServedChoice
from .continuity import Continuity
from .frames import Calibration, Request, Settings, released
from .seat import Seat

Handler = Callable[[Request], None]

_RESTART_S = 2.0  # each calibration starts a thread and a recording, so a flood of them is refused
_FAST_TICK_S = 0.02  # between polls of a calibration that is being fast-forwarded
_BUDGET_RANGE_PER_MIN = (0.01, 60.0)


class RemoteController:
    """`open_controller` gets each profile in turn, and the budget. With no profile, it waits for a calibration.

    If it `recovers`, an error of the headset or the profile is shown in the frames instead of being raised.
    """

    def __init__(
        self,
        source: Source,
        profile: Profile | None,
        open_controller: Callable[..., SelfPacedController],
        false_per_min: float | None = None,
        save_to: Path | None = None,
    ) -> None:
        self.seat = Seat(source, profile, open_controller, save_to)
        self.recovers = False
        self.controller: SelfPacedController | None = None
        self.calibrating: Calibrating | None = None
        self.calibration: Calibration | None = None
        self.served_choice = ServedChoice()
        self.imagined: tuple[str, ...] = ()
        self.state = released(self.commands)
        self.time = 0.0
        self.handlers: dict[str, Handler] = {
            "hello": lambda request: None,
            "budget": lambda request: self._set_budget(values.number(request.values)),
            "pause": lambda request: self._pause(values.flag(request.values)),
            "lock": lambda request: self._lock(values.flag(request.values)),
            "imagine": lambda request: self.imagine(*values.command_names(request.values)),
            "options": self.served_choice.set_aside,
            "choose": self._choose,
            "cancel_choice": lambda request: self.served_choice.cancel(),
            "want": self._want,
            "calibrate": self._calibrate,
            "find_commands": self._find_commands,
            "warm_up": self._warm_up,
            "proceed": lambda request: self._proceed(),
            "cancel": lambda request: self._cancel(),
            "fast_forward": lambda request: self._under_way().set_fast(values.flag(request.values)),
        }
        self._budget = false_per_min
        self._continuity = Continuity()
        self._started_at = -_RESTART_S
        self._tells_settings = self._is_following_cues = False
        self.resume()

    @property
    def source(self) -> Source:
        return self.seat.source

    @property
    def commands(self) -> tuple[str, ...]:
        return self.seat.commands

    @property
    def ranked_commands(self) -> tuple[str, ...]:
        return self.commands if self.controller is None else self.controller.ranked_commands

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
        if self.controller is not None:
            self.controller.wait(timeout_s)
        else:
            time.sleep(_FAST_TICK_S if self.calibrating and self.calibrating.is_fast else timeout_s)

    def poll(self) -> list[Event]:
        try:
            self.take_coming_profile()
            if self.calibrating is not None:
                self._poll_calibration(self.calibrating)
            if self.controller is not None:
                self._poll_controller(self.controller)
        except BciError as error:
            self._fail(error)
        if self.controller is None and self.state.locked != self._continuity.locked:
            self.state = dataclasses.replace(self.state, locked=self._continuity.locked)
        self._follow_cues()
        self._tells_settings |= self.state.locked
        return self._continuity.events_until(self.state, self.time)

    def close(self) -> None:
        self.stand_by(None)
        self.seat.coming, self._continuity.locked = None, False

    def obey(self, request: Request) -> None:
        """Raises `BciError` for a request that cannot be met, and then leaves the settings as they were."""
        if request.name not in self.handlers:
            raise unknown("request", request.name[: values.MAX_NAME_CHARS], self.handlers)
        self.handlers[request.name](request)
        self._tells_settings = True

    def imagine(self, *commands: str) -> None:
        if self.calibrating is not None:
            raise InputError("The calibration tells the pretend player what to imagine. Wait for it, or cancel it.")
        self.source.imagine(*commands)
        self.imagined, self._is_following_cues = commands, False
        self.served_choice.want(None)

    def change_seat(self, seat: Seat) -> None:
        self.stand_by(None)
        self.seat = seat
        self.resume()

    def stand_by(self, shown: Calibration | None) -> None:
        """Let go of the source and release everything. Frames hold `shown` until `resume`."""
        controller, self.controller = self.controller, None
        self.served_choice.cancel()
        if controller is not None:
            self._continuity.close(controller)
        calibrating, self.calibrating = self.calibrating, None
        if calibrating is not None:
            calibrating.close()
            if calibrating.profile is not None:
                self.seat.profile, self.seat.needs = calibrating.profile, None
        if self.source.pretend:
            self.source.imagine()
        self.imagined, self.calibration, self.state = (), shown, released(self.commands)

    def resume(self) -> None:
        """Play if there is a profile, with the budget, pause and lock as they were."""
        seat = self.seat
        self.state = released(self.commands)
        if seat.profile is None:
            self.calibration = NEEDED if seat.coming is None else STARTING
            return
        self.calibration = None
        try:
            self.controller = self._open(seat.profile)
        except BciError as error:
            self._fail(error)
        else:
            self._continuity.apply_to(self.controller)

    def _open(self, profile: Profile) -> SelfPacedController:
        try:
            return self.seat.open_controller(profile, false_per_min=self._budget)
        except InputError as error:
            if not (self._tells_settings or self.recovers):
                raise  # at the start, a gesture that does not fit is a mistake in the flags
            controller = self.seat.open_controller(profile, false_per_min=self._budget, lock_gesture=None)
            warn(f"{error} Playing on without the lock gesture.")
            return controller

    def _fail(self, error: BciError) -> None:
        if not self.recovers:
            raise error
        self.stand_by(Calibration("failed", "Cannot play", str(error)[:MAX_TEXT_CHARS], seconds_left=WAITS))

    def take_coming_profile(self) -> None:
        seat, coming = self.seat, self.seat.coming
        if coming is not None and coming.done():
            seat.coming = None
            seat.profile = seat.profile or coming.result()
            if self.calibration is STARTING:
                self.resume()

    def _poll_controller(self, controller: SelfPacedController) -> None:
        self._continuity.add(controller.poll())
        self.state, self.time = controller.state, controller.time
        self.served_choice.refresh(controller)

    def _poll_calibration(self, calibrating: Calibrating) -> None:
        self.calibration = shown = calibrating.poll()
        assert calibrating.prompt is not None
        if calibrating.prompt.signal_lost == (self.state.signal == "ok"):
            self.state = dataclasses.replace(self.state, signal="lost" if self.state.signal == "ok" else "ok")
        if calibrating.prompt.finished:
            self.stand_by(None)
            if shown.phase == "verdict":
                self._continuity.paused = self._continuity.locked = False
            self.resume()
            self.calibration = shown

    def _follow_cues(self) -> None:
        """The pretend player imagines the wanted option's cue, and rests once the choice is over."""
        following = self.served_choice.is_followed
        if self.controller is not None and (following or self._is_following_cues):
            cue = self.served_choice.wanted_cue
            self.imagined = (cue,) if cue is not None and cue in getattr(self.source, "commands", (cue,)) else ()
            self.source.imagine(*self.imagined)
        self._is_following_cues = following

    def _set_budget(self, false_per_min: float) -> None:
        lowest, highest = _BUDGET_RANGE_PER_MIN
        if self.controller is not None:
            self.controller.false_per_min = false_per_min
        elif not lowest <= false_per_min <= highest:
            raise InputError(
                f"The budget is {false_per_min:g}. Give {lowest:g} to {highest:g} false activations a minute."
            )
        self._budget = false_per_min

    def _pause(self, paused: bool) -> None:
        if self.calibrating is not None:
            self.calibrating.set_paused(paused)
        elif self.controller is not None:
            self.controller.paused = paused
        else:
            self._continuity.paused = paused

    def _lock(self, locked: bool) -> None:
        if self.calibrating is not None:
            raise InputError("Nothing is being played until the calibration has finished.")
        if self.controller is not None:
            self.controller.locked = locked
        else:
            self._continuity.locked = locked

    def _choose(self, request: Request) -> None:
        if self.controller is None and self.calibration is not STARTING:
            raise InputError("Nothing can be chosen until the player is set up and any calibration has finished.")
        self.served_choice.start(request, self.controller)
        if self.controller is not None:
            self.calibration = None  # a verdict that nobody dismissed

    def _want(self, request: Request) -> None:
        if not self.source.pretend:
            raise InputError(f"{self.source.name} has no pretend player to follow the cues.")
        self.served_choice.want((values.text(request.values) or None) if request.values else None)

    def _calibrate(self, request: Request) -> None:
        minutes, names = values.leading_number(request.values)
        self._start(Plan(values.command_names(names) or self.commands, minutes or None))

    def _find_commands(self, request: Request) -> None:
        minutes, names = values.leading_number(request.values)
        usual = getattr(self.source, "commands", IMAGERIES) if self.source.pretend else IMAGERIES
        self._start(Plan(values.command_names(names) or tuple(usual), minutes or None, keep_best=KEPT_IMAGERIES))

    def _warm_up(self, request: Request) -> None:
        if self.seat.profile is None or (self.seat.player is not None and self.seat.needs == "calibration"):
            raise InputError("There is no profile to warm up. Send calibrate first.")
        self._start(Plan(self.commands, warm_up=True))

    def _start(self, plan: Plan) -> None:
        if not (self.source.live or self.source.pretend):
            raise InputError(f"{self.source.name} cannot follow cues. Calibrate it with `bcisdk calibrate FILE`.")
        if self.calibrating is not None or time.monotonic() - self._started_at < _RESTART_S:
            raise InputError("A calibration is under way, or has only just been. Cancel it, or try again.")
        self._started_at = time.monotonic()
        own_budget = self.seat.profile.false_per_min if self.seat.profile else None
        budget = own_budget if plan.warm_up else self._budget or own_budget
        self.stand_by(self.calibration)
        try:
            self.calibrating = Calibrating(self.seat, plan, budget)
        except BciError:
            self.resume()
            raise

    def _under_way(self) -> Calibrating:
        if self.calibrating is None:
            raise InputError("No calibration is under way. Send calibrate or warm_up first.")
        return self.calibrating

    def _proceed(self) -> None:
        if self.calibrating is not None:
            self.calibrating.proceed()
        elif self.calibration is NEEDED:
            self._start(Plan())
        else:
            self._cancel()

    def _cancel(self) -> None:
        if self.calibrating is not None:
            self.stand_by(None)
        if self.controller is None:
            self.resume()
        else:
            self.calibration = None
