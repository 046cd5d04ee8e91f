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
from ..training.eye_block import EyeBlock, fit_eye_block, with_eyes, without_eyes
from ..training.gain import fit_gain_control
from ..training.lvq import fit_lvq3, in_order
from ..training.montages import Pairs, bipolar, electrodes_of, parse_pairs
from ..training.runs import Run
from .electrodes import electrodes_of_most, pairs_among, warn_of_absent
from .options import check_range
from .switch import HOP, MOVEMENT_S, RATE_HZ, AsynchronousSwitch, Detector, around

LF_PAIRS = parse_pairs("F1-FC1 Fz-FCz F2-FC2 FC1-C1 FCz-Cz FC2-C2")
_TABLE_I = ((-1, 25, 0, 50), (-1, 15, -12, 30))  # the front three pairs, the rear three
_TAPS = 121
_COLLAPSED = 16
_BLOCKED_S = (0.875, 2.25)  # after an eye movement, while it passes the filter and the features


@dataclass(frozen=True, kw_only=True)
class LfAsd(AsynchronousSwitch):
    """A one-command switch that finds the slow potential at the start of a brisk movement.

    Parameters
    ----------
    paper_thresholds : bool, default False
        Count hard classifications, as the paper does, instead of keeping the false-activation budget.
    votes : int, default 3
        With `paper_thresholds`, how many of the last five decisions start control.
    search_delays : bool, default False
        Fit the features' delays to the player, instead of using the paper's Table I.
    pairs : tuple of (str, str), default F1-FC1, Fz-FCz, F2-FC2, FC1-C1, FCz-Cz and FC2-C2
        Three front pairs, then three rear ones. At least half of them must work.
    eye_limit_uv : float or None, default None
        Decide nothing on a stretch in which the eye signal exceeded this many microvolts. None never blocks.
    subtract_eyes : bool, default True
        Regress the eye signal out of the pairs, if there is an EOG or forehead electrode.

    Raises
    ------
    InputError
        If an option is out of range, or `pairs` are not six pairs of different electrodes.
    """

    search_delays: bool = False
    pairs: Pairs = LF_PAIRS
    eye_limit_uv: float | None = None
    subtract_eyes: bool = True

    name = "lf-asd"

    def __post_init__(self) -> None:
        super().__post_init__()
        check_range(self, "eye_limit_uv", 1.0, 1000.0, optional=True)
        if electrodes_of(self.pairs) and len(self.pairs) != len(LF_PAIRS):
            raise InputError(f"The lf-asd design got {len(self.pairs)} pairs. Give three front and three rear ones.")

    def channels(self, available: Sequence[str]) -> Sequence[str]:
        used = electrodes_of_most(self.pairs, available)
        warn_of_absent(self, electrodes_of(self.pairs), used, available)
        return with_eyes(used, available, wanted=self.subtract_eyes or self.eye_limit_uv is not None)

    def features(self, channels: Sequence[str], rate_hz: float) -> Stage:
        return Resample(RATE_HZ)

    def eye_block(self, runs: Sequence[Run]) -> EyeBlock | None:
        return fit_eye_block(runs, self.eye_limit_uv, _BLOCKED_S)

    def detector(self, examples: Examples, commands: Sequence[str]) -> Detector:
        from scipy.signal import firwin

        taps = firwin(_TAPS, (1, 4), window="hamming", pass_zero=False, fs=RATE_HZ)
        pairs = pairs_among(self.pairs, examples.runs[0].channels)
        front = len(pairs_among(self.pairs[:3], examples.runs[0].channels))
        montage = bipolar(pairs, examples.runs[0].channels)
        slow = Chain((without_eyes(montage, examples.runs) if self.subtract_eyes else montage, FirFilter(taps)))
        examples = examples.through(slow)
        filter_s = (_TAPS // 2 + 8) / RATE_HZ  # the resampler adds eight samples
        first_s, last_s = MOVEMENT_S[0] + filter_s, MOVEMENT_S[1] + filter_s
        delays = np.repeat(np.array(_TABLE_I, dtype=np.float64), (front, len(pairs) - front), axis=0)
        for rows in (slice(0, front), slice(front, len(pairs))):
            if self.search_delays and len(delays[rows]):
                delays[rows] = search_delays(examples, commands, rows, (first_s, last_s))
        compound = Chain((BiScale(delays), MovingMaximum(_COLLAPSED, HOP)))
        examples = examples.through(compound)
        gain = fit_gain_control(examples)
        examples = examples.through(gain)
        ahead_s = (delays.max() + _COLLAPSED / 2) / RATE_HZ
        latency_s = examples.best_offset_s(commands, (first_s + ahead_s, last_s + ahead_s), typical_strength)
        nearest = fit_lvq3(examples.at(examples.idle()), examples.at(examples.after(commands, *around(latency_s))))
        nearest = in_order(nearest, np.ones(len(pairs)))
        return Detector(Chain((slow, compound, gain, nearest)), examples.through(nearest), latency_s)


def typical_strength(features: Array) -> float:
    """Of compound features, whose square roots are amplitudes."""
    return float(np.median(np.sqrt(features).sum(axis=0)))
