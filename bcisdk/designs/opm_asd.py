"""The outlier-processing comparator of Mason and Birch 2000."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..stages.base import Chain, Stage
from ..stages.filters import IirFilter
from ..stages.outliers import OutlierSignal, WarpedCost
from ..stages.resample import Resample
from ..stages.windows import MovingAverage
from ..training.discriminants import fit_lda
from ..training.examples import Examples
from ..training.gain import fit_gain_control
from ..training.robust_ar import fit_robust_ar
from .options import check_electrodes, check_range
from .switch import MOVEMENT_S, RATE_HZ, AsynchronousSwitch, Detector, around

_TEMPLATE = 32  # columns in one second, once smoothed
_SLACK = 4


@dataclass(frozen=True, kw_only=True)
class OpmAsd(AsynchronousSwitch):
    """A one-command switch that takes the background from one electrode, and matches what is left to a movement.

    Parameters
    ----------
    paper_thresholds : bool, default False
        Count hard classifications, as the paper does, instead of keeping the false-activation budget.
    votes : int, default 3
        With `paper_thresholds`, how many of the last five decisions start control.
    electrode : str, default "C3"
        C3 suits the right hand, and C4 the left.
    order : int, default 8
        Of the background's autoregressive model, from 1 to 32.
    trust, reject : float, default 0.3 and 0.9
        In standard deviations from its prediction, a sample is wholly background up to `trust`, and wholly outlier
        from `reject`.

    Raises
    ------
    InputError
        If an option is out of range.
    """

    electrode: str = "C3"
    order: int = 8
    trust: float = 0.3
    reject: float = 0.9

    name = "opm-asd"

    def __post_init__(self) -> None:
        super().__post_init__()
        check_electrodes(self, (self.electrode,), 1)
        check_range(self, "order", 1, 32)
        check_range(self, "trust", 0.01, 10.0)
        check_range(self, "reject", self.trust + 0.01, 100.0)

    def channels(self, available: Sequence[str]) -> Sequence[str]:
        return [self.electrode]

    def features(self, channels: Sequence[str], rate_hz: float) -> Stage:
        from scipy.signal import butter

        return Chain((Resample(RATE_HZ), IirFilter(butter(1, 0.5, "highpass", fs=RATE_HZ, output="sos"))))

    def detector(self, examples: Examples, commands: Sequence[str]) -> Detector:
        background = fit_robust_ar(examples.segments(examples.idle(step_s=0), self.order + 1)[0])
        outliers = Chain((OutlierSignal(*background, self.trust, self.reject), MovingAverage(8, hop=2)))
        examples = examples.through(outliers)
        gain = fit_gain_control(examples)
        examples = examples.through(gain)
        peak_s = examples.best_offset_s(commands, MOVEMENT_S, lambda waves: abs(float(waves.mean())))
        latency_s = max(0.25, peak_s + 0.5)
        places = examples.after(commands, latency_s), examples.idle()
        match = WarpedCost(np.array([examples.segments(at, _TEMPLATE)[0].mean(axis=0) for at in places]), _SLACK, hop=2)
        examples = examples.through(match)
        linear = fit_lda(examples.at(examples.idle()), examples.at(examples.after(commands, *around(latency_s))))
        return Detector(Chain((outliers, gain, match, linear)), examples.through(linear), latency_s)
