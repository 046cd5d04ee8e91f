"""Removes the hum from a stream block by block, through lost, repeated and spliced-out samples."""

from __future__ import annotations

import numpy as np

from ..._utils.arrays import Array, Mask
from ...eeg.gaps import all_known, is_known
from .harmonics import Harmonics
from .model import Split, signal_model

_FORGET_AFTER_S = 0.1  # after so long a gap, the samples before it say little about those behind it
_SURPRISING = 16.0  # times the usual surprise: four standard deviations, even if all channels move as one
# A splice is believed if it leaves this many times the usual surprise, plus this share of the excess. A looser test,
# or a second splice in the same block, would explain a muscle away.
_LEFT_USUAL, _LEFT_SHARE = 3.0, 0.01
_SURPRISE_DRIFT = 0.8  # the usual surprise moves by at most this share a second
_SETTLED_S = 0.125  # before a window is this long, the model expects anything and nothing surprises it


class MainsRemover:
    """Blocks hold `block_size` samples, or fewer at a recording's end. They come back at once, with no gaps.

    A sender that drops samples without a mark makes the hum's phase jump. Where that explains a surprise, the samples
    on each side are modelled apart. Any other surprise is left in the signal for the artifact detector.
    """

    def __init__(self, channels: int, rate_hz: float, block_size: int) -> None:
        self.splices = 0
        self._model = signal_model(rate_hz, block_size)
        self._harmonics = Harmonics(rate_hz)
        self._block_size = block_size
        self._forget_after = round(_FORGET_AFTER_S * rate_hz)
        self._settled = round(_SETTLED_S * rate_hz) + block_size
        self._surprise_step = 1 + _SURPRISE_DRIFT * block_size / rate_hz
        self._window = np.empty((channels, 0))
        self._missing: Mask | None = None  # of the window; None while it lacks nothing
        self._level: Array | None = None  # the newest EEG sample
        self._usual_surprise = 0.0

    def push(self, block: Array) -> Array:
        count, size = block.shape[1], self._model.size
        whole = all_known(block)
        if whole and self._missing is None and self._window.shape[1] == size and count == self._block_size:
            assert self._level is not None
            window = np.concatenate([self._window[:, count:], block], axis=1)
            split = self._model.split_newest(window - self._level, self._harmonics.wants_lines)
            if not self._is_surprising(split.surprise):
                self._window = window
                harmonics = self._harmonics.predict(split.lines) if self._harmonics.found else None
                return self._finish(split, harmonics)
        return self._push_irregular(block, ~is_known(block))

    def _push_irregular(self, block: Array, absent: Mask) -> Array:
        count, size = block.shape[1], self._model.size
        block = np.where(absent, 0.0, block)
        before = np.zeros(self._window.shape, dtype=bool) if self._missing is None else self._missing
        window, missing = np.hstack([self._window, block])[:, -size:], np.hstack([before, absent])[:, -size:]
        if missing[:, -max(count, self._forget_after) :].all():
            self._window, self._missing = window[:, :0], None
            return block if self._level is None else np.repeat(self._level, count, axis=1)
        self._find_levels(block, absent)
        assert self._level is not None
        centred, start = window - self._level, 0
        split = self._model.split(centred, missing)
        if self._is_surprising(split.surprise[-count:]) and _mark_repeats(window, missing, count):
            split = self._model.split(centred, missing)
        if self._is_surprising(split.surprise[-count:]):
            start = self._find_splice(centred, missing, split.surprise, count)
        parts = [(slice(None), split)]
        if start:
            self.splices += 1
            missing[:, start - 1] = True
            sides = (slice(start), slice(start, None))
            parts = [(side, self._model.split(centred[:, side], missing[:, side])) for side in sides]
        self._window = window[:, start:]
        self._missing = missing[:, start:] if missing[:, start:].any() else None
        return self._finish(*self._newest(parts, centred, missing, count))

    def _find_levels(self, block: Array, absent: Mask) -> None:
        """A channel with no known past starts from its mean, whatever its offset."""
        unheard = np.ones(len(block), dtype=bool)
        if self._level is None:
            self._level = np.zeros((len(block), 1))
        else:
            unheard = self._level[:, 0] == 0.0
        if unheard.any():
            means = block.sum(axis=1) / np.maximum((~absent).sum(axis=1), 1)
            self._level = np.where(unheard, means, self._level[:, 0])[:, None]

    def _newest(
        self, parts: list[tuple[slice, Split]], centred: Array, missing: Mask, count: int
    ) -> tuple[Split, Array | None]:
        """The block's share of the window's parts, and its harmonics."""
        split = Split(*(np.concatenate(each, axis=-1) for each in zip(*(part for _, part in parts), strict=True)))
        newest = Split(split.eeg[:, -count:], split.lines[:, :, -count:], split.surprise[-count:])
        if not self._harmonics.found:
            return newest, None
        # Gaps are filled again without the harmonics, which would otherwise click in them.
        harmonics = self._harmonics.predict(split.lines)
        pure = [self._model.split((centred - harmonics)[:, side], missing[:, side]).eeg for side, _ in parts]
        return newest._replace(eeg=(np.hstack(pure) + harmonics)[:, -count:]), harmonics[:, -count:]

    def _finish(self, split: Split, harmonics: Array | None) -> Array:
        if self._window.shape[1] >= self._settled:
            surprise = sum(split.surprise.tolist()) / len(split.surprise)
            # The first block may hold a splice, so it counts for no more than the model expects of typical EEG.
            usual = self._usual_surprise if self._usual_surprise > 1e-9 else min(surprise, len(split.eeg))
            self._usual_surprise = min(max(surprise, usual / self._surprise_step), usual * self._surprise_step)
        assert self._level is not None
        eeg = split.eeg + self._level
        self._harmonics.learn(eeg, split.lines)
        if harmonics is not None:
            eeg = eeg - harmonics
        self._level = eeg[:, -1:]
        return eeg

    def _is_surprising(self, surprise: Array) -> bool:
        return bool(max(surprise.tolist()) > _SURPRISING * self._usual_surprise > 1e-9)

    def _find_splice(self, window: Array, missing: Mask, surprise: Array, count: int) -> int:
        """Where the samples after a splice start, or 0. The one before that is left out, as it may be a spike."""
        size = window.shape[1]
        first = size - count
        onset = first + int(np.argmax(surprise[first:] > _SURPRISING * self._usual_surprise))
        gap_ends = np.flatnonzero(missing[0, :-1] & ~missing[0, 1:]) + 1  # a gap's stated length may be wrong
        starts = {onset, onset + 1, first + int(surprise[first:].argmax()) + 1, *gap_ends[gap_ends >= first].tolist()}

        def remaining(start: int) -> float:
            earlier = self._model.surprise(window[:, : start - 1], missing[:, : start - 1])[first:]
            return float(earlier.sum() + self._model.surprise(window[:, start:], missing[:, start:]).sum())

        least, start = min(((remaining(start), start) for start in starts if start), default=(np.inf, 0))
        allowed = _LEFT_USUAL * count * self._usual_surprise + _LEFT_SHARE * surprise[first:].sum()
        return start if least < allowed else 0


def _mark_repeats(window: Array, missing: Mask, count: int) -> bool:
    """Some senders fill a loss with the last sample. If the newest `count` hold such copies, they become missing."""
    repeated = np.zeros(window.shape[1], dtype=bool)
    repeated[1:] = (window[:, 1:] == window[:, :-1]).all(axis=0)
    repeated &= ~missing.all(axis=0)
    if repeated[-count:].all() or not repeated[-count:].any():
        return False
    missing |= repeated
    return True
