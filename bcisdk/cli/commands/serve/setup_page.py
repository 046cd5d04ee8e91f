"""The server's side of the set-up page: the requests that only it may make, and what only it is told."""

from __future__ import annotations

import math
import time
from concurrent.futures import Future
from dataclasses import replace
from typing import Any

from ....adapters.network import values
from ....adapters.network.frames import Calibration, Request
from ....adapters.network.lobby import Lobby
from ....adapters.network.remote import Handler, RemoteController
from ....adapters.network.seat import in_background
from ....adapters.network.web.client import WebClient
from ....adapters.network.web.server import WebServer
from ....errors import InputError
from ....players import Headset, Player
from ....signal_check import CHECK_S, check_channels
from . import headsets, page_state
from .monitor import Monitor

_REFRESH_S = 0.4  # of the signal check
_LIST_EVERY_S = 5.0  # another process may have changed the players
_PROBING = Calibration("starting", "Setting up the headset", "Play goes on when the set-up page has finished with it.")
_START_CALIBRATING = ("calibrate", "find_commands", "warm_up")
_NEED_THE_SOURCE = (*_START_CALIBRATING, "proceed", "cancel", "player", "delete_player")


class SetupPage:
    """`network` lets the search for headsets leave this machine. Only a flag can say so."""

    def __init__(self, session: RemoteController, lobby: Lobby, web: WebServer, network: bool) -> None:
        self._session, self._lobby, self._origins, self._web, self._network = session, lobby, web.origins, web, network
        self._handlers: dict[str, Handler] = {
            "find_headsets": self._find_headsets,
            "probe": self._probe,
            "check_signal": self._check_signal,
            "headset": self._change_headset,
            "delete_player": lambda request: lobby.delete_player(Player(values.text(request.values))),
            "allow_origin": lambda request: self._origins.decide(values.text(request.values), allowed=True),
            "refuse_origin": lambda request: self._origins.decide(values.text(request.values), allowed=False),
        }
        self._monitor: Monitor | None = None
        self._probed: Headset | None = None
        self._own_names: dict[str, list[str]] = {}  # of each probed source's channels
        self._is_open = self._is_checking = self._shows_calibration = False
        self._search: Future[dict[str, Any]] | None = None
        self._found: dict[str, Any] | None = None
        self._signal: dict[str, Any] | None = None
        self._players: list[dict[str, Any]] = []
        self._checked_at_s = self._listed_at_s = -math.inf
        web.page_state = self._state

    def intercept(self, request: Request) -> bool:
        """Sees every request first. Returns whether it was one of the page's own."""
        is_from_page = isinstance(request.sender, WebClient) and request.sender.is_setup_page
        if request.name in self._handlers and not is_from_page:
            raise InputError("Only the set-up page may ask for that.")
        self._is_open |= is_from_page
        if request.name in _START_CALIBRATING and self._session.calibrating is None:
            self._shows_calibration = is_from_page
        if request.name in _NEED_THE_SOURCE:
            self._free_source()
        if request.name in self._handlers:
            self._handlers[request.name](request)
        return request.name in self._handlers

    def tend(self) -> None:
        was_open, self._is_open = self._is_open, self._web.has_setup_page
        if was_open and not self._is_open:
            self._on_page_closed()
        elif self._is_checking and self._monitor is None and self._is_source_free():
            self._monitor = Monitor(self._session.source)
        if self._search is not None and self._search.done():
            self._found, self._search = self._search.result(), None

    def close(self) -> None:
        monitor, self._monitor = self._monitor, None
        if monitor is not None:
            monitor.close()

    def _on_page_closed(self) -> None:
        self._is_checking = False
        self._free_source()
        if self._session.calibrating is not None and self._shows_calibration:
            self._session.calibrating.set_paused(True)  # cues that nobody sees would teach the decoder nonsense

    def _find_headsets(self, request: Request) -> None:
        network = self._network or bool(self._lobby.headset and self._lobby.headset.network)
        self._search = self._search or in_background(lambda: headsets.find_headsets(network))

    def _probe(self, request: Request) -> None:
        """Reads a headset with its own channel names, so that the player can name them. Without values, it stops."""
        self._free_source()
        if not request.values:
            return
        if self._session.calibrating is not None:
            raise InputError("A calibration is under way. Wait for it, or cancel it.")
        headset = self._requested(request)
        source = replace(headset, channels=None).open()
        self._session.stand_by(_PROBING)
        self._probed, self._monitor = headset, Monitor(source)

    def _check_signal(self, request: Request) -> None:
        self._is_checking = values.flag(request.values)
        self._free_source()

    def _change_headset(self, request: Request) -> None:
        headset = self._requested(request)
        if request.values[2:]:
            names = headsets.electrode_names(request.values[2:], self._own_names.get(headset.source, []))
            headset = replace(headset, channels=names)
        self._free_source()
        self._lobby.change_headset(headset)

    def _requested(self, request: Request) -> Headset:
        return headsets.requested_headset(request.values, self._lobby.headset, self._session.seat.player, self._network)

    def _is_source_free(self) -> bool:
        session = self._session
        return session.controller is None and session.calibrating is None and session.seat.coming is None

    def _free_source(self) -> None:
        """A signal check goes on by itself, once nothing else is reading the source."""
        self.close()
        self._signal, self._listed_at_s = None, -math.inf
        if self._probed is not None:
            self._probed = None
            self._session.resume()

    def _state(self) -> dict[str, Any]:
        session, now_s = self._session, time.monotonic()
        if (self._is_checking or self._probed) and now_s - self._checked_at_s >= _REFRESH_S:
            self._checked_at_s, self._signal = now_s, self._judge_signal()
        if now_s - self._listed_at_s >= _LIST_EVERY_S and session.calibrating is None:
            self._listed_at_s, self._players = now_s, page_state.of_players()
        headset = self._lobby.headset
        return page_state.of_session(session) | {
            "players": self._players,
            "headset": headset and headsets.describe(headset),
            "found": self._found,
            "probed": self._probed and headsets.describe(self._probed),
            "signal": self._signal,
            "asking": self._origins.asking,
            "allowed": self._origins.stored,
        }

    def _judge_signal(self) -> dict[str, Any]:
        monitor, controller = self._monitor, self._session.controller
        status = (self._session.source if monitor is None else monitor.source).status
        if monitor is not None:
            eeg, status = monitor.eeg, str(monitor.error or status)
        else:
            eeg = controller.recent_eeg(CHECK_S) if controller and controller.state.signal != "lost" else None
        checks = [] if eeg is None or eeg.seconds < 1 else check_channels(eeg.samples, eeg.rate, eeg.channels)
        if self._probed is not None and checks:
            self._own_names[self._probed.source] = [check.name for check in checks]
        return page_state.of_signal(checks, status)
