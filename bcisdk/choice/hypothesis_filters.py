"""One Kalman filter for each thing that the player might want, all explaining the same evidence.

In each row, evidence = level of rest + correlated noise + the response to whatever that hypothesis had to imagine.
The level drifts, and today's response is known only roughly, so both are estimated along with the choice. Evidence
that is merely correlated or drifting is thus never counted as proof twice.
"""

from __future__ import annotations

import math

import numpy as np

from .._utils.arrays import Array
from .model import BIN_S, ChoiceModel

# The conditions of play are unknown, so each of these is tried. A reaction is how much later than in calibration the
# player follows a cue: finding one's option takes a moment, and a newcomer longer. A drift is the variance that the
# level of rest gains each second: the larger is that of a player who is growing drowsy or restless.
REACTIONS_S = np.tile([0.3, 1.1, 1.9], 2)
_DRIFTS_PER_S = np.repeat([0.0015, 0.015], 3)
_CONDITION_PRIOR = np.outer([0.7, 0.3], [0.85, 0.1, 0.05]).ravel()
_CONDITION_CHANGES = 0.1  # the probability that they differ from the last choice's

# Sizes are in standard deviations of one bin at rest.
_LEVEL_SD = 0.7  # between runs of one person, the level of rest differs by about this much
_LEVEL_STEP_SD = 0.2  # a choice on screen draws attention, which moves the level at once
_WATCHING_SHARE = 0.1  # of their response, by which each cue may move the evidence of a player who only watches it
_RESPONSE_SD = 0.3  # calibration misjudges a response by about this much,
_RESPONSE_SHARE = 0.15  # and by this share of its size
_RESPONSE_MEMORY_S = 600.0  # what was learnt about today's response fades over this long
_LEAST_RESPONSE = 0.35  # a smaller one would let rest pass for imagery
_EFFORT_SHARE = 0.2  # of a response, by which it varies from one cue to the next
_TAIL_DEGREES = 20.0  # of Student's t: bursts of alpha make outliers commoner than in Gaussian noise
_NOISE_MEMORY_S = 40.0  # today's noise is measured over this long
_LEAST_NOISE = 0.6  # of the calibration's variance: a quiet spell is no reason for haste
_LARGEST_SURPRISE = 3.0  # one bin moves the estimates by no more than so many of its deviations would

_LEVEL, _NOISE, _WATCHING, _EFFORT, _RESPONSES = range(5)  # places in the state


class HypothesisFilters:
    """Each hypothesis has a filter for each condition of play. Between choices there is one: the player rests."""

    def __init__(self, model: ChoiceModel) -> None:
        self._model = model
        count, rows = model.responses.shape
        self._usual = np.hstack([np.zeros((rows, _RESPONSES)), model.responses.T])
        self._usual[0, _RESPONSES:] = self._usual[0, _RESPONSES:].clip(_LEAST_RESPONSE)
        response_variance = _RESPONSE_SD**2 + (_RESPONSE_SHARE * model.responses.T) ** 2
        mean_squares = (model.responses**2).mean(axis=0)
        self._effort_variance = _EFFORT_SHARE**2 * mean_squares
        variances = np.hstack([np.tile([_LEVEL_SD**2, 1.0, 0.0, 0.0], (rows, 1)), response_variance])
        variances[:, _WATCHING] = _WATCHING_SHARE**2 * mean_squares
        self._stationary = variances[:, :, None] * np.eye(_RESPONSES + count)
        self._noise_variance = np.ones(rows)
        self._weights = _CONDITION_PRIOR[:, None]  # (conditions, hypotheses), which also lead the next two
        self._means = np.tile(self._usual, (len(REACTIONS_S), 1, 1, 1))
        self._covariances = np.tile(self._stationary, (len(REACTIONS_S), 1, 1, 1, 1))

    @property
    def probabilities(self) -> Array:
        """Of the hypotheses."""
        return np.asarray(self._weights.sum(axis=0))

    def responses(self) -> tuple[Array, Array]:
        """Today's response to each command and its standard error, as (commands, rows), in units of today's noise."""
        likeliest = self._weights.sum(axis=1).argmax()
        mean, covariance = (merged[likeliest, 0] for merged in self._merged(self._weights))
        errors = np.sqrt(np.einsum("rss->rs", covariance))
        scale = np.sqrt(self._noise_variance)
        return mean[:, _RESPONSES:].T / scale, errors[:, _RESPONSES:].T / scale

    def branch(self, probabilities: Array) -> None:
        """Start anew with these hypotheses, keeping what the present ones agree on."""
        mean, covariance = self._merged(self._weights)
        conditions = self._weights.sum(axis=1)
        if len(probabilities) > 1:
            covariance[..., _LEVEL, _LEVEL] += _LEVEL_STEP_SD**2
            conditions += _CONDITION_CHANGES * (_CONDITION_PRIOR - conditions)
        self._weights = np.outer(conditions, probabilities) + 1e-300
        self._means = np.repeat(mean, len(probabilities), axis=1)
        self._covariances = np.repeat(covariance, len(probabilities), axis=1)

    def reconsider(self, leaving: Array, arriving: Array) -> None:
        """The player may change their mind: a share `leaving` each hypothesis is spread as `arriving` says."""
        moved = self._weights * leaving
        mean, covariance = self._merged(moved)
        incoming = np.outer(moved.sum(axis=1), arriving)
        self._weights = self._weights - moved + incoming + 1e-300
        share = (incoming / self._weights)[..., None, None]
        gap = mean - self._means
        spread = ((1 - share) * gap)[..., None] * gap[..., None, :]
        self._covariances += share[..., None] * (covariance - self._covariances + spread)
        self._means += share * gap

    def begin_effort(self) -> None:
        self._means[..., _EFFORT] = self._covariances[..., _EFFORT] = self._covariances[..., _EFFORT, :] = 0.0
        self._covariances[..., _EFFORT, _EFFORT] = self._effort_variance

    def predict(self, seconds: float) -> None:
        decay = np.full(self._usual.shape[1], math.exp(-seconds / _RESPONSE_MEMORY_S))
        decay[_LEVEL] = 1.0
        decay[_NOISE] = self._model.correlation ** (seconds / BIN_S)
        decay[_EFFORT] = 1.0
        stationary = self._stationary.copy()
        stationary[:, _NOISE, _NOISE] = self._noise_variance
        self._means[..., _NOISE:] = (self._usual + decay * (self._means - self._usual))[..., _NOISE:]
        self._covariances = stationary + np.outer(decay, decay) * (self._covariances - stationary)
        self._covariances[..., _LEVEL, _LEVEL] += np.minimum(seconds * _DRIFTS_PER_S, _LEVEL_SD**2)[:, None, None]

    def update(self, evidence: Array, watching: float, imagining: Array, rebounding: Array) -> None:
        """One bin, with shares of the full responses.

        `imagining` is (conditions, hypotheses, commands), and `rebounding` is (conditions, hypotheses).
        """
        common = np.broadcast_to([1.0, 1.0, watching], (*rebounding.shape, _EFFORT))
        loads = np.concatenate([common, imagining.sum(axis=2, keepdims=True), imagining], axis=2)[:, :, None]
        errors = self._model.projection @ evidence - self._model.offset - (self._means * loads).sum(axis=3)
        errors[..., 0] -= self._model.rebound * rebounding
        shared = (self._covariances @ loads[..., None])[..., 0]
        variances = (shared * loads).sum(axis=3) + 1e-6
        squares = errors**2 / variances
        costs = (np.log(variances) + (_TAIL_DEGREES + 1) * np.log1p(squares / _TAIL_DEGREES)).sum(axis=2) / 2
        self._weights = self._weights * np.exp(costs.min() - costs) + 1e-300
        self._weights /= self._weights.sum()

        reach = _LARGEST_SURPRISE * np.sqrt(variances)
        gains = shared / variances[..., None]
        self._means += gains * errors.clip(-reach, reach)[..., None]
        self._means[..., _LEVEL] += (errors - errors.clip(-reach, reach)).clip(-reach, reach) * gains[..., _LEVEL]
        self._covariances -= gains[..., None] * shared[..., None, :]
        floor = np.maximum(_LEAST_RESPONSE, self._usual[0, _RESPONSES:] / 2)
        self._means[..., 0, _RESPONSES:] = np.maximum(self._means[..., 0, _RESPONSES:], floor)
        surprise = np.einsum("lh,lhr->r", self._weights, np.minimum(squares, _LARGEST_SURPRISE**2))
        self._noise_variance *= 1 + (surprise - 1) * BIN_S / _NOISE_MEMORY_S
        self._noise_variance = np.maximum(self._noise_variance, _LEAST_NOISE)

    def _merged(self, weights: Array) -> tuple[Array, Array]:
        """For each condition, one filter in place of those of all hypotheses."""
        shares = (weights / weights.sum(axis=1, keepdims=True))[..., None, None]
        mean = (shares * self._means).sum(axis=1, keepdims=True)
        gaps = self._means - mean
        scatter = self._covariances + gaps[..., None] * gaps[..., None, :]
        return mean, (shares[..., None] * scatter).sum(axis=1, keepdims=True)
