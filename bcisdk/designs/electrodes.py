"""Going on without some of a design's electrodes, where its method allows that."""

from __future__ import annotations

import math
from collections.abc import Sequence

from ..eeg.channels import canonical
from ..errors import warn
from ..training.montages import Pairs, electrodes_of
from .base import Design


def pairs_among(pairs: Pairs, channels: Sequence[str]) -> Pairs:
    """The pairs of which both electrodes are among the channels."""
    return tuple(pair for pair in pairs if all(canonical(name) in channels for name in pair))


def electrodes_of_most(pairs: Pairs, available: Sequence[str]) -> list[str]:
    """The electrodes of the available pairs if those are at least half. Otherwise all, so that the lack is reported."""
    present = pairs_among(pairs, available)
    return electrodes_of(present if len(present) >= math.ceil(len(pairs) / 2) else pairs)


def at_least(fewest: int, electrodes: Sequence[str], available: Sequence[str]) -> list[str]:
    """The available electrodes if there are enough. Otherwise all, so that the lack is reported."""
    present = [name for name in electrodes if canonical(name) in available]
    return present if len(present) >= fewest else list(electrodes)


def warn_of_absent(design: Design, usual: Sequence[str], used: Sequence[str], available: Sequence[str]) -> None:
    """Says which of the usual electrodes the design goes on without. It is silent if the design cannot go on."""
    absent = [name for name in dict.fromkeys(map(canonical, usual)) if name not in available]
    if absent and all(canonical(name) in available for name in used):
        warn(
            f"The {design.name} design does without the electrode{'s' * (len(absent) > 1)} {', '.join(absent)}, "
            "missing or bad in the recordings. Control may be weaker for it."
        )
