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
from ..stages.spatial import Mix, Pick
from ..training.bands import butterworth_bank, log_power
from ..training.csp import fit_csp
from ..training.examples import Examples
from ..training.runs import Run
from ..training.svm import fit_linear_svm
from .base import Design, Model
from .electrodes import at_least, warn_of_absent
from .options import check_electrodes, check_range

_RATE_HZ = 128
_ELECTRODES = ("FC3", "FCz", "FC4", "C5", "C3", "C1", "Cz", "C2", "C4", "C6", "CP3", "CPz", "CP4")
_LOWEST_ON_RULE = 0.8
_WARMUP_S = 1.5
# The dwell outlasts the window, so that one burst starts nothing.
# An unclear command waits a little more, since the power shows that there is one before it shows which.
_BUDGETED_GATE = GateSettings(dwell_s=1.0, hysteresis=0.5, start_ratio=6.0, patience_s=0.5, change_ratio=2.0)


@dataclass(frozen=True, kw_only=True)
class CspSvm(Design):
    """Common spatial patterns and a linear SVM, for one to three commands that can be held or blended.

    Parameters
    ----------
    paper_thresholds : bool, default False
        Start control at a probability of 0.8, that of the paper's lowest ON rule, instead of keeping the
        false-activation budget.
    learn_rest : bool, default True
        Train on rest as one more class, which the paper does not. A single command always does.
    electrodes : tuple of str, default the paper's 13 around C3, Cz and C4
        At least two of them must work.
    filter_pairs : int, default 2
        Spatial filters from each end of each class's spectrum, from 1 to 16.

    Raises
    ------
    InputError
        If an option is out of range, or `electrodes` are not two or more different names.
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
        used = at_least(2, self.electrodes, available)
        warn_of_absent(self, self.electrodes, used, available)
        return used

    def features(self, channels: Sequence[str], rate_hz: float) -> Stage:
        return Chain((Resample(float(_RATE_HZ)), butterworth_bank([(5, 30)], 4, _RATE_HZ)))

    def fit(self, runs: Sequence[Run], commands: Sequence[str]) -> Model:
        def classes(examples: Examples) -> list[Indices]:
            rest = [examples.idle(step_s=0.5)] if self.learn_rest or len(commands) == 1 else []
            return [*(examples.during([name], step_s=0.5) for name in commands), *rest]

        examples = Examples(runs, _WARMUP_S)
        seconds = [examples.segments(places, _RATE_HZ) for places in classes(examples)]
        imagined, rest = seconds[: len(commands)], seconds[len(commands) :]
        # Rest gets patterns of its own: among the commands' patterns, it would hide how they differ from each other.
        contrasts = [imagined] * (len(commands) > 1) + [[np.concatenate(imagined, axis=1), *rest]] * len(rest)
        patterns = Mix(np.concatenate([fit_csp(contrast, self.filter_pairs).matrix for contrast in contrasts]))
        power = Chain((patterns, log_power(_RATE_HZ)))
        examples = examples.through(power)
        machine = fit_linear_svm([examples.at(places) for places in classes(examples)])
        score = Strongest(against_rest=self.learn_rest and not self.paper_thresholds)
        return Model(
            Chain((power, machine, Pick(tuple(range(len(commands)))), score)),
            GateSettings(dwell_s=0.5) if self.paper_thresholds else _BUDGETED_GATE,
            warmup_s=_WARMUP_S,
            threshold=float(np.log(_LOWEST_ON_RULE / (1 - _LOWEST_ON_RULE))) if self.paper_thresholds else None,
        )
