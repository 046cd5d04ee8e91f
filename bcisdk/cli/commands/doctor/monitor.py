"""Keeps an acquisition's last few seconds, and says what they show."""

from __future__ import annotations

import threading
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from ...._utils.arrays import Array
from ....decoder.mains import without_mains
from ....eeg.channels import canonical, find_channels, is_scalp_site
from ....eeg.gaps import MUCH_MISSING, RADIO_REMEDY
from ....errors import InputError
from ....signal_check import CHECK_S, ChannelCheck, check_channels, overall_advice
from ....sources.base import Chunk, Source
from ....sources.live.source import LiveSource

if TYPE_CHECKING:
    from ....profile import Profile

_JUDGED_AFTER_S = 5.0  # so that one early dropout is not held against the radio
_MOTOR_AREAS = {  # the best site first
    "left hand": ("C4", "C6", "FC4", "CP4"),
    "right hand": ("C3", "C5", "FC3", "CP3"),
    "feet": ("Cz", "C1", "C2", "FCz", "CPz"),
}


@dataclass(frozen=True)
class Findings:
    status: str
    rate: float = 0.0
    measured_rate: float | None = None
    lost_s: float = 0.0
    checks: Sequence[ChannelCheck] = ()
    advice: Sequence[str] = ()
    samples: Array = field(default_factory=lambda: np.empty((0, 0)))


class SignalMonitor:
    """An acquisition's sink. The display asks for `findings` from another thread."""

    def __init__(self, source: Source, profile: Profile | None) -> None:
        self.seconds = 0.0
        self.done = threading.Event()
        self.error: Exception | None = None
        self._source, self._profile = source, profile
        self._recent: Chunk | None = None
        self._lost_s = 0.0

    def take(self, chunk: Chunk) -> None:
        recent, samples = self._recent, chunk.samples
        if recent is not None and (recent.rate, recent.channels) == (chunk.rate, chunk.channels):
            samples = np.concatenate([recent.samples, samples], axis=1)
        self._recent = Chunk(samples[:, -round(CHECK_S * chunk.rate) :], chunk.rate, chunk.channels)
        self._lost_s += chunk.gap_s + np.isnan(chunk.samples).all(axis=0).sum() / chunk.rate
        self.seconds += chunk.samples.shape[1] / chunk.rate

    def lose_signal(self) -> None:
        if self._source.ended:
            self.done.set()
        else:
            self._recent = None

    def fail(self, error: Exception) -> None:
        self.error = error
        self.done.set()

    def findings(self) -> Findings:
        source, recent = self._source, self._recent
        status = source.status or f"Reading {source.name}."
        if recent is None or recent.samples.shape[1] < round(recent.rate):
            return Findings(status)
        checks = check_channels(recent.samples, recent.rate, recent.channels)
        advice = [*overall_advice(checks), *placement_advice(recent.channels), *self._profile_advice(recent.channels)]
        if self._lost_s > MUCH_MISSING * max(self.seconds, _JUDGED_AFTER_S):
            advice.append(f"The radio loses enough EEG to cost commands. {RADIO_REMEDY}")
        measured = source.measured_rate if isinstance(source, LiveSource) else None
        hums = any(check.mains_uv > check.rms_uv for check in checks)
        traces = without_mains(recent.samples, recent.rate) if hums else recent.samples
        return Findings(status, recent.rate, measured, float(self._lost_s), checks, advice, traces)

    def _profile_advice(self, channels: Sequence[str]) -> list[str]:
        try:
            find_channels(self._profile.needed_channels if self._profile else (), channels, "this source")
        except InputError as error:
            return [f"The profile does not fit: {error}"]
        return []


def placement_advice(channels: Sequence[str]) -> list[str]:
    """Whether the electrodes lie over the motor cortex, where each side serves the opposite hand."""
    sites = {canonical(name) for name in channels if is_scalp_site(name)}
    if not sites:
        return ["The channels do not say where they are. Name them in order, as in --channels C3,Cz,C4."]
    uncovered = [area for area, near in _MOTOR_AREAS.items() if sites.isdisjoint(near)]
    if len(uncovered) == len(_MOTOR_AREAS):
        return [
            "No electrode is over the motor cortex (around C3, Cz and C4), so imagined movement is unlikely to show."
        ]
    return [f"No electrode is near {_MOTOR_AREAS[area][0]}, where imagining the {area} shows." for area in uncovered]
