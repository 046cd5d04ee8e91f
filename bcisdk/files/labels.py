"""Giving markers their meaning as cues."""

from __future__ import annotations

import bisect
import math
import unicodedata
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from ..errors import InputError, warn
from ..recording import CUE_PREFIX, EYES_MARKER, SKIP_MARKER, Cue, Marker, Recording
from .triggers import marker_text

Labels = Mapping[Any, str | None]  # marker text or number: a command, "rest", or None for a span to ignore

IDLE_NAMES = ("rest", "idle")
_TRIGGER_S = 0.5  # a shorter marker says when a cue began, not how long it lasted
_USUAL_CUE_S = 4.0
_LIKELY_CUE_S = (2.0, 6.5)


def with_cues(recording: Recording, labels: Labels | None, cue_s: float | None = None) -> Recording:
    """The recording, with a cue for each labelled marker and each of the SDK's own."""
    labels = checked_labels(labels)
    if cue_s is not None and not (math.isfinite(cue_s) and cue_s > 0):
        raise InputError(f"A cue cannot last {cue_s} s. Give its length in seconds (--cue-s), such as 4.")
    meanings = _meanings(recording, labels)
    markers = sorted(recording.markers, key=lambda marker: marker.onset)
    onsets = [marker.onset for marker in markers]
    chosen = [marker for marker in markers if marker.text in meanings]
    chosen_onsets = [marker.onset for marker in chosen]
    cues, guessed = [], []
    for marker in chosen:
        command = meanings[marker.text]
        if command is not None and command.lower() in IDLE_NAMES:
            continue
        duration = marker.duration
        if marker.text.startswith("bci:") and duration > 0:
            pass
        elif cue_s is not None and (command is not None or duration < _TRIGGER_S):
            duration = cue_s
        elif duration < _TRIGGER_S:
            duration = _likely_duration(marker.onset, onsets, chosen_onsets)
            guessed.append(duration)
        if -duration < marker.onset < recording.seconds:
            onset = max(marker.onset, 0.0)
            cues.append(Cue(onset, min(duration - (onset - marker.onset), recording.seconds - onset), command))
    if guessed:
        warn(
            f"{recording.name}: {len(guessed)} markers have no duration, so their cues were taken to last about "
            f"{sorted(guessed)[len(guessed) // 2]:.1f} s. If that is wrong, give the length (--cue-s, or cue_s=)."
        )
    return replace(recording, cues=tuple(dict.fromkeys(cues)))


def matching_texts(label: object, markers: Sequence[Marker]) -> set[str]:
    """The marker texts that a label means: itself, or failing that those that differ in case or spacing only."""
    texts = {marker.text for marker in markers}
    if str(label) in texts:
        return {str(label)}
    wanted = _plain(label)
    # BrainVision's "Stimulus/S  1" also answers to "S1".
    return {text for text in texts if wanted in (_plain(text), _plain(text.partition("/")[2] or text))}


def no_such_marker(label: object, recordings: Sequence[Recording]) -> InputError:
    counts = Counter(marker.text for recording in recordings for marker in recording.markers)
    where = recordings[0].name if len(recordings) == 1 else f"any of the {len(recordings)} files"
    if not counts:
        return InputError(
            f"There is no marker {str(label)!r} in {where}, nor any other. Name the table that holds the "
            "cues (--marker-file FILE) or their column (--label-column NAME), or record the cues with the EEG."
        )
    found = ", ".join(f"{text[:60]!r} ({count})" for text, count in sorted(counts.most_common(40)))
    more = f" and {len(counts) - 40} more" * (len(counts) > 40)
    return InputError(f"There is no marker {str(label)!r} in {where}. Label one of those found: {found}{more}.")


def checked_labels(labels: Labels | None) -> Labels:
    if labels is None:
        return {}
    if not isinstance(labels, Mapping) or not all(
        command is None or (isinstance(command, str) and command.strip()) for command in labels.values()
    ):
        raise InputError(f"The labels {labels!r} must map each marker to a command or None, as in {{'T1': 'left'}}.")
    return labels


def _meanings(recording: Recording, labels: Labels) -> dict[str, str | None]:
    meanings: dict[str, str | None] = {SKIP_MARKER: None, EYES_MARKER: None}
    for marker in recording.markers:
        if marker.text.startswith(CUE_PREFIX) and marker.text != CUE_PREFIX:
            meanings[marker.text] = marker.text.removeprefix(CUE_PREFIX)
    for label, command in labels.items():
        texts = matching_texts(label, recording.markers)
        if not texts:
            raise no_such_marker(label, [recording])
        meanings.update(dict.fromkeys(texts, command))
    return meanings


def _likely_duration(onset: float, onsets: list[float], chosen_onsets: list[float]) -> float:
    """Until the marker that seems to end the trial, or else the usual length; never into the next cue."""
    shortest, longest = _LIKELY_CUE_S
    ending = bisect.bisect_left(onsets, onset + shortest)
    duration = onsets[ending] - onset if ending < len(onsets) and onsets[ending] - onset <= longest else _USUAL_CUE_S
    following = bisect.bisect_right(chosen_onsets, onset + _TRIGGER_S)
    return min(duration, chosen_onsets[following] - onset) if following < len(chosen_onsets) else duration


def _plain(text: object) -> str:
    return "".join(unicodedata.normalize("NFKC", marker_text(text)).casefold().split())
