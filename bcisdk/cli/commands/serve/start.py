"""Puts the server together: the source and profile, the outputs, and the ports that take requests."""

from __future__ import annotations

import concurrent.futures
import contextlib
import functools
import time
import warnings
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from ....adapters.base import Adapter
from ....adapters.keyboard import KeyboardAdapter
from ....adapters.network.dispatch import Dispatcher
from ....adapters.network.lobby import Lobby
from ....adapters.network.remote import RemoteController
from ....adapters.network.seat import UnavailableSource
from ....adapters.network.senders import Broadcast, Output
from ....adapters.network.talkback import TalkBack
from ....control.budget import checked_budget
from ....control.lock import LockGesture
from ....controller.device import SelfPacedController
from ....errors import BciError, InputError, warn
from ....players import Player
from ....profile import Profile
from ....sources.base import Source
from ...options.sources import SourceOptions
from .loop import Server
from .parent import ParentWatch
from .status import Status

if TYPE_CHECKING:
    from ....adapters.network.web.server import WebServer

_QUIET_WAIT_S, _NOTE_EVERY_S = 0.5, 3.0


@dataclass(frozen=True)
class ServingPlan:
    """The flags that are not about the source."""

    outputs: list[Output]
    web_port: int | None
    allowed_origins: list[str]
    presses: bool
    keys: dict[str, str] | None
    pointer_px_per_s: float
    listen: str
    autopilot: bool
    false_per_min: float | None
    lock_gesture: str | None
    save_profile: Path | None
    seconds: float | None


def serve(options: SourceOptions, plan: ServingPlan, parent: ParentWatch) -> None:
    # A game that uses none of these may be older than the frames' player and their `starting` phase.
    extended = plan.web_port is not None or options.player is not None or parent.is_watching
    with contextlib.ExitStack() as stack:
        talkback = stack.enter_context(contextlib.closing(TalkBack(plan.listen)))
        if any(each.receiver == talkback.endpoint for each in plan.outputs):
            raise InputError(f"--listen {plan.listen} is also an output. The engine needs that port: choose another.")
        status = stack.enter_context(contextlib.closing(Status()))
        stack.enter_context(warnings.catch_warnings())
        warnings.showwarning = status.warn
        web = _web_server(plan, stack)
        session, lobby = _seat_player(options, plan, stack)
        session.handlers["quit"] = parent.quit
        if not extended:
            _wait_for_profile(session, status)
        dispatcher = Dispatcher(session, talkback, web, status.complain, extended=extended)
        if web is not None:
            from .setup_page import SetupPage

            dispatcher.page = stack.enter_context(contextlib.closing(SetupPage(session, lobby, web, options.network)))
        served: Adapter = stack.enter_context(
            Broadcast(session, plan.outputs, talkback.socket_towards, dispatcher.complete, dispatcher.has_replies)
        )
        targets = [f"{each.protocol} to {each.receiver}" for each in plan.outputs]
        targets += [] if web is None else [f"JSON on ws://127.0.0.1:{web.port}/ws"]
        pressed: set[str] = set()
        if plan.presses:
            pressing = KeyboardAdapter(served, plan.keys, pointer_px_per_s=plan.pointer_px_per_s)
            served = stack.enter_context(pressing)
            pressed = {name for names in pressing.keys.values() for name in names}
            targets += [f"{control} as the key {'+'.join(names)}" for control, names in pressing.keys.items()]
            targets += ["the velocity as the pointer"] * bool(plan.pointer_px_per_s)
        if web is not None:
            status.note(f"Set-up page: {web.address}")
        status.note(f"Serving {session.source.name}: {', '.join(targets)}. Talk back on {talkback.endpoint}.")
        if not talkback.endpoint.is_loopback:
            status.warn(f"Anyone who can reach {talkback.endpoint} can pause, calibrate, list and change the players.")
        Server(session, served, dispatcher, status, plan.autopilot, pressed).run(plan.seconds, parent.ended)


def _web_server(plan: ServingPlan, stack: contextlib.ExitStack) -> WebServer | None:
    if plan.web_port is None:
        return None
    from ....adapters.network.web.origins import Origins
    from ....adapters.network.web.server import WebServer

    return stack.enter_context(contextlib.closing(WebServer(plan.web_port, Origins(plan.allowed_origins))))


def _seat_player(
    options: SourceOptions, plan: ServingPlan, stack: contextlib.ExitStack
) -> tuple[RemoteController, Lobby]:
    has_page = plan.web_port is not None
    budget = None if plan.false_per_min is None else checked_budget(plan.false_per_min)
    gesture = None
    if plan.lock_gesture is not None:
        gesture = LockGesture(tuple(name.strip() for name in plan.lock_gesture.split(",")))
    options = replace(options, profile=_profile_file(options, plan.save_profile))
    source, profile = _source_and_profile(options, has_page)
    if profile is None and not (source.pretend or (source.live and (plan.save_profile or options.player or has_page))):
        way = ", or pass --player NAME or --save-profile me.bci and calibrate from the engine" if source.live else ""
        raise InputError(f"{source.name} needs a profile. Make one with `bcisdk calibrate`, pass --profile{way}.")
    if plan.autopilot and not source.pretend:
        raise InputError(f"--autopilot needs a pretend player, and {source.name} has none. Use --source sim.")

    open_controller = functools.partial(SelfPacedController, lock_gesture=gesture)
    session = RemoteController(source, None, functools.partial(open_controller, source), budget)
    stack.callback(session.close)
    session.recovers = has_page
    has_chosen = bool(options.source or options.skill or options.commands or options.profile or plan.autopilot)
    lobby = Lobby(session, open_controller, options.headset() if has_chosen else None, options.seed)
    is_left_to_page = has_page and not (has_chosen or options.player or plan.save_profile)
    if not (is_left_to_page and lobby.resume_last_player()):
        player = None if options.player is None else Player(options.player)
        lobby.seat(source, profile if options.profile else None, player, plan.save_profile)
        if is_left_to_page:
            session.seat.needs = "calibration"
    return session, lobby


def _source_and_profile(options: SourceOptions, has_page: bool) -> tuple[Source, Profile | None]:
    """A stored headset that cannot be made must not keep its player from the page, where they can pick another."""
    try:
        return options.build()
    except BciError as error:
        stored = Player(options.player).headset if has_page and options.player and not options.profile else None
        if stored is None or stored != options.headset():
            raise
        return UnavailableSource(error), None


def _profile_file(options: SourceOptions, saved: Path | None) -> Path | None:
    """--save-profile's file is missing at the first launch, and is the profile at every later one."""
    given = options.profile
    if saved is None or (given is not None and given.resolve() != saved.resolve()):
        return given
    if not saved.exists() or (given is None and options.player is not None):
        return None
    if given is None:
        try:
            Profile.load(saved)
        except InputError as error:
            warn(f"{error} The next calibration replaces it.")
            return None
    return saved


def _wait_for_profile(session: RemoteController, status: Status) -> None:
    began_s, wait_s = time.monotonic(), _QUIET_WAIT_S
    while session.seat.coming is not None and concurrent.futures.wait([session.seat.coming], wait_s).not_done:
        waited_s, wait_s = time.monotonic() - began_s, _NOTE_EVERY_S
        status.note(f"Calibrating {session.source.name}, which happens only the first time ({waited_s:.0f} s).")
    session.take_coming_profile()
