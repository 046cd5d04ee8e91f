"""The default design: aligned band covariances, a blend of linear classifiers, and a hidden Markov filter."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from .._utils.arrays import Array
from ..control.gate import GateSettings
from ..stages.base import Chain, Stage
from ..stages.command_filter import CommandFilter
from ..stages.resample import Resample
from ..training.auto.ensemble import fit_ensemble
from ..training.auto.pieces import Pieces
from ..training.auto.rest_noise import RestNoise
from ..training.auto.stacking import stack
from ..training.auto.templates import motor_channels, templates
from ..training.auto.whitening import fit_alignment
from ..training.bands import butterworth_bank
from ..training.runs import IDLE, Run
from .base import Design, Model

_BANDS_HZ = ((6, 9), (9, 12), (12, 15), (15, 20), (20, 26), (26, 36))  # narrow around mu, whose peak differs by person
_BAND_ORDER = 2  # gentle slopes keep the filters' delay near 0.15 s
_HIGHEST_RATE_HZ, _LOWERED_RATE_HZ = 300, 160  # faster sampling costs time and adds nothing to these bands
_DECISIONS_HZ = 8
_MODELLED_REST_S = 1800.0  # holds 30 false starts at the usual budget
_STRONG_EFFECT, _MOST_WRONG_COST = 2.5, 16.0  # deviations and false starts, as in `CommandFilter`

# The filter has already weighed the evidence over time, so the gate waits for nothing.
_GATE = GateSettings(
    dwell_s=0.0,
    release_s=0.0,
    change_s=0.0,
    hysteresis=1.1,  # log odds: control ends when they have fallen to a third. Less repeats commands, more overruns
    change_ratio=6.0,  # more than the two commands of a blend usually differ by
    charge_span=2.0,  # log odds below the threshold. Rest mostly stays further down
)


@dataclass(frozen=True)
class Auto(Design):
    """The default design, for any electrodes and any number of commands. It has no options; see docs/decoder.md."""

    name = "auto"

    def channels(self, available: Sequence[str]) -> Sequence[str]:
        return motor_channels(available)

    def features(self, channels: Sequence[str], rate_hz: float) -> Stage:
        if rate_hz > _HIGHEST_RATE_HZ:
            return Chain((Resample(_LOWERED_RATE_HZ), butterworth_bank(_BANDS_HZ, _BAND_ORDER, _LOWERED_RATE_HZ)))
        return butterworth_bank(_BANDS_HZ, _BAND_ORDER, rate_hz)

    def fit(self, runs: Sequence[Run], commands: Sequence[str]) -> Model:
        hop = int(runs[0].rate_hz / _DECISIONS_HZ)
        aligned = fit_alignment(runs, len(_BANDS_HZ), commands)
        pieces = Pieces.of(runs, aligned, hop, commands)
        fixed = templates(aligned.stage.whitening, _BANDS_HZ, runs[0].channels, commands)
        evidence = stack(fit_ensemble(pieces, len(commands), *fixed), pieces, hop)
        noise = RestNoise.of(evidence.steady, pieces.labels == IDLE, pieces.rate_hz)
        decider = CommandFilter(evidence.means, *noise.noise_s(), _wrong_cost(evidence.means))

        def steady_rest() -> Run:
            rest = noise.sample(_MODELLED_REST_S)
            return Run(rest, pieces.rate_hz, (), np.ones(rest.shape[1], dtype=bool), ()).through(decider)

        def left_out() -> list[Run]:
            parts = np.split(evidence.left_out.T, pieces.ends[:-1], axis=1)
            return [
                replace(run, features=part, rate_hz=pieces.rate_hz, usable=run.usable[hop - 1 :: hop]).through(decider)
                for run, part in zip(runs, parts, strict=True)
            ]

        return Model(
            Chain((aligned.stage, evidence.readout, decider)), _GATE, steady_rest=steady_rest, left_out=left_out
        )


def _wrong_cost(means: Array) -> float:
    """A strong player is detected before it is clear which command they mean, and has the time to wait for that."""
    speed = (float(means[:, 0].mean()) / _STRONG_EFFECT) ** 2
    return min(CommandFilter.wrong_cost * max(1.0, speed), _MOST_WRONG_COST)
