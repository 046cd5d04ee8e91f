"""The classifier behind the ON and OFF switches of Xia et al.: common spatial patterns and a linear SVM."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .._utils.arrays import Indices
from ..control.gate import GateSettings
from ..stages.base import Chain, Stage
from ..stages.decisions import Strongest
from ..stages.resample import Resample
from ..stages.spatial import Pick
from ..training.bands import butterworth_bank, log_power
from ..training.csp import fit_csp
from ..training.examples import Examples
from ..training.runs import Run
from ..training.svm import fit_linear_svm
from .base import Design, Model
from .options import check_electrodes, check_range

_RATE_HZ = 128
_ELECTRODES = ("FC3", "FCz", "FC4", "C5", "C3", "C1", "Cz", "C2", "C4", "C6", "CP3", "CPz", "CP4")
_LOWEST_ON_RULE = 0.8


@dataclass(frozen=True, kw_only=True)
class CspSvm(Design):
    """`filter_pairs` spatial filters from each end of each class's spectrum, then an SVM with probabilities.

    The paper never trains on rest: `learn_rest=False` does the same where there are two or three commands. With
    `paper_thresholds`, control needs only the probability of the paper's lowest ON rule, whatever the budget.
    """

    paper_thresholds: bool = False
    learn_rest: bool = True
    electrodes: tuple[str, ...] = _ELECTRODES
    filter_pairs: int = 2

    name = "csp-svm"
    max_commands = 3

    def __post_init__(self) -> None:
        check_electrodes(self, self.electrodes, 2)
        check_range(self, "filter_pairs", 1, 16)

    def channels(self, available: Sequence[str]) -> Sequence[str]:
        return self.electrodes

    def features(self, channels: Sequence[str], rate_hz: float) -> Stage:
        return Chain((Resample(float(_RATE_HZ)), butterworth_bank([(5, 30)], 4, _RATE_HZ)))

    def fit(self, runs: Sequence[Run], commands: Sequence[str]) -> Model:
        def classes(examples: Examples) -> list[Indices]:
            rest = [examples.idle(step_s=0.5)] if self.learn_rest or len(commands) == 1 else []
            return [*(examples.during([name], step_s=0.5) for name in commands), *rest]

        examples = Examples(runs)
        patterns = fit_csp([examples.segments(places, _RATE_HZ) for places in classes(examples)], self.filter_pairs)
        power = Chain((patterns, log_power(_RATE_HZ)))
        examples = examples.through(power)
        machine = fit_linear_svm([examples.at(places) for places in classes(examples)])
        return Model(
            Chain((power, machine, Pick(tuple(range(len(commands)))), Strongest())),
            GateSettings(dwell_s=0.5, hysteresis=0.0 if self.paper_thresholds else 0.5),
            threshold=float(np.log(_LOWEST_ON_RULE / (1 - _LOWEST_ON_RULE))) if self.paper_thresholds else None,
        )
