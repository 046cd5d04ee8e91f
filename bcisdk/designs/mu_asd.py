"""The mu-power comparator of Mason and Birch 2000."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..stages.base import Branches, Chain, Stage
from ..stages.resample import Resample
from ..stages.spatial import Mix
from ..stages.windows import Delay
from ..training.bands import butterworth_bank, log_power
from ..training.examples import Examples
from ..training.lvq import fit_lvq3, in_order
from .options import check_electrodes, check_range
from .switch import HOP, RATE_HZ, AsynchronousSwitch, Detector, around


@dataclass(frozen=True, kw_only=True)
class MuAsd(AsynchronousSwitch):
    """A one-command switch that finds a fall of 8-12 Hz power at one electrode.

    Parameters
    ----------
    paper_thresholds : bool, default False
        Count hard classifications, as the paper does, instead of keeping the false-activation budget.
    votes : int, default 3
        With `paper_thresholds`, how many of the last five decisions start control.
    electrode : str, default "C3"
        C3 suits the right hand, and C4 the left.
    reference_s : float, default 2
        The power is compared with that of the second that ended so many seconds ago, from 1 to 10.

    Raises
    ------
    InputError
        If an option is out of range.
    """

    electrode: str = "C3"
    reference_s: float = 2.0

    name = "mu-asd"

    def __post_init__(self) -> None:
        super().__post_init__()
        check_electrodes(self, (self.electrode,), 1)
        check_range(self, "reference_s", 1.0, 10.0)

    def channels(self, available: Sequence[str]) -> Sequence[str]:
        return [self.electrode]

    def features(self, channels: Sequence[str], rate_hz: float) -> Stage:
        now_and_before = Branches((Chain(), Delay(round(self.reference_s * RATE_HZ / HOP))))
        power = Chain((Resample(RATE_HZ), butterworth_bank([(8, 12)], 4, RATE_HZ), log_power(RATE_HZ)))
        return Chain((power, now_and_before, Mix(np.array([[1.0, -1.0]]))))

    def _warmup_s(self) -> float:
        return self.reference_s + 1.25  # the reference second must be whole, and past the filter's start

    def detector(self, examples: Examples, commands: Sequence[str]) -> Detector:
        latency_s = examples.best_offset_s(commands, (0.5, 3.0), lambda power: -float(power.mean()))
        nearest = fit_lvq3(examples.at(examples.idle()), examples.at(examples.after(commands, *around(latency_s))))
        nearest = in_order(nearest, np.array([-1.0]))
        return Detector(nearest, examples.through(nearest), latency_s)
