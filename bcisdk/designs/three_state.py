"""The two three-state designs of Bashashati, Ward and Birch 2007: is there a movement, and of which hand?"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from .._utils.arrays import Array, Indices
from ..control.gate import GateSettings
from ..stages.base import Branches, Chain, Stage
from ..stages.biscale import BiScale
from ..stages.filters import FirFilter
from ..stages.pointwise import Log
from ..stages.resample import Resample
from ..stages.spatial import Mix, Pick
from ..stages.spectra import Welch
from ..stages.windows import MovingAverage, MovingMaximum
from ..training.delays import match_troughs
from ..training.discriminants import (
    fit_distance_scale,
    fit_intent,
    fit_klt,
    fit_lda,
    fit_pairwise_lda,
    fit_rest_scale,
    select_stepwise,
)
from ..training.examples import Examples
from ..training.eye_block import fit_eye_block, with_eyes, without_eyes
from ..training.gain import fit_gain_control
from ..training.lvq import fit_lvq3, in_order
from ..training.montages import Pairs, bipolar, electrodes_of, parse_pairs
from ..training.runs import Run
from .base import Design, Model
from .electrodes import electrodes_of_most, pairs_among, warn_of_absent
from .lf_asd import LF_PAIRS, typical_strength
from .options import check_range
from .switch import MOVEMENT_S, around

_PSD_PAIRS = parse_pairs(
    "Cz-C1 Cz-C2 Cz-C3 Cz-C4 C1-C2 C1-C4 C1-C3 C2-C3 C2-C4 C3-C4 FCz-Cz FC1-C1 FC2-C2 FC3-C3 FC4-C4 Fz-FCz F1-FC1 "
    "F2-FC2 F3-FC3 F4-FC4 FCz-FC1 FCz-FC2 FCz-FC3 FCz-FC4 FC1-FC2 FC1-FC4 FC1-FC3 FC2-FC3 FC2-FC4 FC3-FC4"
)
_RATE_HZ = 128
_HOP = 8
_FREQUENCIES_HZ = np.arange(1.0, 26.0)
_AVERAGED = 5  # samples: 39 ms
_DEBOUNCE_S = 0.125
_FALSE_SHARE = 0.01
_BLOCKED_S = (0.0, 1.25)  # after an eye movement, while the detectors' windows hold it
_WARMUP_S = 2.0
_SHRINKAGE = 0.2  # the paper had 120 trials of a class, and a calibration has about 15
_PAPER_GATE = GateSettings(dwell_s=0.0, release_s=_DEBOUNCE_S, refractory_s=_DEBOUNCE_S)
# Under a budget, one wavering excursion must not spend it on several starts.
_PRESS_GATE = replace(_PAPER_GATE, hysteresis=0.3)
_HOLD_GATE = replace(_PAPER_GATE, dwell_s=0.5, release_s=0.25, hysteresis=1.0)  # spectra change for a whole cue
_TAPS = 65
_COLLAPSED = 16


@dataclass(frozen=True, kw_only=True)
class _ThreeState(Design):
    paper_thresholds: bool = False
    pairs: Pairs = _PSD_PAIRS
    most_features: int = 10
    eye_limit_uv: float | None = 25.0

    max_commands = 2

    def __post_init__(self) -> None:
        electrodes_of(self.pairs)
        check_range(self, "most_features", 1, 60)
        check_range(self, "eye_limit_uv", 1.0, 1000.0, optional=True)

    @abstractmethod
    def _detector_1(self, examples: Examples, commands: Sequence[str]) -> tuple[Stage, float | None]:
        """A margin for every sample, and how long after a cue's onset it peaks (None: throughout the cue)."""

    @abstractmethod
    def _scale(self, idle_scores: Array, control_scores: Array) -> Stage:
        """Puts detector 1's margin on a scale that every fold's model shares."""

    def _montages(self) -> tuple[Pairs, ...]:
        return (self.pairs,)

    def channels(self, available: Sequence[str]) -> Sequence[str]:
        used = [name for pairs in self._montages() for name in electrodes_of_most(pairs, available)]
        warn_of_absent(self, electrodes_of(sum(map(tuple, self._montages()), ())), used, available)
        return with_eyes(used, available, wanted=self.eye_limit_uv is not None)

    def features(self, channels: Sequence[str], rate_hz: float) -> Stage:
        return Resample(float(_RATE_HZ))

    def fit(self, runs: Sequence[Run], commands: Sequence[str]) -> Model:
        eyes = fit_eye_block(runs, self.eye_limit_uv, _BLOCKED_S)
        examples = Examples([eyes.mask(run) for run in runs] if eyes else runs, _WARMUP_S)
        margin, latency_s = self._detector_1(examples, commands)
        average = Chain((margin, MovingAverage(_AVERAGED, _HOP)))
        scores = examples.through(average)

        def moving(among: Examples, names: Sequence[str]) -> Indices:
            return among.during(names) if latency_s is None else among.after(names, *around(latency_s))

        scale = self._scale(scores.at(scores.idle(step_s=0))[0], scores.at(moving(scores, commands))[0])
        detectors, scores = [Chain((average, scale))], scores.through(scale)
        if len(commands) > 1:
            chosen, features = self._select_spectra(examples, [moving(examples, [name]) for name in commands], _HOP)
            detectors.append(Chain((chosen, fit_pairwise_lda(features, _SHRINKAGE))))
        idle = scores.at(scores.idle(step_s=0))[0]
        stage: Stage = Chain((Branches(tuple(detectors)), fit_intent(idle, scores.at(moving(scores, commands))[0])))
        return Model(
            eyes.guard(stage, _RATE_HZ, _HOP, floor=float(idle.min())) if eyes else stage,
            _PAPER_GATE if self.paper_thresholds else _HOLD_GATE if latency_s is None else _PRESS_GATE,
            warmup_s=_WARMUP_S,
            threshold=float(np.quantile(idle, 1 - _FALSE_SHARE)) if self.paper_thresholds else None,
            grace_s=(latency_s or 0.0) + 0.5 - examples.cue_s(commands),
        )

    def _select_spectra(self, examples: Examples, classes: list[Indices], hop: int) -> tuple[Stage, list[Array]]:
        """The stage for the pairs and frequencies that stepwise LDA chooses, and each class's examples of them."""
        channels = examples.runs[0].channels
        montage, bins = bipolar(pairs_among(self.pairs, channels), channels), len(_FREQUENCIES_HZ)
        every = Chain((montage, Welch(_FREQUENCIES_HZ, _RATE_HZ, _RATE_HZ // 2, _RATE_HZ), Log()))
        seconds = [examples.segments(places, _RATE_HZ) for places in classes]
        spectra = [every.run(part.reshape(len(part), -1), _RATE_HZ) for part in seconds]
        chosen = list(select_stepwise(spectra, self.most_features, overlap=3))
        pairs, pair_of = np.unique(np.array(chosen) // bins, return_inverse=True)
        used, bin_of = np.unique(np.array(chosen) % bins, return_inverse=True)
        welch = Welch(_FREQUENCIES_HZ[used], _RATE_HZ, _RATE_HZ // 2, hop)
        stage = Chain((Mix(montage.matrix[pairs]), welch, Pick(tuple((pair_of * len(used) + bin_of).tolist())), Log()))
        return stage, [features[chosen] for features in spectra]


@dataclass(frozen=True, kw_only=True)
class ThreeStateLf(_ThreeState):
    """Finds a movement by its slow potential, then tells one or two commands apart by their spectra.

    Parameters
    ----------
    paper_thresholds : bool, default False
        Let 1% of idle decisions through, as the paper does, instead of keeping the false-activation budget.
    pairs : tuple of (str, str), default the paper's 30
        Bipolar pairs for the spectra. At least half of them must work.
    most_features : int, default 10
        The most that stepwise LDA keeps, from 1 to 60.
    eye_limit_uv : float or None, default 25
        Decide nothing while the eye signal exceeds this many microvolts. None never blocks.
    lf_pairs : tuple of (str, str), default those of `LfAsd`
        Bipolar pairs for the slow potential. At least half of them must work.

    Raises
    ------
    InputError
        If an option is out of range, or the pairs are not pairs of different electrodes.
    """

    lf_pairs: Pairs = LF_PAIRS

    name = "three-state-lf"

    def __post_init__(self) -> None:
        super().__post_init__()
        electrodes_of(self.lf_pairs)

    def _montages(self) -> tuple[Pairs, ...]:
        return self.lf_pairs, self.pairs

    def _scale(self, idle_scores: Array, control_scores: Array) -> Stage:
        return fit_rest_scale(idle_scores)

    def _detector_1(self, examples: Examples, commands: Sequence[str]) -> tuple[Stage, float | None]:
        from scipy.signal import firwin

        channels = examples.runs[0].channels
        montage = without_eyes(bipolar(pairs_among(self.lf_pairs, channels), channels), examples.runs)
        slow = Chain((montage, FirFilter(firwin(_TAPS, 4, fs=_RATE_HZ))))
        examples = examples.through(slow)
        first_s, last_s = (seconds + (_TAPS // 2 + 8) / _RATE_HZ for seconds in MOVEMENT_S)
        delays = match_troughs(examples, commands, (first_s, last_s))
        template = Chain((BiScale(np.tile(delays, (len(montage.matrix), 1))), MovingMaximum(_COLLAPSED)))
        examples = examples.through(template)
        gain = fit_gain_control(examples)
        examples = examples.through(gain)
        ahead_s = (delays.max() + _COLLAPSED / 2) / _RATE_HZ
        latency_s = examples.best_offset_s(commands, (max(0.25, first_s + ahead_s), last_s + ahead_s), typical_strength)
        idle, control = examples.at(examples.idle()), examples.at(examples.after(commands, *around(latency_s)))
        klt = fit_klt([idle, control], 2)
        nearest = fit_lvq3(klt.run(idle, _RATE_HZ), klt.run(control, _RATE_HZ))
        nearest = in_order(nearest, klt.weights.sum(axis=1))
        return Chain((slow, template, gain, klt, nearest)), latency_s


@dataclass(frozen=True, kw_only=True)
class ThreeStatePsd(_ThreeState):
    """Finds a movement by its spectra, and tells one or two commands apart by them. Commands can be held.

    Parameters
    ----------
    paper_thresholds : bool, default False
        Let 1% of idle decisions through, as the paper does, instead of keeping the false-activation budget.
    pairs : tuple of (str, str), default the paper's 30
        Bipolar pairs for the spectra. At least half of them must work.
    most_features : int, default 10
        The most that stepwise LDA keeps, from 1 to 60.
    eye_limit_uv : float or None, default 25
        Decide nothing while the eye signal exceeds this many microvolts. None never blocks.

    Raises
    ------
    InputError
        If an option is out of range, or `pairs` are not pairs of different electrodes.
    """

    name = "three-state-psd"

    def _scale(self, idle_scores: Array, control_scores: Array) -> Stage:
        return fit_distance_scale(idle_scores, control_scores)

    def _detector_1(self, examples: Examples, commands: Sequence[str]) -> tuple[Stage, float | None]:
        chosen, features = self._select_spectra(examples, [examples.idle(), examples.during(commands)], hop=1)
        return Chain((chosen, fit_lda(features[0], features[1], _SHRINKAGE))), None
