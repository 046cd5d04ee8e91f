"""Splits a person's runs into those that calibrate their profile and those that their stand-in plays."""

from __future__ import annotations

import glob
import hashlib
import os
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ...control.directions import in_usual_order
from ...eeg.channels import canonical
from ...errors import InputError
from ...files import load_recording
from ...files.labels import Labels, matching_texts, no_such_marker, with_cues
from ...profile import Profile
from ...recording import Recording
from .. import eegmmidb
from ..profile_cache import cached_profile
from .source import StandIn

_PLAYED_SHARE = 1 / 3
_SUFFIXES = (".edf", ".bdf", ".xdf", ".gdf", ".fif", ".vhdr", ".csv")
_MAX_FILES = 100


class _StandInWithProfile(StandIn):
    """It keeps the runs that it does not play, and calibrates on them when asked for a profile."""

    def __init__(self, runs: Sequence[Recording], seed: int) -> None:
        self._calibration_runs, played = split(runs)
        super().__init__(played, seed)

    def default_profile(self) -> Profile:
        digest = hashlib.sha256()
        for run in self._calibration_runs:
            digest.update(repr((run.rate, run.channels, run.cues, run.markers)).encode() + run.samples.tobytes())
        return cached_profile((digest.hexdigest(),), lambda: self._calibration_runs)


def open_stand_in(
    where: str, command_count: int | None = None, seed: int = 0, labels: Labels | None = None
) -> _StandInWithProfile:
    """`where` is a downloaded person such as S042, a folder, a file or a wildcard pattern."""
    return _StandInWithProfile(_keep_commands(load_runs(where, labels), command_count, where), seed)


def load_stand_in(
    where: str, command_count: int | None = None, seed: int = 0, labels: Labels | None = None
) -> tuple[StandIn, Profile]:
    """As `open_stand_in`, with the profile."""
    stand_in = open_stand_in(where, command_count, seed, labels)
    return stand_in, stand_in.default_profile()


def load_runs(where: str, labels: Labels | None = None) -> list[Recording]:
    """eegmmidb's runs and the SDK's own recordings need no `labels`."""
    paths = _find_files(where)
    if not labels and all(map(eegmmidb.run_number, paths)):
        if len({path.name[:4].upper() for path in paths}) > 1:
            raise InputError(f"{where} holds runs of several people. Give one person's.")
        numbered = [(path, eegmmidb.IMAGERY_LABELS.get(eegmmidb.run_number(path) or 0)) for path in paths]
        return [_sensorimotor(load_recording(path, meaning)) for path, meaning in numbered if meaning]
    runs, labels = [load_recording(path) for path in paths], labels or {}
    for label in labels:
        if not any(matching_texts(label, run.markers) for run in runs):
            raise no_such_marker(label, runs)
    return [
        with_cues(run, {label: command for label, command in labels.items() if matching_texts(label, run.markers)})
        for run in runs
    ]


def split(runs: Sequence[Recording]) -> tuple[list[Recording], list[Recording]]:
    """The last third of each kind of run is played. The only run of its kind is cut in two."""
    kinds = defaultdict(list)
    for run in runs:
        kinds[frozenset(cue.command for cue in run.cues if cue.command)].append(run)
    calibration, played = list(kinds.pop(frozenset(), ())), []
    for alike in kinds.values():
        parts = alike if len(alike) > 1 else _cut_in_two(alike[0])
        count = max(1, round(len(parts) * _PLAYED_SHARE))
        calibration += parts[:-count]
        played += parts[-count:]
    return calibration, played


def _find_files(where: str) -> list[Path]:
    if not where:
        raise InputError("Say whom the stand-in plays, as in standin:S042 or standin:FOLDER.")
    place, person = Path(os.path.expanduser(where)), eegmmidb.person_name(where)  # noqa: PTH111 (this never raises)
    if person and not place.exists():
        place = eegmmidb.person_folder(person)
        if not any(place.glob("*.edf")):
            raise InputError(f"{person} has not been downloaded. Run: bcisdk download {person}")
    if place.is_dir():
        paths = [path for path in place.iterdir() if path.suffix.lower() in _SUFFIXES and path.name[0] != "."]
    else:
        paths = [place] if place.exists() else [Path(path) for path in glob.glob(str(place))]  # noqa: PTH207
    if not 0 < len(paths) <= _MAX_FILES:
        raise InputError(
            f"Found {len(paths) or 'no'} recordings at {where}. Give a person such as S042, or a folder, file or "
            f"pattern with 1 to {_MAX_FILES} runs of one person."
        )
    return sorted(paths)


def _sensorimotor(run: Recording) -> Recording:
    rows = [row for row, name in enumerate(run.channels) if canonical(name) in eegmmidb.SENSORIMOTOR]
    return replace(run, samples=run.samples[rows], channels=[run.channels[row] for row in rows])


def _keep_commands(runs: Sequence[Recording], count: int | None, where: str) -> list[Recording]:
    commands = in_usual_order(cue.command for run in runs for cue in run.cues if cue.command)
    if not commands:
        raise InputError(
            f"{where} has no cues of imagery. Use eegmmidb's runs 4 to 14 or recordings of `bcisdk calibrate`, "
            "or say what the markers mean (--label T1=left)."
        )
    if count is not None and not 1 <= count <= len(commands):
        raise InputError(f"{where} has cues of {', '.join(commands)} only. Ask for 1 to {len(commands)} commands.")
    kept = commands[:count]
    return [
        replace(run, cues=[cue if cue.command in kept else replace(cue, command=None) for cue in run.cues])
        for run in runs
        if any(cue.command in kept for cue in run.cues) or not any(cue.command for cue in run.cues)
    ]


def _cut_in_two(run: Recording) -> list[Recording]:
    """Just before the first cue of the last third."""
    cues = [cue for cue in run.cues if cue.command]
    at = round(cues[min(round(len(cues) * (1 - _PLAYED_SHARE)), len(cues) - 1)].onset * run.rate)
    at_s = at / run.rate
    early, late = ([cue for cue in run.cues if (cue.end <= at_s + 1 / run.rate) == side] for side in (True, False))
    straddling = [replace(cue, command=None) for cue in late if cue.onset < at_s - 1 / run.rate]
    return [
        replace(run, samples=run.samples[:, :at], cues=early + straddling),
        replace(run, samples=run.samples[:, at:], cues=[replace(c, onset=c.onset - at_s) for c in late], markers=()),
    ]
