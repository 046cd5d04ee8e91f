"""From raw recordings to a design's features, by the same cleaning that runs in play."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..decoder.artifacts import clean_whole
from ..designs.base import Design
from ..eeg.channels import canonical
from ..eeg.limits import MAX_CHANNELS
from ..errors import InputError, warn
from ..profile.cleaning import Cleaning
from ..recording import EYES_MARKER, Recording
from ..stages.base import Chain, Stage
from ..stages.spatial import Mix
from ..training.runs import Run
from .artifact_filters import eye_channels, fit_cleaning, marked
from .screening import aligned, cued_commands, describe, working_channels

_SETTLE_S = 1.0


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
    cleaning = fit_cleaning(matched)
    features = design.features(wanted, rate)
    if wanted != used:
        features = Chain((Mix(np.eye(len(used))[[used.index(name) for name in wanted]]), features))
    runs = [featurise(recording, cleaning, features, wanted) for recording in matched]
    _check_enough_is_left(runs, commands, describe(recordings))
    names = [canonical(name) for name in recordings[0].channels]
    inputs = tuple(names.index(name) for name in used)
    return Prepared(commands, tuple(recordings[0].channels), rate, inputs, cleaning, features, runs)


def featurise(recording: Recording, cleaning: Cleaning, features: Stage, channels: Sequence[str]) -> Run:
    """`recording` holds the cleaning's channels, at its rate."""
    cleaned, flagged = clean_whole(cleaning, recording.samples, recording.rate)
    flagged[: round(_SETTLE_S * recording.rate)] = True
    if (missing := np.isnan(recording.samples).any(axis=0).mean()) > 0:
        warn(f"{recording.name}: {missing:.1%} of the samples are missing (NaN). Calibration bridges or skips them.")
    if flagged.mean() > 0.25 and recording.seconds > 20:
        warn(
            f"{recording.name}: {flagged.mean():.0%} is artifact and is skipped. Relax the jaw and neck, and sit still."
        )
    raw = Run(cleaned, recording.rate, tuple(recording.cues), ~flagged, tuple(channels))
    return raw.through(features)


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
