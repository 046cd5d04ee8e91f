"""A profile of the default design on another day, with the headset put on anew."""

from dataclasses import replace

import numpy as np
import pytest

from bcisdk import calibrate, decode, load_recording
from bcisdk.designs.auto import Auto
from bcisdk.training.auto.whitening import fit_alignment
from bcisdk.training.runs import Run
from bcisdk.training.scoring import Tally
from support.players import CHANNELS, player, profile, starts, training_runs

pytestmark = pytest.mark.filterwarnings("ignore::bcisdk.BciWarning")

COUNT = len(CHANNELS)


def refitted(run, seed):
    """Every electrode has another gain, picks up some of the others, and has a hum of its own."""
    rng = np.random.default_rng(seed)
    mixing = np.diag(rng.lognormal(0, 0.3, COUNT)) + 0.08 * rng.standard_normal((COUNT, COUNT))
    hum = rng.uniform(50, 300, (COUNT, 1)) * np.sin(2 * np.pi * 50 * np.arange(run.samples.shape[1]) / run.rate)
    return replace(run, samples=mixing @ run.samples + hum)


def played(run, fitted, from_s=0.0):
    """The share of cues hit, and the false starts, after `from_s`."""
    total = Tally()
    found = [(event.time, event.command) for event in starts(decode(run, fitted)) if event.time > from_s]
    total.add([cue for cue in run.cues if cue.end + 1 > from_s], found, run.seconds, 1.0)
    return np.mean([answer.given == answer.wanted for answer in total.answers]), len(total.false_commands)


def without_following(fitted):
    bank, model = fitted.pipeline.stages
    stages = (replace(model.stages[0], tolerance=1e6), *model.stages[1:])
    return replace(fitted, pipeline=replace(fitted.pipeline, stages=(bank, replace(model, stages=stages))))


def test_a_simulated_new_day_is_followed_within_the_first_minute():
    today = player(11).record(240)
    days = [refitted(today, seed) for seed in range(4)]
    hit_rates, false_starts = zip(*(played(day, profile(), from_s=60) for day in days), strict=True)
    unfollowed = [played(day, without_following(profile()), from_s=60)[0] for day in days]
    assert np.mean(hit_rates) >= max(0.7, np.mean(unfollowed) + 0.15)
    assert np.median(false_starts) <= 4


def test_calibration_finds_the_earlier_day_and_counts_the_newest_for_as_much():
    runs = [*training_runs(), refitted(player(12).record(150), seed=1)]
    bank = Auto().features(CHANNELS, runs[0].rate)
    filtered = [
        Run(run.samples, run.rate, tuple(run.cues), np.ones(run.samples.shape[1], dtype=bool), CHANNELS).through(bank)
        for run in runs
    ]
    commands = profile().commands
    assert fit_alignment(filtered[:3], len(bank.sos), commands).weights.min() > 0.9
    assert fit_alignment(filtered, len(bank.sos), commands).weights == pytest.approx([1 / 3] * 3 + [1], abs=0.1)


@pytest.fixture(scope="module")
def real(data):
    hands = {"left": "left", "right": "right"}
    return lambda day, run: load_recording(data / "bci4als" / f"day{day}-run{run}.edf", hands)


def test_a_real_profile_works_on_the_next_day_and_three_months_later(real):
    stale = calibrate([real(1, run) for run in (1, 2, 3)])
    hit_rate, false_starts = played(real(2, 2), stale)
    assert hit_rate >= 0.4
    assert false_starts <= 5
    assert played(real(3, 2), stale)[0] >= 0.15  # under hum ten times as strong


def test_real_practice_adds_up_over_days(real):
    hit_rate, false_starts = played(real(2, 3), calibrate([real(1, 2), real(1, 3), real(2, 1)]))
    assert hit_rate >= 0.55
    assert false_starts <= 5
