"""Takes requests from every transport, and adds the server's own parts to each frame."""

from __future__ import annotations

import dataclasses
import json
from collections import deque
from collections.abc import Callable
from typing import TYPE_CHECKING, Protocol

from bcisdk.players import list_players

from .frames import Frame, Reply, Request
from .remote import RemoteController
from .replies import Replies
from .talkback import TalkBack

if TYPE_CHECKING:
    from .web.server import WebServer

_REPLIES_A_DATAGRAM = 4  # with the longest choice, these fit macOS's 9,216 bytes
_MAX_WAITING = 64
_PLAYERS_BYTES = 2000  # of names in a datagram
_NAME_OVERHEAD_BYTES = 32  # an OSC message's size, address and types


class Page(Protocol):
    """The server's side of the set-up page."""

    def intercept(self, request: Request) -> bool:
        """Sees every request first, and returns whether it has met it."""

    def tend(self) -> None: ...


class Dispatcher:
    """`complain` hears of each refusal."""

    def __init__(
        self,
        session: RemoteController,
        talkback: TalkBack,
        web: WebServer | None,
        complain: Callable[[str], None],
        *,
        extended: bool,
    ) -> None:
        self.page: Page | None = None
        self._session, self._talkback, self._web, self._complain = session, talkback, web, complain
        self._replies = Replies(extended=extended)
        self._for_datagrams: deque[Reply] = deque(maxlen=_MAX_WAITING)
        self._names: tuple[str, ...] = ()
        session.handlers["players"] = self._list_players

    def has_replies(self) -> bool:
        return self._replies.are_waiting or bool(self._for_datagrams)

    def serve_requests(self) -> None:
        unreadable: list[str] = []
        requests = self._talkback.read(unreadable.append)
        for cause in unreadable[-1:]:
            self._complain(cause)
            self._replies.refuse_packet(cause)
        for request in requests + ([] if self._web is None else self._web.read(self._replies.refuse_packet)):
            reply = self._replies.answer(request, self._obey)
            if not reply.ok:
                self._complain(f"{reply.request}: {reply.reason}")
        if self.page is not None:
            self.page.tend()

    def complete(self, frame: Frame) -> Frame:
        """Sends the whole frame to the web's clients, each with its own replies, and returns the one for datagrams."""
        if self._replies.extended:
            frame = dataclasses.replace(
                frame,
                player=self._session.seat.describe(),
                setup=None if self._web is None else self._web.address,
                choice=self._session.served_choice.info,
            )
        replies = self._replies.take()
        if self._web is not None:
            replies = self._web.publish(frame, replies, self._names)
        self._for_datagrams += replies
        taken = tuple(self._for_datagrams.popleft() for _ in range(min(len(self._for_datagrams), _REPLIES_A_DATAGRAM)))
        lists_players = any(reply.request == "players" for reply in taken)
        return dataclasses.replace(frame, replies=taken, players=_fitting(self._names) if lists_players else None)

    def _obey(self, request: Request) -> None:
        if not (self.page and self.page.intercept(request)):
            self._session.obey(request)

    def _list_players(self, request: Request) -> None:
        self._names = tuple(player.name for player in list_players())


def _fitting(names: tuple[str, ...]) -> tuple[str, ...]:
    size = 0
    for count, name in enumerate(names):
        size += len(json.dumps(name)) + _NAME_OVERHEAD_BYTES
        if size > _PLAYERS_BYTES:
            return names[:count]
    return names
