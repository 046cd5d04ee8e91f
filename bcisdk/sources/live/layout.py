"""From a sender's rows to named EEG channels in microvolts, and the markers in its trigger row."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..._utils.arrays import Array
from ...eeg.units import amplitude, eeg_rows, microvolt_factor, microvolts_per, name_channels
from ...errors import SourceError
from ...files.contents import MAX_CHANNELS
from ...files.triggers import is_trigger, marker_text
from .link import Layout

_SURELY_EEG_UV = (1.0, 300.0)
_WATCH_S = 2.0
_RESTLESS_SAMPLES = 40
_ANOTHER_SIGNAL = 100.0  # times louder or quieter than what the unit was judged on


class Channels:
    """The EEG among a layout's rows."""

    def __init__(self, layout: Layout, rate: float, names: Sequence[str] | None, unit: str | None) -> None:
        found = eeg_rows(layout.labels, layout.kinds, layout.units)
        if names is not None and len(names) == len(layout.labels):
            found = list(range(len(names)))
        if not found:
            raise SourceError(
                f"{layout.name} has no EEG channel, only {', '.join(layout.labels[:20])}. Choose another stream, "
                "or name all its channels (--channels)."
            )
        kept, own_names = name_channels(layout.name, [layout.labels[row] for row in found], names)
        if len(kept) > MAX_CHANNELS:
            raise SourceError(
                f"{layout.name} has {len(kept)} EEG channels; the limit is {MAX_CHANNELS}. Name those to keep "
                "(--channels)."
            )
        self.names = tuple(own_names)
        self._rows = np.array([found[index] for index in kept])
        declared = [layout.units[row] for row in self._rows]
        self._scales = [
            (np.flatnonzero([other == text for other in declared]), _Scale(layout.name, rate, text, unit))
            for text in dict.fromkeys(declared)
        ]

    def in_microvolts(self, rows: Array) -> Array:
        samples: Array = rows[self._rows]
        samples[~(np.abs(samples) < 1e30)] = np.nan
        for alike, scale in self._scales:
            samples[alike] *= scale.factor_for(samples[alike])
        return samples


class _Scale:
    """Judges the unit on the first samples, and again if those came from a headset that was not yet on a head."""

    def __init__(self, where: str, rate: float, declared: str, override: str | None) -> None:
        self._where, self._rate, self._declared, self._override = where, rate, declared, override
        self._factor: float | None = None
        self._judged_on: float | None = None
        self._settled = False
        self._recent: list[Array] = []
        self._recent_count = 0

    def factor_for(self, samples: Array) -> float:
        if self._factor is not None and self._settled:
            return self._factor
        self._recent.append(samples)
        self._recent_count += samples.shape[1]
        if self._factor is None or self._recent_count >= _WATCH_S * self._rate:
            self._factor = self._judge(np.concatenate(self._recent, axis=1))
            self._recent, self._recent_count = [], 0
        return self._factor

    def _judge(self, samples: Array) -> float:
        factor, size = self._factor, amplitude(samples, self._rate)
        if factor is None or (size is not None and not _is_surely_eeg(size * factor) and self._is_new(size)):
            factor = microvolt_factor(samples, self._rate, self._declared, override=self._override, where=self._where)
            self._judged_on = size
        # Once EEG has borne out the expected unit, a dying electrode's faint noise must never be scaled up.
        expected = factor == (microvolts_per(self._declared) or 1.0)
        self._settled = self._override is not None or (expected and _is_surely_eeg((size or 0.0) * factor))
        return factor

    def _is_new(self, size: float) -> bool:
        return self._judged_on is None or not 1 / _ANOTHER_SIGNAL < size / self._judged_on < _ANOTHER_SIGNAL


def _is_surely_eeg(size_uv: float) -> bool:
    return _SURELY_EEG_UV[0] <= size_uv <= _SURELY_EEG_UV[1]


class Trigger:
    """A row that holds a level for every sample. Each change to a level other than 0 is a marker."""

    def __init__(self, row: int) -> None:
        self._row = row
        self._level = 0.0
        self._restless = False  # a counter or noise, whatever its name

    @classmethod
    def find(cls, layout: Layout) -> Trigger | None:
        rows = [row for row, label in enumerate(layout.labels) if is_trigger(label)]
        return cls(rows[0]) if rows else None

    def markers(self, rows: Array) -> list[tuple[int, str]]:
        """The index and text of each."""
        levels = np.nan_to_num(rows[self._row])
        changed = np.diff(levels, prepend=self._level) != 0
        self._level = float(levels[-1])
        self._restless |= len(levels) >= _RESTLESS_SAMPLES and bool(changed.mean() > 0.5)
        if self._restless:
            return []
        return [(int(index), marker_text(levels[index])) for index in np.flatnonzero(changed & (levels != 0))]
