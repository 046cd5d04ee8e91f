"""The size of each channel's residual at rest, which differs from one day to the next."""

from __future__ import annotations

import numpy as np

from .._utils.arrays import Array

_MEMORY_S = 240.0
_HEAD_START_S = 5.0  # the calibrated level counts as this much rest, so that a restless start does not replace it
_SAMPLE_EVERY_S = 0.5
_UPDATE_EVERY_S = 3.0
_CALM_SHARE = 0.25  # rest is the calmest part of the memory, so artifacts may fill all the remainder
_CALM_TO_RMS = 1.15  # that quantile of quarter seconds lies this far below their RMS
_LOUDER, _QUIETER = 1.3, 2.0  # rest may differ by this much from the calibrated level, which includes tense play
_MOST_CHANGE = 5.0  # noise beyond this buries the rhythms, so the player should hear of it


class RestLevel:
    """Follows the calm part of what it has seen.

    So it learns a new day in about 20 seconds, but after minutes of play not even a long clench passes for rest.
    """

    def __init__(self, calibrated_uv: Array, blocks_hz: float) -> None:
        self.rms_uv = self._calibrated_uv = calibrated_uv
        self._variances = np.tile((calibrated_uv / _CALM_TO_RMS) ** 2, (round(_MEMORY_S / _SAMPLE_EVERY_S), 1))
        self._samples = round(_HEAD_START_S / _SAMPLE_EVERY_S)
        self._blocks, self._blocks_per_sample = 0, max(1, round(_SAMPLE_EVERY_S * blocks_hz))

    def add(self, variances: Array) -> bool:
        """Take each channel's residual variance at one block. Returns whether `rms_uv` was renewed."""
        self._blocks += 1
        if self._blocks % self._blocks_per_sample:
            return False
        self._variances[self._samples % len(self._variances)] = variances
        self._samples += 1
        if self._samples % round(_UPDATE_EVERY_S / _SAMPLE_EVERY_S):
            return False
        self.rms_uv = level_for(self._calibrated_uv, self._variances[: self._samples])
        return True


def level_for(calibrated_uv: Array, variances: Array) -> Array:
    """The level for these (windows, channels) of residual variance: the calibrated one, unless it does not fit."""
    rank = int(_CALM_SHARE * len(variances))
    rest_uv = _CALM_TO_RMS * np.sqrt(np.maximum(np.partition(variances, rank, axis=0)[rank], 0.0))
    level_uv = np.where(rest_uv > _LOUDER * calibrated_uv, rest_uv, np.minimum(calibrated_uv, _QUIETER * rest_uv))
    return np.asarray(np.minimum(np.maximum(level_uv, calibrated_uv / _MOST_CHANGE), calibrated_uv * _MOST_CHANGE))
