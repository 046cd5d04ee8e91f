"""Causal filters. Each starts as if its first sample had always been there, so an offset causes no transient."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .._utils.arrays import Array
from .base import Stage, Step, Stream
from .checks import check_array, check_work
from .windows import Slider, windowed

_PIECE = 32  # samples filtered by one matrix product
_MAX_SECTIONS = 32
_KEPT_SIZES = 3  # a stream's blocks have one length, or a few behind a resampler


@dataclass(frozen=True, eq=False)
class FirFilter(Stage, kind="fir-filter"):
    """Convolves every row with the same taps.

    Parameters
    ----------
    taps : ndarray, shape (n,)
        The impulse response. Symmetric taps delay the signal by (n - 1) / 2 samples.
    """

    taps: Array

    def output(self, stream: Stream) -> Stream:
        check_array(self, "taps", None)
        return windowed(self, stream, len(self.taps), 1)

    def start(self, stream: Stream) -> Step:
        slider, oldest_first = Slider(len(self.taps), hold_first=True), self.taps[::-1].astype(np.float64)
        return lambda block: np.einsum("rwc,c->rw", slider.push(block)[0], oldest_first)


@dataclass(frozen=True, eq=False)
class IirFilter(Stage, kind="iir-filter"):
    """Filters every row alike.

    Parameters
    ----------
    sos : ndarray, shape (sections, 6)
        Second-order sections, as from `scipy.signal.butter(..., output="sos")`.
    """

    sos: Array

    def output(self, stream: Stream) -> Stream:
        check_array(self, "sos", None, 6)
        _check_sections(self, stream, self.sos[None])
        return stream

    def start(self, stream: Stream) -> Step:
        return _BlockFilter(self.sos[None]).push


@dataclass(frozen=True, eq=False)
class FilterBank(Stage, kind="filter-bank"):
    """Filters every row in every band. Row r of band b comes out as row b * rows + r.

    Parameters
    ----------
    sos : ndarray, shape (bands, sections, 6)
        The second-order sections of each band.
    """

    sos: Array

    def output(self, stream: Stream) -> Stream:
        check_array(self, "sos", None, None, 6)
        _check_sections(self, stream, self.sos)
        return Stream(len(self.sos) * stream.width, stream.rate_hz)

    def start(self, stream: Stream) -> Step:
        return _BlockFilter(self.sos).push


def _check_sections(stage: Stage, stream: Stream, sos: Array) -> None:
    bands, sections, _ = sos.shape
    stage.check(sections <= _MAX_SECTIONS, f"has {sections} sections; the limit is {_MAX_SECTIONS}")
    size = _PIECE + 2 * sections
    stage.check_state(bands * (size**2 + (_PIECE + 1) * (2 * sections) ** 2 + size * stream.width))
    check_work(stage, stream, bands * stream.width * size**2 / _PIECE)
    a0, a1, a2 = np.moveaxis(sos[..., 3:], -1, 0)
    stage.check((a0 == 1).all(), "needs sections whose fourth coefficient is 1")
    stage.check(((np.abs(a2) < 1) & (np.abs(a1) < 1 + a2)).all(), "is unstable")


class _BlockFilter:
    """What `scipy.signal.sosfilt` computes, as matrix products over all bands at once.

    Live blocks are a few samples long, where a call to scipy for each band costs far more than its arithmetic.
    """

    def __init__(self, sos: Array) -> None:
        advance, feed, read, direct = _state_space(sos)
        powers = [np.broadcast_to(np.eye(advance.shape[1]), advance.shape)]
        for _ in range(_PIECE):
            powers.append(advance @ powers[-1])
        self._state_to_state = powers
        self._state_to_output = np.concatenate([read @ power for power in powers[:-1]], axis=1)
        self._input_to_state = np.concatenate([power @ feed for power in powers[-2::-1]], axis=2)
        impulse = np.concatenate([direct, self._state_to_output[:, :-1] @ feed], axis=1)[..., 0]
        lags = np.subtract.outer(np.arange(_PIECE), np.arange(_PIECE))
        self._input_to_output = np.ascontiguousarray(np.tril(impulse[:, lags]))
        self._settled = _settled_state(sos)
        self._state: Array | None = None  # (bands, rows, states)
        self._matrices: dict[int, tuple[Array, Array, Array, Array]] = {}

    def push(self, block: Array) -> Array:
        if block.shape[1] > _PIECE:
            return np.hstack([self.push(block[:, at : at + _PIECE]) for at in range(0, block.shape[1], _PIECE)])
        count = block.shape[1]
        state = (self._settled * block[:, 0]).swapaxes(1, 2) if self._state is None else self._state
        input_to_output, state_to_output, input_to_state, state_to_state = self._matrices.get(count) or self._for(count)
        out = block @ input_to_output
        out += state @ state_to_output
        self._state = block @ input_to_state + state @ state_to_state
        return out.reshape(-1, count)

    def _for(self, count: int) -> tuple[Array, Array, Array, Array]:
        """The matrices for so many samples, laid out as BLAS reads them fastest."""
        first, second, third, fourth = (
            np.ascontiguousarray(matrix.swapaxes(1, 2))
            for matrix in (
                self._input_to_output[:, :count, :count],
                self._state_to_output[:, :count],
                self._input_to_state[:, :, -count:],
                self._state_to_state[count],
            )
        )
        if len(self._matrices) >= _KEPT_SIZES:
            self._matrices.clear()
        self._matrices[count] = first, second, third, fourth
        return self._matrices[count]


def _state_space(sos: Array) -> tuple[Array, Array, Array, Array]:
    """(A, B, C, D) of each band's cascade, found by running one step on every unit state and on a unit input."""
    states = 2 * sos.shape[1]
    units = np.eye(states + 1)
    signal, after = units[states], []
    for index in range(sos.shape[1]):
        b0, b1, b2, _, a1, a2 = sos[:, index].T[..., None]
        out = b0 * signal + units[2 * index]
        after += [b1 * signal - a1 * out + units[2 * index + 1], b2 * signal - a2 * out]
        signal = out
    moved = np.stack(after, axis=1)
    return moved[..., :states], moved[..., states:], signal[:, None, :states], signal[:, None, states:]


def _settled_state(sos: Array) -> Array:
    """The state after an input of 1 since for ever, as (bands, states, 1)."""
    level, state = np.ones(len(sos)), []
    for b0, b1, b2, a0, a1, a2 in sos.transpose(1, 2, 0):
        out = level * (b0 + b1 + b2) / (a0 + a1 + a2)
        state += [out - b0 * level, b2 * level - a2 * out]
        level = out
    return np.stack(state, axis=1)[..., None]
