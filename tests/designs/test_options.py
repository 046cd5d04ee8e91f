"""The published designs' options, each tried with a single fit."""

from dataclasses import replace

import numpy as np
import pytest

from bcisdk import Cue, designs
from bcisdk.errors import InputError
from bcisdk.sources.simulator import Simulator
from bcisdk.stages import Stream
from bcisdk.training import Examples
from support.published import ONE, QUICK_GRAZ, STRONG, THREE, TWO, as_run, recordings


def fitted(design, commands):
    """The model from one recording, and its output on another."""
    first, held_out = (as_run(design, recording) for recording in recordings(commands)[::2])
    model = design.fit([first], commands)
    return model, Examples([held_out.through(model.stage)])


@pytest.mark.parametrize(
    ("design", "commands"),
    [
        (designs.LfAsd(), ONE),
        (designs.MuAsd(votes=5), ONE),
        (designs.ThreeStateLf(), ONE),
        (designs.ThreeStatePsd(), ONE),
        (QUICK_GRAZ, ONE),
        (QUICK_GRAZ, TWO),
        (designs.CspSvm(), ONE),
        (designs.CspSvm(), TWO),
        (designs.BetaSwitch(constant_bandwidth=True, rebound_s=0.75), ("feet",)),
    ],
    ids=lambda value: getattr(value, "name", None) or len(value),
)
def test_the_papers_thresholds_part_cues_from_rest_also_with_fewer_commands(design, commands):
    model, output = fitted(replace(design, paper_thresholds=True), commands)
    (run,) = output.runs
    windows = [(run.times > cue.onset) & (run.times < cue.end + design.grace_s) for cue in run.cues]
    assert run.features.shape == (1 + len(commands), 70 * 16)
    assert run.features[1:].min() >= 0
    assert run.features[1:].sum(axis=0).max() <= 1 + 1e-9
    assert np.mean([run.features[0, window].max() > model.threshold for window in windows]) >= 0.6
    assert np.mean(output.at(output.idle(0, design.grace_s))[0] > model.threshold) < 0.25


def test_the_budget_sets_the_threshold_by_default():
    assert fitted(designs.MuAsd(), ONE)[0].threshold is None


def test_without_a_rest_class_the_commands_share_all_the_probability():
    _, output = fitted(designs.CspSvm(learn_rest=False), THREE)
    np.testing.assert_allclose(output.runs[0].features[1:].sum(axis=0), 1, atol=1e-6)
    assert all(output.at(output.during([name]))[1:].mean(axis=1).argmax() == row for row, name in enumerate(THREE))


@pytest.mark.parametrize(
    ("design", "count"),
    [
        (designs.Graz(choose_pairs=False), 93 + 15),
        (designs.BetaSwitch(), 28),
        (designs.BetaSwitch(constant_bandwidth=True), 29),
    ],
)
def test_the_number_of_features_is_the_papers(design, count):
    """Graz has five wide bands for each pair besides the paper's 93."""
    channels = design.channels(())
    assert design.features(channels, 250).output(Stream(len(channels), 250)) == Stream(count, 16)


@pytest.mark.parametrize("debias", [False, True])
def test_debiasing_removes_a_lasting_rise(debias):
    design = designs.BetaSwitch(debias=debias, paper_thresholds=True)
    run = as_run(design, recordings(("feet",))[0])
    examples = Examples([run])
    rebound = examples.at(examples.after(["feet"], 1.6, from_end=True)).mean(axis=1, keepdims=True)
    score = design.fit([run], ["feet"]).stage.run(np.tile(rebound, 400), 16)[0, -1]
    assert abs(score) < 1e-9 if debias else score > 0.5


@pytest.mark.parametrize("eog", [False, True])
@pytest.mark.parametrize(("kind", "lag_s"), [(designs.ThreeStatePsd, 0.5), (designs.LfAsd, 1.5)])
def test_a_blink_blocks_the_detector(kind, lag_s, eog):
    player = Simulator(commands=ONE, effects=replace(STRONG, eyes=1), rate=128, eog=eog)
    calibration = player.record(60)
    player.blink()
    blink = player.record(4, cues=[Cue(0, 4, "right")])
    joined = replace(blink, samples=np.hstack([calibration.samples[:, -256:], blink.samples]))
    for limit_uv, blocked in ((25.0, True), (None, False)):
        design = kind(eye_limit_uv=limit_uv)
        output = as_run(design, joined).through(design.fit([as_run(design, calibration)], ONE).stage)
        assert (output.features[1, round(16 * (2 + lag_s))] == 0) == blocked


@pytest.mark.parametrize(
    ("kind", "options", "problem"),
    [
        (designs.LfAsd, {"votes": 6}, "whole number from 1 to 5"),
        (designs.LfAsd, {"pairs": (("C3", "Cz"),)}, "three front and three rear"),
        (designs.MuAsd, {"electrode": 3}, "names of 1 or more"),
        (designs.OpmAsd, {"order": 2.5}, "whole number"),
        (designs.OpmAsd, {"trust": 2, "reject": 1}, "reject is 1"),
        (designs.ThreeStateLf, {"eye_limit_uv": "25"}, "or None"),
        (designs.ThreeStatePsd, {"pairs": ()}, "not pairs"),
        (designs.Graz, {"pairs": ("C3", "C4")}, "not pairs"),
        (designs.Graz, {"pairs": (("C3", "c3"),)}, "not pairs"),
        (designs.Graz, {"transition_s": float("nan")}, "transition_s"),
        (designs.BetaSwitch, {"neighbours": ("C3", "CZ")}, "different electrodes"),
        (designs.CspSvm, {"electrodes": "C3"}, "2 or more"),
    ],
)
def test_a_bad_option_is_refused_at_once(kind, options, problem):
    with pytest.raises(InputError, match=problem):
        kind(**options)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "lf-asd:search-delays:eye_limit_uv=25",
            designs.LfAsd(search_delays=True, eye_limit_uv=25),
        ),
        ("three-state-lf:eye_limit_uv=none", designs.ThreeStateLf(eye_limit_uv=None)),
        (
            "graz:pairs=C3-Cz+C4-Cz:threshold=.25",
            designs.Graz(pairs=(("C3", "Cz"), ("C4", "Cz")), threshold=0.25),
        ),
        ("beta-switch:debias=False:neighbours=C3+C4", designs.BetaSwitch(debias=False, neighbours=("C3", "C4"))),
        ("mu-asd:electrode=C4", designs.MuAsd(electrode="C4")),
    ],
)
def test_options_can_follow_the_name(text, expected):
    assert designs.find_design(text) == expected


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("graz:transition=1", "Did you mean 'transition_s'"),
        ("graz:transition_s", "needs a value"),
        ("graz:transition_s=long", "Give a number"),
        ("graz:repeats=" + "9" * 400, "whole number"),
        ("graz:paper_thresholds=no", "true or false"),
        ("graz:pairs=C3", "not pairs"),
    ],
    ids=range(6),
)
def test_a_bad_option_in_text_is_explained(text, problem):
    with pytest.raises(InputError, match=problem):
        designs.find_design(text)
