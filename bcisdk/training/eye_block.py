"""Keeps eye movements from the slow-wave detectors: by regression, or the blocking of Bashashati et al. 2007."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..eeg.channels import is_eog
from ..stages.base import Branches, Chain, Stage
from ..stages.decisions import Veto
from ..stages.pointwise import Square
from ..stages.spatial import Mix
from ..stages.windows import Delay, MovingMaximum
from .bands import butterworth_bank
from .examples import Examples
from .montages import weighted
from .runs import Run

_BAND_HZ = (0.5, 8.0)  # the paper's amplifier had no offset, and brain rhythms must not count
_REGRESSED_HZ = (1.0, 4.0)  # where the slow potential is looked for
_FOREHEAD_SHARE = 1 / 3  # the forehead's own EEG often passes the paper's limit; blinks pass three times that
_BACKGROUND_FACTOR = 5.0  # times the median size: a limit inside the background would block everything


@dataclass(frozen=True)
class EyeBlock:
    """`squared` gives the eye signal's square, which blocks for `hold_s` whenever it exceeds `limit`."""

    squared: Stage
    limit: float
    hold_s: float

    def mask(self, run: Run) -> Run:
        """The run with its blocked columns marked as unusable."""
        largest = run.through(self._watch(run.rate_hz, 1)).features[0]
        return replace(run, usable=run.usable & (largest <= self.limit))

    def guard(self, stage: Stage, rate_hz: float, hop: int, floor: float) -> Stage:
        """`stage`, which decides at every `hop`-th column, with its score at `floor` while blocked."""
        return Chain((Branches((stage, self._watch(rate_hz, hop))), Veto(self.limit, floor)))

    def _watch(self, rate_hz: float, hop: int) -> Stage:
        return Chain((self.squared, MovingMaximum(round(self.hold_s * rate_hz), hop)))


def with_eyes(electrodes: Sequence[str], available: Sequence[str], *, wanted: bool) -> list[str]:
    """These electrodes and, if `wanted`, those of the eye signal."""
    return list(dict.fromkeys([*electrodes, *(_eye_weights(available) if wanted else ())]))


def without_eyes(montage: Mix, runs: Sequence[Run]) -> Mix:
    """The montage less each row's share of the eye signal, by regression. Unchanged without an electrode for that."""
    channels, rate_hz = runs[0].channels, runs[0].rate_hz
    if not (weights := _eye_weights(channels)):
        return montage
    eye = weighted([weights], channels).matrix
    slow = Chain((Mix(np.concatenate([montage.matrix, eye])), butterworth_bank([_REGRESSED_HZ], 2, rate_hz)))
    waves = np.concatenate([run.through(slow).features for run in runs], axis=1)
    shares = waves[:-1] @ waves[-1] / max(float(waves[-1] @ waves[-1]), 1e-12)
    return Mix(montage.matrix - shares[:, None] * eye)


def fit_eye_block(runs: Sequence[Run], limit_uv: float | None, blocked_s: tuple[float, float]) -> EyeBlock | None:
    """Blocks this span after an eye movement. The runs hold a row for each of their channels.

    None without a limit, or without an electrode near the eyes.
    """
    channels, rate_hz = runs[0].channels, runs[0].rate_hz
    weights = _eye_weights(channels)
    if limit_uv is None or not weights:
        return None
    band, lag = butterworth_bank([_BAND_HZ], 2, rate_hz), Delay(round(blocked_s[0] * rate_hz))
    squared = Chain((weighted([weights], channels), band, Square(), lag))
    examples = Examples(runs).through(squared)
    background = float(np.median(examples.at(examples.idle(step_s=0))))
    return EyeBlock(squared, max(limit_uv**2, _BACKGROUND_FACTOR**2 * background), blocked_s[1] - blocked_s[0])


def _eye_weights(available: Sequence[str]) -> dict[str, float]:
    """The difference of the first two EOG electrodes or, without any, a share of the forehead's mean."""
    forehead = [name for name in ("Fp1", "Fp2") if name in available]
    eog = dict(zip(filter(is_eog, available), (1.0, -1.0), strict=False))
    return eog or {name: _FOREHEAD_SHARE / len(forehead) for name in forehead}
