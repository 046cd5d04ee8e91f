"""Which web pages may connect. A browser sends a page's origin, and a page cannot forge it."""

from __future__ import annotations

import re
import threading
import time
from collections.abc import Iterable

from bcisdk import InputError

from .. import preferences

_ORIGIN = re.compile(r"([a-z][a-z0-9+.-]{0,30})://([a-z0-9_.-]{1,253}|\[[0-9a-f:]{2,39}\])(?::([0-9]{1,5}))?")
_LOOPBACK = re.compile(r"https?://(([a-z0-9-]+\.)*localhost|127(\.[0-9]{1,3}){3}|\[::1\])(:[0-9]+)?")
_DEFAULT_PORTS = {"http": "80", "https": "443"}
_MAX_ASKING = 4  # so that pages cannot bury the set-up page in questions
_ASKS_FOR_S = 60.0  # after a page's last attempt


def parse_origin(text: str) -> str | None:
    """As a browser writes it. None for "null" and "file://", which any page can take on or any download has."""
    found = _ORIGIN.fullmatch(text.lower().removesuffix("/"))
    if found is None or found[1] == "file":
        return None
    scheme, host, port = found.groups()
    return f"{scheme}://{host}" + ("" if port in (None, _DEFAULT_PORTS.get(scheme)) else f":{port}")


def checked_origin(text: str) -> str:
    if (origin := parse_origin(text.strip())) is None:
        raise InputError(
            f"{text[:100]!r} is not an origin. Write the start of the game's address, with no path and no wildcard, "
            "as in https://games.example.com."
        )
    return origin


class Origins:
    """The web's thread asks, and the server's thread changes the answers."""

    def __init__(self, by_flag: Iterable[str] = ()) -> None:
        self._by_flag = {checked_origin(text) for text in by_flag}
        self.stored = preferences.load().origins
        self._asking: dict[str, float] = {}
        self._declined: set[str] = set()
        self._lock = threading.Lock()

    @property
    def asking(self) -> list[str]:
        """Those that were turned away lately. They keep their order, so that no button moves under the pointer."""
        with self._lock:
            self._forget_old()
            return list(self._asking)

    def allows(self, header: str) -> bool:
        origin = parse_origin(header)
        if origin is None:
            return False
        return bool(_LOOPBACK.fullmatch(origin)) or origin in self._by_flag or origin in self.stored

    def note_asking(self, header: str) -> None:
        origin = parse_origin(header)
        with self._lock:
            self._forget_old()
            has_room = origin in self._asking or len(self._asking) < _MAX_ASKING
            if origin is not None and origin not in self._declined and has_room:
                self._asking[origin] = time.monotonic()

    def decide(self, text: str, *, allowed: bool) -> None:
        origin = checked_origin(text)
        origins = tuple(other for other in preferences.load().origins if other != origin) + (origin,) * allowed
        preferences.update(origins=origins)
        with self._lock:
            self.stored = origins
            if self._asking.pop(origin, None) is not None and not allowed:
                self._declined.add(origin)

    def _forget_old(self) -> None:
        now_s = time.monotonic()
        self._asking = {origin: at_s for origin, at_s in self._asking.items() if now_s - at_s < _ASKS_FOR_S}
