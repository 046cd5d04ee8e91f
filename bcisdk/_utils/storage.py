"""Atomic writes and the user's folders."""

from __future__ import annotations

import os
import secrets
from pathlib import Path

from ..errors import InputError

PathLike = str | os.PathLike[str]


def as_path(path: PathLike) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"Expected the path of one file, not a {type(path).__name__}. Pass a str or a Path.")
    if "\0" in str(path):
        raise InputError(f"The path {str(path)!r} holds a null character. Check where it came from.")
    return Path(path)


def write_atomically(path: PathLike, content: bytes) -> None:
    """Replace `path` with `content`, or leave what was there untouched."""
    target = Path(os.path.realpath(as_path(path)))
    if os.path.exists(target) and not os.path.isfile(target):  # noqa: PTH110, PTH113  (these never raise)
        raise InputError(f"Cannot write {path}: it is a folder, device or pipe. Name a file.")
    draft = target.parent / f".{target.name[:64]}.{secrets.token_hex(4)}.tmp"
    try:
        try:
            with draft.open("xb") as file:
                if target.is_file():
                    draft.chmod(target.stat().st_mode)  # a private file stays private
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(
            f"Cannot write {path}: {error.strerror or error}. Choose a file in a folder that exists, "
            "is writable and has room."
        ) from error


def cache_folder() -> Path:
    """Where simulator profiles and downloads are kept. `BCISDK_CACHE` overrides it."""
    import platformdirs

    return Path(os.environ.get("BCISDK_CACHE") or platformdirs.user_cache_dir("bcisdk", appauthor=False))


def data_folder() -> Path:
    """Where players are kept. `BCISDK_HOME` overrides it."""
    import platformdirs

    chosen = os.environ.get("BCISDK_HOME") or platformdirs.user_data_dir("bcisdk", appauthor=False)
    return Path(os.path.expanduser(chosen)).absolute()  # noqa: PTH111 (this never raises)
