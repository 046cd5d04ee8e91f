"""From evidence to a score and probabilities.

Evidence has unit variance and a mean of zero at rest. Its first row rises with any command, and the others tell the
commands apart. `means` is (commands, rows): where each command moves it.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations
from operator import mul

import numpy as np

from .._utils.arrays import Array
from ..eeg.limits import MAX_COMMANDS
from .base import Stage, Step, Stream
from .checks import check_array, check_number
from .evidence_input import ReadsEvidence

_FILLING_S = 0.9  # until the first window is nearly full, there is no evidence

_DRIFT_PER_S = 0.004  # variance that the level gains; with the next, it is followed over about 18 s
_INDEPENDENT_S = 1.25  # evidence this far apart counts as a new measurement of the level
_USUAL_S = 300.0  # the usual level follows the level this slowly
_PULL, _MAX_PULL_DOWN, _MAX_PULL_UP = 0.95, 0.55, 0.6
_SPREAD_S, _TOLERATED_SPREAD = 60.0, 1.25
_CHANGES_PER_S = 0.16  # between rest and a command, as the tracker assumes
_MOST_LIFT, _FORGETTING_S = 1.4, 20.0  # of a strong player's level above the usual one
_LONGEST_HOLD_S = 60.0  # after which one unbroken command is taken for a new level of rest
_CLEAR_CHANGE = 1.0  # in the smoothed log likelihood

_START_MARGIN = 3.0  # on the score, shrinking as the level becomes known
_CLEAR_SHARE = 0.7
_BLEND_PRIOR = 0.35  # of a pair of commands, against one alone
_BLEND_COMMON = 1.25  # what two commands have in common hardly adds up
_COMMON_WEIGHT = 0.6  # it also varies with effort, so it says less about which command it is


def _check_means(stage: Stage, means: Array) -> None:
    check_array(stage, "means", None, None)
    stage.check(max(means.shape) <= MAX_COMMANDS + 1, f"takes at most {MAX_COMMANDS} commands")
    lengths = np.linalg.norm(means, axis=1)
    stage.check(((lengths > 1e-3) & (lengths < 1e3)).all(), "needs means of a length from 0.001 to 1000")


@dataclass(frozen=True, eq=False)
class IdleTracker(ReadsEvidence, kind="idle-tracker"):
    """Takes the drifting level of rest off the evidence, and scales it down if its spread has grown.

    A Kalman filter follows the level. It looks away from likely commands, by `trust` from 0 to 1, so that it does not
    swallow a long one. A weak player's commands cannot be told from drift and lift the level, so the result is
    pulled by up to half a unit towards the usual level, which moves over minutes.
    """

    means: Array
    trust: float

    def output(self, stream: Stream) -> Stream:
        _check_means(self, self.means)
        check_number(self, "trust", 0, 1)
        self.check(self.means.shape[1] == stream.width and 1 <= stream.rate_hz <= 64, "does not match its input")
        return stream

    def start(self, stream: Stream) -> Step:
        return _by_column(_Tracking(self.means, self.trust, 1 / stream.rate_hz).update)


class _Tracking:
    def __init__(self, means: Array, trust: float, step_s: float) -> None:
        self._means = [(mean.tolist(), float(mean @ mean) / 2) for mean in means]
        self._trust, self._step_s = trust, step_s
        self._pull = _PULL * (1 - trust)
        self._most_lift = _MOST_LIFT / max(trust, 1e-9)
        self._level, self._usual = [0.0] * means.shape[1], [0.0] * means.shape[1]
        self._level_variance, self._variance = (
            1 - 0.6 * trust,
            1.0,
        )  # the variances of the level, and of the evidence around it
        self._in_command = 0.3  # the probability that a command is under way
        self._leader, self._ratios = 0, [0.0] * len(means)
        self._seen_s = self._held_s = 0.0

    def update(self, column: list[float]) -> list[float]:
        self._seen_s += self._step_s
        if self._seen_s < _FILLING_S:
            return [0.0] * len(column)
        errors = [value - level for value, level in zip(column, self._level, strict=True)]
        spread = max(1.0, math.sqrt(self._variance) / _TOLERATED_SPREAD)
        out = []
        for error, level, usual in zip(errors, self._level, self._usual, strict=True):
            pull = self._pull * (usual - level)
            pull = _MAX_PULL_UP if pull > _MAX_PULL_UP else -_MAX_PULL_DOWN if pull < -_MAX_PULL_DOWN else pull
            out.append((error - pull) / spread)
        self._follow(errors, 1 - self._trust * self._command_probability(errors))
        return out

    def _command_probability(self, errors: list[float]) -> float:
        ratios = [sum(map(mul, mean, errors)) - half_square for mean, half_square in self._means]
        best = max(ratios)
        change = _CHANGES_PER_S * self._step_s
        prior = self._in_command + change * (1 - 2 * self._in_command)
        odds = prior / (1 - prior) * math.exp(min(2 * self._step_s * best / (1 + self._level_variance), 20.0))
        self._in_command = odds / (1 + odds)
        if self._in_command > 0.5 or self._held_s:
            self._time_hold(ratios)
        if self._held_s > _LONGEST_HOLD_S:
            self._level_variance = 1.0
            return 0.0
        return self._in_command

    def _time_hold(self, ratios: list[float]) -> None:
        """A rest of a few seconds or a clear change of command ends a hold. A moment's noise does not."""
        self._held_s = max(0.0, self._held_s + self._step_s * (1 if self._in_command > 0.5 else -20))
        self._ratios = [old + self._step_s / 2 * (new - old) for old, new in zip(self._ratios, ratios, strict=True)]
        if max(self._ratios) > self._ratios[self._leader] + _CLEAR_CHANGE:
            self._held_s, self._leader = 0.0, self._ratios.index(max(self._ratios))

    def _follow(self, errors: list[float], weight: float) -> None:
        self._level_variance += weight * _DRIFT_PER_S * self._step_s
        gain = weight * self._level_variance / (weight * self._level_variance + _INDEPENDENT_S / self._step_s)
        self._level_variance *= 1 - gain
        # What leaked in from commands must find a way out even if the player never rests.
        forgetting = (1 - weight) * self._step_s / _FORGETTING_S
        settling = 1.0 if self._held_s > _LONGEST_HOLD_S else weight * self._step_s / _USUAL_S
        for row, error in enumerate(errors):
            lift = self._level[row] + gain * (3.0 if error > 3 else -3.0 if error < -3 else error) - self._usual[row]
            if lift > 0 or row:
                lift = min(lift, self._most_lift) * (1 - forgetting)
            self._level[row] = self._usual[row] + lift
            self._usual[row] += settling * lift
        if errors[0] < 0:  # commands never reach this side
            square = min(errors[0] * errors[0] / (1 + 10 * self._level_variance), 4 * self._variance)
            self._variance += (square - self._variance) * self._step_s / _SPREAD_S


@dataclass(frozen=True, eq=False)
class CommandScore(Stage, kind="command-score"):
    """From tracked evidence to the score and the probabilities.

    The score is the smoothed evidence for the likeliest command, but never above the newest, so that it
    falls as soon as the player lets go. It is lowered just after a start and, by `caution`, while the command is
    unclear. Which command it is comes from a longer average, which is worth `sureness` single windows.
    """

    means: Array
    smoothing_s: float
    choice_smoothing_s: float
    caution: float
    sureness: float

    def output(self, stream: Stream) -> Stream:
        _check_means(self, self.means)
        check_number(self, "smoothing_s", 0.01, 60)
        check_number(self, "choice_smoothing_s", 0.01, 60)
        check_number(self, "caution", 0, 100)
        check_number(self, "sureness", 0, 100)
        self.check(self.means.shape[1] == stream.width, "does not match its input")
        return Stream(1 + len(self.means), stream.rate_hz)

    def start(self, stream: Stream) -> Step:
        return _by_column(_Scoring(self, 1 / stream.rate_hz).update)


class _Scoring:
    def __init__(self, stage: CommandScore, step_s: float) -> None:
        lengths = np.linalg.norm(stage.means, axis=1)
        self._stage, self._step_s, self._count = stage, step_s, len(lengths)
        self._directions = (stage.means / lengths[:, None]).tolist()
        strength = float(lengths.mean())
        self._slope, self._middle = max(strength, 2.0), min(max(strength / 2, 1.0), 1.8)
        self._pairs = list(combinations(range(self._count), 2))
        self._choices = _choices(stage.means, self._pairs, stage.sureness)
        self._share = 1 - math.exp(-step_s / stage.smoothing_s)
        self._choice_share = 1 - math.exp(-step_s / stage.choice_smoothing_s)
        self._along, self._evidence = [0.0] * self._count, [0.0] * stage.means.shape[1]
        self._seen_s = 0.0

    def update(self, column: list[float]) -> list[float]:
        along, share = [sum(map(mul, direction, column)) for direction in self._directions], self._share
        self._along = [old + share * (new - old) for old, new in zip(self._along, along, strict=True)]
        score = min(max(self._along), max(along)) - _START_MARGIN / max(1.0, 1 + self._seen_s - _FILLING_S)
        self._seen_s += self._step_s
        any_command = 0.5 + 0.5 * math.tanh(self._slope / 2 * (score - self._middle))
        if self._count == 1:
            return [score, any_command]
        share = self._choice_share
        self._evidence = evidence = [old + share * (new - old) for old, new in zip(self._evidence, column, strict=True)]
        fits = [sum(map(mul, weights, evidence), bias) for weights, bias in self._choices]
        best = max(fits)
        odds = [math.exp(fit - best) + 1e-300 for fit in fits]
        alone = odds[: self._count]
        score -= self._stage.caution * max(0.0, _CLEAR_SHARE - max(alone) / sum(alone))
        for (first, second), both in zip(self._pairs, odds[self._count :], strict=True):
            alone[first] += both / 2
            alone[second] += both / 2
        scale = any_command / sum(odds)
        return [score, *[scale * value for value in alone]]


def _choices(means: Array, pairs: list[tuple[int, int]], sureness: float) -> list[tuple[list[float], float]]:
    """The weights and bias of the log likelihood of each command alone, and then of each pair at once."""
    count = len(means)
    centres = np.array([*means, *(means[first] + means[second] for first, second in pairs)])
    centres[count:, 0] *= _BLEND_COMMON / 2
    weights = sureness * centres
    weights[:, 0] *= _COMMON_WEIGHT
    bias = -(weights * centres).sum(axis=1) / 2
    bias[count:] += math.log(_BLEND_PRIOR)
    return list(zip(weights.tolist(), bias.tolist(), strict=True))


def _by_column(update: Callable[[list[float]], list[float]]) -> Step:
    """Plain floats beat arrays at this size."""
    return lambda block: np.array([update(column) for column in block.T.tolist()]).T
