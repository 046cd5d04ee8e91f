"""The files that the server hands out. An address is only ever looked up in a table, and never becomes a path."""

from __future__ import annotations

import json
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from bcisdk.positions import flat_position, sites

_PAGE = Path(__file__).parent / "data"
_ADAPTERS = Path(__file__).parents[2]
_FOLDERS = {"/": _PAGE, "/web/": _ADAPTERS / "web", "/fonts/": _ADAPTERS.parent / "games" / "shell" / "data"}
_TYPES = {
    ".html": "text/html; charset=utf-8",
    ".js": "text/javascript; charset=utf-8",
    ".css": "text/css; charset=utf-8",
    ".svg": "image/svg+xml",
    ".ttf": "font/ttf",
}


class File(NamedTuple):
    content_type: str
    content: bytes


def served_files() -> dict[str, File]:
    """By address. They are read once, since together they are small."""
    files = {
        "/sites.json": File("application/json", json.dumps({name: flat_position(name) for name in sites()}).encode())
    }
    for prefix, folder in _FOLDERS.items():
        for path in _walk(folder):
            address = prefix + path.relative_to(folder).as_posix()
            files[address] = files[address.removesuffix("index.html")] = File(_TYPES[path.suffix], path.read_bytes())
    return files


def _walk(folder: Path) -> Iterator[Path]:
    for path in folder.iterdir() if folder.is_dir() else ():
        if path.is_dir() and path.name != "node_modules":
            yield from _walk(path)
        elif path.suffix in _TYPES:
            yield path
