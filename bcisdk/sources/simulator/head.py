"""Volume conduction: what electrodes on a conducting sphere see of current dipoles inside it."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from ..._utils.arrays import Array
from ...eeg.channels import canonical
from ...errors import unknown
from ...positions import position, sites

# Below the outer corner of each eye, and above the nasion (Scherer et al. 2007, figure 1b).
_EOG_POINTS = {"EOG-left": (-0.62, 0.66, -0.42), "EOG-central": (0.0, 0.99, 0.14), "EOG-right": (0.62, 0.66, -0.42)}
EOG_CHANNELS = tuple(_EOG_POINTS)

_EARS = np.array([(-0.92, -0.1, -0.38), (0.92, -0.1, -0.38)])  # linked, as the reference
_CORTEX_RADIUS = 0.62  # a skull blurs the cortex, which then looks this deep in a uniform sphere


def locate(names: Sequence[str]) -> Array:
    """(names, 3) points on the unit sphere."""
    eog = {canonical(name): point for name, point in _EOG_POINTS.items()}
    points = []
    for name in names:
        point = eog.get(canonical(name)) or position(name)
        if point is None:
            raise unknown("simulator channel", name, (*sites(), *EOG_CHANNELS))
        points.append(point)
    return _unit(np.array(points))


def dipole_field(electrodes: Array, place: ArrayLike, moment: ArrayLike) -> Array:
    """The voltage at each electrode against the ears, from one dipole or (dipoles, 3) of them."""
    points = np.concatenate([electrodes, _unit(_EARS)])[:, None]
    offset = points - np.atleast_2d(np.asarray(place, dtype=float))
    distance = np.linalg.norm(offset, axis=2, keepdims=True)
    along = (points * offset).sum(axis=2, keepdims=True)
    lead = 2 * offset / distance**3 + (points * distance + offset) / (distance * (distance + along))
    volts: Array = (lead * np.asarray(moment, dtype=float)).sum(axis=2)
    return np.asarray(volts[:-2] - volts[-2:].mean(axis=0))


def patch_field(electrodes: Array, site: str, tilt: float = 0.0) -> Array:
    """The field of a patch of cortex under `site`, 1 at that site. `tilt` leans it forward, as in a sulcus."""
    above = locate([site])
    field = dipole_field(np.concatenate([electrodes, above]), _CORTEX_RADIUS * above, above + np.array([0, tilt, 0]))
    return np.asarray(field[:-1, 0] / field[-1, 0])


def cortex_mixing(electrodes: Array) -> Array:
    """A square matrix that makes unit noise look like a whole shell of independent dipoles, of variance 1 at Cz."""
    count = np.arange(300)
    height, turn = 1 - 1.3 * (count + 0.5) / len(count), count * np.pi * (3 - np.sqrt(5))
    ring = np.sqrt(1 - height**2)
    outward = np.stack([ring * np.cos(turn), ring * np.sin(turn), height], axis=1)
    points = np.concatenate([electrodes, locate(["Cz"])])
    fields = np.hstack(
        [dipole_field(points, _CORTEX_RADIUS * outward, moment) for moment in (outward, *0.4 * np.eye(3))]
    )
    fields = fields[:-1] / np.linalg.norm(fields[-1])
    return np.asarray(np.linalg.cholesky(fields @ fields.T + 1e-6 * np.eye(len(fields))), dtype=np.float64)


def deep_fields(electrodes: Array) -> Array:
    """(electrodes, 4), of variance 1 at Cz: a central dipole's three directions, and what the ears pick up."""
    central = dipole_field(np.concatenate([electrodes, locate(["Cz"])]), np.zeros((3, 3)), np.eye(3))
    return np.hstack([0.8 * central[:-1] / np.linalg.norm(central[-1]), np.full((len(electrodes), 1), 0.6)])


def eye_fields(electrodes: Array) -> Array:
    """(electrodes, 3): a blink and an upward look, each 1 at Fpz, and a look to the right, 1 at F8."""
    eyes = np.array([(-0.3, 0.68, -0.2), (0.3, 0.68, -0.2)])
    columns = []
    for site, moment in (("Fpz", (0, 0.5, 1)), ("Fpz", (0, 0.15, 1)), ("F8", (1, 0, 0))):
        field = dipole_field(np.concatenate([electrodes, locate([site])]), eyes, moment).sum(axis=1)
        columns.append(field[:-1] / field[-1])
    return np.stack(columns, axis=1)


def jaw_reach(electrodes: Array) -> Array:
    """How much of the temporal muscles' activity each electrode gets: 1 over them, about a third at the crown."""
    nearest = np.linalg.norm(electrodes[:, None] - locate(["FT7", "FT8"]), axis=2).min(axis=1)
    return np.asarray(0.3 + 0.7 * np.exp(-((nearest / 0.7) ** 2)))


def _unit(points: Array) -> Array:
    return np.asarray(points / np.linalg.norm(points, axis=1, keepdims=True))
