"""From raw recordings to a design's features, by the same cleaning that runs in play."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .._utils.arrays import Mask
from ..decoder.artifacts import clean_whole
from ..designs.base import Design
from ..eeg.channels import canonical
from ..eeg.gaps import BRIDGED_S, MUCH_MISSING, RADIO_REMEDY, is_known
from ..eeg.limits import MAX_CHANNELS
from ..errors import InputError, warn
from ..profile.cleaning import Cleaning
from ..recording import EYES_MARKER, Recording
from ..stages.base import Chain, Stage
from ..stages.spatial import Mix
from ..training.runs import Run
from .artifact_filters import eye_channels, fit_cleanings, marked
from .screening import aligned, cued_commands, describe, working_channels

_SETTLE_S = 1.0
_MUCH_ARTIFACT = 0.25  # of a recording
_GAP_SHARE = 0.15  # an artifact that lacks more of its samples than this is a gap, not a muscle


@dataclass(frozen=True)
class Prepared:
    commands: tuple[str, ...]
    channels: tuple[str, ...]
    rate: float
    inputs: tuple[int, ...]
    cleaning: Cleaning
    features: Stage
    runs: list[Run]


def prepare(recordings: Sequence[Recording], design: Design) -> Prepared:
    commands = cued_commands(recordings)
    if len(commands) > design.max_commands:
        raise InputError(
            f"The {design.name} design tells at most {design.max_commands} "
            f"command{'s' * (design.max_commands > 1)} from rest, but {', '.join(commands)} are cued. "
            "Give several markers the same label, or use the auto design."
        )
    working = working_channels(recordings)
    wanted = _design_channels(design, working, describe(recordings))
    eyes = [working[row] for row in eye_channels(working)] if marked(recordings, EYES_MARKER) else []
    used = [name for name in working if name in wanted or name in eyes]
    rate = min(recording.rate for recording in recordings)
    matched = [aligned(recording, used, rate) for recording in recordings]
    cleanings = fit_cleanings(matched)
    features = design.features(wanted, rate)
    if wanted != used:
        features = Chain((Mix(np.eye(len(used))[[used.index(name) for name in wanted]]), features))
    runs = [featurise(*pair, features, wanted) for pair in zip(matched, cleanings, strict=True)]
    _check_enough_is_left(runs, commands, describe(recordings))
    names = [canonical(name) for name in recordings[0].channels]
    inputs = tuple(names.index(name) for name in used)
    return Prepared(commands, tuple(recordings[0].channels), rate, inputs, cleanings[-1], features, runs)


def featurise(recording: Recording, cleaning: Cleaning, features: Stage, channels: Sequence[str]) -> Run:
    """`recording` holds the cleaning's channels, at its rate."""
    cleaned, flagged = clean_whole(cleaning, recording.samples, recording.rate)
    flagged[: round(_SETTLE_S * recording.rate)] = True
    _warn_of_losses(recording, flagged)
    raw = Run(cleaned, recording.rate, tuple(recording.cues), ~flagged, tuple(channels))
    return raw.through(features)


def _warn_of_losses(recording: Recording, flagged: Mask) -> None:
    """Names the radio or the muscles, whichever is at fault."""
    missing = np.asarray(~is_known(recording.samples).all(axis=0))
    if missing.any():
        remedy = f" {RADIO_REMEDY}" if missing.mean() > MUCH_MISSING else ""
        warn(
            f"{recording.name}: {missing.mean():.1%} of the samples are missing (NaN). "
            f"Calibration bridges or skips them.{remedy}"
        )
    unexplained = flagged.copy()
    for start, end in np.flatnonzero(np.diff(flagged, prepend=False, append=False)).reshape(-1, 2):
        if missing[max(0, start - round(BRIDGED_S * recording.rate)) : end].mean() > _GAP_SHARE:
            unexplained[start:end] = False
    if unexplained.mean() > _MUCH_ARTIFACT and recording.seconds > 20:
        warn(
            f"{recording.name}: {flagged.mean():.0%} is artifact and is skipped. Relax the jaw and neck, and sit still."
        )


def _design_channels(design: Design, working: list[str], where: str) -> list[str]:
    wanted = [canonical(name) for name in design.channels(working)]
    if missing := [name for name in wanted if name not in working]:
        raise InputError(
            f"The {design.name} design needs the electrodes {', '.join(missing)}, which are missing or bad in "
            f"{where}. The working ones are {', '.join(working)}. Record with those electrodes, or use the auto design."
        )
    if not 0 < len(wanted) <= MAX_CHANNELS:
        raise InputError(
            f"{where} has {len(wanted)} EEG channels. Keep 1 to {MAX_CHANNELS}, those nearest C3, Cz and C4."
        )
    return wanted


def _check_enough_is_left(runs: Sequence[Run], commands: Sequence[str], where: str) -> None:
    labels = np.concatenate([run.labels(commands, 0.0, 0.0, 1.0) for run in runs])
    for label, name in enumerate(("rest", *commands)):
        if np.count_nonzero(labels == label) < 2 * runs[0].rate_hz:
            raise InputError(
                f"Under 2 s of clean {name!r} are left in {where}, once artifacts and the second after each cue are "
                "taken out. Record again with rests of several seconds, sitting still."
            )
