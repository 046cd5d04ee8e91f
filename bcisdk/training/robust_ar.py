"""An autoregressive model that outliers cannot bend."""

from __future__ import annotations

import numpy as np

from .._utils.arrays import Array

_HUBER = 1.345  # standard deviations, for 95% efficiency on Gaussian noise
_BISQUARE = 4.685
_SLOWEST = 0.999  # the largest pole allowed


def fit_robust_ar(histories: Array) -> tuple[Array, float]:
    """The coefficients (newest first) and noise RMS, from histories of shape (examples, order + 1), oldest first.

    It is a generalised M-estimate: reweighted least squares, with Huber's weights and then Tukey's on the residual,
    and Mallows' weights on unusually large histories.
    """
    past, present = histories[:, -2::-1], histories[:, -1]
    size = np.sqrt((past * past).mean(axis=1))
    usual = np.minimum(1, 2 * np.median(size) / np.maximum(size, 1e-12)) ** 2
    weights = usual
    for iteration in range(12):
        root = np.sqrt(weights)
        coefficients = np.linalg.lstsq(past * root[:, None], present * root, rcond=None)[0]
        residual = np.abs(present - past @ coefficients)
        noise = max(1.4826 * float(np.median(residual)), 1e-6)
        if iteration < 6:
            weights = usual * _HUBER / np.maximum(residual / noise, _HUBER)
        else:
            weights = usual * np.maximum(0, 1 - (residual / noise / _BISQUARE) ** 2) ** 2
    slowest = np.abs(np.roots(np.concatenate([[1], -coefficients]))).max()
    return coefficients * (_SLOWEST / max(slowest, _SLOWEST)) ** np.arange(1, len(coefficients) + 1), noise
