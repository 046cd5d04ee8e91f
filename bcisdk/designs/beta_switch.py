"""The brain switch of Mohammadi, Mahloojifar and Coyle 2012, which fires on the beta rebound after a movement."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..control.gate import GateSettings
from ..stages.base import Branches, Chain, Stage
from ..stages.classifiers import Linear
from ..stages.resample import Resample
from ..stages.windows import Debias
from ..training.bands import Band, butterworth_bank, log_power
from ..training.examples import Examples, warmed_up
from ..training.montages import laplacian
from ..training.rebound import Rebound, halve
from ..training.runs import Run
from ..training.svm import fit_rbf_svm, tune_rbf_svm
from .base import Design, Model
from .electrodes import at_least, warn_of_absent
from .options import check_electrodes, check_range

_RATE_HZ = 128.0
_CENTRES_HZ = (6, 6.9, 7.8, 9, 10.2, 11.7, 13.4, 15.3, 17.5, 20.0, 22.8, 26.1, 29.8, 33.5)
_DEBIAS_S = 20
_WARMUP_S = 2.0


@dataclass(frozen=True, kw_only=True)
class BetaSwitch(Design):
    """A one-command switch that fires on the beta rebound, after the player stops moving or imagining.

    Parameters
    ----------
    paper_thresholds : bool, default False
        Take the threshold from the ROC curve, as the paper does, instead of keeping the false-activation budget.
    constant_bandwidth : bool, default False
        Use the paper's baseline of 29 bands of 2 Hz, instead of its 28 constant-Q bands.
    centre : str, default "Cz"
        The centre of the Laplacian. Cz suits the feet, and C3 the right hand.
    neighbours : tuple of str, default ("FCz", "C1", "C2", "CPz")
        The electrodes around it. At least half of them must work.
    rebound_s : float or None, default None
        Seconds from a cue's end to the start of the rebound, from -1 to 3. None finds it for the player.
    debias : bool or None, default None
        Subtract the score's mean over the last 20 s. None does so if it helps the player.
    refractory_s : float, default 3
        Seconds after a start in which nothing else starts.
    full_search : bool, default False
        Try all 100 settings of the SVM, which takes about four times as long.

    Raises
    ------
    InputError
        If an option is out of range, or the electrodes are not all different.
    """

    paper_thresholds: bool = False
    constant_bandwidth: bool = False
    centre: str = "Cz"
    neighbours: tuple[str, ...] = ("FCz", "C1", "C2", "CPz")
    rebound_s: float | None = None
    debias: bool | None = None
    refractory_s: float = 3.0
    full_search: bool = False

    name = "beta-switch"
    max_commands = 1
    grace_s = 2.5

    def __post_init__(self) -> None:
        check_electrodes(self, self.neighbours, 1)
        check_electrodes(self, (self.centre, *self.neighbours), 2)
        check_range(self, "rebound_s", -1.0, 3.0, optional=True)
        check_range(self, "refractory_s", 0.0, 60.0)

    def channels(self, available: Sequence[str]) -> Sequence[str]:
        used = [self.centre, *at_least(math.ceil(len(self.neighbours) / 2), self.neighbours, available)]
        warn_of_absent(self, self.neighbours, used, available)
        return used

    def features(self, channels: Sequence[str], rate_hz: float) -> Stage:
        bank = butterworth_bank(self._bands_hz(), 5, _RATE_HZ)
        montage = laplacian(self.centre, at_least(1, self.neighbours, channels), channels)
        return Chain((montage, Resample(_RATE_HZ), bank, log_power(_RATE_HZ)))

    def fit(self, runs: Sequence[Run], commands: Sequence[str]) -> Model:
        runs = [warmed_up(run, _WARMUP_S) for run in runs]
        rebound = Rebound(commands, self._rebound_s(Examples(runs), commands))
        labelled = rebound.label(runs)
        settings = tune_rbf_svm(*labelled, full_search=self.full_search)

        # A machine trained on one half sets the gate on a quarter, and the last quarter judges debiasing.
        training_set, held_out = halve(runs, commands)
        trial = fit_rbf_svm(*rebound.label(training_set), settings)
        for_gate, for_debias = halve([run.through(trial) for run in held_out], commands)
        gate, threshold = rebound.choose_gate(for_gate, GateSettings(refractory_s=self.refractory_s))
        debias: Stage = Debias(round(_DEBIAS_S * runs[0].rate_hz))
        debiased = rebound.is_helped_by(debias, for_debias, gate, threshold) if self.debias is None else self.debias
        if not self.paper_thresholds:
            # Folds may disagree about debiasing, yet share one threshold: so give back the usual level.
            usual = np.concatenate([run.features[0] for run in (*for_gate, *for_debias)]).mean()
            debias = Chain((debias, Linear(np.ones((1, 1)), np.array([usual]))))
        return Model(
            Chain((fit_rbf_svm(*labelled, settings), Branches((debias if debiased else Chain(), Chain())))),
            gate,
            warmup_s=_WARMUP_S,
            threshold=threshold if self.paper_thresholds else None,
            grace_s=rebound.start_s + 1.5,
        )

    def _bands_hz(self) -> list[Band]:
        if self.constant_bandwidth:
            return [(low, low + 2) for low in range(6, 35)]
        return [(hz - hz / q / 2, hz + hz / q / 2) for q in (2, 3) for hz in _CENTRES_HZ]

    def _rebound_s(self, examples: Examples, commands: Sequence[str]) -> float:
        if self.rebound_s is not None:
            return self.rebound_s
        beta = [13 <= (low + high) / 2 <= 30 for low, high in self._bands_hz()]
        return examples.best_offset_s(commands, (1.0, 2.0), lambda power: float(power[beta].mean()), from_end=True) - 1
