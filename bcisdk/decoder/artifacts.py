"""What happens to EEG before any design sees it: EOG reduction, and detection of muscles and dead electrodes.

The methods are those of Scherer et al. 2007, sections 2.1 and 2.2.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from itertools import cycle

import numpy as np

from .._utils.arrays import Array, Mask
from ..eeg.gaps import hold_last, is_known
from ..profile.cleaning import AR_ORDER, Cleaning

EMG_FACTOR = 5.0
WINDOW_S = 0.25  # of the running RMS, and of the test for flatness
QUIET_S = 1.0  # an artifact clears after this long without disturbance
_TOLERATED_MISSING = 0.2  # of a block: holding the last value bridges that much
_NOISY_S = 3.0  # an electrode that alone stays over the threshold this long is named
_MEMORY_S = 8.0
_CLICK_S = 0.55  # a disturbance that all channels share is concealed this long before it counts as an artifact
_SHARED = 0.5  # of the residual's power


class Cleaner:
    """Cleans one stream, in blocks of about one decision.

    A disturbed block is replaced by recent clean EEG played back and forth. So the filters and running means behind
    it never see the artifact, and cannot mistake its end for the fall in power that marks a command.
    """

    def __init__(self, cleaning: Cleaning, rate_hz: float, block_size: int) -> None:
        channels = len(cleaning.flat_uv)
        self.artifact = False
        self.dead: Mask = np.zeros(channels, dtype=bool)
        self.concealed_s = 0.0  # how long the output has been a stand-in
        self._cleaning = cleaning
        self._rate_hz = rate_hz
        self._window = max(block_size, round(WINDOW_S * rate_hz))
        self._limit = np.full(channels, np.inf)
        self._limit[cleaning.watched] = (EMG_FACTOR * cleaning.residual_rms_uv[cleaning.watched]) ** 2 * self._window
        self._raw = np.empty((channels, 0))
        self._seen = 0
        self._noisy_s = np.zeros(channels)
        self._quiet_s = QUIET_S
        self._memory: deque[Array] = deque(maxlen=round(_MEMORY_S * rate_hz / block_size))
        self._playback: Iterator[Array] | None = None
        self._last = np.zeros((channels, 1))
        self._offset: Array | None = None

    def push(self, block: Array) -> Array:
        """The cleaned block, which starts from zero whatever the electrodes' offsets."""
        seconds = block.shape[1] / self._rate_hz
        block, missing = self._bridge(block)
        disturbed, lasting = self._inspect(block, seconds)
        disturbed |= missing
        reported = disturbed and (lasting or missing or self.artifact or self.concealed_s >= _CLICK_S)
        self._quiet_s = 0.0 if reported else self._quiet_s + seconds
        self.artifact = self._quiet_s < QUIET_S - 1e-9
        if disturbed:
            self.concealed_s += seconds
            block = self._conceal(block)
        else:
            block = self._cleaning.without_eyes(block)
            if self._offset is None:
                self._offset = block[:, :1] - self._last
            block = block - self._offset
            self._memory.append(block)
            self._playback, self.concealed_s = None, 0.0
        self._last = block[:, -1:]
        return block

    def _bridge(self, block: Array) -> tuple[Array, bool]:
        """Hold the last value through missing samples, and say whether too many were missing."""
        present = is_known(block)
        if present.all():
            return block, False
        held = hold_last(block, present, self._raw[:, -1:] if self._seen else None)
        return held, bool(present.mean(axis=1).min() < 1 - _TOLERATED_MISSING)

    def _inspect(self, block: Array, seconds: float) -> tuple[bool, bool]:
        """Whether the block is disturbed, and whether by more than a click such as a dropped packet leaves."""
        span = self._window + AR_ORDER
        if not self._seen:
            self._raw = np.repeat(block[:, :1], span, axis=1)
        self._raw = np.concatenate([self._raw, block], axis=1)[:, -span:]
        self._seen += block.shape[1]
        if self._seen < span:
            return False, False
        centred = self._raw - self._raw[:, -1:]
        flat = np.abs(centred[:, AR_ORDER:]).max(axis=1) <= self._cleaning.flat_uv
        residual = inverse_filter(self._cleaning.without_eyes(centred), self._cleaning.inverse_filters)
        # About its mean, which is what offsets and slow waves leave in it.
        loud = np.einsum("ct,ct->c", residual, residual) - residual.sum(axis=1) ** 2 / self._window > self._limit
        self._noisy_s = (self._noisy_s + seconds) * loud
        self.dead = flat
        if not (flat | loud).any():
            return False, False
        if loud.sum() <= max(1, len(loud) // 4):  # many at once are a muscle, not an electrode
            self.dead = flat | (self._noisy_s > _NOISY_S)
        # A dropped packet under mains hum clicks alike on every channel. Muscles differ from one to the next.
        shared = len(loud) * residual.mean(axis=0).var() > _SHARED * residual.var(axis=1).sum()
        return True, bool(flat.any() or not (shared or self.concealed_s))

    def _conceal(self, block: Array) -> Array:
        if self._playback is None:
            recent = list(self._memory) or [np.zeros_like(block)]
            self._playback = cycle([past[:, ::-1] for past in reversed(recent)] + recent)
            self._offset = None
        return next(self._playback)[:, : block.shape[1]]


def inverse_filter(samples: Array, filters: Array) -> Array:
    """Each channel's prediction error, AR_ORDER samples shorter than the input."""
    samples = np.ascontiguousarray(samples)
    (channels, count), (row, item) = samples.shape, samples.strides
    lagged: Array = np.ndarray((channels, count - AR_ORDER, AR_ORDER + 1), samples.dtype, samples, 0, (row, item, item))
    return np.asarray(np.einsum("ctk,ck->ct", lagged, filters))


def clean_whole(cleaning: Cleaning, samples: Array, rate_hz: float) -> tuple[Array, Mask]:
    """A recording through the streaming cleaner: the cleaned samples, and which of them lie in artifacts."""
    size = int(rate_hz / 8)
    cleaner = Cleaner(cleaning, rate_hz, size)
    cleaned, flagged = np.empty_like(samples), np.empty(samples.shape[1], dtype=bool)
    for at in range(0, samples.shape[1], size):
        cleaned[:, at : at + size] = cleaner.push(samples[:, at : at + size])
        flagged[at : at + size] = cleaner.artifact
    return cleaned, flagged
