"""Filter design, and band power wired from it."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..errors import InputError
from ..stages.base import Chain
from ..stages.filters import FilterBank
from ..stages.pointwise import Log, Square
from ..stages.windows import MovingAverage

Band = tuple[float, float]


def butterworth_bank(bands_hz: Sequence[Band], order: int, rate_hz: float) -> FilterBank:
    """Design one Butterworth band-pass filter for each band.

    Parameters
    ----------
    bands_hz : sequence of (float, float)
        Each band's lower and upper edge.
    order : int
        As for `scipy.signal.butter`.
    rate_hz : float
        The sampling rate of the signal to filter.

    Returns
    -------
    FilterBank

    Raises
    ------
    InputError
        If a band does not rise, or does not lie between 0 and half the rate.
    """
    from scipy.signal import butter

    for low, high in bands_hz:
        if not 0 < low < high < rate_hz / 2:
            raise InputError(f"The band {low:g} to {high:g} Hz must rise, and lie between 0 and {rate_hz / 2:g} Hz.")
    return FilterBank(np.array([butter(order, band, "bandpass", fs=rate_hz, output="sos") for band in bands_hz]))


def log_power(rate_hz: float, window_s: float = 1.0, decisions_per_s: float = 16) -> Chain:
    """Turn band-passed rows into log band power: square, average and take the logarithm.

    Parameters
    ----------
    rate_hz : float
        The input's sampling rate. It should be a multiple of `decisions_per_s`.
    window_s : float, default 1
        The seconds that are averaged.
    decisions_per_s : float, default 16
        The output's rate.

    Returns
    -------
    Chain
    """
    return Chain((Square(), MovingAverage(round(window_s * rate_hz), round(rate_hz / decisions_per_s)), Log()))
