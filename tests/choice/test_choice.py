"""Choices as a game meets them, on simulated EEG unless a test reads the public recordings."""

import time
from dataclasses import replace
from itertools import count
from pathlib import Path

import numpy as np
import pytest

from bcisdk import Decoder, InputError, Profile, SelfPacedController, calibrate, load_recording
from bcisdk.designs import DESIGNS
from bcisdk.sources import Simulator, StandIn
from support.choosing import follow
from support.players import player, profile
from support.sources import Flaky

DOORS = ["kitchen", "garden", "cellar", "attic"]
STORED = Path(__file__).parents[1] / "release" / "stored"


@pytest.fixture
def bci():
    with SelfPacedController(Flaky(player(1)), profile(), threaded=False) as controller:
        controller.step(5)
        controller.poll()
        yield controller


def test_a_strong_player_gets_each_option_in_seconds(bci):
    for door in DOORS:
        choice = bci.choose(DOORS)
        assert follow(bci, choice, door) < 20
        assert (choice.result, choice.active, choice.phase, choice.progress) == (door, False, "done", 1)
        assert choice.beliefs[door] > 0.95
        assert choice.cues == dict.fromkeys(DOORS)


def test_watching_chooses_nothing_and_the_player_can_still_begin(bci):
    choice = bci.choose(DOORS, prior={"kitchen": 97, "garden": 1, "cellar": 1, "attic": 1}, wrong=0.5)
    follow(bci, choice, None, limit_s=120)
    assert choice.result is None
    follow(bci, choice, "kitchen")
    assert choice.result == "kitchen"


def test_the_next_cues_are_shown_before_they_count(bci):
    choice = bci.choose(DOORS)
    coming = choice.next_cues
    assert (choice.phase, choice.cues, choice.seconds_left) == ("rest", dict.fromkeys(DOORS), pytest.approx(1))
    bci.step(1.5)
    assert choice.phase == "rest"  # until the next poll
    bci.poll()
    assert (choice.phase, choice.cues) == ("cue", coming)
    assert None in coming.values()
    assert set(coming.values()) - {None} <= set(bci.commands)


@pytest.mark.parametrize("ending", ["cancel", "choose", "close"])
def test_a_choice_that_was_ended_gets_no_result(bci, ending):
    choice = bci.choose(DOORS)
    follow(bci, choice, "attic", limit_s=3)
    {"cancel": choice.cancel, "choose": lambda: bci.choose(["a", "b"]), "close": bci.close}[ending]()
    bci.step(10)
    bci.poll()
    assert (choice.active, choice.result, choice.cues) == (False, None, dict.fromkeys(DOORS))


def test_cancelling_an_old_choice_leaves_the_new_one(bci):
    old, new = bci.choose(DOORS), bci.choose(DOORS)
    old.cancel()
    follow(bci, new, "garden")
    assert (bci.choice, new.result) == (new, "garden")


@pytest.mark.parametrize("hindrance", ["paused", "locked", "silence"])
def test_a_player_who_cannot_be_heard_adds_no_evidence(bci, hindrance):
    def hinder(on):
        bci.source.silence(on) if hindrance == "silence" else setattr(bci, hindrance, on)

    choice = bci.choose(DOORS)
    follow(bci, choice, None, limit_s=2)
    hinder(True)
    bci.step(1)
    bci.poll()
    before = choice.beliefs
    bci.source.imagine("left")
    bci.step(20)
    bci.poll()
    assert (choice.phase, choice.beliefs, choice.cues) == ("waiting", before, dict.fromkeys(DOORS))
    bci.source.imagine()
    hinder(False)
    follow(bci, choice, "cellar")
    assert choice.result == "cellar"


def test_an_artifact_adds_no_evidence():
    source = player(2)
    decoder = Decoder(profile())
    decoder.push(source.read(6).samples)
    choice = decoder.choose(DOORS)
    source.imagine("left")
    samples = source.read(8).samples
    decoder.push(samples + np.random.default_rng(0).normal(0, 300, samples.shape))
    assert decoder.state.signal == "artifact"
    assert choice.beliefs == dict.fromkeys(DOORS, 0.25)


def test_the_size_of_the_chunks_changes_nothing():
    samples = player(3).record(30).samples

    def beliefs(size):
        decoder = Decoder(profile())
        choice = decoder.choose(DOORS, wrong=1e-6)
        for at in range(0, samples.shape[1], size):
            decoder.push(samples[:, at : at + size])
        return choice.beliefs

    assert beliefs(7) == beliefs(10**6) != dict.fromkeys(DOORS, 0.25)


def test_it_works_with_a_thread():
    with SelfPacedController(Flaky(player(4), live=True), profile()) as bci:
        choice = bci.choose(["yes", "no"], prior=[9, 1])
        deadline = time.monotonic() + 120
        while choice.result is None and time.monotonic() < deadline:
            bci.wait(0.05)
            bci.poll()
            bci.source.imagine(*filter(None, [choice.cues["yes"]]))
    assert choice.result == "yes"


@pytest.mark.parametrize(
    ("options", "keywords", "cause"),
    [
        ("abc", {}, "Pass a list"),
        (["a"], {}, "2 to 1000"),
        (map(str, count()), {}, "has more"),
        (["a", 2], {}, "not a string"),
        (["a", "b", "a"], {}, "'a' is there twice"),
        (DOORS, {"wrong": 5}, "0.05 suits"),
        (DOORS, {"wrong": float("nan")}, "0.05 suits"),
        (DOORS, {"prior": [1, 2]}, "each of the 4"),
        (DOORS, {"prior": [0, 0, 0, 0]}, "not all 0"),
        (DOORS, {"prior": [1, -1, 1, float("nan")]}, "finite numbers"),
        (DOORS, {"prior": {"kitchen": 1}}, "no weight for 'garden'"),
        (DOORS, {"prior": {"gardn": 1}}, "Did you mean 'garden'"),
    ],
)
def test_a_bad_request_is_refused_and_the_earlier_choice_goes_on(bci, options, keywords, cause):
    earlier = bci.choose(DOORS)
    with pytest.raises(InputError, match=cause):
        bci.choose(options, **keywords)
    assert earlier.active


def test_the_model_is_saved_and_checked(tmp_path):
    profile().save(tmp_path / "me.bci")
    loaded = Profile.load(tmp_path / "me.bci")
    np.testing.assert_array_equal(loaded.choice.responses, profile().choice.responses)
    assert loaded.quality == profile().quality
    with pytest.raises(InputError, match="model of choices"):
        replace(loaded, choice=replace(loaded.choice, commands=(0, 1, 7)))


def test_a_profile_of_version_1_0_can_choose():
    stored = Profile.load(STORED / "auto.bci")
    assert stored.choice is None
    assert stored.quality.choice_s < 20
    source = Simulator(channels=stored.channels, commands=stored.commands, rate=stored.rate)
    with SelfPacedController(source, stored, threaded=False) as bci:
        choice = bci.choose(DOORS)
        follow(bci, choice, "garden")
    assert choice.result == "garden"


@pytest.mark.parametrize("design", sorted(set(DESIGNS) - {"auto"}))
def test_a_stored_profile_of_a_published_design_chooses_nothing_at_rest(design):
    stored = Profile.load(STORED / f"{design}.bci")
    with SelfPacedController(Simulator(channels=stored.channels, rate=stored.rate), stored, threaded=False) as bci:
        choice = bci.choose(DOORS)
        follow(bci, choice, None, limit_s=30, step_s=1)
        assert (choice.result, choice.active) == (None, True)
    assert choice.beliefs != dict.fromkeys(DOORS, 0.25)


def test_a_real_person_chooses_right_and_their_rest_chooses_nothing(data):
    paths = sorted((data / "ds003810" / "sub-02").glob("*run-[124]_eeg.edf"))
    *calibration, played = (load_recording(path, {"OVTK_GDF_Right": "grasp"}, cue_s=4) for path in paths)
    fitted = calibrate(calibration)
    with SelfPacedController(StandIn(played), fitted, threaded=False) as bci:
        results, seconds = [], []
        for wanted in [*DOORS, None, *DOORS]:
            bci.step(5)
            choice = bci.choose(DOORS)
            seconds.append(follow(bci, choice, wanted))
            results.append(choice.result == wanted)
    assert sum(results) >= 8
    assert 0.5 < np.median(seconds) / fitted.quality.choice_s < 1.6
