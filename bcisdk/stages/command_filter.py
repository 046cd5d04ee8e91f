"""A hidden Markov filter, from the evidence of each moment to what the player is doing.

The states are rest, each command, and each pair of commands at once. Evidence is measured in *deviations*: standard
deviations of its one-second mean at rest.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import combinations
from operator import mul

import numpy as np

from .._utils.arrays import Array
from ..eeg.limits import MAX_COMMANDS
from .base import Step, Stream
from .checks import check_array, check_number
from .evidence_input import ReadsEvidence

_SETTLING_S = 0.5  # after a start, the band filters have not filled yet
_BLEND_EFFECT = 1.15  # times one command's: what two commands have in common hardly adds up
_HEADROOM = 1.0  # deviations above a command's mean. More than that counts no further, so one burst starts nothing
_OUTLIER = 9.0  # deviations: a larger error moves the level no further
_UNSURE_S = 1.5  # an error in the level does not average out over the time that a decision takes, which is about this
_MOST_PULL = 0.8  # deviations: a level far from the usual one has really moved
_LEADER_S, _CLEAR_LEAD = 2.0, 0.7  # a hold has changed when another command has this mean probability over this time
_HOLDS_PER_S, _HOLD_S = 0.03, 10.0  # how often a long hold starts, and how long it lasts
_HOLD_EFFECT = 3.5  # deviations: a long command much fainter than this cannot be told from drift
_RESTING = 0.1  # the probability of a hold below which it has ended
_MAX_LOG_RATIO = 30.0  # keeps the exponential finite


@dataclass(frozen=True, eq=False)
class CommandFilter(ReadsEvidence, kind="command-filter"):
    """From evidence to the score, which is the log odds of the likeliest command, and each command's probability.

    The first four fields are fitted to the player. A Kalman filter follows the level of rest. It subtracts what the
    likely commands add to the evidence, so that a long command is not mistaken for drift.
    """

    means: Array  # (commands, rows), in deviations
    detection_noise_s: float  # the variance of the first row's mean over t seconds is this / t
    contrast_noise_s: float  # the same for the other rows
    wrong_cost: float = 3.5  # of starting the wrong command, in false starts

    # A weaker player's commands are looked for at this size. Fainter ones would take longer than anyone waits.
    least_effect: float = 1.6  # deviations
    # Players change their minds more seldom than this. Quick rates stand in for effort that comes and goes.
    starts_per_s: float = 0.25
    ends_per_s: float = 0.7
    changes_per_s: float = 0.03
    blend_share: float = 0.1  # how often two given commands come together, against one of them alone
    detection_haste: float = 1.8  # the first row counts this many times over, which trades some hits for speed
    contrast_haste: float = 1.3  # less for the others, because a wrong command is worse than a late one

    level_variance: float = 1.0  # squared deviations, at the start: about how far the level differs between runs
    detection_drift_per_s: float = 0.008  # variance that the level gains, so that it is followed over about 12 s
    contrast_drift_per_s: float = 0.001  # over about 30 s: what both sides of the head share cancels in these rows
    usual_s: float = 300.0  # the level is drawn towards its mean over this long, by these shares:
    pull: float = 0.25  # because a weak player's commands move it unnoticed
    dip_pull: float = 0.7  # where a burst of rhythm has lowered the first row's, or its end would look like a command
    longest_hold_s: float = 60.0  # one unbroken command then counts as a new level; half as long if rest was never seen

    def output(self, stream: Stream) -> Stream:
        check_array(self, "means", None, stream.width)
        self.check(max(self.means.shape) <= MAX_COMMANDS + 1, f"takes at most {MAX_COMMANDS} commands")
        self.check(self.means[:, 0].min() > 1e-3 and np.abs(self.means).max() < 1e3, "needs means from 0.001 to 1000")
        self.check(4 <= stream.rate_hz <= 64, "needs 4 to 64 columns a second")
        for name in ("starts_per_s", "ends_per_s", "changes_per_s", "blend_share"):
            check_number(self, name, 1e-6, 1)
        for name in ("level_variance", "detection_drift_per_s", "contrast_drift_per_s", "pull", "dip_pull"):
            check_number(self, name, 0, 1)
        for name in ("detection_noise_s", "contrast_noise_s", "detection_haste", "contrast_haste", "wrong_cost"):
            check_number(self, name, 0.01, 100)
        check_number(self, "least_effect", 0, 100)
        check_number(self, "usual_s", 1)
        check_number(self, "longest_hold_s", 1)
        return Stream(1 + len(self.means), stream.rate_hz)

    def start(self, stream: Stream) -> Step:
        update = _Forward(self, 1 / stream.rate_hz).update  # plain floats beat arrays at this size
        return lambda block: np.array([update(column) for column in block.T.tolist()]).T


class _Forward:
    def __init__(self, stage: CommandFilter, step_s: float) -> None:
        self._stage, self._step_s, self._count = stage, step_s, len(stage.means)
        self._pairs = list(combinations(range(self._count), 2))
        means = np.array([*stage.means, *(stage.means[a] + stage.means[b] for a, b in self._pairs)], dtype=np.float64)
        means[self._count :, 0] *= _BLEND_EFFECT / 2
        sought = means[:, 0] * max(1.0, stage.least_effect / stage.means[:, 0].mean())
        entries = np.array([1.0] * self._count + [stage.blend_share] * len(self._pairs))
        contrasts = means[:, 1:]
        self._states = list(
            zip(
                sought.tolist(),
                contrasts.tolist(),
                ((contrasts**2).sum(axis=1) / 2).tolist(),
                (entries / entries.sum()).tolist(),
                strict=True,
            )
        )
        self._ceiling = float(sought.max()) + _HEADROOM
        self._effects: list[list[float]] = means.T.tolist()
        self._staying = 1 - (stage.ends_per_s + stage.changes_per_s) * step_s
        self._rest, self._active = 1.0, [0.0] * len(means)
        self._level = _Level(stage, step_s)
        self._hold = _Hold(stage, step_s)
        self._unsettled = round(_SETTLING_S / step_s)

    def update(self, evidence: list[float]) -> list[float]:
        if self._unsettled:
            self._unsettled -= 1
            return [-_MAX_LOG_RATIO] + [0.0] * self._count
        levelled = self._level.taken_from(evidence)
        self._advance(*levelled)
        active, rest = self._active, self._rest
        shares = involved = active[: self._count]
        if self._pairs:
            involved = shares.copy()
            for (first, second), both in zip(self._pairs, active[self._count :], strict=True):
                shares[first] += both / 2
                shares[second] += both / 2
                involved[first] += both
                involved[second] += both
        self._hold.update(levelled[0], self._level.variances[0], shares)
        if self._hold.seconds > self._stage.longest_hold_s:
            self._level.restart(evidence)
        else:
            scale = max(1.0, self._hold.probability / (sum(active) + 1e-12))
            self._level.follow(evidence, [scale * sum(map(mul, active, row)) for row in self._effects])
        best = max(involved)
        against = rest + self._stage.wrong_cost * max(0.0, 1 - rest - best)
        return [math.log((best + 1e-12) / (against + 1e-12)), *shares]

    def _advance(self, detection: float, *contrast: float) -> None:
        stage, step_s, level = self._stage, self._step_s, self._level
        on_detection = step_s / (stage.detection_noise_s / stage.detection_haste + _UNSURE_S * level.variances[0])
        on_contrast = step_s / (stage.contrast_noise_s / stage.contrast_haste + _UNSURE_S * level.variances[1])
        detection, busy = min(detection, self._ceiling), 1 - self._rest
        entering = (self._rest * stage.starts_per_s + busy * stage.changes_per_s) * step_s
        rest = self._rest + (busy * stage.ends_per_s - self._rest * stage.starts_per_s) * step_s
        active = []
        for before, (effect, contrasts, half_square, entry) in zip(self._active, self._states, strict=True):
            log_ratio = on_detection * effect * (detection - effect / 2)
            log_ratio += on_contrast * (sum(map(mul, contrasts, contrast)) - half_square)
            active.append((before * self._staying + entering * entry) * math.exp(min(log_ratio, _MAX_LOG_RATIO)))
        total = rest + sum(active)
        self._rest, self._active = rest / total, [each / total for each in active]


class _Level:
    """A Kalman filter for the level of rest in each row. `variances` are of the first row's and of the others'."""

    def __init__(self, stage: CommandFilter, step_s: float) -> None:
        self._stage, self._step_s, rows = stage, step_s, stage.means.shape[1]
        self.variances = [stage.level_variance] * 2
        self._levels, self._usual = [0.0] * rows, [0.0] * rows
        self._drifts = stage.detection_drift_per_s * step_s, stage.contrast_drift_per_s * step_s
        self._noises = stage.detection_noise_s / step_s, stage.contrast_noise_s / step_s

    def taken_from(self, evidence: list[float]) -> list[float]:
        stage, levelled = self._stage, []
        share = stage.dip_pull if self._levels[0] < self._usual[0] else stage.pull
        for value, level, usual in zip(evidence, self._levels, self._usual, strict=True):
            levelled.append(value - level - _clipped(share * (usual - level), _MOST_PULL))
            share = stage.pull
        return levelled

    def follow(self, evidence: list[float], commanded: list[float]) -> None:
        first, others = self.variances[0] + self._drifts[0], self.variances[1] + self._drifts[1]
        gain, others_gain = first / (first + self._noises[0]), others / (others + self._noises[1])
        self.variances = [first * (1 - gain), others * (1 - others_gain)]
        levels, usual, settling = self._levels, self._usual, self._step_s / self._stage.usual_s
        for row, value in enumerate(evidence):
            levels[row] += gain * _clipped(value - levels[row] - commanded[row], _OUTLIER)
            usual[row] += settling * (levels[row] - usual[row])
            gain = others_gain

    def restart(self, evidence: list[float]) -> None:
        """Take this evidence for rest, and forget the level so far."""
        self.variances = [self._stage.level_variance] * 2
        self.follow(evidence, [0.0] * len(evidence))
        self._usual = self._levels.copy()


class _Hold:
    """A slow filter with two states, which stays sure of a long command through the dips that end control.

    It keeps those dips from lifting the level, and notices when rest has moved so far that it passes for a command.
    """

    def __init__(self, stage: CommandFilter, step_s: float) -> None:
        self.probability, self.seconds = 0.5, stage.longest_hold_s / 2
        self._step_s, self._noise_s = step_s, stage.detection_noise_s
        self._effect = max(float(stage.means[:, 0].mean()), _HOLD_EFFECT)
        self._leader, self._recent = -1, [0.0] * len(stage.means)

    def update(self, detection: float, level_variance: float, shares: list[float]) -> None:
        step_s, held = self._step_s, self.probability
        held += ((1 - held) * _HOLDS_PER_S - held / _HOLD_S) * step_s
        weight = step_s / (self._noise_s + _UNSURE_S * level_variance)
        log_ratio = weight * self._effect * _clipped(detection - self._effect / 2, _OUTLIER)
        likelihood = held * math.exp(min(log_ratio, _MAX_LOG_RATIO))
        self.probability = likelihood / (likelihood + 1 - held)
        if self.probability < _RESTING:
            self.seconds = 0.0
            return
        self.seconds += step_s
        self._recent = [old + step_s / _LEADER_S * (new - old) for old, new in zip(self._recent, shares, strict=True)]
        if (most := max(self._recent)) > _CLEAR_LEAD and (leader := self._recent.index(most)) != self._leader:
            self.seconds, self._leader = self.seconds if self._leader < 0 else 0.0, leader


def _clipped(value: float, limit: float) -> float:
    return limit if value > limit else -limit if value < -limit else value
