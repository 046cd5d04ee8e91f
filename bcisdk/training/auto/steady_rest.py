"""Half an hour of steady rest, made to resemble the few idle minutes of a calibration."""

from __future__ import annotations

import numpy as np

from ..._utils.arrays import Array
from .stacking import Evidence

_SECONDS = 1800
_MEMORY_S = 4.0  # anything slower is drift, which the idle tracker takes off


def steady_rest(evidence: Evidence, measured_hz: float, rate_hz: float) -> Array:
    """(rows, columns) at `rate_hz`: Gaussian noise with the spectra and correlations of the left-out idle evidence.

    Calibration holds only a false activation or two at a usual budget. This holds enough of them to count.
    """
    idle = evidence.idle.astype(np.float64)
    values = evidence.left_out * idle[:, None]
    covariance = values.T @ values / max(idle.sum(), 1.0) if idle.sum() > 20 else np.eye(values.shape[1])
    # Rebounds and artifacts give the first row a long lower tail, but only its upper side can start a command.
    upper = 2 * (np.maximum(values[:, 0], 0.0) ** 2).sum() / max(idle.sum(), 1.0)
    scale = np.ones(len(covariance))
    scale[0] = np.sqrt(np.clip(upper / max(covariance[0, 0], 1e-12), 0.5, 2.0))
    covariance = covariance * np.outer(scale, scale)
    variances, axes = np.linalg.eigh(covariance)
    values = values @ axes
    lags = np.arange(min(round(_MEMORY_S * measured_hz), len(idle)))
    pairs = np.array([idle[lag:] @ idle[: len(idle) - lag] for lag in lags])
    products = np.array([np.einsum("nr,nr->r", values[lag:], values[: len(idle) - lag]) for lag in lags])
    taper = np.sqrt(np.cos(np.pi / 2 * lags / len(lags))) / np.maximum(pairs, 0.2 * pairs[0] + 1)

    columns = 2 * round(_SECONDS * rate_hz / 2)
    hertz = np.fft.rfftfreq(columns, 1 / rate_hz)
    waves = np.cos(2 * np.pi * np.outer(lags, hertz) / measured_hz) * np.where(lags, 2, 1)[:, None]
    power = np.maximum((products.T * taper) @ waves, 1e-12) / (1 + (hertz / 1.5) ** 4) * (hertz < measured_hz / 2)
    phases = np.exp(2j * np.pi * np.random.default_rng(0).random(power.shape))
    noise = np.fft.irfft(np.sqrt(power) * phases, columns)
    return np.asarray(axes @ (noise * (np.sqrt(np.maximum(variances, 0)) / noise.std(axis=1))[:, None]))
