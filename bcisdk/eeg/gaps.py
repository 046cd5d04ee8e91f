"""Missing samples, and standing in for them."""

from __future__ import annotations

import numpy as np

from .._utils.arrays import Array, Mask

BRIDGED_S = 0.5  # the longest gap that decoding carries on through
_MAX_UV = 1e9


def is_known(samples: Array) -> Mask:
    """False for NaN, and for a value so large that it is as good as missing."""
    return np.abs(samples) < _MAX_UV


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
