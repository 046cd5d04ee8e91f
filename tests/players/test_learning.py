from dataclasses import replace

import pytest

from bcisdk import GuidedCalibration, InputError, designs, load_recording
from bcisdk.players import Headset, Player, comparison, learning
from bcisdk.sources import Simulator

HANDS = ("left", "right")
CHANNELS = ("FC3", "FC4", "C3", "C4")


def day(seed, channels=CHANNELS, commands=HANDS, seconds=160):
    return Simulator(seed=seed, commands=commands, channels=channels).record(seconds)


def swapped(recording):
    """As if the cap had been put on with its sides exchanged."""
    return replace(recording, channels=("FC4", "FC3", "C4", "C3"))


@pytest.fixture
def ada():
    ada = Player("Ada")
    assert ada.learn(day(1), false_per_min=2).replaced
    return ada


@pytest.fixture
def trainings(monkeypatch):
    import bcisdk.calibration

    calls, real = [], bcisdk.calibration.calibrate
    monkeypatch.setattr(bcisdk.calibration, "calibrate", lambda *args: calls.append(args) or real(*args))
    return calls


def test_a_warm_up_joins_the_earlier_days_and_is_judged_on_unseen_eeg(ada, trainings, monkeypatch):
    ada.adopt(Player("Bo").learn(swapped(day(1)), design="auto", false_per_min=2).profile)
    trainings.clear()
    played, skill = [], comparison.skill
    monkeypatch.setattr(comparison, "skill", lambda *args: played.append(args[1][0]) or skill(*args))
    today = day(2)
    outcome = ada.learn(today)
    assert outcome.replaced and ada.profile.threshold == outcome.profile.threshold
    assert [(runs[0].name, rest) for runs, *rest in trainings] == [(str(ada.recordings[0]), ["auto", 2])] * 3
    for (runs, *_), unseen in zip(trainings[:2], played[::2], strict=True):
        assert runs[1].seconds + unseen.seconds == pytest.approx(today.seconds)
        assert runs[1].samples[0, 0] != unseen.samples[0, 0]
    assert trainings[2][0][1].seconds == today.seconds
    assert [cue.command for cue in load_recording(ada.recordings[1]).cues] == [cue.command for cue in today.cues]


def test_a_day_without_imagery_replaces_nothing_and_is_not_trained_on_again(ada, trainings):
    before = ada.profile.threshold
    nothing = replace(Simulator(seed=5, channels=CHANNELS).record(300, cues=()), cues=day(5, seconds=300).cues)
    outcome = ada.learn(nothing)
    assert not outcome.replaced
    assert outcome.profile.threshold == ada.profile.threshold == before
    assert len(ada.recordings) == 2
    ada.learn(day(3))
    assert str(ada.recordings[1]) not in [run.name for run in trainings[-1][0]]


def test_a_worse_profile_never_replaces_a_better_one(ada, monkeypatch):
    import bcisdk.calibration

    before, real = ada.profile.threshold, bcisdk.calibration.calibrate
    monkeypatch.setattr(bcisdk.calibration, "calibrate", lambda runs, *args: real(map(swapped, runs), *args))
    outcome = ada.learn(day(2), afresh=True)
    assert "no better" in outcome.text
    assert (outcome.replaced, ada.profile.threshold) == (False, before)


def test_the_same_recording_is_stored_once_and_a_useless_one_not_at_all(ada):
    assert not ada.learn(day(1)).replaced
    assert not ada.learn(load_recording(ada.recordings[0])).replaced
    with pytest.raises(InputError, match="Too few cues"):
        ada.learn(day(2, seconds=30), afresh=True)
    assert len(ada.recordings) == 1


def test_other_electrodes_or_commands_start_anew(ada):
    assert ada.learn(day(2, channels=("C3", "Cz", "C4"))).profile.needed_channels == ("C3", "Cz", "C4")
    assert ada.learn(day(3, commands=("feet",), seconds=90)).profile.commands == ("feet",)


def test_a_profile_stored_meanwhile_is_compared_too_and_a_deletion_stands(ada, monkeypatch):
    from bcisdk.players import training

    meanwhile, rivals = [lambda: ada.adopt(ada.profile), lambda: None, ada.delete], []

    def contest(stored, *args, **options):
        rivals.append(stored)
        meanwhile.pop(0)()
        return learning.Outcome(stored, True, ""), True

    monkeypatch.setattr(training, "contest", contest)
    ada.learn(day(2))
    assert len(rivals) == 2
    with pytest.raises(InputError, match="deleted"):
        ada.learn(day(3))
    assert not ada.folder.exists()


@pytest.mark.parametrize("text", ["auto", "graz:paper_thresholds:transition_s=0.25", *designs.DESIGNS])
def test_a_design_is_remembered_with_its_options(text):
    design = designs.find_design(text)
    assert designs.find_design(learning.design_text(design)) == design


def test_one_call_calibrates_at_first_and_warms_up_later_until_a_real_headset_comes():
    def guide(seed, **options):
        source = Simulator(seed=seed, commands=HANDS, channels=CHANNELS)
        with GuidedCalibration(source, player="Ada", threaded=False, seed=0, **options) as calibration:
            while not (prompt := calibration.poll()).finished:
                calibration.step(1)
                calibration.proceed()
        assert prompt.phase == "verdict", prompt.text
        return calibration

    assert not guide(1, commands=HANDS, minutes=4, false_per_min=3).is_warm_up
    later = guide(2)
    assert later.is_warm_up and later.recording.seconds < 270
    assert (later.profile.commands, later.profile.false_per_min) == (HANDS, 3)
    assert (len(Player("Ada").recordings), Player("Ada").needs) == (2, None)
    Player("Ada").remember(Headset("lsl"))
    assert Player("Ada").needs == "calibration"


def test_real_files_are_not_mixed_with_a_try_out_on_the_simulator(trainings):
    bo = Player("Bo")
    bo.learn(day(1, seconds=90), simulated=True)
    assert bo.learn(day(2, seconds=90)).replaced
    assert [len(recordings) for recordings, *_ in trainings] == [1, 1]
