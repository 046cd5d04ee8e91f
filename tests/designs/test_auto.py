"""The default design, on a simulated expert and on real people."""

import functools
from dataclasses import replace

import numpy as np
import pytest

from bcisdk import Cue, Decoder, InputError, Profile, Recording, calibrate, decode, load_recording, recentre
from bcisdk.stages.evidence_input import split_at_evidence
from bcisdk.training.auto.templates import motor_channels
from bcisdk.training.scoring import Tally
from support.players import player, profile, starts, training_runs

COMMANDS = ("left", "feet", "right")


def held_share(events, cues, after_s=3.0):
    """Of the cued time from `after_s` into each cue, the share in which its command was held."""
    ends = [event for event in events if event.kind == "control_ended"]
    held_s = sum(
        max(0.0, min(off.time, cue.end) - max(on.time, cue.onset + after_s))
        for on, off in zip(starts(events), ends, strict=True)
        for cue in cues
        if on.command == cue.command
    )
    return held_s / sum(cue.duration - after_s for cue in cues)


def tally(runs, fitted):
    total = Tally()
    for run in runs:
        total.add(run.cues, [(event.time, event.command) for event in starts(decode(run, fitted))], run.seconds, 1.0)
    return total


def evidence(run, fitted):
    return split_at_evidence(fitted.pipeline)[0].run(run.samples, run.rate)[0]


def hit_rate(total):
    return np.mean([answer.given == answer.wanted for answer in total.answers])


def test_long_holds_are_kept_and_released_promptly():
    cues = [Cue(5 + 27 * index, 20, name) for index, name in enumerate(COMMANDS)]
    events = decode(player(1).record(86, cues=cues), profile())
    assert held_share(events, cues) > 0.9
    ends = [event.time for event in events if event.kind == "control_ended"]
    assert all(any(cue.end < time < cue.end + 2 for time in ends) for cue in cues)


@pytest.mark.parametrize(("count", "rest_s"), [(30, 2), (12, 0)], ids=["80% of five minutes", "never resting"])
def test_steering_from_the_first_moment_keeps_control(count, rest_s):
    cues = [Cue(0.4 + (8 + rest_s) * index, 8, COMMANDS[index % 3]) for index in range(count)]
    events = decode(player(2).record(cues[-1].end, cues=cues), profile())
    assert held_share(events, cues[: count // 2]) > 0.8
    assert held_share(events, cues[count // 2 :]) > 0.8


def test_a_blend_shows_both_commands():
    cues = [Cue(5, 25, "left"), Cue(5, 25, "feet")]
    decoder, seen = Decoder(profile()), []
    for chunk in np.split(player(3).record(30, cues=cues).samples, 120, axis=1):
        decoder.push(chunk)
        seen.append([decoder.state.probabilities[name] for name in COMMANDS])
    left, feet, right = np.mean(seen[32:], axis=0)
    assert min(left, feet) > 0.25
    assert right < 0.1


def test_steady_rest_keeps_the_budget_and_a_new_budget_takes_effect():
    rest = player(4).record(300, cues=())
    strict, lax = (len(starts(decode(rest, profile(), false_per_min=budget))) for budget in (0.5, 4))
    assert strict <= 6  # 2.5 are allowed on average, and 20 at the higher budget
    assert strict < lax <= 30


def test_a_start_at_rest_fires_nothing():
    assert not [event for seed in range(8) for event in starts(decode(player(seed).record(3, cues=()), profile()))]


def test_recentring_undoes_a_change_of_gain_and_mixing(tmp_path):
    moved = 0.5 * np.eye(9) + 0.04 * np.random.default_rng(0).standard_normal((9, 9))
    today = player(5)
    rest, run = (replace(r, samples=moved @ r.samples) for r in (today.record(45, cues=()), today.record(120)))
    recentre(profile(), rest).save(tmp_path / "today.bci")
    recentred = Profile.load(tmp_path / "today.bci")
    after = tally([run], recentred)
    assert hit_rate(after) >= 0.7
    assert len(after.false_commands) <= 3
    # Play finds the change by itself within seconds. Re-centring leaves it nothing to find.
    first = Recording(run.samples[:, : round(2 * run.rate)], run.rate, run.channels)
    unmoved = evidence(replace(first, samples=np.linalg.solve(moved, first.samples)), profile())
    errors = [np.abs(evidence(first, each) - unmoved).mean() for each in (recentred, profile())]
    assert errors[0] < errors[1] / 2


@pytest.mark.filterwarnings("ignore::bcisdk.BciWarning")
def test_recentring_names_what_is_wrong_with_the_rest():
    rest = player(6).record(20, cues=())
    with pytest.raises(InputError, match="needs 15"):
        recentre(profile(), replace(rest, samples=rest.samples[:, : round(8 * rest.rate)]))
    with pytest.raises(InputError, match="C3 did not work"):
        recentre(profile(), replace(rest, samples=rest.samples * (np.array(rest.channels) != "C3")[:, None]))


@functools.cache
def confused_runs():
    """Only the left hand is imagined, under two names."""
    source = player(7, commands=("left",), channels=("C3", "Cz", "C4"))
    runs = [source.record(120) for _ in range(2)]
    return [replace(r, cues=[replace(c, command="ab"[i % 2]) for i, c in enumerate(r.cues)]) for r in runs]


def test_a_player_who_cannot_tell_commands_apart_is_offered_one():
    quality = calibrate(confused_runs()).quality
    assert (quality.control, len(quality.usable_commands), quality.offers_one_command) == ("assisted", 1, True)
    assert "--one-command" in quality.summary()
    pooled = calibrate(confused_runs(), one_command="go")
    assert (pooled.commands, pooled.quality.grade, pooled.quality.offers_one_command) == (("go",), "good", False)


def test_a_subset_of_the_commands_can_be_kept():
    assert calibrate(confused_runs()[0], commands=["b"]).commands == ("b",)
    with pytest.raises(InputError, match="Did you mean 'left'"):
        calibrate(training_runs(), commands=["lefft"])


def test_the_profile_says_whether_its_idle_time_vouches_for_the_budget():
    quality = profile().quality
    assert quality.vouched
    assert "is an estimate" not in quality.summary()
    assert "is an estimate" in replace(quality, budget_per_min=0.1).summary()


def test_electrodes_over_the_eyes_are_not_decoded():
    assert motor_channels(["Fp1", "Fp2", "C3", "Cz", "C4", "Pz", "EOG1"]) == ["C3", "Cz", "C4", "Pz"]
    assert motor_channels(["Fp1", "Fp2"]) == ["Fp1", "Fp2"]
    assert len(motor_channels([f"Ch{number}" for number in range(40)])) == 40


def without_gaze(recording):
    """The sensorimotor sites of an eegmmidb run, less the slow waves that follow its cues."""
    from scipy import signal

    samples = recording.samples[:21]
    sos = signal.butter(4, 5, "highpass", fs=recording.rate, output="sos")
    return replace(recording, samples=signal.sosfilt(sos, samples - samples[:, :1]), channels=recording.channels[:21])


@pytest.mark.filterwarnings("ignore::bcisdk.BciWarning")
@pytest.mark.parametrize(("person", "least_hit_rate"), [("S042", 0.6), ("S007", 0.4)])
def test_real_people_keep_their_control(data, person, least_hit_rate):
    *training, unseen = (
        without_gaze(load_recording(data / "eegmmidb" / person / f"{person}R{n:02}.edf", {"T1": "left", "T2": "right"}))
        for n in (4, 8, 12)
    )
    total = tally([unseen], calibrate(training))
    assert hit_rate(total) >= least_hit_rate
    assert sum(answer.given not in (answer.wanted, None) for answer in total.answers) <= 1
    assert len(total.false_commands) <= 2
