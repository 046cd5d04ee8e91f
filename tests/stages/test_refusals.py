"""A stage either refuses its parameters at once or runs on them."""

import dataclasses

import numpy as np
import pytest

from bcisdk import stages
from bcisdk.errors import InputError
from bcisdk.stages import Chain, Stream
from bcisdk.stages.alignment import RunningAlignment
from bcisdk.stages.band_evidence import BandEvidence
from bcisdk.stages.command_filter import CommandFilter
from bcisdk.stages.gain import GainControl

SECTION = np.array([[0.5, 0.5, 0, 1, -0.2, 0]])
SOUND = [
    (stages.Mix(np.ones((2, 3))), 3),
    (stages.Pick((2, 0)), 3),
    (stages.FirFilter(np.ones(3)), 3),
    (stages.IirFilter(SECTION), 3),
    (stages.FilterBank(SECTION[None]), 3),
    (stages.MovingAverage(4, 2), 3),
    (stages.MovingMaximum(4, 2), 3),
    (stages.Delay(4), 3),
    (stages.Debias(4), 3),
    (GainControl(np.ones(3), 4), 3),
    (stages.Welch(np.array([8.0, 9.0]), 32, 16, 2), 3),
    (stages.BiScale(np.array([[-1.0, 5, 0, 9]])), 1),
    (stages.OutlierSignal(np.array([0.5]), 1.0, 1.0, 2.0), 1),
    (stages.WarpedCost(np.ones((2, 8)), 2, 2), 1),
    (stages.Linear(np.ones((2, 3)), np.ones(2)), 3),
    (stages.NearestNeighbour(np.ones((2, 3)), np.zeros((2, 3))), 3),
    (stages.RbfSvm(np.ones((2, 3)), np.ones(2), 0.0, 1.0), 3),
    (stages.Intent(1.0, 0.0), 3),
    (stages.Veto(1.0, 0.0), 3),
    (RunningAlignment(np.eye(3)[None], np.eye(3)[None], 0.2), 3),
    (BandEvidence(8, np.ones((1, 2, 3, 3)), np.ones((1, 2, 3)), np.ones((2, 2)), np.ones(2)), 3),
    (CommandFilter(np.array([[2.0, 1, -1], [2, -1, 1]]), 1.0, 1.0), 3),
]
ODD_VALUES = [None, "8", -1, 0, 1, 10**12, 2.5, float("nan"), (), (-1,), (10**9,), ("a",)]
ODD_ARRAYS = [np.zeros(0), np.zeros(()), np.ones(7), np.ones((5, 5)), np.ones((1, 1, 1)), np.array(["a"])]


@pytest.mark.parametrize(("stage", "width"), SOUND, ids=lambda value: getattr(value, "kind", value))
def test_odd_parameters_are_refused_or_harmless(stage, width):
    signal, refused = np.random.default_rng(0).normal(size=(width, 50)), 0
    assert np.isfinite(stage.run(signal, 64)).all()
    for field in dataclasses.fields(stage):
        sound = getattr(stage, field.name)
        scaled = [sound * np.nan, sound * 1e12, sound * 0, -sound] if isinstance(sound, np.ndarray) else []
        for value in ODD_VALUES + ODD_ARRAYS + scaled:
            odd = Chain((dataclasses.replace(stage, **{field.name: value}),))
            try:
                stream = odd.output(Stream(width, 64))
            except InputError as error:
                assert stage.kind in str(error)
                refused += 1
            else:
                assert len(odd.run(signal, 64)) == stream.width
    assert refused > len(ODD_ARRAYS)


@pytest.mark.parametrize(
    ("stage", "stream"),
    [
        (stages.Mix(np.ones((2, 3))), Stream(4, 64)),
        (stages.PairwiseVote(), Stream(4, 16)),
        (stages.PairwiseCoupling(), Stream(19_900, 4096)),
        (stages.Welch(np.arange(1.0, 30.0), 8192, 2), Stream(1, 64)),
        (stages.Welch(np.array([40.0]), 64, 32), Stream(1, 64)),
        (stages.Delay(3_000_000), Stream(64, 64)),
        (stages.OutlierSignal(np.array([0.5]), 1.0, 1.0, 2.0), Stream(1, 4096)),
        (stages.OutlierSignal(np.array([1.5]), 1.0, 1.0, 2.0), Stream(1, 64)),
        (stages.WarpedCost(np.ones((50, 256)), 256), Stream(1, 2048)),
        (stages.RbfSvm(np.ones((100_000, 1)), np.ones(100_000), 0.0, 1.0), Stream(1, 2048)),
    ],
)
def test_what_does_not_fit_or_would_cost_too_much_is_refused(stage, stream):
    with pytest.raises(InputError, match=stage.kind):
        stage.output(stream)
