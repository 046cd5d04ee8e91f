"""Brings EEG in any channel order and rate into a profile's."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from .._utils.arrays import Array
from ..eeg.channels import find_channels
from ..eeg.gaps import all_known, is_known
from ..eeg.limits import check_rate
from ..profile import Profile
from ..stages.base import Stream
from ..stages.resample import Resample
from .mains import DelayedRemover

_HELD_S = 0.0125  # without `removes_mains` the cleaner holds as much, at any decision rate


class InputConverter:
    def __init__(self, profile: Profile, rate_hz: float, channels: Sequence[str], where: str) -> None:
        check_rate(rate_hz, where)
        self.layout = (rate_hz, tuple(channels))
        self._profile = profile
        self._rows = find_channels(profile.needed_channels, channels, where)
        self._resampler = Resampler(len(self._rows), rate_hz, profile.rate, profile.cleaning.removes_mains)

    def convert(self, samples: Array) -> Array:
        """A chunk for `Decoder.push`. Channels that the decoder does not read are zero."""
        picked = self._resampler.convert(samples[self._rows])
        chunk = np.zeros((len(self._profile.channels), picked.shape[1]))
        chunk[list(self._profile.inputs)] = picked
        return chunk


class Resampler:
    """Resamples EEG that may have missing samples, alike in calibration and in play.

    Hum and short gaps go first, at the headset's own rate: resampling would smear a gap or a splice beyond repair.
    """

    def __init__(self, channels: int, from_hz: float, to_hz: float, removes_mains: bool = True) -> None:
        self._remover = DelayedRemover(channels, from_hz) if removes_mains and from_hz != to_hz else None
        self._resample = None if from_hz == to_hz else Resample(to_hz).start(Stream(channels, from_hz))
        self._before = np.full((channels, max(1, int(_HELD_S * from_hz))), np.nan)

    def convert(self, samples: Array) -> Array:
        if not all_known(samples):
            samples = np.where(is_known(samples), samples, np.nan)
        if self._resample is None or not samples.shape[1]:
            return samples
        samples = self._remover.push(samples) if self._remover else self._held(samples)
        return self._resample(samples) if samples.shape[1] else samples

    def _held(self, samples: Array) -> Array:
        """Hold the last value for a moment: the resampler would widen one missing sample into an artifact."""
        reach, count = self._before.shape[1], samples.shape[1]
        joined = np.concatenate([self._before, samples], axis=1)
        self._before = joined[:, -reach:]
        for back in range(1, reach + 1) if np.isnan(samples).any() else ():
            samples = np.where(np.isnan(samples), joined[:, reach - back :][:, :count], samples)
        return samples
