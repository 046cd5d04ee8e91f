"""Endless signals that depend on the seed and the sample number alone."""

from __future__ import annotations

import numpy as np

from ..._utils.arrays import Array


class ColouredNoise:
    """Gaussian noise with given spectra, made from overlapping frames so that it has no joints."""

    def __init__(self, density: Array, rate_hz: float, rng: np.random.Generator) -> None:
        """`density` is (rows, hop + 1): power per hertz at the frequencies of a frame two hops long."""
        self._hop = density.shape[1] - 1
        self._amplitude = np.sqrt(6 * density * rate_hz * self._hop).repeat(2, axis=1)  # real and imaginary parts
        self._window = np.sin(np.pi * (np.arange(2 * self._hop) + 0.5) / (2 * self._hop))  # its squares add to 1
        self._rng = rng
        self._tail = self._frame()[:, self._hop :]

    def next_hop(self) -> Array:
        frame = self._frame()
        hop, self._tail = self._tail + frame[:, : self._hop], frame[:, self._hop :]
        return hop

    def _frame(self) -> Array:
        # Uniform draws cost a quarter of normal ones, and their sum over many frequencies is normal anyway.
        draws = self._rng.random(self._amplitude.shape)
        draws -= 0.5
        draws *= self._amplitude
        frame: Array = np.fft.irfft(draws.view(np.complex128))
        frame *= self._window
        return frame


class SlowDrift:
    """Rows that drift with unit variance, as sums of slow waves."""

    _WAVES = 6

    def __init__(self, rows: int, periods_s: tuple[float, float], rng: np.random.Generator) -> None:
        self._speed = 2 * np.pi / np.exp(rng.uniform(np.log(periods_s[0]), np.log(periods_s[1]), (rows, self._WAVES)))
        self._phase = rng.uniform(0, 2 * np.pi, (rows, self._WAVES))
        self._last = self._at(0.0)

    def until(self, end_s: float, samples: int) -> Array:
        """The next (rows, samples), for a span much shorter than the periods."""
        last = self._at(end_s)
        first, self._last = self._last, last
        return first + (last - first) / samples * np.arange(samples)

    def _at(self, time_s: float) -> Array:
        return np.asarray(np.sin(self._speed * time_s + self._phase).sum(1, keepdims=True) * (2 / self._WAVES) ** 0.5)


class Transients:
    """Waveforms that wait for their sample number."""

    def __init__(self) -> None:
        self._waiting: list[tuple[int, Array]] = []

    def schedule(self, at: int, waveform: Array) -> None:
        self._waiting.append((at, waveform))

    def add_to(self, block: Array, start: int) -> None:
        """Add what falls into the block that begins at sample `start`, and forget what is over."""
        if not self._waiting:
            return
        end = start + block.shape[1]
        for at, waveform in self._waiting:
            first, last = max(at, start), min(at + waveform.shape[1], end)
            if first < last:
                block[:, first - start : last - start] += waveform[:, first - at : last - at]
        self._waiting = [(at, waveform) for at, waveform in self._waiting if at + waveform.shape[1] > end]


def bell(x: Array, centre: float, width: float) -> Array:
    return np.asarray(np.exp(-0.5 * ((x - centre) / width) ** 2))
