"""The folder that a bundle goes to. Nothing in it is touched until a new bundle has been built and tried."""

from __future__ import annotations

import contextlib
import json
import os
import platform
import tempfile
from collections.abc import Iterator
from pathlib import Path

from .... import __version__
from ....errors import InputError

MARKER = "bundle.json"
_FORMAT = "bcisdk-bundle"
_MARKER_LIMIT_BYTES = 4096
_FILE_MANAGER_LITTER = {".DS_Store", "Thumbs.db", "desktop.ini"}


def check(folder: Path) -> None:
    """Refuse anything but a new folder, an empty one or an earlier bundle."""
    if not os.path.lexists(folder):
        return
    if not folder.is_dir():
        raise InputError(f"{folder} is not a folder. Name a new folder, such as bcisdk-server.")
    if {each.name for each in folder.iterdir()} - _FILE_MANAGER_LITTER and not _is_bundle(folder):
        raise InputError(
            f"{folder} holds other files and is not a bundle, so it was left alone. "
            f"Name a new folder, such as {folder / 'bcisdk-server'}."
        )


@contextlib.contextmanager
def workspace(folder: Path) -> Iterator[Path]:
    """A temporary folder on the same disk, from which the bundle can be moved by renaming."""
    parent = folder.resolve().parent
    try:
        parent.mkdir(parents=True, exist_ok=True)
        temporary = tempfile.TemporaryDirectory(prefix=".bcisdk-bundle-", dir=parent, ignore_cleanup_errors=True)
    except OSError as error:
        raise InputError(f"Cannot write in {parent}: {error.strerror}. Choose a folder that is writable.") from error
    with temporary as path:
        yield Path(path)


def install(built: Path, folder: Path) -> None:
    """Move a bundle in, or change nothing. Files that the user added beside an earlier bundle's stay."""
    check(folder)  # again, since the build took minutes
    description = {"format": _FORMAT, "version": __version__, "system": f"{platform.system()} {platform.machine()}"}
    (built / MARKER).write_text(json.dumps(description, indent=2) + "\n", encoding="utf-8")
    (built / ".gdignore").touch()  # or Godot would import the bundle's files as the game's assets
    replaced = Path(tempfile.mkdtemp(dir=built.parent))
    # The marker goes first, so that a folder left half done by a power cut can be bundled into again.
    names = sorted((each.name for each in built.iterdir()), key=lambda name: name != MARKER)
    moved: list[tuple[Path, Path]] = []
    try:
        folder.mkdir(exist_ok=True)
        for name in names:
            for old, new in ((folder / name, replaced / name), (built / name, folder / name)):
                if os.path.lexists(old):
                    old.rename(new)
                    moved.append((old, new))
    except BaseException as error:
        for old, new in reversed(moved):
            new.rename(old)
        if isinstance(error, OSError):
            remedy = "Close any game or server that runs from it."
            raise InputError(f"Cannot replace the files in {folder}: {error.strerror}. {remedy}") from error
        raise


def size_bytes(folder: Path) -> int:
    return sum(file.lstat().st_size for file in folder.rglob("*") if not file.is_dir())


def _is_bundle(folder: Path) -> bool:
    marker = folder / MARKER
    try:
        if not marker.is_file() or marker.stat().st_size > _MARKER_LIMIT_BYTES:
            return False
        description = json.loads(marker.read_bytes())
    except (OSError, ValueError, RecursionError):
        return False
    return isinstance(description, dict) and description.get("format") == _FORMAT
