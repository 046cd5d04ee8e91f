"""The report's pictures of the brain's rhythms: over time and frequency, and over the scalp."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._utils.arrays import Array
from ..positions import flat_position
from .drawing import INK, WIDTH_IN, new_figure
from .rhythms import FREQUENCIES_HZ, Rhythms

_MOTOR_SITES = ("C3", "Cz", "C4")
_BANDS_HZ = {"mu": (8.0, 13.0), "beta": (14.0, 30.0)}
_HEAD_RADIUS = 1.0
_REACH = 0.26  # how far from an electrode the map is drawn
_SCALE = "Change in power (%)"


def time_frequency(rhythms: Rhythms) -> Any:
    sites = [name for name in _MOTOR_SITES if name in rhythms.channels]
    if not sites:
        falls = np.min([rhythms.during(name, (8.0, 30.0)) for name in rhythms.changes], axis=0)
        sites = [rhythms.channels[row] for row in sorted(np.argsort(falls)[:3])]
    figure = new_figure(WIDTH_IN, 0.7 + 1.55 * len(rhythms.changes))
    grid = figure.subplots(len(rhythms.changes), len(sites), sharex=True, sharey=True, squeeze=False)
    for row, (command, change) in zip(grid, rhythms.changes.items(), strict=True):
        for axes, site in zip(row, sites, strict=True):
            values = change[rhythms.channels.index(site)]
            image = axes.pcolormesh(
                rhythms.times, FREQUENCIES_HZ, values, cmap="RdBu_r", vmin=-100, vmax=100, shading="gouraud"
            )
            for edge in (0, rhythms.cue_s):
                axes.axvline(edge, color=INK, linewidth=0.8)
        row[0].set_ylabel(f"{command}\nHz")
    for top, bottom, site in zip(grid[0], grid[-1], sites, strict=True):
        top.set_title(site)
        bottom.set_xlabel("Seconds from the cue")
    figure.colorbar(image, ax=grid, label=_SCALE, aspect=14 * len(grid) ** 0.7, pad=0.02, extend="max")
    return figure


def has_scalp(rhythms: Rhythms) -> bool:
    return any(flat_position(name) for name in rhythms.channels)


def scalp(rhythms: Rhythms) -> Any:
    placed = [row for row, name in enumerate(rhythms.channels) if flat_position(name)]
    points = np.array([flat_position(rhythms.channels[row]) for row in placed])
    maps = [(f"{name}\n{band}, {hz[0]:g}-{hz[1]:g} Hz", rhythms.during(name, hz)[placed])
            for name in rhythms.changes for band, hz in _BANDS_HZ.items()]  # fmt: skip
    limit = max(30.0, 10 * np.ceil(min(100.0, max(np.abs(values).max() for _, values in maps)) / 10))
    columns = min(len(maps), 6)
    rows = -(-len(maps) // columns)
    figure = new_figure(WIDTH_IN, rows * (2.2 if columns > 4 else 3.1))
    grid = figure.subplots(rows, columns, squeeze=False)
    for axes in grid.flat:
        axes.set_axis_off()
    for axes, (title, values) in zip(grid.flat, maps, strict=False):
        image = _head(axes, points, values, limit)
        axes.set_title(title, fontsize=9.5)
    figure.colorbar(image, ax=grid, label=_SCALE, shrink=0.8, aspect=14, pad=0.02)
    return figure


def _head(axes: Any, points: Array, values: Array, limit: float) -> Any:
    """Seen from above, nose up. Colour stays near the electrodes, since nothing is known elsewhere."""
    line = np.linspace(-_HEAD_RADIUS, _HEAD_RADIUS, 160)
    x, y = np.meshgrid(line, line)
    distances = np.hypot(x[..., None] - points[:, 0], y[..., None] - points[:, 1])
    weights = np.exp(-((distances / 0.15) ** 2)) + 1e-300
    opacity = np.clip((_REACH - distances.min(axis=2)) / 0.08, 0, 1) * (np.hypot(x, y) < _HEAD_RADIUS)
    field = weights @ values / weights.sum(axis=2)
    extent = (line[0], line[-1]) * 2
    image = axes.imshow(field, cmap="RdBu_r", vmin=-limit, vmax=limit, extent=extent, origin="lower", alpha=opacity)
    around = np.linspace(0, 2 * np.pi, 100)
    axes.plot(_HEAD_RADIUS * np.cos(around), _HEAD_RADIUS * np.sin(around), color=INK, linewidth=1)
    axes.plot([-0.14, 0, 0.14], [0.99, 1.14, 0.99], color=INK, linewidth=1)
    axes.plot(*points.T, ".", color=INK, markersize=1.5)
    for side, letter in ((-1, "L"), (1, "R")):
        axes.text(0.93 * side, -0.93, letter, ha="center", va="center", fontsize=8, color="#6b7280")
    axes.set(xlim=(-1.08, 1.08), ylim=(-1.08, 1.18))
    return image
