"""From a sender's rows to named EEG channels in microvolts."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..._utils.arrays import Array
from ...eeg.content import non_eeg, tell_left_out, unless_named
from ...eeg.units import amplitude, eeg_rows, microvolt_factor, microvolts_per, name_channels
from ...errors import SourceError
from ...files.contents import MAX_CHANNELS
from ...files.triggers import is_marker_kind
from .link import StreamLayout

_SURELY_EEG_UV = (1.0, 300.0)
_WATCH_S = 2.0
_ANOTHER_SIGNAL = 100.0  # times louder or quieter than what the unit was judged on


class Channels:
    """The EEG among a layout's rows, going by their names and by the first values."""

    def __init__(
        self, layout: StreamLayout, first_rows: Array, rate: float, names: Sequence[str] | None, unit: str | None
    ) -> None:
        titles = [label or f"column {row + 1}" for row, label in enumerate(layout.labels)]
        found = _eeg_among(layout, titles, first_rows, names)
        if not found:
            raise SourceError(
                f"{layout.name} has no EEG channel, only {', '.join(titles[:20])}. Choose another stream, "
                "or name all its channels (--channels)."
            )
        kept, own_names = name_channels(layout.name, [layout.labels[row] for row in found], names)
        if len(kept) > MAX_CHANNELS:
            raise SourceError(
                f"{layout.name} has {len(kept)} EEG channels; the limit is {MAX_CHANNELS}. Name those to keep "
                "(--channels)."
            )
        self.names = tuple(own_names)
        self.left_out = [] if layout.kinds_are_sure else [title for row, title in enumerate(titles) if row not in found]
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


def _eeg_among(layout: StreamLayout, titles: list[str], first_rows: Array, names: Sequence[str] | None) -> list[int]:
    rows = [row for row in eeg_rows(layout.labels, layout.kinds, layout.units) if not is_marker_kind(layout.kinds[row])]
    if layout.kinds_are_sure:
        return rows
    if names is not None and len(names) == len(titles):
        return list(range(len(titles)))
    judged = [titles[row] for row in rows]
    with np.errstate(all="ignore"):  # a sender may send any number
        others = non_eeg(judged, list(first_rows[rows]), brief=True)
    if names is not None and set(names) <= set(judged):
        others = {at: content for at, content in others.items() if judged[at] not in names}
    elif names is not None:
        others = unless_named(others, len(rows), len(names))
    if names is None or len(names) != len(rows) - len(others):  # a name for each one kept shows that the user agrees
        tell_left_out(layout.name, judged, others)
    return [row for at, row in enumerate(rows) if at not in others]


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
