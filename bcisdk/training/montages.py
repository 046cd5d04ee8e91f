"""Montages by electrode name."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from ..eeg.channels import canonical, find_channels
from ..errors import InputError
from ..stages.spatial import Mix

Pairs = tuple[tuple[str, str], ...]


def weighted(rows: Sequence[Mapping[str, float]], channels: Sequence[str]) -> Mix:
    """One output for each mapping of electrode to weight."""
    matrix = np.zeros((len(rows), len(channels)))
    for row, weights in zip(matrix, rows, strict=True):
        np.add.at(row, find_channels(list(weights), channels, "The montage's input"), list(weights.values()))
    return Mix(matrix)


def bipolar(pairs: Sequence[tuple[str, str]], channels: Sequence[str]) -> Mix:
    """Make a bipolar montage: the first electrode of each pair less the second.

    Parameters
    ----------
    pairs : sequence of (str, str)
        Electrode names, such as `[("FC3", "CP3")]`.
    channels : sequence of str
        The names of the input's rows.

    Returns
    -------
    Mix
        One row for each pair.

    Raises
    ------
    InputError
        If an electrode is not among `channels`.
    """
    return weighted([{first: 1, second: -1} for first, second in pairs], channels)


def laplacian(centre: str, neighbours: Sequence[str], channels: Sequence[str]) -> Mix:
    """Make a surface Laplacian: one electrode less the mean of its neighbours.

    Parameters
    ----------
    centre : str
        The electrode's name.
    neighbours : sequence of str
        The electrodes around it.
    channels : sequence of str
        The names of the input's rows.

    Returns
    -------
    Mix
        One row.

    Raises
    ------
    InputError
        If an electrode is not among `channels`.
    """
    return weighted([{centre: 1} | dict.fromkeys(neighbours, -1 / len(neighbours))], channels)


def parse_pairs(text: str) -> Pairs:
    """From `C3-Cz C4-Cz`."""
    return tuple((first, second) for first, second in (pair.split("-") for pair in text.split()))


def electrodes_of(pairs: Sequence[tuple[str, str]]) -> list[str]:
    """Each electrode once, after checking that these are pairs."""
    try:
        named = [[canonical(name) for name in pair] for pair in pairs if not isinstance(pair, str)]
    except (TypeError, AttributeError):
        named = []
    if not named or len(named) != len(pairs) or any(len(pair) != 2 or pair[0] == pair[1] for pair in named):
        raise InputError(f'{pairs!r} are not pairs of different electrodes. Give them as (("FC3", "CP3"), ...).')
    return list(dict.fromkeys(name for pair in named for name in pair))
