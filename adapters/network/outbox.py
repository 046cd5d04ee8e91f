"""A client's requests: queued until the server is heard, then sent one at a time until each is answered."""

from __future__ import annotations

import secrets
import threading
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass

from bcisdk import InputError

from . import maps
from .frames import COUNTER_LIMIT, MAX_NUMBERED_BYTES, Frame, Request

_RESEND_S = 0.25
_GIVE_UP_S = 3.0
_OLD_SERVER_S = 1.0  # of frames that show no sign of a server that replies
_MAX_QUEUED = 256
_SETTINGS = ("imagine", "budget", "pause", "lock")  # a newer wish makes an older one pointless


@dataclass(eq=False)
class SentRequest:
    """A request, and what became of it.

    Attributes
    ----------
    name : str
        The request's name.
    id : int
        Its id in the protocol.
    ok : bool or None
        Whether the server obeyed. It is None until the reply comes, and stays None with a server that never replies.
    reason : str
        Why the server refused.
    """

    name: str
    id: int
    ok: bool | None = None
    reason: str = ""


class Outbox:
    """Has no clock and no socket. The game's thread adds requests, and the receiving thread reports frames."""

    def __init__(self) -> None:
        self.refused: deque[SentRequest] = deque(maxlen=_MAX_QUEUED)
        self._queue: deque[tuple[SentRequest, bytes]] = deque()
        self._lock = threading.RLock()
        self._last_id = secrets.randbelow(COUNTER_LIMIT // 2)
        self._tries = 0  # of the first in the queue
        self._sent_at_s = 0.0
        self._server_replies: bool | None = None  # None until that is known

    def add(self, name: str, values: Sequence[object]) -> SentRequest:
        with self._lock:
            self._last_id = self._last_id % (COUNTER_LIMIT - 1) + 1
            sent = SentRequest(name, self._last_id)
            datagram = _encoded(Request(name, tuple(values), sent.id))
            last_is_unsent = len(self._queue) > (self._tries > 0)
            if name in _SETTINGS and last_is_unsent and self._queue[-1][0].name == name:
                replaced, _ = self._queue.pop()
                replaced.ok, replaced.reason = False, "A later request replaced it before it was sent."
            if len(self._queue) >= _MAX_QUEUED:
                raise InputError(f"{_MAX_QUEUED} requests are waiting for the server. Check that it is running.")
            self._queue.append((sent, datagram))
            return sent

    def hear(self, frame: Frame) -> None:
        with self._lock:
            if frame.player is not None:
                self._server_replies = True
            for reply in frame.replies:
                if self._queue and reply.id == self._queue[0][0].id:
                    self._settle(reply.ok, reply.reason)

    def due(self, now_s: float) -> list[bytes]:
        """The datagrams to send now. Call it only while frames are coming, so that a silence uses up no tries."""
        with self._lock:
            if self._tries and now_s - self._sent_at_s < _RESEND_S:
                return []
            if self._server_replies is None and self._tries * _RESEND_S >= _OLD_SERVER_S:
                self._server_replies = False
                self._settle(None, "")
            if self._server_replies is False:
                return self.drain()
            if self._tries * _RESEND_S >= _GIVE_UP_S:
                self._settle(False, "The server did not reply.")
            if not self._queue:
                return []
            self._tries, self._sent_at_s = self._tries + 1, now_s
            return [self._queue[0][1]]

    def drain(self) -> list[bytes]:
        """Every datagram that is left, to be sent once without waiting for a reply."""
        with self._lock:
            self._tries = 0
            return [self._queue.popleft()[1] for _ in range(len(self._queue))]

    def _settle(self, ok: bool | None, reason: str) -> None:
        sent, _ = self._queue.popleft()
        sent.reason, sent.ok = reason, ok
        self._tries = 0
        if ok is False:
            self.refused.append(sent)


def _encoded(request: Request) -> bytes:
    try:
        datagram = maps.encode_request(request)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"Cannot send the request {request.name!r} ({error}). Give strings and numbers.") from error
    if len(datagram) > MAX_NUMBERED_BYTES:
        raise InputError(f"The request {request.name!r} is over {MAX_NUMBERED_BYTES:,} bytes. Send fewer values.")
    return datagram
