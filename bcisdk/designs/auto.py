"""The default design: band covariances, a blend of linear classifiers, and a score that follows the level of rest."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..control.gate import GateSettings
from ..stages.base import Chain, Stage
from ..stages.covariance import CovarianceFeatures
from ..stages.evidence import CommandScore, IdleTracker
from ..stages.filters import FilterBank
from ..stages.resample import Resample
from ..training.auto.ensemble import Windows, fit_ensemble
from ..training.auto.stacking import Evidence, stack
from ..training.auto.steady_rest import steady_rest
from ..training.auto.templates import motor_channels, templates
from ..training.auto.whitening import fit_covariances
from ..training.bands import butterworth_bank
from ..training.runs import Run
from .base import Design, Model

_BANDS_HZ = ((6, 9), (9, 12), (12, 15), (15, 20), (20, 26), (26, 36))
_MAINS_HZ = (50, 60)
_HIGHEST_RATE_HZ, _LOWERED_RATE_HZ = 300, 160

# A weak player's evidence needs averaging and a strong one's does not. Each setting is given at these strengths.
_STRENGTHS = (1.5, 2.7, 3.8)
_REST_MARGIN = (1.0, 1.0, 1.08)  # on the spread of modelled rest: it costs a strong player almost nothing
_SETTINGS = {
    "trust": (0.0, 0.6, 1.0),
    "smoothing_s": (0.72, 0.5, 0.25),
    "choice_smoothing_s": (1.0, 0.8, 0.55),
    "caution": (4.0, 5.0, 0.0),
    "sureness": (1.0, 1.0, 1.5),
    "dwell_s": (0.25, 0.375, 0.625),
    "release_s": (0.25, 0.25, 0.25),
    "hysteresis": (0.35, 0.35, 0.0),
    "start_ratio": (1.0, 4.0, 12.0),
    "patience_s": (1.25, 1.25, 1.0),
    "change_ratio": (8.0, 12.0, 16.0),
    "change_s": (1.0, 0.75, 0.375),
}


@dataclass(frozen=True)
class Auto(Design):
    name = "auto"

    def channels(self, available: Sequence[str]) -> Sequence[str]:
        return motor_channels(available)

    def features(self, channels: Sequence[str], rate_hz: float) -> Stage:
        if rate_hz > _HIGHEST_RATE_HZ:
            return Chain((Resample(_LOWERED_RATE_HZ), _filter_bank(_LOWERED_RATE_HZ)))
        return _filter_bank(rate_hz)

    def fit(self, runs: Sequence[Run], commands: Sequence[str]) -> Model:
        covariances = fit_covariances(runs, len(_BANDS_HZ))
        windows = Windows.of(runs, covariances, commands)
        ensemble = fit_ensemble(windows, len(commands), *templates(covariances, _BANDS_HZ, runs[0].channels, commands))
        evidence = stack(ensemble, windows)
        rate_hz, windows_hz = runs[0].rate_hz / covariances.hop, windows.rate_hz
        scoring, gate = _scoring(evidence, rate_hz)

        margin = np.interp(evidence.strength, _STRENGTHS, _REST_MARGIN)

        def rest() -> Run:
            output = scoring.run(margin * steady_rest(evidence, windows_hz, rate_hz), rate_hz)
            return Run(output, rate_hz, (), np.ones(output.shape[1], dtype=bool), ())

        stages = (covariances, CovarianceFeatures(ensemble.filters), evidence.readout, *scoring.stages)
        return Model(Chain(stages), gate, steady_rest=rest)


def _filter_bank(rate_hz: float) -> FilterBank:
    """Gentle slopes keep the delay short, but let mains through, so it gets notches."""
    from scipy.signal import iirnotch

    notches = [np.concatenate(iirnotch(min(hz, 0.495 * rate_hz), 8, rate_hz)) for hz in _MAINS_HZ]
    return FilterBank(np.array([[*band, *notches] for band in butterworth_bank(_BANDS_HZ, 2, rate_hz).sos]))


def _scoring(evidence: Evidence, rate_hz: float) -> tuple[Chain, GateSettings]:
    settings = {name: float(np.interp(evidence.strength, _STRENGTHS, values)) for name, values in _SETTINGS.items()}
    tracker = IdleTracker(evidence.means, settings.pop("trust"))
    score = CommandScore(
        evidence.means, *map(settings.pop, ("smoothing_s", "choice_smoothing_s", "caution", "sureness"))
    )
    return Chain((tracker, score)), GateSettings(**settings)
