"""The web server. It runs in a thread of its own, and the serving loop only fills and empties queues."""

from __future__ import annotations

import asyncio
import contextlib
import dataclasses
import json
import logging
import socket
import sys
import threading
from collections.abc import Callable, Hashable, Sequence
from http import HTTPStatus
from typing import Any

from websockets.asyncio.server import ServerConnection, serve
from websockets.frames import CloseCode
from websockets.http11 import Request as HttpRequest
from websockets.http11 import Response

from bcisdk import InputError

from .. import maps
from ..endpoints import LOOPBACK
from ..frames import Frame, Reply, Request
from .client import MAX_MESSAGE_BYTES, WebClient
from .gate import MAX_CLIENTS, SETUP_PATH, Gate, path_of, refusal
from .origins import Origins

_MAX_CONNECTIONS = 96  # with those that are fetching a file or have sent nothing yet
_OPEN_TIMEOUT_S, _CLOSE_TIMEOUT_S = 5.0, 0.3
_SEND_BUFFER_BYTES = 64 * 1024  # or the system would queue minutes of frames for a client that has stalled
_REQUESTS_A_READ = 16  # from each client
_LAST_REQUESTS_S = 0.5  # for the serving loop to take what a client sent just before it left


class WebServer:
    """Listens on loopback from construction until `close`. Port 0 is any free one."""

    def __init__(self, port: int, origins: Origins) -> None:
        self.origins = origins
        self.page_state: Callable[[], object] = dict  # what only the set-up page's frames hold
        self._socket = _listen(port)
        self.port: int = self._socket.getsockname()[1]
        self.address = f"http://{LOOPBACK}:{self.port}/"
        self._gate = Gate(self.port, origins)
        self._clients: tuple[WebClient, ...] = ()  # replaced, never changed, since two threads read it
        self._loop, self._closing = asyncio.new_event_loop(), asyncio.Event()
        self._thread = threading.Thread(target=self._run, name="bcisdk-web", daemon=True)
        self._thread.start()

    @property
    def has_setup_page(self) -> bool:
        return any(client.is_setup_page for client in self._clients)

    def read(self, on_refusal: Callable[[str, Hashable], None]) -> list[Request]:
        requests = []
        for client in self._allowed_clients():
            complaint, client.complaint = client.complaint, None
            if complaint is not None:
                on_refusal(complaint, client)
            requests += [client.requests.popleft() for _ in range(min(len(client.requests), _REQUESTS_A_READ))]
        return requests

    def publish(self, frame: Frame, replies: Sequence[Reply], players: tuple[str, ...]) -> list[Reply]:
        """Queues the frame for each client, with that client's replies. Returns those that are not for the web."""
        shared = None
        for client in self._allowed_clients():
            own = tuple(reply for reply in replies if reply.receiver is client)
            if own or client.is_setup_page:
                listed = players if any(reply.request == "players" for reply in own) else None
                fields = maps.as_map(dataclasses.replace(frame, replies=own, players=listed))
                client.frames.append(_json(fields | {"page": self.page_state()} if client.is_setup_page else fields))
            else:
                client.frames.append(shared := shared or _json(maps.as_map(frame)))
        if self._clients:
            self._call(self._wake)
        return [reply for reply in replies if not isinstance(reply.receiver, WebClient)]

    def close(self) -> None:
        """Sends what is queued first, but does not wait long for any client."""
        self._call(self._closing.set)
        self._thread.join(3 * _CLOSE_TIMEOUT_S)

    def _allowed_clients(self) -> list[WebClient]:
        return [client for client in self._clients if self._is_allowed(client)]

    def _is_allowed(self, client: WebClient) -> bool:
        return client.origin is None or self.origins.allows(client.origin)

    def _call(self, callback: Callable[[], None]) -> None:
        with contextlib.suppress(RuntimeError):  # the loop has ended
            self._loop.call_soon_threadsafe(callback)

    def _wake(self) -> None:
        for client in self._clients:
            if self._is_allowed(client):
                client.has_frames.set()
            else:
                client.connection.transport.abort()  # the player has taken the permission back

    def _run(self) -> None:
        with asyncio.Runner(loop_factory=lambda: self._loop) as runner:
            runner.run(self._serve())

    async def _serve(self) -> None:
        connections: set[ServerConnection] = set()
        server = await serve(
            self._handle,
            sock=self._socket,
            process_request=self._admit,
            create_connection=_counted_connection(connections),
            compression=None,
            server_header=None,
            max_size=MAX_MESSAGE_BYTES,
            max_queue=4,
            open_timeout=_OPEN_TIMEOUT_S,
            close_timeout=_CLOSE_TIMEOUT_S,
            logger=logging.Logger("bcisdk.web", logging.CRITICAL),  # it would log each stray connection's traceback
        )
        await self._closing.wait()
        server.close(close_connections=False)
        with contextlib.suppress(TimeoutError):
            await asyncio.wait_for(asyncio.gather(*map(_part_with, self._allowed_clients())), _CLOSE_TIMEOUT_S)
        for connection in list(connections):
            connection.transport.abort()
        await server.wait_closed()

    def _admit(self, connection: ServerConnection, request: HttpRequest) -> Response | None:
        response, path = self._gate.answer(request), path_of(request)
        if response is None and self._is_full(path):
            return refusal(HTTPStatus.SERVICE_UNAVAILABLE, f"{MAX_CLIENTS[path]} clients are connected. Close one.")
        return response

    def _is_full(self, path: str) -> bool:
        return sum(client.is_setup_page == (path == SETUP_PATH) for client in self._clients) >= MAX_CLIENTS[path]

    async def _handle(self, connection: ServerConnection) -> None:
        assert connection.request is not None
        path = path_of(connection.request)
        if self._is_full(path):  # several were admitted at once
            await connection.close(CloseCode.TRY_AGAIN_LATER)
            return
        connection.transport.get_extra_info("socket").setsockopt(
            socket.SOL_SOCKET, socket.SO_SNDBUF, _SEND_BUFFER_BYTES
        )
        client = WebClient(connection, connection.request.headers.get("Origin"), is_setup_page=path == SETUP_PATH)
        self._clients += (client,)
        try:
            await client.run()
            await asyncio.sleep(_LAST_REQUESTS_S if client.requests else 0)
        finally:
            self._clients = tuple(other for other in self._clients if other is not client)


def _counted_connection(connections: set[ServerConnection]) -> type[ServerConnection]:
    class Counted(ServerConnection):
        def connection_made(self, transport: asyncio.BaseTransport) -> None:
            super().connection_made(transport)
            connections.add(self)
            if len(connections) > _MAX_CONNECTIONS:
                self.transport.abort()

        def connection_lost(self, exc: Exception | None) -> None:
            connections.discard(self)
            super().connection_lost(exc)

    return Counted


async def _part_with(client: WebClient) -> None:
    await client.flush()
    await client.connection.close(CloseCode.GOING_AWAY)


def _json(fields: dict[str, Any]) -> str:
    return json.dumps(fields, separators=(",", ":"))


def _listen(port: int) -> socket.socket:
    listener = socket.socket(socket.AF_INET, socket.SOCK_STREAM)
    try:
        if sys.platform == "win32":
            listener.setsockopt(socket.SOL_SOCKET, socket.SO_EXCLUSIVEADDRUSE, 1)
        else:  # so that a game can be started again at once
            listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        listener.bind((LOOPBACK, port))
        listener.listen()
    except OSError as error:
        listener.close()
        raise InputError(
            f"Cannot listen on {LOOPBACK}:{port}: {error.strerror}. Close the program that has this port, or choose "
            "another. --web 0 takes any free one."
        ) from error
    return listener
