"""One WebSocket connection, with bounded queues both ways so that it can hold up nobody else."""

from __future__ import annotations

import asyncio
import contextlib
import dataclasses
import time
from collections import deque

from websockets.asyncio.server import ServerConnection
from websockets.exceptions import ConnectionClosed
from websockets.frames import CloseCode

from .. import maps
from ..frames import PacketError, Request

MAX_MESSAGE_BYTES = 256 * 1024
_REQUESTS_PER_S, _BURST = 100, 200
_BYTES_A_REQUEST = 4096  # a long message counts as several
_FLOOD = 1000  # requests over the rate, at which the connection is closed
_BACKLOG_FRAMES = 32  # two seconds or more; a slower client loses the oldest, and the next frame has the whole state


class WebClient:
    """The server's thread fills `frames` and empties `requests`. Everything else runs in the web's thread."""

    def __init__(self, connection: ServerConnection, origin: str | None, *, is_setup_page: bool) -> None:
        self.connection, self.origin, self.is_setup_page = connection, origin, is_setup_page
        self.frames: deque[str] = deque(maxlen=_BACKLOG_FRAMES)
        self.requests: deque[Request] = deque(maxlen=_BURST)
        self.complaint: str | None = None
        self.has_frames = asyncio.Event()
        self._allowance = float(_BURST)
        self._excess = 0.0
        self._counted_at_s = time.monotonic()

    async def run(self) -> None:
        sending = asyncio.create_task(self._send())
        try:
            with contextlib.suppress(ConnectionClosed):
                await self._receive()
        finally:
            sending.cancel()

    async def flush(self) -> None:
        with contextlib.suppress(ConnectionClosed):
            while self.frames:
                await self.connection.send(self.frames.popleft())

    async def _send(self) -> None:
        while True:
            await self.has_frames.wait()
            self.has_frames.clear()
            await self.flush()

    async def _receive(self) -> None:
        async for message in self.connection:
            if self._is_within_rate(1 + len(message) / _BYTES_A_REQUEST):
                self._take(message.encode() if isinstance(message, str) else message)
            elif self._excess > _FLOOD:
                self.connection.transport.pause_reading()
                await self.connection.close(CloseCode.POLICY_VIOLATION, "too many requests")
                return
            else:
                self.complaint = f"a client may send {_REQUESTS_PER_S} requests a second"
            await asyncio.sleep(0)  # messages that are already here would otherwise keep the others waiting

    def _take(self, message: bytes) -> None:
        try:
            self.requests.append(dataclasses.replace(maps.decode_request(message), sender=self))
        except PacketError as error:
            self.complaint = str(error)

    def _is_within_rate(self, cost: float) -> bool:
        now_s = time.monotonic()
        earned, self._counted_at_s = (now_s - self._counted_at_s) * _REQUESTS_PER_S, now_s
        self._allowance, self._excess = min(_BURST, self._allowance + earned), max(0.0, self._excess - earned)
        if cost > self._allowance:
            self._excess += cost
            return False
        self._allowance -= cost
        return True
