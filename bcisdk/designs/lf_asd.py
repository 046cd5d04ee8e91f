"""The low-frequency asynchronous switch of Mason and Birch 2000."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .._utils.arrays import Array
from ..errors import InputError
from ..stages.base import Chain, Stage
from ..stages.biscale import BiScale
from ..stages.filters import FirFilter
from ..stages.resample import Resample
from ..stages.windows import MovingMaximum
from ..training.delays import search_delays
from ..training.examples import Examples
from ..training.eye_block import EyeBlock, fit_eye_block, with_eyes
from ..training.lvq import fit_lvq3
from ..training.montages import Pairs, bipolar, electrodes_of, parse_pairs
from ..training.runs import Run
from .options import check_range
from .switch import HOP, MOVEMENT_S, RATE_HZ, AsynchronousSwitch, Detector, around

LF_PAIRS = parse_pairs("F1-FC1 Fz-FCz F2-FC2 FC1-C1 FCz-Cz FC2-C2")
_TABLE_I = ((-1, 25, 0, 50), (-1, 15, -12, 30))  # the front three pairs, the rear three
_TAPS = 121
_COLLAPSED = 16
_BLOCKED_S = (0.875, 2.25)  # after an eye movement, while it passes the filter and the features


@dataclass(frozen=True, kw_only=True)
class LfAsd(AsynchronousSwitch):
    """Finds the slow potential of a brisk movement. `search_delays` fits the delays of Table I to the player.

    `pairs` are three front pairs, then three rear ones. Nothing is decided on a stretch in which the eye signal
    exceeded `eye_limit_uv`.
    """

    search_delays: bool = False
    pairs: Pairs = LF_PAIRS
    eye_limit_uv: float | None = 25.0

    name = "lf-asd"

    def __post_init__(self) -> None:
        super().__post_init__()
        check_range(self, "eye_limit_uv", 1.0, 1000.0, optional=True)
        if electrodes_of(self.pairs) and len(self.pairs) != len(LF_PAIRS):
            raise InputError(f"The lf-asd design got {len(self.pairs)} pairs. Give three front and three rear ones.")

    def channels(self, available: Sequence[str]) -> Sequence[str]:
        return with_eyes(electrodes_of(self.pairs), available, self.eye_limit_uv)

    def features(self, channels: Sequence[str], rate_hz: float) -> Stage:
        return Resample(RATE_HZ)

    def eye_block(self, runs: Sequence[Run]) -> EyeBlock | None:
        return fit_eye_block(runs, self.eye_limit_uv, _BLOCKED_S)

    def detector(self, examples: Examples, commands: Sequence[str]) -> Detector:
        from scipy.signal import firwin

        taps = firwin(_TAPS, (1, 4), window="hamming", pass_zero=False, fs=RATE_HZ)
        slow = Chain((bipolar(self.pairs, examples.runs[0].channels), FirFilter(taps)))
        examples = examples.through(slow)
        filter_s = (_TAPS // 2 + 8) / RATE_HZ  # the resampler adds eight samples
        first_s, last_s = MOVEMENT_S[0] + filter_s, MOVEMENT_S[1] + filter_s
        delays = np.array(_TABLE_I, dtype=np.float64)
        if self.search_delays:
            groups = slice(0, 3), slice(3, 6)
            delays = np.array([search_delays(examples, commands, rows, (first_s, last_s)) for rows in groups])
        compound = Chain((BiScale(np.repeat(delays, 3, axis=0)), MovingMaximum(_COLLAPSED, HOP)))
        examples = examples.through(compound)
        ahead_s = (delays.max() + _COLLAPSED / 2) / RATE_HZ
        latency_s = examples.best_offset_s(commands, (first_s + ahead_s, last_s + ahead_s), typical_strength)
        nearest = fit_lvq3(examples.at(examples.idle()), examples.at(examples.after(commands, *around(latency_s))))
        return Detector(Chain((slow, compound, nearest)), examples.through(nearest), latency_s)


def typical_strength(features: Array) -> float:
    """Of compound features, whose square roots are amplitudes."""
    return float(np.median(np.sqrt(features).sum(axis=0)))
