"""Finds which of the commands that a player tried are worth the rest of the calibration."""

from __future__ import annotations

import warnings
from itertools import combinations

import numpy as np

from .._utils.arrays import Array
from ..calibration import calibrate
from ..errors import BciWarning
from ..recording import Recording
from ..stages.evidence_input import evidence_means

_LEAST_SHARE = 0.5  # of the best command's distance from rest: a command that is less distinct would cost hits
_BETWEEN_COMMANDS = 2.0  # their distance counts this much more: unlike rest, they are not compared all the time


def best_commands(recording: Recording, most: int) -> tuple[str, ...]:
    """Up to `most` commands that lie far from rest and from each other.

    Hits on a handful of cues say little, and are all zero for a weak player. So this compares the default design's
    evidence on left-out EEG, whichever design is then trained.
    """
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", BciWarning)  # the training on the whole recording repeats them
        profile = calibrate(recording)
    means = evidence_means(profile.pipeline)
    assert means is not None
    return tuple(profile.commands[row] for row in most_distinct(means, most))


def most_distinct(means: Array, most: int) -> tuple[int, ...]:
    """Rows of `means`, which is (commands, evidence) in standard deviations from rest."""

    def distances(rows: tuple[int, ...]) -> list[float]:
        between = [_BETWEEN_COMMANDS * (means[one] - means[other]) for one, other in combinations(rows, 2)]
        return [float(np.linalg.norm(step)) + 1e-9 for step in (*means[list(rows)], *between)]

    def best(count: int) -> tuple[int, ...]:
        return min(combinations(range(len(means)), count), key=lambda rows: sum(d**-2 for d in distances(rows)))

    least = _LEAST_SHARE * distances(best(1))[0]
    return next(rows for rows in map(best, range(min(most, len(means)), 0, -1)) if min(distances(rows)) >= least)
