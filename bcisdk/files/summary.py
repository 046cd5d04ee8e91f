"""The facts that `bcisdk inspect` gives about a file."""

from __future__ import annotations

from collections import Counter
from typing import Any

import numpy as np

from .._utils.arrays import Array
from ..eeg.channels import is_eog
from ..eeg.gaps import run_lengths
from .contents import Contents

_BAND_HZ = (1.0, 40.0)
_PLATEAU_SAMPLES = 4  # equal ones in a row at an extreme, which a free signal does not give
_LOWEST_LIMIT_UV = 50.0  # a level signal below this is flat, not at an amplifier's limit
_CYTON_LIMIT_UV = 187_500.0
_RAILED_SHARE, _CLIPPED_SHARE = 0.5, 0.001  # of the time


def summarise(contents: Contents) -> dict[str, Any]:
    rows = [row for row, name in enumerate(contents.channels) if not is_eog(name)]
    at_limit = [_share_at_limit(values) for values in contents.samples]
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
        "railed": [contents.channels[row] for row in rows if at_limit[row] >= _RAILED_SHARE],
        "clipped": [contents.channels[row] for row in rows if _CLIPPED_SHARE <= at_limit[row] < _RAILED_SHARE],
        "idle_markers": dict(Counter(marker.text for marker in contents.idle_markers)) if contents.markers else {},
        "marker_file": contents.marker_file and str(contents.marker_file),
    }


def _share_at_limit(values: Array) -> float:
    """How much of the time the channel lies level at its highest or lowest value, or at an OpenBCI board's limit."""
    known = values[np.isfinite(values)]
    if len(known) < _PLATEAU_SAMPLES or np.abs(known).max() < _LOWEST_LIMIT_UV:
        return 0.0
    stuck = np.abs(np.abs(known) / _CYTON_LIMIT_UV - 1) < 1e-3
    for extreme in (known.min(), known.max()):
        lengths = run_lengths((known == extreme)[None])[0]
        if lengths.max() >= _PLATEAU_SAMPLES:
            stuck |= lengths > 0
    return float(stuck.mean())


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
