"""The calibration runs, cut into the pieces of one decision each that `BandEvidence` judges."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ..._utils.arrays import Array, Indices
from ...stages.band_evidence import POWER_FLOOR, SHAPE_FLOOR
from ..runs import IDLE, Run
from .whitening import Aligned

FOLDS = 5
WINDOW = 8  # pieces, so about a second. Classifiers are fitted to such means, since play adds up about as many
_DRIFT_S = 15.0  # slower changes are left to the level tracking of play
_DRIFT_STEP_S = 2.0

Singles = NDArray[np.float32]  # half the memory and time, and precise enough under so much shrinkage


@dataclass(frozen=True, eq=False)
class Pieces:
    """The labels describe the window that ends with each piece."""

    covariances: Singles  # (bands, n, size * (size + 1) / 2): upper triangles
    size: int
    labels: Indices  # to measure by: a command counts once it fills the window
    early_labels: Indices  # to train on, which makes the response prompter
    folds: Indices
    weights: Array  # in the mean of a class
    rate_hz: float
    ends: Indices  # of each run

    @classmethod
    def of(cls, runs: Sequence[Run], aligned: Aligned, hop: int, commands: Sequence[str]) -> Pieces:
        """`runs` are behind the filter bank."""
        cue_s = [cue.duration for run in runs for cue in run.cues if cue.command is not None]
        start_s, together = min(1.0, 0.25 + float(np.median(cue_s)) / 2), 3 if len(cue_s) >= 24 else 1
        ends = np.cumsum([run.features.shape[1] // hop for run in runs], dtype=np.int64)
        _, bands, size, _ = aligned.whitenings.shape
        rows, columns = np.triu_indices(size)
        covariances = np.empty((bands, ends[-1], len(rows)), dtype=np.float32)
        labels, folds, first = [], [], 0
        parts = np.split(covariances, ends[:-1], axis=1)
        for whole, whitening, part in zip(runs, aligned.whitenings, parts, strict=True):
            count = part.shape[1]
            for band, samples in enumerate(np.split(whole.features[:, : count * hop], bands)):
                white = (whitening[band] @ samples / np.sqrt(hop)).astype(np.float32).reshape(size, count, hop)
                squares = white.transpose(1, 0, 2).copy() @ white.transpose(1, 2, 0).copy()
                part[band] = squares.reshape(count, size * size).take(rows * size + columns, axis=1)
            usable = whole.usable[hop - 1 :: hop]
            run = replace(whole, features=np.empty((0, count)), rate_hz=whole.rate_hz / hop, usable=usable)
            labels.append(
                [run.labels(commands, start_s, 0.25, 1.25), run.labels(commands, start_s - 0.25, 0.125, 1.125)]
            )
            blocks = _blocks(run, together)
            folds.append((first + blocks) % FOLDS)
            first += blocks.max(initial=0) + 1
        settled, early = np.concatenate(labels, axis=1)
        weights = aligned.weights.repeat(np.diff(ends, prepend=0))
        return cls(covariances, size, settled, early, np.concatenate(folds), weights, run.rate_hz, ends)

    @property
    def band_powers(self) -> Singles:
        """(bands, n)."""
        return self.covariances @ (np.equal(*np.triu_indices(self.size)) / self.size).astype(np.float32)

    def shapes(self) -> Singles:
        """(n, features), as in `BandEvidence`."""
        shapes = self.covariances / (self.band_powers + np.float32(SHAPE_FLOOR))[:, :, None]
        return shapes.swapaxes(0, 1).reshape(len(self.labels), -1)

    def log_powers(self, filters: Array) -> Singles:
        """(n, bands * filters), as in `BandEvidence`."""
        rows, columns = np.triu_indices(self.size)
        squares = filters[:, :, rows] * filters[:, :, columns] * np.where(rows == columns, 1, 2)
        power = self.covariances @ squares.astype(np.float32).swapaxes(1, 2)
        return np.asarray(np.log(np.abs(np.hstack(list(power))) + np.float32(POWER_FLOOR)))

    def windows(self, features: NDArray[np.floating], step: int = 1) -> Singles:
        """The mean of (n, features) over the window that ends with every `step`-th piece."""
        last = np.arange(0, len(features), step)
        first = np.concatenate([[0], self.ends])[np.searchsorted(self.ends, last, side="right")]
        total = np.zeros((len(last), features.shape[1]), dtype=np.float32)
        for back in range(WINDOW):
            total += features[np.maximum(last - back, first)]
        return total / np.float32(WINDOW)

    def drift(self, windows: Singles, step: int = 1) -> Singles:
        """The level of these `windows` in the idle time nearby."""
        from scipy.signal import lfilter

        size, decay = round(_DRIFT_STEP_S * self.rate_hz / step), [1.0, -np.exp(-_DRIFT_STEP_S / _DRIFT_S)]
        cuts, levels = -(-self.ends[:-1] // step), []
        for part, labels in zip(np.split(windows, cuts), np.split(self.labels[::step], cuts), strict=True):
            if len(part):
                weights = ((labels == IDLE) + 1e-3).astype(np.float32)[:, None]
                sums = np.add.reduceat(np.hstack([weights, weights * part]), np.arange(0, len(part), size))
                near = lfilter([1.0], decay, sums, axis=0) + lfilter([1.0], decay, sums[::-1], axis=0)[::-1] - sums
                levels.append((near[:, 1:] / near[:, :1]).astype(np.float32).repeat(size, axis=0)[: len(part)])
        return np.concatenate(levels)

    def steady_windows(self, features: NDArray[np.floating], step: int = 1) -> Singles:
        windows = self.windows(features, step)
        return windows - self.drift(windows, step)


def _blocks(run: Run, cues_together: int) -> Indices:
    """A number for each column. Blocks begin shortly before a cue, or every so often in a long rest."""
    cuts = [cue.onset - 1.0 for cue in run.cues[cues_together::cues_together]]
    onsets = np.array([cue.onset for cue in run.cues] + [np.inf])
    rests = [at for at in np.arange(20.0, run.seconds, 20.0) if np.abs(onsets - at).min() > 10]
    return np.asarray(np.searchsorted(sorted(cuts + rests), run.times), dtype=np.int64)
