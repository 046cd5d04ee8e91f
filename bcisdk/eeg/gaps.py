"""Missing samples, and standing in for them."""

from __future__ import annotations

import numpy as np

from .._utils.arrays import Array, Indices, Mask

BRIDGED_S = 0.5  # the longest gap that decoding carries on through
FILLED_S = 0.07  # the longest that is interpolated: a longer one would look like the fall in power of a command
MUCH_MISSING = 0.05  # of the samples; a usual radio loses one or two percent
RADIO_REMEDY = "Move the receiver closer, away from Wi-Fi routers, and charge the headset."
_MAX_UV = 1e9


def is_known(samples: Array) -> Mask:
    """False for NaN, and for a value so large that it is as good as missing."""
    return np.abs(samples) < _MAX_UV


def all_known(samples: Array) -> bool:
    """`is_known(samples).all()`, at a third of the cost for the small blocks of live decoding."""
    return bool(np.vdot(samples, samples) < _MAX_UV**2 or is_known(samples).all())


def run_lengths(marked: Mask, before: Indices | None = None) -> Indices:
    """For (channels, samples): how many marked ones in a row end at each. `before` is that for the preceding column."""
    ticks = np.arange(1, marked.shape[1] + 1)
    earliest = 0 if before is None else -before[:, None]
    lengths: Indices = ticks - np.maximum.accumulate(np.where(marked, earliest, ticks), axis=1)
    return lengths


def hold_last(samples: Array, known: Mask, before: Array | None = None) -> Array:
    """(channels, samples) with each unknown one replaced by the last known.

    `before` is the column that preceded them. Without it a channel starts on its first known value, or on zero.
    """
    rows = np.arange(len(samples))[:, None]
    if before is None:
        before = np.where(known, samples, 0.0)[rows, known.argmax(axis=1)[:, None]]
    newest = np.maximum.accumulate(known * np.arange(1, samples.shape[1] + 1), axis=1)
    held: Array = np.concatenate([before, samples], axis=1)[rows, newest]
    return held
