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

_PACKAGE = Path(__file__).parents[1]
_NO_BEARING_ON_A_PROFILE = {"adapters", "cli", "controller", "evaluation", "files", "games", "guided", "players"}
_KEPT_FILES = 64

_lock = threading.Lock()
_in_memory: dict[Path, Profile] = {}


def cached_profile(player: tuple[object, ...], record_runs: Callable[[], list[Recording]]) -> Profile:
    """`player` must tell apart everything but the code that decides what `record_runs` returns."""
    key = hashlib.sha256(repr((__version__, _code_digest(_PACKAGE), player)).encode()).hexdigest()
    path = cache_folder() / "profiles" / f"{key[:32]}.bci"
    with _lock:
        if path not in _in_memory:
            try:
                _in_memory[path] = Profile.load(path)
            except (BciError, OSError):
                from ..calibration import calibrate

                _in_memory[path] = calibrate(record_runs())
                _store(_in_memory[path], path)
        return _in_memory[path]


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
    for file in sorted(package.rglob("*.py")):
        if file.relative_to(package).parts[0] not in _NO_BEARING_ON_A_PROFILE:
            digest.update(file.read_bytes())
    return digest.hexdigest()
