"""Every published design, on simulated EEG that holds the effect it is meant to find."""

from dataclasses import replace

import numpy as np
import pytest

import bcisdk
from bcisdk import designs
from bcisdk.errors import InputError
from bcisdk.sources import Replay
from bcisdk.sources.simulator import Simulator
from bcisdk.training.scoring import Tally
from support.published import ONE, QUICK_GRAZ, STRONG, THREE, TWO, answers, recordings


@pytest.mark.parametrize(
    ("design", "commands"),
    [
        ("lf-asd", ONE),
        ("mu-asd", ONE),
        ("opm-asd", ONE),
        ("three-state-lf", TWO),
        ("three-state-psd", TWO),
        (QUICK_GRAZ, THREE),
        ("beta-switch", ("feet",)),
        ("csp-svm", THREE),
    ],
    ids=lambda value: len(value) if isinstance(value, tuple) else getattr(value, "name", value),
)
def test_a_stored_design_finds_its_effect_live(design, commands, tmp_path):
    *calibration, held_out = recordings(commands)
    budget = 4 if design == "mu-asd" else 2  # it has one electrode and one band
    bcisdk.calibrate(calibration, design=design, false_per_min=budget).save(tmp_path / "player.bci")
    source = Replay(replace(held_out, cues=()))
    with bcisdk.SelfPacedController(source, tmp_path / "player.bci", threaded=False) as bci:
        bci.step(held_out.seconds)
        events = bci.poll()
        hit_share, false = answers(events, held_out, designs.DESIGNS[bci.profile.design].grace_s)
    assert hit_share >= 0.6
    assert false <= budget + 1  # in about 40 idle seconds
    if design == "csp-svm":
        assert {"switch_on", "switch_off"} <= {event.kind for event in events}


def test_graz_gives_the_expert_few_wrong_commands_and_false_starts():
    channels = [row + site for row in ("FC", "C", "CP") for site in "3z4"]
    tally = Tally()
    for seed in range(2):
        player = Simulator(seed=seed, commands=THREE, channels=channels, rate=128)
        profile = bcisdk.calibrate([player.record(180, rest_s=7) for _ in range(3)], design=QUICK_GRAZ)
        played = player.record(450, rest_s=11)
        starts = [(e.time, e.command) for e in bcisdk.decode(played, profile) if e.kind == "control_started"]
        tally.add(played.cues, starts, played.seconds, grace_s=1)
    assert np.mean([answer.given == answer.wanted for answer in tally.answers]) >= 0.75
    assert np.mean([answer.given not in (None, answer.wanted) for answer in tally.answers]) <= 0.12
    assert tally.false_per_min <= 1.5


def test_a_slow_design_learns_from_one_recording_of_brief_movements():
    player = Simulator(commands=ONE, effects=STRONG, rate=250)
    calibration, held_out = (player.record(seconds, cue_s=0.5, rest_s=7) for seconds in (150, 50))
    profile = bcisdk.calibrate(calibration, design=designs.LfAsd(search_delays=True), false_per_min=2)
    assert profile.quality.commands["right"].hit_rate >= 0.8
    assert answers(bcisdk.decode(held_out, profile), held_out, grace_s=3)[0] >= 0.8


@pytest.mark.parametrize("name", [name for name in designs.DESIGNS if name != "auto"])
def test_missing_electrodes_are_named(name):
    headband = Simulator(commands=ONE, channels=("Fp1", "Fp2", "T7", "T8")).record(50)
    with pytest.raises(InputError, match=f"{name} design needs the electrodes .*C[3z]"):
        bcisdk.calibrate(headband, design=name)


@pytest.mark.parametrize("name", ["lf-asd", "mu-asd", "opm-asd", "beta-switch", "three-state-lf", "three-state-psd"])
def test_too_many_commands_are_refused(name):
    with pytest.raises(InputError, match=f"{name} design tells at most"):
        bcisdk.calibrate(recordings(THREE), design=name)


def test_a_mistyped_name_or_a_class_is_explained():
    with pytest.raises(InputError, match="Did you mean 'lf-asd'"):
        bcisdk.calibrate(recordings(ONE), design="lf_asd")
    with pytest.raises(InputError, match=r"Pass Graz\(\)"):
        bcisdk.calibrate(recordings(ONE), design=designs.Graz)
