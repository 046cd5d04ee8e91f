"""Intervals, and what chance would score."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from .._utils.arrays import Array
from .trials import Played, Rules

_TAIL = 0.025
_SHIFTS = 999


def poisson_interval(count: int, exposure: float) -> tuple[float, float]:
    """Garwood's exact 95% interval for a rate."""
    from scipy.special import gammaincinv

    low = float(gammaincinv(count, _TAIL)) if count else 0.0
    return low / exposure, float(gammaincinv(count + 1, 1 - _TAIL)) / exposure


def share_interval(count: int, total: int) -> tuple[float, float]:
    """Clopper and Pearson's exact 95% interval for a share."""
    from scipy.special import betaincinv

    low = float(betaincinv(count, total - count + 1, _TAIL)) if count else 0.0
    return low, float(betaincinv(count + 1, total - count, 1 - _TAIL)) if count < total else 1.0


def hits_by_chance(runs: Sequence[tuple[Played, Rules]]) -> Array:
    """The hits of the very same activations, each time rotated by a random amount within their run."""
    random = np.random.default_rng(0)
    hits = np.zeros(_SHIFTS)
    for run, rules in runs:
        shifts, activations = random.uniform(0, run.seconds, _SHIFTS), run.activations
        if not activations:
            continue
        starts = np.array([start for start, _, _ in activations])
        starts = np.append(starts, starts[0] + run.seconds)
        commands = np.array([command for _, _, command in (*activations, activations[0])])
        for cue in run.cues:
            if cue.command is not None:
                onset, end = rules.window(cue)
                moved = (onset + shifts) % run.seconds
                first = np.searchsorted(starts, moved)
                hits += (starts[first] - moved < min(end, run.seconds) - onset) & (commands[first] == cue.command)
    return hits
