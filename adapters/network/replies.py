"""Obeys each numbered request once, however often it arrives, and keeps the replies until frames take them."""

from __future__ import annotations

import time
from collections import deque
from collections.abc import Callable, Hashable
from typing import NamedTuple

from bcisdk import BciError

from .frames import Reply, Request
from .values import MAX_NAME_CHARS

_REMEMBER_S = 10.0  # well past the 3 s for which a client repeats a request
_MAX_REMEMBERED = 256
_MAX_WAITING = 256
_MAX_REASON_CHARS = 300
# What a released client may send. It expects no reply, so its frames stay as they were while all goes well.
_FIRST_REQUESTS = {"budget", "pause", "lock", "imagine", "calibrate", "proceed", "cancel"}


class _Answered(NamedTuple):
    request: Request
    reply: Reply
    at_s: float


class Replies:
    """`extended` says whether frames hold the player and every reply. A client that needs them turns it on."""

    def __init__(self, *, extended: bool) -> None:
        self.extended = extended
        self._answered: dict[tuple[Hashable, int], _Answered] = {}
        self._waiting: deque[Reply] = deque(maxlen=_MAX_WAITING)

    @property
    def are_waiting(self) -> bool:
        return bool(self._waiting)

    def answer(self, request: Request, obey: Callable[[Request], None]) -> Reply:
        key, now_s = (request.sender, request.id), time.monotonic()
        before = self._answered.pop(key, None)
        if before is not None and before.request == request and now_s - before.at_s < _REMEMBER_S:
            reply = before.reply
        else:
            reply = _outcome(request, obey)
        if request.id:
            self._answered[key] = _Answered(request, reply, now_s)
            if len(self._answered) > _MAX_REMEMBERED:
                del self._answered[next(iter(self._answered))]
        self.extended |= bool(request.id) or (reply.ok and request.name not in _FIRST_REQUESTS)
        if self.extended or not reply.ok:
            self._waiting.append(reply)
        return reply

    def refuse_packet(self, cause: str, sender: Hashable = None) -> None:
        """For a packet that holds no request that could be read."""
        if self.extended:
            self._waiting.append(Reply(0, "", False, f"A packet was ignored: {cause}."[:_MAX_REASON_CHARS], sender))

    def take(self) -> list[Reply]:
        return [self._waiting.popleft() for _ in range(len(self._waiting))]


def _outcome(request: Request, obey: Callable[[Request], None]) -> Reply:
    name = request.name[:MAX_NAME_CHARS]
    try:
        obey(request)
    except BciError as error:
        return Reply(request.id, name, False, str(error)[:_MAX_REASON_CHARS], request.sender)
    return Reply(request.id, name, True, "", request.sender)
