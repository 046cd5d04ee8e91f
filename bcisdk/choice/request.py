"""Checks what a game asks of a choice."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import islice
from numbers import Real

import numpy as np

from .._utils.arrays import Array
from ..errors import InputError, unknown

MAX_OPTIONS = 1000
MIN_WRONG, MAX_WRONG = 1e-6, 0.5

Prior = Mapping[str, float] | Iterable[float]


@dataclass(frozen=True, eq=False)
class ChoiceRequest:
    options: tuple[str, ...]
    prior: Array  # adds up to 1
    wrong: float


def checked_request(options: Iterable[str], prior: Prior | None, wrong: float) -> ChoiceRequest:
    if isinstance(options, str | bytes) or not isinstance(options, Iterable):
        raise InputError(f'The options are a {type(options).__name__}. Pass a list, as in choose(["yes", "no"]).')
    names = tuple(islice(options, MAX_OPTIONS + 1))
    if not 2 <= len(names) <= MAX_OPTIONS:
        found = "more" if len(names) > MAX_OPTIONS else len(names)
        raise InputError(f"A choice takes 2 to {MAX_OPTIONS} options, and this one has {found}.")
    if odd := [name for name in names if not isinstance(name, str)]:
        raise InputError(f"The option {odd[0]!r:.60} is not a string. Give each option a name.")
    if twice := [name for name, count in Counter(names).items() if count > 1]:
        raise InputError(f"The option {twice[0]!r:.60} is there twice. Give each option its own name.")
    if not (isinstance(wrong, Real) and MIN_WRONG <= wrong <= MAX_WRONG):
        raise InputError(
            f"wrong is {wrong!r:.60}. Give the share of wrong choices that you accept, from {MIN_WRONG:f} to "
            f"{MAX_WRONG}; 0.05 suits most games."
        )
    return ChoiceRequest(names, _probabilities(names, prior), float(wrong))


def _probabilities(options: tuple[str, ...], prior: Prior | None) -> Array:
    if prior is None:
        weights = [1.0] * len(options)
    elif isinstance(prior, Mapping):
        known = set(options)
        for name in prior:
            if name not in known:
                raise unknown("option in the prior", name, options)
        if missing := [name for name in options if name not in prior]:
            raise InputError(f"The prior has no weight for {missing[0]!r:.60}. Give one for every option.")
        weights = [prior[name] for name in options]
    else:
        weights = list(islice(prior, MAX_OPTIONS + 1)) if isinstance(prior, Iterable) else []
    if len(weights) != len(options):
        raise InputError(f"The prior needs one weight for each of the {len(options)} options, as a list or a dict.")
    if not (all(isinstance(weight, Real) and 0 <= weight < math.inf for weight in weights) and max(weights) > 0):
        raise InputError("The prior's weights must be finite numbers from 0 up, and not all 0.")
    scaled = np.array(weights, dtype=np.float64) / float(max(weights))
    return np.asarray(scaled / scaled.sum())
