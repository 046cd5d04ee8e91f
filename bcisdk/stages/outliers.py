"""The outlier processing method: what a robust model of the background cannot explain, matched to a template."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .._utils.arrays import Array
from .base import Stage, Step, Stream
from .checks import check_array, check_number, check_whole, check_work
from .windows import Slider, windowed

_MAX_ORDER = 32
_MAX_TEMPLATE = 256
_PYTHON_STEP = 2e6  # the cost of a step that cannot be vectorised, as operations


@dataclass(frozen=True, eq=False)
class OutlierSignal(Stage, kind="outlier-signal"):
    """One row less a robust estimate of its background: the filter-cleaner of Martin and Thomson 1982.

    A Kalman filter follows the autoregressive background, and weighs each sample by Hampel's influence function.

    Parameters
    ----------
    coefficients : ndarray of shape (order,)
        The background is x[n] = coefficients @ (x[n - 1], x[n - 2], ...) + noise. It must be stable.
    noise_uv : float
        That noise's RMS, in microvolts.
    trust : float
        Up to this many standard deviations from its prediction, a sample is wholly background.
    reject : float
        From this many on, it is wholly outlier.
    """

    coefficients: Array
    noise_uv: float
    trust: float
    reject: float

    def output(self, stream: Stream) -> Stream:
        self.check(stream.width == 1, f"takes one row, not {stream.width}")
        check_array(self, "coefficients", None)
        self.check(len(self.coefficients) <= _MAX_ORDER, f"takes at most {_MAX_ORDER} coefficients")
        check_number(self, "noise_uv", 1e-9, 1e9)
        check_number(self, "trust", 0.01, 100)
        check_number(self, "reject", self.trust + 0.01, 1000)
        self.check(np.abs(np.linalg.eigvals(self._advance())).max() < 1, "is unstable")
        check_work(self, stream, _PYTHON_STEP)
        return stream

    def start(self, stream: Stream) -> Step:
        advance, order = self._advance(), len(self.coefficients)
        state, spread = np.zeros(order), np.eye(order) * 1e3 * self.noise_uv**2

        def step(block: Array) -> Array:
            nonlocal state, spread
            outliers = []
            for sample in block[0].tolist():
                state, spread = advance @ state, advance @ spread @ advance.T
                spread[0, 0] += self.noise_uv**2
                surprise, variance = sample - float(state[0]), float(spread[0, 0])
                belief = self._belief(abs(surprise) / variance**0.5)
                gain = spread[0] * (belief / variance)
                state += gain * surprise
                spread -= gain[:, None] * spread[0]
                spread = (spread + spread.T) / 2  # rounding would otherwise let the two halves drift apart
                outliers.append((1 - belief) * surprise)
            return np.array([outliers])

        return step

    def _belief(self, deviations: float) -> float:
        if deviations <= self.trust:
            return 1.0
        return self.trust / deviations * max(0.0, (self.reject - deviations) / (self.reject - self.trust))

    def _advance(self) -> Array:
        return np.vstack([self.coefficients, np.eye(len(self.coefficients))[:-1]])


@dataclass(frozen=True, eq=False)
class WarpedCost(Stage, kind="warped-cost"):
    """How badly the latest columns of one row match each template, after dynamic time warping.

    The cost is the least root-mean-square difference over paths that join both ends and advance 0, 1 or 2 columns for
    each point of the template.

    Parameters
    ----------
    templates : ndarray of shape (templates, columns)
        One row comes out for each.
    slack : int
        How many columns a path may stray from the diagonal.
    hop : int, default 1
        The cost is given at every `hop`-th column.
    """

    templates: Array
    slack: int
    hop: int = 1

    def output(self, stream: Stream) -> Stream:
        self.check(stream.width == 1, f"takes one row, not {stream.width}")
        check_array(self, "templates", None, None)
        count, length = self.templates.shape
        self.check(length <= _MAX_TEMPLATE, f"takes templates of at most {_MAX_TEMPLATE} columns")
        check_whole(self, "slack", 0, length)
        check_whole(self, "hop", 1, _MAX_TEMPLATE)
        return Stream(count, windowed(self, stream, length, self.hop, 100 * count * (2 * self.slack + 1)).rate_hz)

    def start(self, stream: Stream) -> Step:
        slider = Slider(self.templates.shape[1], self.hop)
        return lambda block: self.costs(slider.push(block)[0][0])

    def costs(self, segments: Array) -> Array:
        """Match whole segments.

        Parameters
        ----------
        segments : ndarray of shape (segments, columns)
            Each as long as the templates.

        Returns
        -------
        ndarray of shape (templates, segments)
        """
        count, length = self.templates.shape
        if not len(segments):
            return np.empty((count, 0))
        band = 2 * self.slack + 1
        padded = np.pad(segments.T, ((self.slack, self.slack), (0, 0)), constant_values=np.inf)
        best = np.full((band + 2, count, len(segments)), np.inf)  # by offset from the diagonal, between two walls
        best[self.slack + 1] = (segments[:, 0] - self.templates[:, :1]) ** 2
        for point in range(1, length):
            misfit = (padded[point : point + band, None] - self.templates[:, point, None]) ** 2
            best[1:-1] = misfit + np.minimum(np.minimum(best[:-2], best[1:-1]), best[2:])
        costs: Array = np.sqrt(best[self.slack + 1] / length)
        return costs
