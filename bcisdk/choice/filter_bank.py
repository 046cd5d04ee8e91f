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

# Sizes are in standard deviations of one bin at rest.
_LEVEL_SD = 0.7  # between runs of one person, the level of rest differs by about this much
_LEVEL_DRIFT_PER_S = 0.002  # the variance that the level gains
_LEVEL_STEP_SD = 0.2  # a choice on screen draws attention, which moves the level at once
_WATCHING_SD = 0.15  # and each cue may move the evidence of a player who only watches it
_RESPONSE_SD = 0.4  # calibration misjudges a response by about this much,
_RESPONSE_SHARE = 0.15  # and by this share of its size
_RESPONSE_MEMORY_S = 600.0  # what was learnt about today's response fades over this long
_LEAST_RESPONSE = 0.35  # a smaller one would let rest pass for imagery
_EFFORT_SHARE = 0.2  # of a response, by which it varies from one cue to the next
_TAIL_DEGREES = 12.0  # of Student's t: bursts of alpha make outliers commoner than in Gaussian noise
_NOISE_MEMORY_S = 40.0  # today's noise is measured over this long
_LEAST_NOISE = 0.8  # of the calibration's variance: a quiet spell is no reason for haste
_LARGEST_SURPRISE = 3.0  # one bin moves the estimates by no more than so many of its deviations would

_LEVEL, _NOISE, _WATCHING, _EFFORT, _RESPONSES = range(5)  # places in the state


class FilterBank:
    """`weights` are the hypotheses' probabilities. Between choices there is one hypothesis: the player rests."""

    def __init__(self, model: ChoiceModel) -> None:
        self._model = model
        count, rows = model.responses.shape
        self._usual = np.hstack([np.zeros((rows, _RESPONSES)), model.responses.T])
        self._usual[0, _RESPONSES:] = self._usual[0, _RESPONSES:].clip(_LEAST_RESPONSE)
        response_variance = _RESPONSE_SD**2 + (_RESPONSE_SHARE * model.responses.T) ** 2
        self._effort_variance = _EFFORT_SHARE**2 * (model.responses**2).mean(axis=0)
        variances = np.hstack([np.tile([_LEVEL_SD**2, 1.0, _WATCHING_SD**2, 0.0], (rows, 1)), response_variance])
        self._stationary = variances[:, :, None] * np.eye(_RESPONSES + count)
        self._noise_variance = np.ones(rows)
        self.weights = np.ones(1)
        self._means = self._usual[None].copy()  # (hypotheses, rows, state)
        self._covariances = self._stationary[None].copy()

    def responses(self) -> tuple[Array, Array]:
        """Today's response to each command and its standard error, as (commands, rows), in units of today's noise."""
        mean, covariance = self._merged(self.weights)
        errors = np.sqrt(np.einsum("rss->rs", covariance))
        scale = np.sqrt(self._noise_variance)
        return mean[:, _RESPONSES:].T / scale, errors[:, _RESPONSES:].T / scale

    def branch(self, weights: Array) -> None:
        """Start anew with these hypotheses, keeping what the present ones agree on."""
        mean, covariance = self._merged(self.weights)
        covariance[:, _LEVEL, _LEVEL] += _LEVEL_STEP_SD**2 * (len(weights) > 1)
        self.weights = weights
        self._means = np.repeat(mean[None], len(weights), axis=0)
        self._covariances = np.repeat(covariance[None], len(weights), axis=0)

    def reconsider(self, leaving: Array, arriving: Array) -> None:
        """The player may change their mind: a share `leaving` each hypothesis is spread as `arriving` says."""
        moved = self.weights * leaving
        mean, covariance = self._merged(moved / moved.sum())
        incoming = moved.sum() * arriving
        self.weights = self.weights - moved + incoming + 1e-300
        share = (incoming / self.weights)[:, None, None]
        gap = mean - self._means
        spread = ((1 - share) * gap)[..., None] * gap[..., None, :]
        self._covariances += share[..., None] * (covariance - self._covariances + spread)
        self._means += share * gap

    def begin_effort(self) -> None:
        self._means[..., _EFFORT] = self._covariances[..., _EFFORT] = self._covariances[..., _EFFORT, :] = 0.0
        self._covariances[..., _EFFORT, _EFFORT] = self._effort_variance

    def predict(self, seconds: float) -> None:
        decay = np.full(self._usual.shape[1], math.exp(-seconds / _RESPONSE_MEMORY_S))
        decay[_LEVEL] = math.exp(-seconds * _LEVEL_DRIFT_PER_S / (2 * _LEVEL_SD**2))
        decay[_NOISE] = self._model.correlation ** (seconds / BIN_S)
        decay[_EFFORT] = 1.0
        stationary = self._stationary.copy()
        stationary[:, _NOISE, _NOISE] = self._noise_variance
        self._means[..., _NOISE:] = (self._usual + decay * (self._means - self._usual))[..., _NOISE:]
        self._covariances = stationary + np.outer(decay, decay) * (self._covariances - stationary)

    def update(self, evidence: Array, watching: float, imagining: Array, rebounding: Array) -> None:
        """One bin, with shares of the full responses: `imagining` is (hypotheses, commands), `rebounding` a vector."""
        common = np.tile([1.0, 1.0, watching], (len(imagining), 1))
        loads = np.hstack([common, imagining.sum(axis=1, keepdims=True), imagining])
        errors = self._model.projection @ evidence - self._model.offset - np.einsum("hrs,hs->hr", self._means, loads)
        errors[:, 0] -= self._model.rebound * rebounding
        shared = np.einsum("hrst,ht->hrs", self._covariances, loads)
        variances = np.einsum("hrs,hs->hr", shared, loads) + 1e-6
        squares = errors**2 / variances
        costs = (np.log(variances) + (_TAIL_DEGREES + 1) * np.log1p(squares / _TAIL_DEGREES)).sum(axis=1) / 2
        self.weights = self.weights * np.exp(costs.min() - costs) + 1e-300
        self.weights /= self.weights.sum()

        reach = _LARGEST_SURPRISE * np.sqrt(variances)
        gains = shared / variances[..., None]
        self._means += gains * errors.clip(-reach, reach)[..., None]
        self._means[..., _LEVEL] += (errors - errors.clip(-reach, reach)).clip(-reach, reach) * gains[..., _LEVEL]
        self._covariances -= gains[..., None] * shared[..., None, :]
        floor = np.maximum(_LEAST_RESPONSE, self._usual[0, _RESPONSES:] / 2)
        self._means[:, 0, _RESPONSES:] = np.maximum(self._means[:, 0, _RESPONSES:], floor)
        surprise = self.weights @ np.minimum(squares, _LARGEST_SURPRISE**2)
        self._noise_variance *= 1 + (surprise - 1) * BIN_S / _NOISE_MEMORY_S
        self._noise_variance = np.maximum(self._noise_variance, _LEAST_NOISE)

    def _merged(self, weights: Array) -> tuple[Array, Array]:
        mean = np.tensordot(weights, self._means, 1)
        gaps = self._means - mean
        return mean, np.tensordot(weights, self._covariances + gaps[..., None] * gaps[..., None, :], 1)
