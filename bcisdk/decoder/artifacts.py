"""What happens to EEG before any design sees it: hum and gaps go, EOG is reduced, and artifacts are concealed."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from dataclasses import replace
from itertools import cycle

import numpy as np

from .._utils.arrays import Array, Mask
from ..eeg.gaps import BRIDGED_S, all_known, hold_last, is_known
from ..profile.cleaning import Cleaning
from .detector import ArtifactDetector, Finding
from .losses import RecentLosses
from .mains import MainsRemover

QUIET_S = 1.0  # an artifact clears after this long without disturbance
_CLICK_S = 0.55  # a disturbance that all channels share is concealed this long before it counts as an artifact
_PLAYBACK_S = 8.0
_HELD_SHARE = 0.2  # of a block: without `removes_mains`, holding the last value bridges that much
_LOCKED_OUT_S = 20.0  # nobody clenches for this long


class Cleaner:
    """Cleans one stream, in blocks of about one decision.

    A disturbed block is replaced by recent clean EEG played back and forth. So the filters and running means behind
    it never see the artifact, and cannot mistake its end for the fall in power that marks a command.
    """

    def __init__(self, cleaning: Cleaning, rate_hz: float, block_size: int) -> None:
        self._rate_hz, self._block_size = rate_hz, block_size
        self._channels = len(cleaning.flat_uv)
        self._longest_bridge_s = BRIDGED_S + 2 * block_size / rate_hz  # a gap spoils the blocks at both of its ends
        self._use(cleaning)
        self.restart()

    @property
    def dead(self) -> Mask:
        """The electrodes that are flat, silent, or noisy on their own."""
        silent = self._losses.silent
        return self._detector.dead if silent is None else silent

    def restart(self) -> None:
        """Start again from zero. What was learnt of the player's rest is kept."""
        self._memory: deque[Array] = deque(maxlen=round(_PLAYBACK_S * self._rate_hz / self._block_size))
        self._last = np.zeros((self._channels, 1))
        self.resume()

    def resume(self) -> None:
        """For when the signal comes back after a break. The output goes on from where it was, without a step."""
        self.artifact = False
        self.concealed_s = 0.0  # how long the output has been a stand-in
        self._quiet_s, self._artifact_s = QUIET_S, 0.0
        self._playback: Iterator[Array] | None = None
        self._last_raw: Array | None = None
        self._offset: Array | None = None
        self._losses = RecentLosses(self._channels, self._rate_hz)
        self._remover = self._new_remover()
        self._detector.restart()

    def push(self, block: Array) -> Array:
        """The cleaned block, which starts from zero whatever the electrodes' offsets."""
        seconds = block.shape[1] / self._rate_hz
        block, disturbed, lasting = self._repair_and_inspect(block)
        reported = disturbed and (lasting or self.artifact)
        self._quiet_s = 0.0 if reported else self._quiet_s + seconds
        self.artifact = self._quiet_s < QUIET_S - 1e-9
        self._artifact_s = self._artifact_s + seconds if self.artifact else 0.0
        if disturbed:
            self.concealed_s += seconds
            block = self._conceal(block)
            if self._artifact_s > _LOCKED_OUT_S and self._remover is None:
                self._rescue()
        else:
            block = self._cleaning.without_eyes(block)
            if self._offset is None:
                self._offset = block[:, :1] - self._last
            block = block - self._offset
            self._memory.append(block)
            self._playback, self.concealed_s = None, 0.0
        self._last = block[:, -1:]
        return block

    def _repair_and_inspect(self, block: Array) -> tuple[Array, bool, bool]:
        """The block without hum or gaps, whether it is disturbed, and whether that is an artifact."""
        known = None if all_known(block) else is_known(block)
        raw = block if known is None else hold_last(block, known, self._last_raw)
        self._last_raw = raw[:, -1:]
        eeg = raw if self._remover is None else self._remover.push(block)
        if self._remover is not None and self._losses.add(None if known is None else ~known, block.shape[1]):
            self._detector.restart()  # or it would take the gap for a flat line, and its end for a click
            return eeg, True, self.concealed_s > self._longest_bridge_s
        finding = self._detector.inspect(eeg, raw)
        if self._remover is None and known is not None and known.mean(axis=1).min() < 1 - _HELD_SHARE:
            return eeg, True, True
        if finding is Finding.CLEAN:
            return eeg, False, False
        sudden_muscle = finding is Finding.MUSCLE and not self.concealed_s
        return eeg, True, finding is Finding.FLAT or sudden_muscle or self.concealed_s >= _CLICK_S

    def _conceal(self, block: Array) -> Array:
        if self._playback is None:
            recent = list(self._memory) or [np.zeros_like(block)]
            self._playback = cycle([past[:, ::-1] for past in reversed(recent)] + recent)
            self._offset = None
        return next(self._playback)[:, : block.shape[1]]

    def _rescue(self) -> None:
        """An older profile that has locked its player out has nothing to lose by the newer cleaning."""
        self._use(replace(self._cleaning, removes_mains=True, follows_rest=True))
        self._remover = self._new_remover()

    def _use(self, cleaning: Cleaning) -> None:
        self._cleaning = cleaning
        self._detector = ArtifactDetector(cleaning, self._rate_hz, self._block_size)

    def _new_remover(self) -> MainsRemover | None:
        return MainsRemover(self._channels, self._rate_hz, self._block_size) if self._cleaning.removes_mains else None


def clean_whole(cleaning: Cleaning, samples: Array, rate_hz: float) -> tuple[Array, Mask]:
    """A recording through the streaming cleaner: the cleaned samples, and which of them lie in artifacts."""
    size = int(rate_hz / 8)
    cleaner = Cleaner(cleaning, rate_hz, size)
    cleaned, flagged = np.empty_like(samples), np.empty(samples.shape[1], dtype=bool)
    for at in range(0, samples.shape[1], size):
        cleaned[:, at : at + size] = cleaner.push(samples[:, at : at + size])
        flagged[at : at + size] = cleaner.artifact
    return cleaned, flagged
