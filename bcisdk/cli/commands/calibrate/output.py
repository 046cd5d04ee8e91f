"""Where the profile goes."""

from __future__ import annotations

import os
import shlex
import subprocess
from pathlib import Path
from typing import TYPE_CHECKING

from ....errors import InputError
from .request import CalibrationRequest

if TYPE_CHECKING:
    from ....profile import Profile

_RECORDING_ENDINGS = (".edf", ".bdf", ".xdf", ".gdf", ".fif", ".vhdr", ".vmrk", ".eeg", ".csv", ".tsv", ".txt")


def check_output(output: Path, recordings: list[Path]) -> None:
    """Before the player has sat through a calibration."""
    if output.is_dir() or not os.access(output.parent, os.W_OK):
        raise InputError(f"Cannot write {output}. Name a file, such as me.bci, in a writable folder that exists.")
    named_like_one = output.suffix.lower() in _RECORDING_ENDINGS and output.exists()  # as after `-o *.edf`
    if named_like_one or any(os.path.realpath(path) == os.path.realpath(output) for path in recordings):
        raise InputError(f"The profile would replace the recording {output}. Give it its own name, such as me.bci.")


def save_profile(profile: Profile, request: CalibrationRequest, verdict: str | None = None) -> None:
    """A player's profile is stored already."""
    if request.output is not None:
        profile.save(request.output)
    print(verdict or profile.quality.summary())
    if request.output is not None:
        print(f"Saved the profile as {request.output}.")
    if request.player is not None:
        source = "" if request.player.headset else " --source SOURCE"
        print(f"Play with: bcisdk play --player {_quoted(request.player.name)}{source}")
    elif request.output is None:
        print("This was a try-out, so the profile is not kept. To keep one, add --player NAME or -o me.bci.")


def _quoted(name: str) -> str:
    return subprocess.list2cmdline([name]) if os.name == "nt" else shlex.quote(name)
