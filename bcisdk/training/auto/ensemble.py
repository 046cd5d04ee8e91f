"""The three linear classifiers that the default design blends, each with one discriminant for every command."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ..._utils.arrays import Array, Indices, Mask
from ...stages.covariance import POWER_FLOOR, BandCovariances, Resolvent
from ..runs import IDLE, IGNORED, Run
from .whitening import calm_weights, inverse_root

FOLDS = 5
_HOPS_A_WINDOW = 4
_DRIFT_S = 15.0
_WIDE_RIDGE, _PATTERN_RIDGE = 3.0, 1.5  # in mean variances of the features
_BATCH = 16  # windows at a time, which stay in the cache

Singles = NDArray[np.float32]  # half the memory and time, and precise enough under so much shrinkage


@dataclass(frozen=True, eq=False)
class Windows:
    """Every window of the calibration runs, about four a second."""

    covariances: Singles  # (n, bands, size, size)
    labels: Indices  # to measure by: a command counts once it fills the window
    early_labels: Indices  # to train on, which makes the response prompter
    folds: Indices
    rate_hz: float
    ends: Indices  # of each run

    @classmethod
    def of(cls, runs: Sequence[Run], stage: BandCovariances, commands: Sequence[str]) -> Windows:
        """`runs` are behind the filter bank."""
        sparse = replace(stage, hop=stage.hop * stage.hops // _HOPS_A_WINDOW, hops=_HOPS_A_WINDOW)
        cue_s = [cue.duration for run in runs for cue in run.cues if cue.command is not None]
        start_s, together = min(1.0, 0.25 + float(np.median(cue_s)) / 2), 3 if len(cue_s) >= 24 else 1
        covariances, labels, folds, first = [], [], [], 0
        for whole in runs:
            run = whole.through(sparse)
            covariances.append(run.features.T.astype(np.float32).reshape(-1, *stage.at_rest.shape))
            labels.append(
                [run.labels(commands, start_s, 0.25, 1.25), run.labels(commands, start_s - 0.25, 0.125, 1.125)]
            )
            blocks = _blocks(run, together)
            folds.append((first + blocks) % FOLDS)
            first += blocks.max(initial=0) + 1
        ends = np.cumsum([len(part) for part in folds], dtype=np.int64)
        settled, early = np.concatenate(labels, axis=1)
        return cls(np.concatenate(covariances), settled, early, np.concatenate(folds), run.rate_hz, ends)

    def less_drift(self, features: NDArray[np.floating]) -> Singles:
        """(n, features), less their level in the idle time nearby, which the idle tracker takes off in play."""
        from scipy.signal import lfilter

        out, size = features.astype(np.float32), round(2 * self.rate_hz)
        decay = [1.0, -np.exp(-2 / _DRIFT_S)]
        for part, labels in zip(np.split(out, self.ends[:-1]), np.split(self.labels, self.ends[:-1]), strict=True):
            if not len(part):
                continue
            weights = ((labels == IDLE) + 1e-3).astype(np.float32)[:, None]
            sums = np.add.reduceat(np.hstack([weights, weights * part]), np.arange(0, len(part), size))
            near = lfilter([1.0], decay, sums, axis=0) + lfilter([1.0], decay, sums[::-1], axis=0)[::-1] - sums
            part -= (near[:, 1:] / near[:, :1]).astype(np.float32).repeat(size, axis=0)[: len(part)]
        return out


def _blocks(run: Run, cues_together: int) -> Indices:
    """A number for each column. Blocks begin shortly before a cue, or every so often in a long rest."""
    cuts = [cue.onset - 1.0 for cue in run.cues[cues_together::cues_together]]
    onsets = np.array([cue.onset for cue in run.cues] + [np.inf])
    rests = [at for at in np.arange(20.0, run.seconds, 20.0) if np.abs(onsets - at).min() > 10]
    return np.asarray(np.searchsorted(sorted(cuts + rests), run.times), dtype=np.int64)


@dataclass(frozen=True, eq=False)
class Ensemble:
    filters: Array  # for `CovarianceFeatures`
    weights: Array  # (features, members, commands), on its output
    midpoints: Array  # (members, commands): halfway between rest and the commands
    left_out: Array  # (n, members, commands): each window as judged by a fit without it, less that fit's midpoints


def fit_ensemble(windows: Windows, commands: int, template_filters: Array, template_weights: Array) -> Ensemble:
    """A wide discriminant on whole covariances, one on the player's common spatial patterns, and the templates."""
    bands, size = windows.covariances.shape[1:3]
    flatten, axes = Resolvent(size), np.tile(np.eye(size), (bands, 1, 1))
    batches = np.array_split(windows.covariances, len(windows.labels) // _BATCH + 1)
    wide = np.hstack([np.concatenate([flatten(part) for part in batches], dtype=np.float32), _log_power(windows, axes)])
    fixed = _log_power(windows, template_filters) @ template_weights
    training = (windows.early_labels != IGNORED) & (np.arange(len(wide)) % 2 == 0)
    steady = windows.less_drift(wide)
    scatter = _scatter(steady[training])

    def fit(held: Mask) -> tuple[Array, Array, Array, Array, Array]:
        kept = training & ~held
        labels = windows.early_labels[kept]
        wide_weights = _discriminants(
            scatter - _scatter(steady[training & held]), steady[kept], labels, commands, _WIDE_RIDGE
        )
        patterns = _spatial_patterns(windows.covariances[kept], labels, commands)
        power = _log_power(windows, patterns)
        level = windows.less_drift(power)[kept]
        spread = np.sqrt(((level - class_means(level, labels, commands)[labels]) ** 2).mean(axis=0)) + 1e-3
        pattern_weights = _discriminants(_scatter(level / spread), level / spread, labels, commands, _PATTERN_RIDGE)
        pattern_weights /= spread[:, None]
        outputs = np.stack([wide @ wide_weights.astype(np.float32), power @ pattern_weights, fixed], axis=1)
        means = class_means(outputs[kept], labels, commands)
        midpoints = (means[0] + means[1:].mean(axis=0)) / 2
        return outputs - midpoints, midpoints, wide_weights, patterns, pattern_weights

    left_out = np.zeros((len(wide), 3, commands))
    for fold in np.unique(windows.folds):
        held = windows.folds == fold
        left_out[held] = fit(held)[0][held]
    _, midpoints, wide_weights, patterns, pattern_weights = fit(np.zeros(len(wide), dtype=bool))

    filters = np.concatenate([axes, patterns, template_filters], axis=1)
    on_resolvent = np.zeros((len(wide_weights) - bands * size, 3, commands))
    on_resolvent[:, 0] = wide_weights[: len(on_resolvent)]
    on_power, at = np.zeros((bands, filters.shape[1], 3, commands)), 0
    for member, weights in enumerate((wide_weights[len(on_resolvent) :], pattern_weights, template_weights)):
        count = len(weights) // bands
        on_power[:, at : at + count, member] = weights.reshape(bands, count, commands)
        at += count
    return Ensemble(filters, np.concatenate([on_resolvent, on_power.reshape(-1, 3, commands)]), midpoints, left_out)


def class_means(features: NDArray[np.floating], labels: Indices, commands: int) -> Array:
    """Idle first. A class without examples gets the overall mean."""
    shares = ((labels == np.arange(1 + commands)[:, None]) + 1e-9).astype(features.dtype)
    return np.tensordot(shares / shares.sum(axis=1, keepdims=True), features, 1).astype(np.float64)


def _log_power(windows: Windows, filters: Array) -> Array:
    """As in `CovarianceFeatures`, but as one product for each band, which is far quicker for many windows."""
    count, bands, size, _ = windows.covariances.shape
    squares = (filters[..., None] * filters[:, :, None]).reshape(bands, -1, size * size).astype(np.float32)
    power = [windows.covariances[:, band].reshape(count, -1) @ squares[band].T for band in range(bands)]
    return np.asarray(np.log(np.abs(np.hstack(power)) + POWER_FLOOR))


def _scatter(features: Singles) -> Singles:
    return features.T @ features


def _discriminants(scatter: Singles, features: Singles, labels: Indices, commands: int, ridge: float) -> Array:
    """Shrinkage LDA of each command against idle, as (features, commands). Its scale hardly depends on the count."""
    from scipy.linalg import cho_factor, cho_solve

    means = class_means(features, labels, commands).astype(np.float32)
    within = scatter - (means.T * np.bincount(labels, minlength=1 + commands).astype(np.float32)) @ means
    penalty = ridge * max(float(np.trace(within)), 1e-3 * float(np.trace(scatter))) / len(within) + 1e-6
    within[np.diag_indices(len(within))] += penalty
    factor = cho_factor(within.T, overwrite_a=True, check_finite=False)
    return np.asarray(penalty * cho_solve(factor, (means[1:] - means[0]).T, check_finite=False), dtype=np.float64)


def _spatial_patterns(covariances: Singles, labels: Indices, commands: int) -> Array:
    """(bands, n, size): where power falls most, against rest and against the other commands."""
    calm = calm_weights(np.einsum("nbii->nb", covariances)) if len(labels) else np.ones(covariances.shape[:2])
    shares = (calm.T[:, None] * (labels == np.arange(1 + commands)[:, None]) + 1e-9).astype(np.float32)
    means = np.stack(
        [
            np.tensordot(share / share.sum(axis=1)[:, None], covariances[:, band], 1)
            for band, share in enumerate(shares)
        ],
        axis=1,
    )
    idle, each, any_command = means[0], means[1:], means[1:].mean(axis=0)

    white = inverse_root(any_command.astype(np.float64), 0.05)

    def falling(difference: Array) -> Array:
        return np.asarray(np.linalg.eigh(white @ difference @ white)[1].swapaxes(1, 2) @ white)

    shared = falling(any_command - idle)
    found = [shared[:, :3], shared[:, -1:]]
    if commands > 1:
        found += [falling(mean - other)[:, :1] for mean in each for other in (idle, any_command)]
    return np.concatenate(found, axis=1)
