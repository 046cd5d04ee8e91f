"""Receives `bcisdk serve --udp` in another Python program."""

from __future__ import annotations

import contextlib
import select
import threading
import time
from collections import deque
from collections.abc import Mapping, Sequence
from typing import Any, Self

from bcisdk import Event, State
from bcisdk.errors import warn

from ..base import SILENCE_S, TICK_S
from . import maps
from .endpoints import listen, waiting
from .frames import DEFAULT_WRONG, Calibration, Frame, PacketError, PlayerInfo
from .outbox import Outbox, SentRequest
from .remote_choice import RemoteChoice, checked_weights
from .tracking import FrameOrder, Tracker
from .values import check_choice

_BACKLOG_FRAMES = 256


class UdpClient:
    """A controller that is fed by `bcisdk serve --udp`, in msgpack or JSON.

    Parameters
    ----------
    address : str or int, default "127.0.0.1:9001"
        Where to listen, as HOST:PORT or as a port on this machine. Port 0 picks a free one.

    Attributes
    ----------
    port : int
        The port that it listens on.
    choice : RemoteChoice or None
        The latest choice made with `choose`.
    players : tuple of str
        The stored players' names, once `request("players")` has been answered.

    Raises
    ------
    InputError
        If `address` is malformed or its port is taken.
    """

    def __init__(self, address: str | int = "127.0.0.1:9001") -> None:
        self._socket, bound = listen(address)
        self.port = bound.port
        self.choice: RemoteChoice | None = None
        self.players: tuple[str, ...] = ()
        self._tracker, self._outbox = Tracker(), Outbox()
        self._backlog: deque[tuple[float, Frame]] = deque(maxlen=_BACKLOG_FRAMES)
        self._heard_at = self._received_at = -SILENCE_S
        self._latest: Frame | None = None
        self._greeted_run: int | None = None
        self._server: Any = None
        self._complaint: str | None = None
        self._complained = False
        self._arrived, self._closed = threading.Event(), threading.Event()
        # A thread notes when each frame arrived, so that a game that stalled can tell the stale from the fresh.
        self._thread = threading.Thread(target=self._receive, name="bcisdk-udp-client", daemon=True)
        self._thread.start()

    @property
    def state(self) -> State:
        """The controls, as of the last poll."""
        return self._tracker.state

    @property
    def commands(self) -> tuple[str, ...]:
        """The player's commands; empty until the first frame."""
        return tuple(self.state.probabilities)

    @property
    def time(self) -> float:
        """The server's stream time in seconds, as of the last poll."""
        return self._tracker.time

    @property
    def player(self) -> PlayerInfo | None:
        """The player's `name`, `grade`, `control`, `choice_s` and `needs`. It is None until the server has said."""
        frame = self._latest
        if frame is not None and frame.player is None and frame.run != self._greeted_run:
            self._greeted_run = frame.run
            self.request("hello")
        return None if frame is None else frame.player

    @property
    def calibration(self) -> Calibration | None:
        """What to show while the server calibrates, such as its `title` and `text`. Otherwise it is None."""
        return None if self._latest is None else self._latest.calibration

    @property
    def setup_url(self) -> str | None:
        """The address of the set-up page, if the server was started with --web."""
        return None if self._latest is None else self._latest.setup

    @property
    def control(self) -> str | None:
        """Whether the player can manage "direct" control or needs "assisted"; None until the server has said."""
        player = self.player
        return None if player is None else player.control

    @property
    def ranked_commands(self) -> tuple[str, ...]:
        """The player's commands, best first. Until the server has ranked them, they are in the order of `commands`."""
        player = self.player
        return player.ranked_commands if player and player.ranked_commands else self.commands

    def poll(self) -> list[Event]:
        """Refresh `state` and `choice` without blocking, and warn of each request that the server refused.

        Returns
        -------
        list of Event
            The events since the last call, in order.
        """
        if self._closed.is_set():
            return self._tracker.release(report_loss=False)
        self._warn()
        self._arrived.clear()
        now = time.monotonic()
        events = []
        for _ in range(len(self._backlog)):
            self._heard_at, frame = self._backlog.popleft()
            self._note(frame)
            if now - self._heard_at < SILENCE_S:
                events += self._tracker.apply(frame)
        if now - self._heard_at >= SILENCE_S:
            events += self._tracker.release()
            if self.choice is not None and self.choice.active:
                self.choice.phase, self.choice.cues = "waiting", dict.fromkeys(self.choice.options)
        return events

    def wait(self, timeout_s: float) -> bool:
        """Block until there is a frame that `poll` has not seen.

        Parameters
        ----------
        timeout_s : float
            The longest wait, in seconds.

        Returns
        -------
        bool
            Whether there is such a frame.
        """
        return self._arrived.wait(timeout_s)

    def imagine(self, *commands: str) -> None:
        """Tell the server's pretend player what to imagine.

        Parameters
        ----------
        *commands : str
            The commands to imagine together. None at all is rest.
        """
        self.request("imagine", *commands)

    def choose(
        self,
        options: Sequence[str],
        *,
        prior: Mapping[str, float] | Sequence[float] | None = None,
        wrong: float = DEFAULT_WRONG,
    ) -> RemoteChoice:
        """Start a choice on the server, and cancel any earlier one.

        Parameters
        ----------
        options : sequence of str
            From 2 to 1,000 distinct strings of 1 to 64 characters.
        prior : mapping or sequence of float, optional
            A weight for each option, in proportion to how likely it is. By default they are equal.
        wrong : float, default 0.05
            The tolerated share of wrong results.

        Returns
        -------
        RemoteChoice
            It has the attributes of `bcisdk.Choice`, and `poll` refreshes it.

        Raises
        ------
        InputError
            If the options, the prior or `wrong` cannot be used.
        """
        weights = checked_weights(options, prior)
        check_choice(weights, wrong)
        if self.choice is not None:
            self.choice.cancel()
        self.choice = RemoteChoice(weights, float(wrong), self.request)
        return self.choice

    def request(self, name: str, *values: str | float) -> SentRequest:
        """Send a request, as in `request("budget", 2.0)`. It is queued until the server is heard.

        Parameters
        ----------
        name : str
            One of the requests in docs/engines/protocol.md.
        *values : str or float
            Its values.

        Returns
        -------
        SentRequest
            Its `ok` and `reason` are filled in when the reply comes.

        Raises
        ------
        InputError
            If the values do not fit a datagram, or 256 requests are already waiting.
        """
        sent = self._outbox.add(name, values)
        self._send_due()
        return sent

    def close(self) -> None:
        """Free the port. The next `poll` ends whatever is held."""
        self._closed.set()
        self._thread.join()
        for datagram in self._outbox.drain():  # a last wish, such as rest or quit, should not be left behind
            self._send(datagram)
        self._socket.close()
        if self.choice is not None and self.choice.active:
            self.choice._end()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def _note(self, frame: Frame) -> None:
        self._latest = frame
        if frame.players is not None:
            self.players = frame.players
        if self.choice is not None:
            self.choice._refresh(frame.choice, [reply.id for reply in frame.replies], tuple(frame.state.probabilities))

    def _warn(self) -> None:
        if self._complaint and not self._complained and self._server is None:
            self._complained = True
            warn(f"Port {self.port} got a packet that cannot be read: {self._complaint}. Send to it with serve --udp.")
        while self._outbox.refused:
            refused = self._outbox.refused.popleft()
            warn(f"The request {refused.name!r} failed. {refused.reason}")

    def _send_due(self) -> None:
        now = time.monotonic()
        if now - self._received_at < SILENCE_S:
            for datagram in self._outbox.due(now):
                self._send(datagram)

    def _send(self, datagram: bytes) -> None:
        if self._server is not None:
            with contextlib.suppress(OSError):
                self._socket.sendto(datagram, self._server)

    def _receive(self) -> None:
        order = FrameOrder()
        while not self._closed.is_set():
            select.select([self._socket], [], [], TICK_S)
            for datagram, sender in waiting(self._socket):
                try:
                    frame = maps.decode_frame(datagram, with_calibration=True)
                except PacketError as error:
                    self._complaint = str(error)
                    continue
                now = time.monotonic()
                if order.admit(frame, now):
                    self._server, self._received_at = sender, now
                    self._backlog.append((now, frame))
                    self._outbox.hear(frame)
                    self._arrived.set()
            self._send_due()
