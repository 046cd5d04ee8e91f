"""Decides which command each option gets in the next cue."""

from __future__ import annotations

import numpy as np

from .._utils.arrays import Array, Indices

REST = -1
_DISTINCT = 1.5  # standard deviations of one cue: commands that lie closer together are pooled
_OPTIMISM = 1.0  # standard errors granted to a pooled command, so that each gets its turn to prove the best
_MOST_IDLE_WEIGHT = 0.2  # against 1 for all options: any more would light them all, which tells none apart


def assign_commands(wanted: Array, idle: float, responses: Array, errors: Array) -> Indices:
    """For each option a row of `responses`, or REST, so that likely options get answers that are hard to confuse.

    `wanted` and `idle` are the probabilities of the options and of nobody choosing. `responses` and their standard
    `errors` are (commands, rows), in standard deviations of a whole cue.
    """
    symbols = [*_distinct_commands(responses, errors), REST]
    points = np.vstack([responses, np.zeros(responses.shape[1])])[symbols]
    overlap = np.exp(-((points[:, None] - points) ** 2).sum(axis=2) / 8)  # Bhattacharyya's bound on a confusion
    total = wanted.sum()
    crowding = overlap[-1] * min(max(idle / total, 1e-6), _MOST_IDLE_WEIGHT)
    assigned = np.empty(len(wanted), dtype=np.int64)
    for option in np.argsort(-wanted, kind="stable"):
        symbol = crowding.argmin()
        assigned[option] = symbols[symbol]
        crowding += overlap[symbol] * (wanted[option] / total)
    return assigned


def _distinct_commands(responses: Array, errors: Array) -> list[int]:
    """The most promising of each group that cannot be told apart."""
    promise = np.linalg.norm(responses, axis=1) + _OPTIMISM * errors[:, 0]
    kept: list[int] = []
    for command in np.argsort(-promise, kind="stable").tolist():
        if all(np.linalg.norm(responses[command] - responses[other]) >= _DISTINCT for other in kept):
            kept.append(command)
    return kept
