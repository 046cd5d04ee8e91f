"""Causal streaming blocks, from which every design is wired. They need only numpy, and profiles store them."""

from . import alignment, band_evidence, command_filter, covariance, evidence  # noqa: F401  # profiles name them
from .base import Branches, Chain, Stage, Stream
from .biscale import BiScale
from .classifiers import Linear, NearestNeighbour, RbfSvm
from .decisions import Intent, PairwiseCoupling, PairwiseVote, Strongest, Veto
from .filters import FilterBank, FirFilter, IirFilter
from .outliers import OutlierSignal, WarpedCost
from .pointwise import Log, Positive, Sigmoid, Softmax, Square
from .resample import Resample
from .spatial import Mix, Pick
from .spectra import Welch
from .windows import Debias, Delay, MovingAverage, MovingMaximum

__all__ = [
    "BiScale",
    "Branches",
    "Chain",
    "Debias",
    "Delay",
    "FilterBank",
    "FirFilter",
    "IirFilter",
    "Intent",
    "Linear",
    "Log",
    "Mix",
    "MovingAverage",
    "MovingMaximum",
    "NearestNeighbour",
    "OutlierSignal",
    "PairwiseCoupling",
    "PairwiseVote",
    "Pick",
    "Positive",
    "RbfSvm",
    "Resample",
    "Sigmoid",
    "Softmax",
    "Square",
    "Stage",
    "Stream",
    "Strongest",
    "Veto",
    "WarpedCost",
    "Welch",
]
