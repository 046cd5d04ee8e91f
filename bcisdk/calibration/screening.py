"""Checks calibration recordings and brings them to common, working electrodes and one rate."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from .._utils.arrays import Array, Mask
from ..control.directions import in_usual_order
from ..decoder.input import Resampler
from ..decoder.mains import without_mains
from ..eeg.channels import canonical, find_channels, is_eog
from ..eeg.gaps import is_known
from ..eeg.limits import MAX_COMMANDS, check_rate
from ..eeg.units import amplitude
from ..errors import InputError, warn
from ..recording import EYES_MARKER, Cue, Recording

MIN_CUES = 4
MIN_CUE_S = 0.5
MIN_IDLE_S = 10.0
_MAX_DEAD_SHARE = 0.2
_NOISY_FACTOR = 10.0
_FAINTEST_UV = 0.1
_NOISE_SPANS, _NOISE_SPAN_S = 8, 3.0  # of a recording, on which its electrodes' noise is compared


def as_recordings(given: Recording | Iterable[Recording]) -> list[Recording]:
    """A list, with cues that lie outside their recording dropped and eye movements kept from counting as idle."""
    recordings = list(given) if isinstance(given, Iterable) else [given]
    if not recordings or not all(isinstance(recording, Recording) for recording in recordings):
        raise InputError("Pass one Recording or a list of them. Read files with load_recording(path, labels).")
    tidied = []
    for recording in recordings:
        check_rate(recording.rate, recording.name)
        if recording.seconds < 2:
            raise InputError(f"{recording.name} lasts only {recording.seconds:.1f} s. Leave it out, or record again.")
        cues = [cue for cue in recording.cues if cue.onset < recording.seconds and cue.end >= 0]
        if lost := len(recording.cues) - len(cues):
            warn(f"{recording.name}: {lost} cues lie outside its {recording.seconds:.0f} s. Onsets are in seconds.")
        eyes = [Cue(m.onset, m.duration, None) for m in recording.markers if m.text == EYES_MARKER]
        tidied.append(replace(recording, cues=cues + [cue for cue in eyes if cue not in cues]))
    return tidied


def describe(recordings: Sequence[Recording]) -> str:
    names = list(dict.fromkeys(recording.name for recording in recordings))
    return ", ".join(names[:4]) + (f" and {len(names) - 4} more" if len(names) > 4 else "")


def cued_commands(recordings: Sequence[Recording]) -> tuple[str, ...]:
    """The commands, once there proves to be enough of each and of rest."""
    where = describe(recordings)
    cues = [cue for recording in recordings for cue in recording.cues if cue.command is not None]
    counts = Counter(str(cue.command) for cue in cues)
    if not counts:
        found = sorted({marker.text for recording in recordings for marker in recording.markers})
        markers = f"Markers found: {', '.join(found[:30])}." if found else "There are no markers either."
        raise InputError(f"No cues in {where}. Say what the markers mean, as in --label T1=left. {markers}")
    if len(counts) > MAX_COMMANDS:
        raise InputError(f"{len(counts)} commands are cued in {where}. Label at most {MAX_COMMANDS}; 1 to 3 work best.")
    for name, count in counts.items():
        if count < MIN_CUES:
            raise InputError(
                f"Too few cues for {name!r} in {where}: {count}. Record at least {MIN_CUES}, and better 20, "
                "or leave that command out."
            )
        if np.median([cue.duration for cue in cues if cue.command == name]) < MIN_CUE_S:
            raise InputError(
                f"The cues for {name!r} in {where} last under {MIN_CUE_S} s. "
                "Give the length of the imagery, as in --cue-s 4."
            )
    if sum(map(_idle_s, recordings)) < MIN_IDLE_S:
        raise InputError(
            f"Under {MIN_IDLE_S:.0f} s of {where} lie outside the cues, so rest cannot be learnt. "
            "Leave the rest markers unlabelled, or add a recording of rest."
        )
    return in_usual_order(counts)


def working_channels(recordings: Sequence[Recording]) -> list[str]:
    """The canonical names of the electrodes that every recording has and that work in all of them."""
    names = [canonical(name) for name in recordings[0].channels]
    for recording in recordings:
        present = {canonical(name) for name in recording.channels}
        if absent := [name for name in names if name not in present]:
            names = [name for name in names if name in present]
            if not names:
                raise InputError(f"{recording.name} shares no channel with the other recordings. Use one headset.")
            warn(f"{recording.name} lacks {', '.join(absent)}, so calibration leaves that out.")
    faults: dict[str, str] = {}
    for recording in recordings:
        for name, fault in _faults(recording, names).items():
            faults.setdefault(name, f"{name} is {fault} in {recording.name}")
        if (size_uv := amplitude(recording.samples, recording.rate) or _FAINTEST_UV) < _FAINTEST_UV:
            warn(
                f"{recording.name} has an amplitude of {size_uv:.2g} µV, so the profile would suit no headset. "
                "A Recording holds microvolts: multiply volts, as MNE gives them, by 1e6."
            )
    if len(faults) == len(names):
        raise InputError(
            f"No electrode works: {'; '.join(list(faults.values())[:4])}. "
            "Leave that recording out, or check the headset with `bcisdk doctor` and record again."
        )
    if faults:
        warn(f"Calibration leaves out bad channels: {'; '.join(faults.values())}.")
    return [name for name in names if name not in faults]


def aligned(recording: Recording, channels: Sequence[str], rate_hz: float) -> Recording:
    samples = recording.samples[find_channels(channels, recording.channels, recording.name)]
    if recording.rate != rate_hz:
        samples = Resampler(len(samples), recording.rate, rate_hz).convert(samples)
    return replace(recording, samples=samples, rate=rate_hz, channels=channels)


def _idle_s(recording: Recording) -> float:
    idle_s = covered_s = 0.0
    for cue in recording.cues:  # in order of onset, and they may overlap
        idle_s += max(0.0, cue.onset - covered_s)
        covered_s = max(covered_s, cue.end)
    return idle_s + max(0.0, recording.seconds - covered_s)


def _faults(recording: Recording, names: Sequence[str]) -> dict[str, str]:
    samples = recording.samples[find_channels(names, recording.channels, recording.name)]
    size = round(recording.rate / 2)
    samples[~is_known(samples)] = np.nan
    halves = samples[:, : samples.shape[1] // size * size].reshape(len(names), -1, size)
    alive = _roughness_uv(halves) > 0
    running = alive.any(axis=0)  # when all are out, the fault is not one electrode's
    if not running.any():
        return dict.fromkeys(names, "flat or missing")
    levels = _noise_uv(halves, alive, recording.rate)
    usual = np.median(levels[levels > 0]) if levels.any() else 0.0
    lost_by_all = np.isnan(halves).all(axis=0).mean(axis=1)  # that is the radio's fault
    faults, seen = {}, dict[bytes, str]()
    for name, row, ok, level in zip(names, halves, alive, levels, strict=True):
        lost = (np.isnan(row).mean(axis=1) - lost_by_all > 0.2) | ~ok
        twin = seen.setdefault(row[ok][:20].tobytes(), name)
        if lost[running].mean() > _MAX_DEAD_SHARE or level < usual / 100:
            faults[name] = "flat, railed or missing"
        elif twin != name:
            faults[name] = f"a duplicate of {twin}"
        elif len(names) > 2 and level > _NOISY_FACTOR * usual and not is_eog(name):
            faults[name] = "far noisier than the rest"
    return faults


def _noise_uv(halves: Array, alive: Mask, rate_hz: float) -> Array:
    """Each channel's usual roughness without its hum, which does no harm. `halves` is (channels, half seconds, ...)."""
    running = np.flatnonzero(alive.any(axis=0))
    starts = np.unique(running[np.arange(_NOISE_SPANS) * len(running) // _NOISE_SPANS])
    spans = [np.arange(start, min(start + round(2 * _NOISE_SPAN_S), halves.shape[1])) for start in starts]
    humless = [
        without_mains(halves[:, span].reshape(len(halves), -1), rate_hz).reshape(len(halves), len(span), -1)
        for span in spans
    ]
    rows = zip(_roughness_uv(np.concatenate(humless, axis=1)), alive[:, np.concatenate(spans)], strict=True)
    return np.array([np.median(row[ok]) if ok.any() else 0.0 for row, ok in rows])


def _roughness_uv(halves: Array) -> Array:
    """The mean step from one sample to the next."""
    steps = np.abs(np.diff(halves, axis=2))
    return np.asarray(np.nansum(steps, axis=2) / np.maximum(np.isfinite(steps).sum(axis=2), 1))
