"""Power spectra."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .._utils.arrays import Array
from .base import Stage, Step, Stream
from .checks import check_array, check_whole
from .windows import Slider, windowed

_MAX_COLUMNS = 8192
_BATCH = 100_000  # numbers worked on at once, to bound memory


@dataclass(frozen=True, eq=False)
class Welch(Stage, kind="welch"):
    """Power density by Welch's method, in square microvolts a hertz.

    It is the mean periodogram of half-overlapping Hamming segments, each less its mean. Frequency f of row r comes
    out as row r * len(frequencies_hz) + f.

    Parameters
    ----------
    frequencies_hz : ndarray of shape (frequencies,)
        Between 0 and half the input's rate.
    columns : int
        How many of the latest columns make a spectrum.
    segment : int
        The length of a segment, in columns.
    hop : int, default 1
        A spectrum is given at every `hop`-th column.
    """

    frequencies_hz: Array
    columns: int
    segment: int
    hop: int = 1

    def output(self, stream: Stream) -> Stream:
        check_array(self, "frequencies_hz", None)
        check_whole(self, "columns", 2, _MAX_COLUMNS)
        check_whole(self, "segment", 2, self.columns)
        check_whole(self, "hop", 1, _MAX_COLUMNS)
        inside = (self.frequencies_hz > 0) & (self.frequencies_hz < stream.rate_hz / 2)
        self.check(inside.all(), f"needs frequencies between 0 and {stream.rate_hz / 2:g} Hz")
        parts = 2 * len(self.frequencies_hz) * len(self._starts())
        self.check_state(parts * max(self.columns, stream.width))
        rate_hz = windowed(self, stream, self.columns, self.hop, parts).rate_hz
        return Stream(stream.width * len(self.frequencies_hz), rate_hz)

    def start(self, stream: Stream) -> Step:
        slider, kernel = Slider(self.columns, self.hop, hold_first=True), self._kernel(stream.rate_hz)
        bins = len(self.frequencies_hz)

        def power(windows: Array) -> Array:
            rows, count, _ = windows.shape
            parts = kernel @ windows.reshape(-1, self.columns).T
            spectra: Array = (parts * parts).reshape(len(kernel) // bins, bins, rows, count).sum(axis=0)
            return spectra.transpose(1, 0, 2).reshape(rows * bins, count)

        def step(block: Array) -> Array:
            windows = slider.push(block)[0]
            batch = max(1, _BATCH // (len(block) * max(kernel.shape)))
            starts = range(0, max(1, windows.shape[1]), batch)
            return np.concatenate([power(windows[:, at : at + batch]) for at in starts], axis=1)

        return step

    def _starts(self) -> range:
        return range(self.columns - self.segment, -1, -(self.segment - self.segment // 2))

    def _kernel(self, rate_hz: float) -> Array:
        """A row for the cosine and one for the sine of each frequency in each segment."""
        taper = np.hamming(self.segment + 1)[:-1]
        phases = 2 * np.pi * np.outer(self.frequencies_hz, np.arange(self.segment)) / rate_hz
        waves = np.concatenate([np.cos(phases), np.sin(phases)]) * taper
        waves -= waves.mean(axis=1, keepdims=True)
        waves *= np.sqrt(2 / (rate_hz * (taper @ taper) * len(self._starts())))
        spare = self.columns - self.segment
        return np.concatenate([np.pad(waves, ((0, 0), (at, spare - at))) for at in self._starts()])
