"""Markers from rows that hold a level for every sample."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from ..._utils.arrays import Array
from ...files.triggers import is_marker_kind, is_restless, is_trigger, marker_text
from .link import StreamLayout

_WATCHED_SAMPLES = 100


class Triggers:
    """Each change of a row to a level other than its idle one is a marker. `titles` are by row."""

    def __init__(self, titles: Mapping[int, str], *, prefixed: bool = False) -> None:
        self.restless: list[str] = []  # a counter or noise, whatever its name
        self._titles, self._prefixed = dict(titles), prefixed
        self._idle: dict[int, float] = {}
        self._recent = {row: np.zeros(1) for row in titles}

    @classmethod
    def among(cls, layout: StreamLayout) -> Triggers:
        described = enumerate(zip(layout.labels, layout.kinds, strict=True))
        return cls(
            {row: label or kind for row, (label, kind) in described if is_trigger(label) or is_marker_kind(kind)}
        )

    def markers(self, rows: Array) -> list[tuple[int, str]]:
        """The index and text of each."""
        found = [marker for row in list(self._recent) for marker in self._of_row(row, rows[row])]
        return sorted(dict.fromkeys(found))

    def _of_row(self, row: int, values: Array) -> list[tuple[int, str]]:
        indices = np.flatnonzero(np.isfinite(values))
        if not len(indices):
            return []
        levels, before = values[indices], self._recent[row]
        watched = np.concatenate([before, levels])
        if is_restless(watched):
            del self._recent[row]
            self.restless = [*self.restless, self._titles[row]]
            return []
        self._recent[row] = watched[-_WATCHED_SAMPLES:]
        idle = self._idle.setdefault(row, min(float(np.median(levels)), 0.0))  # LiveAmp idles at -1
        starts = np.flatnonzero((np.diff(levels, prepend=before[-1]) != 0) & (levels != 0) & (levels != idle))
        prefix = f"{self._titles[row]}/" * self._prefixed
        return [(int(indices[at]), prefix + marker_text(levels[at])) for at in starts]
