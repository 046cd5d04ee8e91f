"""What physiology says before any calibration: where imagery shows, and that it lowers mu and beta power there."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..._utils.arrays import Array
from ...control.imagery import imagery_of
from ...eeg.channels import is_eog
from ...positions import position
from ..bands import Band
from .whitening import MAX_SIZE, inverse_root

_AREAS = {"feet": ("Cz", "CPz"), "left": ("C4", "CP4"), "right": ("C3", "CP3")}
_WIDTH = 0.28  # of an area, in radii of the head
_SHARPENING_FLOOR = 2.0  # so mild a whitening acts like a Laplacian


def motor_channels(available: Sequence[str]) -> list[str]:
    """The electrodes nearest the motor cortex, and none over the eyes. Without positions to go by, all of them."""
    names = [name for name in available if not is_eog(name)]
    if not all(position(name) for name in names):
        return names
    names = [name for name in names if not name.startswith(("Fp", "AF"))] if len(names) > 4 else names
    nearest = sorted(names, key=lambda name: min(_distance(name, area) for area in _AREAS.values()))[:MAX_SIZE]
    return [name for name in names if name in nearest] or [name for name in available if not is_eog(name)]


def templates(
    whitening: Array, bands_hz: Sequence[Band], channels: Sequence[str], commands: Sequence[str]
) -> tuple[Array, Array]:
    """Filters, (bands, n, size), and the weights on their log power for each command, (bands * n, commands).

    There are none unless the names of commands and electrodes both say where to look.
    """
    nearness = np.array([_nearness(command, channels) for command in commands])
    known = nearness.any(axis=1)
    rows = np.flatnonzero(nearness.any(axis=0) & (known.sum() > 1))
    if rows.size:
        nearness[~known] = nearness[known].mean(axis=0)
    unmixing = np.linalg.pinv(whitening)
    sharpened = inverse_root(unmixing @ unmixing.swapaxes(1, 2), _SHARPENING_FLOOR)
    emphasis = [1.0 if 9 <= low < 15 else 0.7 if 15 <= low < 26 else 0.0 for low, _ in bands_hz]
    return sharpened[:, rows] @ unmixing, -np.kron(np.array(emphasis)[:, None], nearness[:, rows].T)


def _nearness(command: str, channels: Sequence[str]) -> Array:
    imagery = imagery_of(command)
    if imagery == "hands":
        return (_nearness("left", channels) + _nearness("right", channels)) / 2
    area = _AREAS[imagery] if imagery else None
    weights = np.array([np.exp(-((_distance(name, area) / _WIDTH) ** 2)) if area else 0.0 for name in channels])
    weights *= weights > 0.2
    return np.asarray(weights / max(weights.sum(), 1e-9))


def _distance(channel: str, area: tuple[str, str]) -> float:
    """To a point a quarter of the way from the area's first site to its second."""
    point, first, second = (np.array(position(name) or (9.0, 9.0, 9.0)) for name in (channel, *area))
    return float(np.linalg.norm(point - 0.75 * first - 0.25 * second))
