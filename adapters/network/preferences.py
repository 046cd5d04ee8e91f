"""What the server remembers between launches: the last player, and the web pages that may connect."""

from __future__ import annotations

import json
from dataclasses import asdict, dataclass, replace
from typing import Any

from bcisdk import InputError
from bcisdk._utils.storage import data_folder, write_atomically

_FILE = "server.json"
_VERSION = 1
_MAX_BYTES = 2**20


@dataclass(frozen=True)
class Preferences:
    last_player: str | None = None
    origins: tuple[str, ...] = ()


def load() -> Preferences:
    """A file that is missing or damaged allows nothing."""
    try:
        with (data_folder() / _FILE).open("rb") as file:
            stored = json.loads(file.read(_MAX_BYTES))
        player, origins = stored["last_player"], stored["origins"]
        is_sound = isinstance(player, str | None) and isinstance(origins, list)
        return Preferences(player, tuple(map(str, origins))) if is_sound else Preferences()
    except (OSError, ValueError, KeyError, TypeError, RecursionError):
        return Preferences()


def update(**changes: Any) -> None:
    """Reads the file again first, since another server may share it."""
    stored = load()
    if (changed := replace(stored, **changes)) == stored:
        return
    try:
        data_folder().mkdir(parents=True, exist_ok=True, mode=0o700)
    except OSError as error:
        raise InputError(
            f"Cannot make {data_folder()}: {error.strerror}. Set BCISDK_HOME to another folder."
        ) from error
    write_atomically(data_folder() / _FILE, json.dumps({"version": _VERSION} | asdict(changed), indent=1).encode())
