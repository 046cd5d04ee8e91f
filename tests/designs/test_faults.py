"""Bad electrodes, start-up transients, eyes, and classes that overlap."""

from dataclasses import replace

import numpy as np
import pytest

import bcisdk
from bcisdk import Cue, designs
from bcisdk.errors import BciWarning
from bcisdk.training import bipolar
from bcisdk.training.eye_block import without_eyes
from support.published import ONE, QUICK_GRAZ, TWO, answers, as_run, recordings


def with_flat(recording, electrode):
    samples = recording.samples.copy()
    samples[recording.channels.index(electrode)] = 0
    return replace(recording, samples=samples)


@pytest.mark.parametrize(
    ("design", "commands", "electrode"),
    [
        ("csp-svm", TWO, "C5"),
        (QUICK_GRAZ, TWO, "FC3"),
        ("lf-asd", ONE, "F2"),
        ("three-state-lf", TWO, "F1"),
        ("beta-switch", ("feet",), "C2"),
    ],
    ids=lambda value: len(value) if isinstance(value, tuple) else getattr(value, "name", value),
)
def test_a_design_goes_on_without_a_bad_electrode_and_says_so(design, commands, electrode):
    *calibration, held_out = (with_flat(recording, electrode) for recording in recordings(commands))
    with pytest.warns(BciWarning) as warnings:
        profile = bcisdk.calibrate(calibration, design=design, false_per_min=2)
    assert any(f"does without the electrode {electrode}," in str(warning.message) for warning in warnings)
    assert electrode not in profile.needed_channels
    assert answers(bcisdk.decode(held_out, profile), held_out, designs.find_design(design).grace_s)[0] >= 0.5


def test_the_spectral_detector_does_without_the_frontal_row():
    central = [row + site for row in ("FC", "C") for site in "1234z"]
    with pytest.warns(BciWarning, match="without the electrodes Fz, F1, F2, F3, F4,"):
        assert sorted(designs.ThreeStatePsd().channels(central)) == sorted(central)


@pytest.mark.parametrize("design", [designs.MuAsd(), QUICK_GRAZ, designs.BetaSwitch()], ids=lambda design: design.name)
def test_what_happens_in_the_warm_up_does_not_reach_the_model(design):
    run = as_run(design, recordings(ONE)[0])
    run = replace(run, cues=tuple(cue for cue in run.cues if cue.onset > 5))
    model = design.fit([run], ONE)
    ringing = replace(run, features=run.features + 5.0 * (run.times < model.warmup_s - 0.3))
    scores = [each.stage.run(run.features, run.rate_hz)[0] for each in (model, design.fit([ringing], ONE))]
    np.testing.assert_allclose(*scores, atol=0.05)


@pytest.mark.parametrize("seed", range(8))
def test_mu_asd_never_learns_that_a_rise_of_power_is_a_command(seed):
    cues = tuple(Cue(5 + 8 * index, 4, "right") for index in range(14))
    noise = np.random.default_rng(seed).normal(size=(1, 120 * 16))
    model = designs.MuAsd().fit([designs.Run(noise, 16, cues, np.ones(noise.shape[1], dtype=bool), ("C3",))], ONE)
    scores = model.stage.run(np.linspace(3, -3, 200)[None], 16)[0]
    assert (np.diff(scores) > 0).all()


def test_the_eyes_are_regressed_out_of_a_pair():
    brain, eyes = np.random.default_rng(0).normal(size=(2, 6400)) * [[1], [20]]
    channels, samples = ("Fp1", "Fz", "FCz"), np.array([eyes, brain + 0.5 * eyes, 0.2 * eyes])
    run = designs.Run(samples, 64, (), np.ones(6400, dtype=bool), channels)
    cleaned = without_eyes(bipolar([("Fz", "FCz")], channels), [run]).run(samples, 64)[0]
    assert np.std(cleaned - brain) < 0.15
