"""The facts that `bcisdk inspect` gives about a file."""

from __future__ import annotations

from collections import Counter
from typing import Any

import numpy as np

from .._utils.arrays import Array
from ..eeg.channels import is_eog
from .contents import Contents

_BAND_HZ = (1.0, 40.0)


def summarise(contents: Contents) -> dict[str, Any]:
    rows = [row for row, name in enumerate(contents.channels) if not is_eog(name)]
    return {
        "format": contents.format,
        "rate": contents.rate,
        "seconds": contents.samples.shape[1] / contents.rate,
        "channels": [contents.channels[row] for row in rows],
        "markers": dict(sorted(Counter(marker.text for marker in contents.markers).items())),
        "rms_uv": [_band_rms(contents.samples[row], contents.rate) for row in rows],
        "missing_s": float(np.isnan(contents.samples).any(axis=0).sum() / contents.rate),
        "eog": [name for name in contents.channels if is_eog(name)],
        "left_out": contents.left_out,
    }


def _band_rms(values: Array, rate: float) -> float:
    """Each unbroken stretch is filtered by itself, so that neither an offset nor a gap rings."""
    from scipy import signal

    low, high = _BAND_HZ
    if rate <= 4 * low:
        return 0.0
    sections = signal.butter(4, (low, min(high, 0.45 * rate)), "bandpass", fs=rate, output="sos")
    known = np.flatnonzero(np.isfinite(values))
    energy = 0.0
    for stretch in np.split(known, np.flatnonzero(np.diff(known) > rate / 4) + 1) if len(known) else ():
        bridged = np.interp(np.arange(stretch[0], stretch[-1] + 1), stretch, values[stretch])
        padding = min(len(bridged) - 1, round(3 * rate))
        filtered = signal.sosfiltfilt(sections, bridged - bridged[0], padtype="even", padlen=padding)
        energy += float(np.sum(filtered[stretch - stretch[0]] ** 2))
    return float(f"{np.sqrt(energy / max(len(known), 1)):.5g}")
