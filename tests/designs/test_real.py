"""Published designs on the real movements of eegmmidb, with whole runs held out."""

import math
from dataclasses import replace

import pytest
from scipy import signal

import bcisdk
from bcisdk.eeg.channels import find_channels
from bcisdk.evaluation import compare, pool
from bcisdk.sources.eegmmidb import SENSORIMOTOR
from support.published import QUICK_GRAZ

pytestmark = pytest.mark.filterwarnings("ignore::bcisdk.errors.BciWarning")

BUDGET = 2.0
HANDS, EITHER = {"T1": "left", "T2": "right"}, {"T1": "any", "T2": "any"}


def runs(data, person, labels, numbers=(3, 7, 11)):
    """Without the slow waves and the frontal sites, which give the cue's side away."""
    guarded = []
    for number in numbers:
        run = bcisdk.load_recording(data / "eegmmidb" / person / f"{person}R{number:02}.edf", labels=labels)
        samples = run.samples[find_channels(SENSORIMOTOR, run.channels, run.name)]
        sos = signal.butter(4, 5, "highpass", fs=run.rate, output="sos")
        guarded.append(replace(run, samples=signal.sosfilt(sos, samples - samples[:, :1]), channels=SENSORIMOTOR))
    return guarded


def chance(figures):
    """The hit rate of starts at random, at this false rate."""
    return -math.expm1(-figures.false_per_min * 5.1 / 60) / len(figures.commands)


@pytest.fixture(scope="module")
def csp_svm(data):
    people = sorted(folder.name for folder in (data / "eegmmidb").iterdir())
    return compare({person: runs(data, person, HANDS) for person in people}, ["csp-svm"], BUDGET).evaluations


def test_pooled_over_everyone_the_budget_is_spent_but_not_overspent(csp_svm):
    assert 0.6 * BUDGET <= pool(csp_svm).false_per_min <= 1.2 * BUDGET


def test_csp_svm_is_well_above_chance(csp_svm):
    figures = pool(csp_svm)
    assert figures.hit_rate >= max(0.28, 2 * chance(figures))
    assert figures.wrong_rate <= 0.22


def test_steady_rest_with_open_and_closed_eyes_keeps_the_budget(csp_svm, data):
    played = [
        (rest, fold.profile)
        for evaluation in csp_svm
        if evaluation.player in ("S001", "S042")
        for rest in runs(data, evaluation.player, None, (1, 2))
        for fold in evaluation.folds
    ]
    starts = sum(event.kind == "control_started" for pair in played for event in bcisdk.decode(*pair))
    assert 60 * starts / sum(rest.seconds for rest, _ in played) <= 1.5 * BUDGET


@pytest.mark.parametrize("design", [QUICK_GRAZ, "three-state-psd"], ids=["graz", "three-state-psd"])
def test_a_good_player_gets_hits_at_the_budget(design, data):
    figures = bcisdk.evaluate(runs(data, "S042", HANDS), design, BUDGET).figures
    assert figures.hit_rate >= max(0.35, 2 * chance(figures))
    assert figures.wrong_rate <= 0.25
    assert figures.false_interval[0] <= BUDGET


@pytest.mark.parametrize("person", ["S007", "S042"])
def test_mu_asd_finds_the_fall_of_power(person, data):
    assert bcisdk.evaluate(runs(data, person, EITHER), "mu-asd", BUDGET).figures.roc_area >= 0.55
