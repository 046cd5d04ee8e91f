"""Fits automatic gain control to a player's calibration."""

from __future__ import annotations

import numpy as np

from ..stages.gain import GainControl
from .examples import Examples

_MEMORY_S = 15.0  # ten times as long as a movement's potential, yet it follows closing eyes within seconds
_SMALLEST_SIZE = 1e-9


def fit_gain_control(examples: Examples) -> GainControl:
    """The usual size is taken over rest and cues alike, so that giving commands does not lower the gain."""
    usable = np.concatenate(
        [run.features[:, run.usable if run.usable.any() else slice(None)] for run in examples.runs], 1
    )
    usual = np.sqrt(np.abs(usable)).mean(axis=1) ** 2
    return GainControl(np.maximum(usual, _SMALLEST_SIZE), round(_MEMORY_S * examples.rate_hz))
