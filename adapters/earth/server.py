"""A web server on loopback that Google Earth polls for a camera view and two map layers."""

from __future__ import annotations

import functools
import math
import os
import secrets
import socketserver
import sys
import threading
import time
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler
from pathlib import Path
from typing import Any, Self
from urllib.parse import parse_qs

from bcisdk import InputError
from bcisdk._utils.storage import PathLike, write_atomically

from . import kml
from .kml import Borders, Cities, LookAt

HOST = "127.0.0.1"
DEFAULT_PORT = 8770
NEW_VIEWER_S = 3 * kml.REFRESH_S


class EarthServer:
    """Serves a view and two layers to Google Earth Pro, on this computer only, from construction until `close`.

    Parameters
    ----------
    borders : dict, optional
        For each name, its rings of (longitude, latitude) points in degrees.
    cities : dict, optional
        For each name, its (longitude, latitude) in degrees.
    port : int, default 8770
        0 takes any free port, which `port` and `url` then give.

    Raises
    ------
    InputError
        If the port is taken or a point is not on the globe.
    """

    def __init__(self, borders: Borders | None = None, cities: Cities | None = None, *, port: int = DEFAULT_PORT):
        self._layers = {
            "/borders.kml": kml.borders_document(borders or {}),
            "/cities.kml": kml.cities_document(cities or {}),
        }
        self._lock = threading.Lock()
        self._view: LookAt | None = None
        self._stamp = "none"
        self._shown = {"borders": False, "cities": False}
        self._last_without_cookie = ("", -math.inf)
        try:
            self._http = _Server((HOST, port), functools.partial(_Handler, self))
        except (OSError, OverflowError) as error:
            raise InputError(
                f"Cannot serve Google Earth on port {port}: {error}. Close what uses it, or choose another port."
            ) from error
        self.port = self._http.server_address[1]
        self.url = f"http://{HOST}:{self.port}"
        self._thread = threading.Thread(target=self._http.serve_forever, args=(0.1,), name="bcisdk-earth", daemon=True)
        self._thread.start()

    def show(self, view: LookAt, *, borders: bool = False, cities: bool = False) -> None:
        """Set the view and the layers. It is cheap enough for every frame.

        Parameters
        ----------
        view : LookAt
            Google Earth flies only if this differs from the last one that it was sent.
        borders, cities : bool, default False
            Whether to show that layer.
        """
        with self._lock:
            if view != self._view:
                # Random, so that a cookie from before a restart never passes for the present view.
                self._view, self._stamp = view, secrets.token_hex(8)
            self._shown = {"borders": bool(borders), "cities": bool(cities)}

    def save(self, path: PathLike) -> None:
        """Write the small file to open in Google Earth Pro. It stays valid for as long as the port is the same.

        Parameters
        ----------
        path : Path
            It must end in ".kml".

        Raises
        ------
        InputError
            If it has another ending or cannot be written.
        """
        if Path(path).suffix.lower() != ".kml":
            raise InputError(f"Google Earth would not open {path}. End the name in .kml, as in globe.kml.")
        write_atomically(path, kml.start_document(self.url))

    def close(self) -> None:
        """Stop serving, and free the port."""
        if self._thread.is_alive():
            self._http.shutdown()
            self._thread.join()
        self._http.server_close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _answer(self, path: str, query: str) -> bytes | None:
        with self._lock:
            match path:
                case "/":
                    return kml.start_document(self.url)
                case "/camera.kml":
                    return self._camera(parse_qs(query).get("seen"))
                case "/map.kml":
                    return kml.map_document(self.url, self._shown)
                case "/layers.kml":
                    return kml.layers_document(self.url, self._shown)
        return self._layers.get(path)

    def _camera(self, seen: list[str] | None) -> bytes:
        if seen is None:
            # A viewer's first request, or a viewer that ignores cookies: that one must not fly at every refresh.
            stamp, when = self._last_without_cookie
            self._last_without_cookie = (self._stamp, time.monotonic())
            if stamp == self._stamp and time.monotonic() - when < NEW_VIEWER_S:
                return kml.camera_document(None, "seen=none")
        return kml.camera_document(None if self._stamp in (seen or ()) else self._view, f"seen={self._stamp}")


class _Server(socketserver.ThreadingTCPServer):
    """Not an HTTPServer, which looks its own name up in the DNS and can stall for seconds."""

    daemon_threads = True
    allow_reuse_address = os.name != "nt"  # on Windows it would let two servers share the port

    def handle_error(self, request: Any, client_address: Any) -> None:
        if not isinstance(sys.exception(), OSError):  # a viewer that hangs up is no news
            super().handle_error(request, client_address)


class _Handler(BaseHTTPRequestHandler):
    timeout = 5

    def __init__(self, earth: EarthServer, *args: Any) -> None:
        self._earth = earth
        super().__init__(*args)

    def do_GET(self) -> None:
        # A web page can reach loopback under its own host name; it must not see where the player looks.
        if self.headers.get("Host", HOST).partition(":")[0].lower() not in (HOST, "localhost"):
            self.send_error(HTTPStatus.FORBIDDEN)
            return
        path, _, query = self.path.partition("?")
        body = self._earth._answer(path, query)
        if body is None:
            self.send_error(HTTPStatus.NOT_FOUND)
            return
        self.send_response(HTTPStatus.OK)
        self.send_header("Content-Type", "application/vnd.google-earth.kml+xml")
        self.send_header("Content-Length", str(len(body)))
        self.send_header("Cache-Control", "no-store")
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, format: str, *args: Any) -> None:
        """Two requests a second would flood the terminal."""
