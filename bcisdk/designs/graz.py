"""The self-paced Graz BCI of Scherer et al. 2007: one classifier for intentional control, one for the command."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise

import numpy as np

from .._utils.arrays import Array, Indices
from ..control.gate import GateSettings
from ..eeg.channels import canonical
from ..stages.base import Branches, Chain, Stage
from ..stages.resample import Resample
from ..stages.spatial import Pick
from ..training.bands import butterworth_bank, log_power
from ..training.discriminants import (
    fit_intent,
    fit_lda,
    fit_pairwise_lda,
    fit_spread_scale,
    select_stepwise,
    separation,
)
from ..training.examples import Examples
from ..training.lvq import dslvq_relevance
from ..training.montages import Pairs, bipolar, electrodes_of
from ..training.runs import Run
from .base import Design, Model
from .electrodes import pairs_among, warn_of_absent
from .options import check_range

_RATE_HZ = 128.0
_NARROW_HZ = [(centre - 1, centre + 1) for centre in range(6, 37)]  # the paper's, for the control classifier
_WIDE_HZ = [(8, 13), (10, 14), (16, 24), (18, 26), (20, 30)]  # for the command: their power is steadier and sooner
_FEATURES = 6
_SHRINKAGE = 0.2  # the paper had 40 trials of a class, and a calibration has about 15
_WARMUP_S = 2.5  # the narrow filters ring for over a second, and the window must then fill
_RESPONSE_S = 1.5  # after a cue's onset, from when the narrow bands show it
_BUDGETED_GATE = GateSettings(hysteresis=0.3, start_ratio=3.0, patience_s=1.0, change_ratio=3.0)


@dataclass(frozen=True, kw_only=True)
class Graz(Design):
    """Log band power at three bipolar pairs, for one to three commands that can be held.

    Parameters
    ----------
    paper_thresholds : bool, default False
        Use `threshold` and the paper's plain transition rule instead of keeping the false-activation budget.
    threshold : float, default 0
        With `paper_thresholds`, in log odds of control. 0 is the discriminant's own border.
    transition_s : float, default 0.5
        Seconds, from 0 to 1, for which the score must stay across the threshold to start or to end control.
    pairs : tuple of (str, str), default FC3-CP3, FCz-CPz and FC4-CP4
        Bipolar pairs of electrodes. At least half of them must work.
    choose_pairs : bool, default True
        Let either half of a pair such as FC3-CP3, which is FC3-C3 or C3-CP3, replace it if that suits the player.
    repeats : int, default 100
        How often DSLVQ is run to rank the control classifier's features. Fewer calibrate faster.
    iterations : int, default 10000
        Examples shown in each run of DSLVQ.

    Raises
    ------
    InputError
        If an option is out of range, or `pairs` are not pairs of different electrodes.
    """

    paper_thresholds: bool = False
    threshold: float = 0.0
    transition_s: float = 0.5
    pairs: Pairs = (("FC3", "CP3"), ("FCz", "CPz"), ("FC4", "CP4"))
    choose_pairs: bool = True
    repeats: int = 100
    iterations: int = 10_000

    name = "graz"
    max_commands = 3

    def __post_init__(self) -> None:
        electrodes_of(self.pairs)
        check_range(self, "threshold", -100.0, 100.0)
        check_range(self, "transition_s", 0.0, 1.0)
        check_range(self, "repeats", 1, 1000)
        check_range(self, "iterations", 1, 100_000)

    def channels(self, available: Sequence[str]) -> Sequence[str]:
        sites = self._sites(available)
        enough = len(sites) >= math.ceil(len(self.pairs) / 2)
        used = electrodes_of(sum(sites, ()) if enough else self.pairs)
        warn_of_absent(self, electrodes_of(self.pairs), used, available)
        return used

    def features(self, channels: Sequence[str], rate_hz: float) -> Stage:
        montage = bipolar(sum(self._sites(channels), ()), channels)
        bank = butterworth_bank([*_NARROW_HZ, *_WIDE_HZ], 5, _RATE_HZ)
        return Chain((montage, Resample(_RATE_HZ), bank, log_power(_RATE_HZ)))

    def fit(self, runs: Sequence[Run], commands: Sequence[str]) -> Model:
        examples = Examples(runs, _WARMUP_S)
        cue_s = examples.cue_s(commands)
        idle, imagined = examples.at(examples.idle()), [examples.at(examples.during([name])) for name in commands]
        narrow, wide = np.split(self._best_rows(runs[0].channels, [idle, *imagined]), [len(_NARROW_HZ)])

        control = examples.at(examples.after(commands, *np.arange(_RESPONSE_S, max(cue_s, 2.0) + 0.01, 0.25)))
        whether = self._control_classifier(idle, control, narrow)
        if not self.paper_thresholds:
            whether = Chain((whether, fit_spread_scale(*(whether.run(side, _RATE_HZ)[0] for side in (idle, control)))))
        intent = fit_intent(*(whether.run(side, _RATE_HZ)[0] for side in (idle, control)))
        which = [_command_classifier(imagined, wide.ravel())] if len(commands) > 1 else []
        gate = GateSettings() if self.paper_thresholds else _BUDGETED_GATE
        return Model(
            Chain((Branches((whether, *which)), intent)),
            replace(gate, dwell_s=self.transition_s, release_s=self.transition_s),
            warmup_s=_WARMUP_S,
            threshold=self.threshold if self.paper_thresholds else None,
            grace_s=_RESPONSE_S + 0.5 + self.transition_s - cue_s,
        )

    def _sites(self, channels: Sequence[str]) -> list[Pairs]:
        """For each of `pairs` that has any, the candidates that these channels allow."""
        candidates = [(pair, *_halves(pair)) if self.choose_pairs else (pair,) for pair in self.pairs]
        return [present for site in candidates if (present := pairs_among(site, channels))]

    def _best_rows(self, channels: Sequence[str], classes: Sequence[Array]) -> Indices:
        """(bands, sites): the features of each site's pair whose wide bands best part rest and the commands."""
        edges = [0, *accumulate(map(len, self._sites(channels)))]
        rows = np.arange(len(classes[0])).reshape(-1, edges[-1])
        merits = [separation([features[wide] for features in classes]) for wide in rows[len(_NARROW_HZ) :].T]
        return rows[:, [max(range(*span), key=merits.__getitem__) for span in pairwise(edges)]]

    def _control_classifier(self, idle: Array, control: Array, candidates: Indices) -> Stage:
        """On the most relevant bands. Of two that overlap, the second would add little but noise."""
        rows = candidates.ravel()
        relevance = dslvq_relevance(idle[rows], control[rows], repeats=self.repeats, iterations=self.iterations)
        relevance = relevance.reshape(candidates.shape)
        chosen = []
        for _ in range(_FEATURES):
            band, site = divmod(int(relevance.argmax()), candidates.shape[1])
            chosen.append(int(candidates[band, site]))
            relevance[max(0, band - 1) : band + 2, site] = -np.inf
        return Chain((Pick(tuple(chosen)), fit_lda(idle[chosen], control[chosen], _SHRINKAGE)))


def _command_classifier(classes: Sequence[Array], candidates: Indices) -> Stage:
    chosen = candidates[list(select_stepwise([features[candidates] for features in classes], _FEATURES))].tolist()
    return Chain((Pick(tuple(chosen)), fit_pairwise_lda([features[chosen] for features in classes], _SHRINKAGE)))


def _halves(pair: tuple[str, str]) -> Pairs:
    """FC3-C3 and C3-CP3 for FC3-CP3, and nothing for a pair that does not straddle the central row."""
    found = re.fullmatch(r"FC(\w) CP\1", " ".join(map(canonical, pair)))
    return ((pair[0], f"C{found[1]}"), (f"C{found[1]}", pair[1])) if found else ()
