"""Brings EEG in any channel order and rate into a profile's."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from .._utils.arrays import Array
from ..eeg.channels import find_channels
from ..eeg.gaps import is_known
from ..eeg.limits import check_rate
from ..profile import Profile
from ..stages.base import Stream
from ..stages.resample import Resample

_BRIDGED_S = 0.0125  # the cleaner bridges as much, at any decision rate


class InputConverter:
    def __init__(self, profile: Profile, rate_hz: float, channels: Sequence[str], where: str) -> None:
        check_rate(rate_hz, where)
        self.layout = (rate_hz, tuple(channels))
        self._profile = profile
        self._rows = find_channels(profile.needed_channels, channels, where)
        self._resampler = Resampler(len(self._rows), rate_hz, profile.rate)

    def convert(self, samples: Array) -> Array:
        """A chunk for `Decoder.push`. Channels that the decoder does not read are zero."""
        picked = self._resampler.convert(samples[self._rows])
        chunk = np.zeros((len(self._profile.channels), picked.shape[1]))
        chunk[list(self._profile.inputs)] = picked
        return chunk


class Resampler:
    """Resamples EEG that may have missing samples, alike in calibration and in play."""

    def __init__(self, channels: int, from_hz: float, to_hz: float) -> None:
        self._resample = None if from_hz == to_hz else Resample(to_hz).start(Stream(channels, from_hz))
        self._before = np.full((channels, max(1, int(_BRIDGED_S * from_hz))), np.nan)

    def convert(self, samples: Array) -> Array:
        samples = np.where(is_known(samples), samples, np.nan)
        return self._resample(self._bridged(samples)) if self._resample and samples.shape[1] else samples

    def _bridged(self, samples: Array) -> Array:
        """Hold the last value for a moment: the resampler would widen one missing sample into an artifact."""
        reach, count = self._before.shape[1], samples.shape[1]
        joined = np.concatenate([self._before, samples], axis=1)
        self._before = joined[:, -reach:]
        for back in range(1, reach + 1) if np.isnan(samples).any() else ():
            samples = np.where(np.isnan(samples), joined[:, reach - back :][:, :count], samples)
        return samples
