"""Writes a player's recordings, and picks the earlier ones to train on again."""

from __future__ import annotations

import hashlib
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from ..eeg.channels import canonical
from ..errors import InputError, warn
from ..files import load_recording
from ..files.recorder import Recorder
from ..recording import CUE_PREFIX, EYES_MARKER, QUIET_MARKER, SKIP_MARKER, Marker, Recording
from .manifest import StoredRecording, new_recording_file

_MOST_REUSED_S = 30 * 60.0  # so that a warm-up takes no longer to train after a year than after a week
_SHARED_ELECTRODES = 0.8  # of today's: calibration keeps only those that every recording has


def describe(recording: Recording, file: str) -> StoredRecording:
    digest = hashlib.sha256(repr([cue.command for cue in recording.cues if cue.command]).encode())
    digest.update(np.nan_to_num(recording.samples).tobytes())
    return StoredRecording(file, digest.hexdigest()[:32], recording.seconds)


def write_recording(folder: Path, recording: Recording) -> StoredRecording:
    """Its cues become the SDK's own markers, so that it needs no labels again."""
    file = new_recording_file()
    draft = folder / f".{file}"
    markers = [marker for marker in recording.markers if marker.text in (EYES_MARKER, QUIET_MARKER)]
    eyes = {(marker.onset, marker.duration) for marker in markers if marker.text == EYES_MARKER}
    markers += [
        Marker(cue.onset, cue.duration, CUE_PREFIX + cue.command if cue.command else SKIP_MARKER)
        for cue in recording.cues
        if cue.command or (cue.duration and (cue.onset, cue.duration) not in eyes)
    ]
    try:
        with Recorder(draft, recording.rate, recording.channels) as recorder:
            for marker in markers:
                recorder.mark(marker)
            recorder.write(recording.samples)
        stored = describe(_load(draft), file)  # as read back, so that the stored file is recognised too
        draft.rename(folder / file)
    finally:
        draft.unlink(missing_ok=True)
    return stored


def load_earlier(
    folder: Path, stored: Sequence[StoredRecording], today: Recording, commands: Sequence[str]
) -> dict[str, Recording]:
    """By file and oldest first: the longest, which is the full calibration, and as many of the newest as fit."""
    reusable = [entry for entry in stored if entry.reused]
    longest = sorted(reusable, key=lambda entry: entry.seconds)[-1:]
    electrodes = {canonical(name) for name in today.channels}
    loaded: dict[str, Recording] = {}
    for entry in dict.fromkeys([*longest, *reversed(reusable)]):
        if sum(recording.seconds for recording in loaded.values()) >= _MOST_REUSED_S:
            break
        try:
            recording = _load(folder / entry.file)
        except InputError as error:
            warn(f"{error} Training goes on without that recording.")
            continue
        if len(electrodes & {canonical(name) for name in recording.channels}) >= _SHARED_ELECTRODES * len(electrodes):
            cues = [cue if cue.command in commands else replace(cue, command=None) for cue in recording.cues]
            loaded[entry.file] = replace(recording, cues=cues)
    return {entry.file: loaded[entry.file] for entry in reusable if entry.file in loaded}


def _load(path: Path) -> Recording:
    return load_recording(path, unit="uV")
