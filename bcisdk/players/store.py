"""A player's folder. Every change is made under one lock, and appears whole or not at all."""

from __future__ import annotations

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from .._utils.storage import data_folder, write_atomically
from ..errors import InputError, warn
from ..profile import Profile
from .manifest import (
    MANIFEST_FILE,
    MAX_MANIFEST_BYTES,
    PROFILE_FILE,
    RECORDING_FILE,
    Manifest,
    new_profile_file,
    parse_manifest,
)
from .names import FOLDER_NAME, folder_name

_LOCK_WAIT_S = 30.0  # nobody trains under the lock, so it is normally held for milliseconds
_DELETED_PREFIX = ".deleted-"


def players_folder() -> Path:
    return data_folder() / "players"


@contextmanager
def locked(root: Path) -> Iterator[None]:
    """Excludes other processes and threads. The system releases it if its holder dies. It does not nest."""
    from filelock import FileLock, Timeout

    try:
        root.mkdir(mode=0o700, parents=True, exist_ok=True)  # EEG is personal
        with FileLock(root / ".lock", timeout=_LOCK_WAIT_S):
            yield
    except Timeout as error:
        raise InputError(f"Another program keeps the players in {root} locked. Close it, and try again.") from error
    except OSError as error:
        raise InputError(
            f"Cannot change the players in {root}: {error.strerror or error}. Close other programs that use them, "
            "or set BCISDK_HOME to a writable folder with room."
        ) from error


def read_manifest(folder: Path) -> Manifest | None:
    try:
        with (folder / MANIFEST_FILE).open("rb") as file:
            return parse_manifest(file.read(MAX_MANIFEST_BYTES + 1), folder)
    except (FileNotFoundError, NotADirectoryError):
        return None
    except OSError as error:
        raise InputError(f"Cannot read the player in {folder}: {error.strerror}. Check its permissions.") from error


def read_profile(folder: Path, manifest: Manifest | None) -> Profile | None:
    """Call it under the lock, since a commit removes the file that the manifest before it named."""
    return Profile.load(folder / manifest.profile_file) if manifest and manifest.profile_file else None


def stored_names(root: Path) -> list[str]:
    if not os.path.isdir(root):  # noqa: PTH112 (this never raises)
        return []
    names = []
    with locked(root):
        for folder in (path for path in root.iterdir() if FOLDER_NAME.fullmatch(path.name)):
            try:
                if (manifest := read_manifest(folder)) and folder_name(manifest.name) == folder.name:
                    names.append(manifest.name)
            except InputError as error:
                warn(str(error))
    return sorted(names, key=str.casefold)


def recording_files(folder: Path) -> tuple[Path, ...]:
    return tuple(sorted(path for path in folder.glob("*.bdf") if RECORDING_FILE.fullmatch(path.name)))


def commit(folder: Path, manifest: Manifest, profile: Profile | None = None) -> None:
    """Call it under the lock. A new profile gets a new file, so a crash at any point leaves the old state whole."""
    folder.mkdir(exist_ok=True)
    if profile is not None:
        file = new_profile_file()
        profile.save(folder / file)
        manifest = replace(manifest, profile_file=file)
    write_atomically(folder / MANIFEST_FILE, manifest.to_bytes())
    for path in folder.glob("*.bci"):
        if PROFILE_FILE.fullmatch(path.name) and path.name != manifest.profile_file:
            with suppress(OSError):
                path.unlink()


def remove(folder: Path) -> None:
    """Call it under the lock. The player vanishes in one step; what an interrupted deletion left goes too."""
    folder.rename(folder.with_name(_DELETED_PREFIX + secrets.token_hex(4)))
    for deleted in folder.parent.glob(f"{_DELETED_PREFIX}*"):
        deleted.unlink() if deleted.is_symlink() else shutil.rmtree(deleted)
