"""The cache of pretend players' profiles. It only saves time: whatever goes wrong with it, we calibrate."""

from __future__ import annotations

import hashlib
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path

from .. import __version__
from .._utils.storage import cache_folder
from ..errors import BciError
from ..profile import Profile
from ..recording import Recording

SHIPPED = Path(__file__).with_name("data")  # by tools/simulator_profiles.py, so that "sim" starts at once

_PACKAGE = Path(__file__).parents[1]
_NO_BEARING_ON_A_PROFILE = (
    *("adapters/", "cli/", "controller/", "evaluation/", "files/", "games/", "guided/", "players/", "_utils/"),
    *("sources/live/", "sources/lsl/", "sources/brainflow/", "signal_check.py", "errors.py", "__"),
)
_KEPT_FILES = 64

_lock = threading.Lock()
_in_memory: dict[Path, Profile] = {}


def cached_profile(player: tuple[object, ...], record_runs: Callable[[], list[Recording]]) -> Profile:
    """`player` must tell apart everything but the code that decides what `record_runs` returns."""
    path = cache_folder() / "profiles" / _file_name(__version__, _code_digest(_PACKAGE), player)
    with _lock:
        if path not in _in_memory:
            _in_memory[path] = _load(shipped_path(player)) or _load(path) or _calibrate(record_runs(), path)
        return _in_memory[path]


def shipped_path(player: tuple[object, ...]) -> Path:
    """Unlike the cache, it does not depend on the code, which a bundle lacks. A test says when it is out of date."""
    return SHIPPED / _file_name(player)


def _file_name(*key: object) -> str:
    return f"{hashlib.sha256(repr(key).encode()).hexdigest()[:32]}.bci"


def _load(path: Path) -> Profile | None:
    try:
        return Profile.load(path)
    except (BciError, OSError):
        return None


def _calibrate(runs: list[Recording], path: Path) -> Profile:
    from ..calibration import calibrate

    _store(profile := calibrate(runs), path)
    return profile


def _store(profile: Profile, path: Path) -> None:
    """Saving is atomic, so two processes may both do it."""
    with suppress(BciError, OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        profile.save(path)
        for stale in sorted(path.parent.glob("*.bci"), key=lambda file: file.stat().st_mtime)[:-_KEPT_FILES]:
            stale.unlink()


@cache
def _code_digest(package: Path) -> str:
    digest = hashlib.sha256()
    for name in sorted(file.relative_to(package).as_posix() for file in package.rglob("*.py")):
        if not name.startswith(_NO_BEARING_ON_A_PROFILE):
            digest.update((package / name).read_bytes().replace(b"\r\n", b"\n"))  # alike on Windows
    return digest.hexdigest()
