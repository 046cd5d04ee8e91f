"""From responses and noise in the evidence to the few rows that a choice reads."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from .._utils.arrays import Array
from .model import MAX_CUED_COMMANDS, USUAL_CORRELATION, USUAL_LAG_S, ChoiceModel

BIN_SD = 0.9  # of evidence with unit variance, once it is averaged over a bin
KEPT_IN_PLAY = 0.9  # of a response that was cross-validated within the calibration's runs
_SHRINKAGE = 0.05  # of the noise covariance, towards its mean variance
_LARGEST_RESPONSE = 6.0  # standard deviations: a real player lapses more often than a larger one would imply
_THRESHOLD_SD = 2.0  # a usual threshold lies about so many standard deviations above rest
_LEAST_GAP = 1e-3  # between them, in the score's units
_RESPONSE_BY_STARTS = ((0.08, 0.5, 0.9, 1.0), (0.0, 1.4, 2.6, 3.2))  # shares of cues, and the responses that give them


def model_from_means(means: Array) -> ChoiceModel:
    """For a profile that was stored without a model: its own left-out responses, with the usual noise and timing."""
    rows = means.shape[1]
    return reduced_model(KEPT_IN_PLAY * means, BIN_SD**2 * np.eye(rows), np.zeros(rows))


def model_from_score(started: Sequence[float], rest: float, threshold: float) -> ChoiceModel:
    """The same for a design that has only a score. `started` is the share of each command's cues that crossed."""
    spread = max(threshold - rest, _LEAST_GAP) / _THRESHOLD_SD
    width = 1 + len(started)
    responses = np.zeros((len(started), width))
    responses[:, 0] = spread * np.interp(started, *_RESPONSE_BY_STARTS)
    smoothed = (1 + USUAL_CORRELATION) / 2  # a score has been averaged already
    return reduced_model(responses, spread**2 * np.eye(width), rest * np.eye(width)[0], correlation=smoothed)


def reduced_model(
    responses: Array,
    covariance: Array,
    rest: Array,
    rebound: float = 0.0,
    lag_s: float = USUAL_LAG_S,
    correlation: float = USUAL_CORRELATION,
) -> ChoiceModel:
    """Keep the best commands, the first row, and the directions of the other rows in which those commands differ."""
    best = np.argsort(-responses[:, 0], kind="stable")[:MAX_CUED_COMMANDS]
    responses, identity = responses[best], np.eye(len(rest))
    projection = identity[:1] / np.sqrt(covariance[0, 0])
    if len(best) > 1 and len(rest) > 1:
        others = identity[1:] - np.outer(covariance[1:, 0] / covariance[0, 0], identity[0])
        noise = others @ covariance @ others.T
        variances, axes = np.linalg.eigh(noise + (_SHRINKAGE * np.trace(noise) / len(noise) + 1e-12) * identity[1:, 1:])
        others = (axes / np.sqrt(variances)).T @ others
        _, sizes, directions = np.linalg.svd((responses - responses.mean(axis=0))[:, 1:] @ others[:, 1:].T)
        count = min(len(best) - 1, int((sizes > 1e-6).sum()))
        projection = np.vstack([projection, directions[:count] @ others])
    responses = responses @ projection.T
    responses[:, 0] = responses[:, 0].clip(0.0)
    responses /= max(1.0, float(np.linalg.norm(responses, axis=1).max()) / _LARGEST_RESPONSE)
    rebound = float(np.clip(rebound * projection[0, 0], -_LARGEST_RESPONSE, _LARGEST_RESPONSE))
    return ChoiceModel(tuple(best.tolist()), projection, projection @ rest, responses, rebound, lag_s, correlation)
