"""Fits the delays of the bi-scale features to one player's movement-related potential."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product

import numpy as np

from .._utils.arrays import Array
from .examples import Examples

# At 64 Hz, on a grid that holds Table I of Mason and Birch 2000.
_FIRST_DELAYS = (-18, -12, -6, -1, 0, 6)
_SECOND_DELAYS = (10, 15, 20, 25, 30, 40, 50)
_NEAREST_TROUGH_S, _FURTHEST_TROUGH_S = 0.1, 0.6  # the range of Table 1 of Bashashati et al. 2007
_IDLE_EXAMPLES = 100


def search_delays(examples: Examples, commands: Sequence[str], rows: slice, span_s: tuple[float, float]) -> Array:
    """The four delays, shared by these rows, that most part the median feature of cues from that of rest.

    Every pair of differences on the grid is tried, around the peak of the cues' average within `span_s`.
    """
    peak_s = examples.best_offset_s(commands, span_s, lambda waves: float(waves[rows].mean()))
    before, ahead = 8 - min(_FIRST_DELAYS), 7 + max(_SECOND_DELAYS)
    idle = examples.idle()
    places = examples.after(commands, peak_s + ahead / examples.rate_hz), idle[:: len(idle) // _IDLE_EXAMPLES + 1]
    differences = np.array(list(product(_FIRST_DELAYS, _SECOND_DELAYS)))
    near_peak = before + np.arange(-8, 8)

    def medians(waves: Array) -> Array:
        """(differences, differences): the median feature, summed over the rows."""
        first, second = np.moveaxis(waves[:, :, near_peak[:, None, None] + differences.T], (3, 4, 2), (0, 1, 2))
        rises = np.ascontiguousarray(np.maximum(first - second, 0), dtype=np.float32)
        return np.array([np.median((rises * rise).max(axis=1), axis=2).sum(axis=1) for rise in rises])

    cued, resting = (medians(examples.segments(at, before + ahead + 1)[rows]) for at in places)
    best = np.unravel_index((cued - resting).argmax(), cued.shape)
    return differences[list(best)].ravel().astype(np.float64)


def match_troughs(examples: Examples, commands: Sequence[str], span_s: tuple[float, float]) -> Array:
    """The four delays, shared by all rows, from the peak of the cues' average to the troughs on each side of it.

    The peak lies within `span_s`. If the average is stronger upside down, so are the differences.
    """
    rate_hz = examples.rate_hz
    gaps = np.arange(round(_NEAREST_TROUGH_S * rate_hz), round(_FURTHEST_TROUGH_S * rate_hz) + 1)
    peaks = gaps[-1] + np.arange(round((span_s[1] - span_s[0]) * rate_hz))
    places = examples.after(commands, span_s[1] + _FURTHEST_TROUGH_S)
    average = examples.segments(places, len(peaks) + 2 * int(gaps[-1])).mean(axis=1)
    waves = np.array([average, -average])
    rise, fall = (np.maximum(waves[..., peaks, None] - waves[..., peaks[:, None] + side * gaps], 0) for side in (-1, 1))
    strength = np.einsum("srpb,srpa->spba", rise, fall)
    upside_down, _, before, after = np.unravel_index(strength.argmax(), strength.shape)
    early, late = -gaps[before], gaps[after]
    return np.array([early, 0, late, 0] if upside_down else [0, early, 0, late], dtype=np.float64)
