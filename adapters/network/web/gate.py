"""Answers each HTTP request with a file or a refusal, or lets it become a WebSocket."""

from __future__ import annotations

from http import HTTPStatus

from websockets.datastructures import Headers
from websockets.http11 import Request, Response

from .files import File, served_files
from .origins import Origins

GAME_PATH, SETUP_PATH = "/ws", "/setup"
MAX_CLIENTS = {GAME_PATH: 16, SETUP_PATH: 4}  # apart, so that games cannot lock the player out of the set-up page


class Gate:
    def __init__(self, port: int, origins: Origins) -> None:
        self._hosts = {f"{name}:{port}".removesuffix(":80") for name in ("127.0.0.1", "localhost")}
        self._origins = origins
        self._files = served_files()

    def answer(self, request: Request) -> Response | None:
        """None admits a WebSocket."""
        hosts, origins = request.headers.get_all("Host"), request.headers.get_all("Origin")
        # Another site can point its own name at 127.0.0.1, and would then be its own origin here.
        if len(hosts) != 1 or hosts[0].lower() not in self._hosts or len(origins) > 1:
            return refusal(HTTPStatus.FORBIDDEN, "Open this server as 127.0.0.1 or localhost.")
        host, origin, path = hosts[0].lower(), next(iter(origins), None), path_of(request)
        if path == SETUP_PATH:
            is_own_page = origin == f"http://{host}"
            return None if is_own_page else refusal(HTTPStatus.FORBIDDEN, "Only the set-up page may connect here.")
        if origin is not None and not self._origins.allows(origin):
            if path == GAME_PATH:
                self._origins.note_asking(origin)
            return refusal(HTTPStatus.FORBIDDEN, "The player has not allowed this origin on the set-up page.")
        if path == GAME_PATH:
            return None
        if path not in self._files:
            return refusal(HTTPStatus.NOT_FOUND, "There is no such page. The set-up page is at /.")
        response = _response(HTTPStatus.OK, self._files[path], f"'self' ws://{host}")
        if origin is not None and path.startswith(("/web/", "/fonts/")):  # a game may import the module from here
            response.headers["Access-Control-Allow-Origin"] = origin
        return response


def path_of(request: Request) -> str:
    return request.path.partition("?")[0]


def refusal(status: HTTPStatus, text: str) -> Response:
    return _response(status, File("text/plain; charset=utf-8", f"{text}\n".encode()), "'none'")


def _response(status: HTTPStatus, file: File, connects_to: str) -> Response:
    policy = (
        f"default-src 'self'; connect-src {connects_to}; frame-ancestors 'none'; base-uri 'none'; form-action 'none'"
    )
    headers = {
        "Content-Type": file.content_type,
        "Content-Length": str(len(file.content)),
        "Connection": "close",
        "Cache-Control": "no-store",
        "Content-Security-Policy": policy,
        "X-Frame-Options": "DENY",
        "X-Content-Type-Options": "nosniff",
        "Referrer-Policy": "no-referrer",
        "Cross-Origin-Opener-Policy": "same-origin",
        "Cross-Origin-Resource-Policy": "same-origin",
    }
    return Response(status.value, status.phrase, Headers(headers), file.content)
