from dataclasses import replace

import numpy as np
import pytest

from bcisdk import BciWarning, Cue, Decoder, InputError, Marker, Recording, calibrate, decode
from bcisdk.calibration.screening import cued_commands, working_channels
from bcisdk.eeg.channels import canonical
from bcisdk.positions import position, sites
from support.players import assert_paired, player, starts, training_runs

NEAREST_64 = tuple(sorted(sites(), key=lambda name: -position(name)[2])[:64])


def answered(profile, run):
    found = starts(decode(run, profile))
    firsts = [next((e.command for e in found if cue.onset < e.time < cue.end + 1), None) for cue in run.cues]
    return np.mean([first == cue.command for first, cue in zip(firsts, run.cues, strict=True)])


@pytest.mark.parametrize(
    ("channels", "rate", "commands"),
    [
        (("C3",), 100, ("right",)),
        (("C3", "Cz", "C4"), 2048, ("feet",)),
        (("FC3", "FC4", "C3", "Cz", "C4", "CP3", "CP4"), 125, ("left", "right")),
        (NEAREST_64, 128, ("left", "right", "feet")),
    ],
)
def test_one_recording_is_enough_across_the_range_of_headsets(channels, rate, commands):
    source = player(channels=channels, rate=rate, commands=commands)
    profile = calibrate(source.record(240))
    assert (profile.commands, profile.channels, profile.rate) == (commands, channels, rate)
    assert 8 <= profile.decisions_hz <= 16
    assert answered(profile, source.record(120)) >= (0.15 if len(channels) < 4 else 0.5)


def test_five_commands_keep_momentary_control_working():
    def renamed(run):
        cues = [replace(c, command=c.command + "2" * (i % 2 * (c.command != "feet"))) for i, c in enumerate(run.cues)]
        return replace(run, cues=cues)

    profile = calibrate([renamed(run) for run in training_runs()])
    assert len(profile.commands) == 5
    events = decode(player(1).record(60), profile)
    assert starts(events)
    assert_paired(events)


def test_noise_gets_a_poor_grade_not_an_exception():
    cues = [Cue(5 + 9 * index, 4, ("left", "right")[index % 2]) for index in range(20)]
    noise = Recording(np.random.default_rng(0).normal(0, 10, (4, 190 * 128)), 128, ["1", "2", "3", "4"], cues)
    assert calibrate(noise).quality.grade == "poor"


@pytest.mark.parametrize(
    ("spoil", "warning"),
    [
        (lambda samples: 0.0, "FC4 is flat"),
        (lambda samples: np.nan, "FC4 is flat, railed or missing"),
        (lambda samples: samples[0], "FC4 is a duplicate of FC3"),
        (lambda samples: np.random.default_rng(0).normal(0, 500, samples.shape[1]), "FC4 is far noisier"),
    ],
)
def test_a_bad_channel_is_left_out_and_may_stay_bad(spoil, warning):
    def spoilt(run):
        samples = run.samples.copy()
        samples[2] = spoil(samples)
        return replace(run, samples=samples)

    with pytest.warns(BciWarning, match=warning):
        profile = calibrate([spoilt(run) for run in training_runs()[:2]])
    assert "FC4" not in profile.needed_channels
    assert starts(Decoder(profile).push(spoilt(player(1).record(40)).samples))


def test_missing_samples_are_skipped_with_a_warning():
    first, second = training_runs()[:2]
    samples = first.samples.copy()
    samples[:, 5000:5800] = np.nan
    with pytest.warns(BciWarning, match=r"gappy\.edf: 3\.3% of the samples are missing"):
        profile = calibrate([replace(first, samples=samples, name="gappy.edf"), second])
    assert answered(profile, player(1).record(120)) >= 0.5


def test_a_command_cued_in_only_one_run_can_still_be_left_out():
    runs = [player(seed, commands=(name,)).record(120) for seed, name in enumerate(("left", "feet"))]
    assert calibrate(runs).commands == ("left", "feet")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"cues": [], "markers": [Marker(1, 0, "T1")]}, "No cues in a.edf.*Markers found: T1"),
        ({"cues": [Cue(10, 4, "left")]}, "Too few cues for 'left' in a.edf: 1"),
        ({"cues": [Cue(10 * i, 0, "left") for i in range(1, 9)]}, "a.edf last under 0.5 s"),
        ({"cues": [Cue(10 * i, 10, "left") for i in range(15)]}, "rest cannot be learnt"),
        ({"rate": 50}, "a.edf has 50 samples a second"),
        ({"samples": np.zeros((9, 24_000))}, "No electrode works.*a.edf"),
        ({"samples": np.full((9, 24_000), np.nan)}, "No electrode works.*a.edf"),
        ({"samples": np.zeros((9, 0))}, "a.edf lasts only"),
        ({"channels": ["C3", "c3.", *"abcdefg"]}, "a.edf has more than one channel named C3"),
    ],
)
def test_an_unusable_recording_is_named_with_its_cause(change, message):
    with pytest.raises(InputError, match=message):
        calibrate(replace(training_runs()[0], name="a.edf", **change))


def test_a_transposed_recording_is_told_so():
    with pytest.raises(InputError, match="transpose"):
        Recording(np.zeros((1000, 2)), 250, ["C3", "C4"])


@pytest.mark.parametrize(
    ("spelling", "name"),
    [("Fc5.", "FC5"), ("EEG C3-Ref", "C3"), ("T3", "T7"), (" FPZ ", "Fpz"), ("RAW_TP9", "TP9"), ("C3-C4", "C3-C4")],
)
def test_canonical_names(spelling, name):
    assert canonical(spelling) == name


def test_overlapping_cues_do_not_use_up_the_rest_twice():
    cues = [Cue(10 * i, 7, command) for i in range(15) for command in ("left", None)]
    assert cued_commands([replace(training_runs()[0], cues=cues)]) == ("left",)


def test_cues_of_numpy_values_become_plain_ones():
    cue = Cue(np.float32(1.5), np.int64(4), np.str_("left"))
    assert [type(value) for value in (cue.onset, cue.duration, cue.command)] == [float, float, str]
    with pytest.raises(InputError, match="finite onset"):
        Cue("left", 1.5, 4)


@pytest.mark.parametrize("rows", [slice(None), 3])
def test_stray_missing_samples_in_every_second_do_not_stop_calibration(rows):
    def strewn(run):
        samples = run.samples.copy()
        samples[rows, ::70] = np.nan
        return replace(run, samples=samples)

    source = player(channels=("FC3", "FC4", "Cz", "C3", "C4"), commands=("left", "right"))
    with pytest.warns(BciWarning, match="1.4% of the samples are missing"):
        profile = calibrate(strewn(source.record(200)))
    assert "C3" in profile.needed_channels
    assert answered(profile, strewn(source.record(100))) >= 0.5


def test_volts_are_pointed_out():
    run = training_runs()[0]
    with pytest.warns(BciWarning, match="multiply volts"):
        working_channels([replace(run, samples=run.samples * 1e-6)])
