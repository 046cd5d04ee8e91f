"""How imagery changes the brain's rhythms, measured on the recordings alone and so the same for every design."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .._utils.arrays import Array
from ..eeg.channels import canonical, is_eog
from ..positions import position
from ..recording import Recording

FREQUENCIES_HZ = np.arange(5.0, 36.0)
_BEFORE_S, _AFTER_S, _HOP_S = 2.0, 2.5, 0.125
_NEIGHBOURS = 4
_OUTLIER = 4.0  # times the usual power


@dataclass(frozen=True, eq=False)
class Rhythms:
    channels: list[str]
    times: Array  # from the cue's onset
    cue_s: float
    changes: dict[str, Array]  # by command: (channels, frequencies, times), in percent of the power before the cue

    def during(self, command: str, band_hz: tuple[float, float]) -> Array:
        """Each channel's mean change in a band while the imagery is under way."""
        band = (band_hz[0] <= FREQUENCIES_HZ) & (band_hz[1] >= FREQUENCIES_HZ)
        imagining = (self.times >= min(0.5, self.cue_s / 2)) & (self.times <= self.cue_s)
        return np.asarray(self.changes[command][:, band][:, :, imagining].mean(axis=(1, 2)))


def measure_rhythms(recordings: Sequence[Recording], commands: Sequence[str]) -> Rhythms:
    """Event-related desynchronisation and synchronisation (ERD/ERS), from one-second windows."""
    names = [[canonical(name) for name in run.channels] for run in recordings]
    channels = [name for name in names[0] if not is_eog(name) and all(name in others for others in names)]
    samples = [run.samples[[own.index(name) for name in channels]] for run, own in zip(recordings, names, strict=True)]
    steps = np.min([(np.abs(np.diff(rows)) > 0).mean(axis=1) for rows in samples], axis=0)
    alive = np.flatnonzero(steps >= steps.max() / 2)
    channels = [channels[row] for row in alive]
    reference = _local_reference(channels)
    cue_s = float(np.median([cue.duration for run in recordings for cue in run.cues if cue.command]))
    cue_s = min(cue_s, 10.0)
    times = np.arange(-_BEFORE_S, cue_s + _AFTER_S, _HOP_S)
    powers: dict[str, list[Array]] = {name: [] for name in commands}
    for run, rows in zip(recordings, samples, strict=True):
        local = reference @ rows[alive]
        for cue in run.cues:
            if cue.command in powers and (power := _power(local, run.rate, cue.onset + times)) is not None:
                powers[cue.command].append(power)
    means = {name: _smoothed(_mean_without_outliers(np.array(trials))) for name, trials in powers.items() if trials}
    # Before its cue a trial is the same whatever follows, so the commands share one, steadier, baseline.
    before = sum(mean[:, :, times <= -0.5].mean(axis=2, keepdims=True) for mean in means.values()) / max(len(means), 1)
    changes = {name: 100 * (mean - before) / np.maximum(before, 1e-12) for name, mean in means.items()}
    return Rhythms(channels, times, cue_s, changes)


def _local_reference(channels: Sequence[str]) -> Array:
    """Each electrode less its nearest neighbours, which sharpens what lies beneath it. A few are left as they are."""
    reference = np.eye(len(channels))
    placed = [row for row, name in enumerate(channels) if position(name)]
    if len(placed) >= 2 * _NEIGHBOURS:
        points = np.array([position(channels[row]) for row in placed])
        for row, point in zip(placed, points, strict=True):
            nearest = np.argsort(np.linalg.norm(points - point, axis=1))[1 : _NEIGHBOURS + 1]
            reference[row, np.array(placed)[nearest]] = -1 / _NEIGHBOURS
    return reference


def _power(samples: Array, rate: float, centres: Array) -> Array | None:
    size = round(rate)
    starts = np.round(centres * rate - size / 2).astype(int)
    if starts[0] < 0 or starts[-1] + size > samples.shape[1]:
        return None
    windows = samples[:, starts[:, None] + np.arange(size)]
    if not np.isfinite(windows).all():
        return None
    spectra = np.fft.rfft((windows - windows.mean(axis=2, keepdims=True)) * np.hanning(size))
    return np.asarray(np.abs(spectra[:, :, FREQUENCIES_HZ.astype(int)]).swapaxes(1, 2) ** 2 / size**2)


def _mean_without_outliers(trials: Array) -> Array:
    """One jaw clench would outweigh every other trial."""
    totals = trials.sum(axis=2, keepdims=True)
    kept = totals <= _OUTLIER * np.median(totals, axis=(0, 3), keepdims=True)
    return np.asarray(
        np.where(kept.any(axis=0), (trials * kept).sum(axis=0), trials.min(axis=0)) / kept.sum(axis=0).clip(1)
    )


def _smoothed(power: Array) -> Array:
    from scipy.ndimage import gaussian_filter

    return np.asarray(gaussian_filter(power, (0, 0.8, 1.5), mode="nearest"))
