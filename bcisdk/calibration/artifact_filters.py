"""Fits the EOG regression and the EMG inverse filter of Scherer et al. 2007."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from .._utils.arrays import Array
from ..decoder.detector import WINDOW_S, inverse_filter
from ..decoder.mains import without_mains
from ..decoder.rest_level import level_for
from ..eeg.channels import canonical, is_eog
from ..eeg.gaps import is_known
from ..errors import InputError
from ..profile.cleaning import AR_ORDER, Cleaning
from ..recording import EYES_MARKER, QUIET_MARKER, Recording

_FRONTAL = ("Fp1", "Fp2", "Fpz", "AF7", "AF8", "F7", "F8")
_FURTHER_BACK = ("AF3", "AF4", "AFz")
_EYE_BAND_HZ = (1.0, 8.0)
_MIN_EYES_S = 5.0
_MAX_SECONDS = 120  # of clean EEG, as in the paper
_MAX_FLAT_UV = 0.5
_CALM_FACTOR = 2.5
_LEAST_SWING_UV = 1e-3  # a flat line is not quite flat behind the mains remover


def eye_channels(channels: Sequence[str]) -> list[int]:
    """The EOG electrodes or, without any, the electrodes nearest the eyes."""
    names = [canonical(name) for name in channels]
    return (
        [row for row, name in enumerate(names) if is_eog(name)]
        or [row for row, name in enumerate(names) if name in _FRONTAL]
        or [row for row, name in enumerate(names) if name in _FURTHER_BACK]
    )


def marked(recordings: Sequence[Recording], text: str) -> list[Array]:
    """The samples under each marker with this text."""
    return [
        recording.samples[:, max(0, round(marker.onset * recording.rate)) :][
            :, : round(marker.duration * recording.rate)
        ]
        for recording in recordings
        for marker in recording.markers
        if marker.text == text
    ]


def fit_cleaning(recordings: Sequence[Recording]) -> Cleaning:
    """From recordings that share their channels and rate."""
    return _fit([_without_mains(recording) for recording in recordings])


def fit_cleanings(recordings: Sequence[Recording]) -> list[Cleaning]:
    """The same filters for all, each at its own recording's level of rest: they may be of different days."""
    humless = [_without_mains(recording) for recording in recordings]
    pooled = _fit(humless)
    return [_at_level_of(recording, pooled) for recording in humless]


def _without_mains(recording: Recording) -> Recording:
    return replace(recording, samples=without_mains(recording.samples, recording.rate))


def _at_level_of(recording: Recording, cleaning: Cleaning) -> Cleaning:
    seconds = _whole_seconds([recording.samples], recording.rate)
    if not len(seconds):
        return cleaning
    centred = (cleaning.without_eyes(second - second[:, :1]) for second in seconds)
    variances = np.array([inverse_filter(second, cleaning.inverse_filters).var(axis=1) for second in centred])
    return replace(cleaning, residual_rms_uv=level_for(cleaning.residual_rms_uv, variances))


def _fit(recordings: Sequence[Recording]) -> Cleaning:
    channels, rate = recordings[0].channels, recordings[0].rate
    eyes = eye_channels(channels)
    eye_filters, eye_weights = _fit_eyes(marked(recordings, EYES_MARKER), eyes, len(channels), rate)
    # Quiet rest alone would make the ordinary tension of play look like an artifact, so it is only part of the sample.
    seconds = _whole_seconds([*marked(recordings, QUIET_MARKER), *(r.samples for r in recordings)], rate)
    if not len(seconds):
        raise InputError(
            f"{recordings[0].name} has no whole second in which every electrode carries a signal. "
            "Check the headset with `bcisdk doctor` and record again."
        )
    seconds = seconds - seconds.mean(axis=2, keepdims=True)
    swing = np.median(np.ptp(seconds[:, :, : round(WINDOW_S * rate)], axis=2), axis=0)
    seconds = seconds - eye_weights @ (eye_filters @ seconds)
    for _ in range(2):  # the first filter finds the seconds with muscle activity
        filters = _inverse_filters(seconds)
        residual_uv = np.array([inverse_filter(second, filters).std(axis=1) for second in seconds])
        excess = (residual_uv / np.maximum(np.median(residual_uv, axis=0), 1e-12)).max(axis=1)
        calm = excess <= max(_CALM_FACTOR, np.median(excess))
        seconds = seconds[calm]
    watched = [row for row in range(len(channels)) if row not in eyes] or eyes
    return Cleaning(
        eye_filters,
        eye_weights,
        filters,
        np.sqrt((residual_uv[calm] ** 2).mean(axis=0)),
        np.minimum(0.02 * swing, _MAX_FLAT_UV),
        np.array(watched, dtype=np.int64),
        removes_mains=True,
        follows_rest=True,
    )


def burg(segments: Array, order: int) -> Array:
    """Burg's prediction-error filter [1, a1, ...] for each channel of (segments, channels, samples)."""
    forward, backward = segments[..., 1:], segments[..., :-1]
    filters = np.ones((segments.shape[1], 1))
    for _ in range(order):
        energy = (forward**2 + backward**2).sum(axis=(0, 2))
        reflection = (-2 * (forward * backward).sum(axis=(0, 2)) / np.maximum(energy, 1e-300))[:, None]
        filters = np.pad(filters, ((0, 0), (0, 1)))
        filters = filters + reflection * filters[:, ::-1]
        forward, backward = (forward + reflection * backward)[..., 1:], (backward + reflection * forward)[..., :-1]
    return filters


def _inverse_filters(seconds: Array) -> Array:
    # A little white noise bounds the gain in bands that an amplifier or a resampler has emptied.
    taper = np.hanning(seconds.shape[2])
    beta = np.abs(np.fft.rfft(seconds * taper)[..., 20:45])  # a second's bins are 1 Hz apart
    floor_uv = 0.25 * np.median(beta, axis=(0, 2))[:, None] / np.linalg.norm(taper)
    noise = floor_uv * np.random.default_rng(0).standard_normal(seconds.shape)
    return np.ascontiguousarray(burg(seconds + noise, AR_ORDER)[:, ::-1])


def _whole_seconds(spans: Sequence[Array], rate: float) -> Array:
    """(seconds, channels, samples): seconds with a signal on every electrode, spread evenly over the spans."""
    size = round(rate)
    seconds = [span[:, at : at + size] for span in spans for at in range(0, span.shape[1] - size + 1, size)]
    live = [second for second in seconds if (np.ptp(second, axis=1) > _LEAST_SWING_UV).all()]  # a gap gives NaN
    return np.array(live[:: len(live) // _MAX_SECONDS + 1])


def _fit_eyes(spans: Sequence[Array], eyes: list[int], channels: int, rate: float) -> tuple[Array, Array]:
    """Regress every other channel on the strongest components of the eye channels: b = C_NN^-1 C_NY."""
    from scipy import signal

    spans = [span[:, is_known(span).all(axis=0)] for span in spans]
    spans = [span for span in spans if span.shape[1] >= rate]
    if not eyes or sum(span.shape[1] for span in spans) < _MIN_EYES_S * rate:
        return np.zeros((0, channels)), np.zeros((channels, 0))
    # The eye channels hold mostly drift below this band and brain rhythms above it, which must not set the weights.
    sos = signal.butter(2, _EYE_BAND_HZ, "bandpass", fs=rate, output="sos")
    slow = np.concatenate([signal.sosfilt(sos, span - span[:, :1]) for span in spans], axis=1)
    power, directions = np.linalg.eigh(slow[eyes] @ slow[eyes].T)
    strong = np.flatnonzero(power > 0.005 * power[-1])[-3:]  # the eyes are one dipole: three components at most
    eye_filters = np.zeros((len(strong), channels))
    eye_filters[:, eyes] = directions[:, strong].T
    eye_weights = slow @ (eye_filters @ slow).T / power[strong]
    eye_weights[eyes] = 0.0
    return eye_filters, eye_weights
