"""The gate's rules for choosing a command, and the thresholds that keep a budget."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bcisdk.calibration.modelled_thresholds import modelled_curve
from bcisdk.calibration.thresholds import LeftOut
from bcisdk.control.gate import Gate, GateSettings
from bcisdk.training.runs import Run

RATE_HZ = 8
SETTINGS = GateSettings(dwell_s=0.25, hysteresis=0.2)


def rest(minutes, seed, scale=1.0, shape=lambda score: score):
    score = np.convolve(np.random.default_rng(seed).standard_normal(minutes * 480), np.ones(8) / 8**0.5, "same")
    return Run(np.array([shape(scale * score), np.ones(len(score))]), RATE_HZ, (), np.ones(len(score), bool), ())


def left_out(run):
    return LeftOut([run], ("go",), SETTINGS, 1.0)


@cache
def short_calibrations(shape, minutes, count):
    return [left_out(rest(minutes, seed, shape=shape)).curve() for seed in range(count)]


@pytest.mark.parametrize("budget", [0.1, 0.5, 1, 4])
@pytest.mark.parametrize("shape", [np.asarray, np.tanh, np.round], ids=["unbounded", "bounded", "discrete"])
def test_a_few_idle_minutes_give_thresholds_that_keep_the_budget_on_average(shape, budget):
    later = left_out(rest(60, 100, shape=shape))
    curves = short_calibrations(shape, 3, 12)
    assert np.mean([later.tally(curve.threshold(budget)).false_per_min for curve in curves]) <= 1.3 * budget


@pytest.mark.parametrize("budget", [1, 2, 4])
@pytest.mark.parametrize("shape", [np.asarray, np.exp], ids=["gaussian", "skewed"])
def test_two_idle_minutes_spend_the_budget_without_wasting_it(shape, budget):
    later = left_out(rest(30, 100, shape=shape))
    rates = [later.tally(curve.threshold(budget)).false_per_min for curve in short_calibrations(shape, 2, 30)]
    assert 0.6 * budget <= np.mean(rates) <= 1.2 * budget


def test_one_wild_stretch_does_not_decide_the_threshold():
    calm = rest(2, 0)
    wild = replace(calm, features=calm.features.copy())
    wild.features[0, 400:410] = 8
    usual, raised = (left_out(run).curve().threshold(1) for run in (calm, wild))
    assert usual < raised < (usual + 8) / 2


def test_modelled_rest_spends_the_budget_on_average():
    later = left_out(rest(90, 100))
    curves = [modelled_curve(left_out(rest(30, seed)), left_out(rest(2, 10 + seed))) for seed in range(8)]
    for budget in (0.25, 1, 4):
        rates = [later.tally(curve.threshold(budget)).false_per_min for curve in curves]
        assert 0.6 * budget <= np.mean(rates) <= 1.3 * budget


def test_left_out_runs_overrule_a_modelled_rest_that_is_too_calm():
    curve = modelled_curve(left_out(rest(30, 1)), left_out(rest(10, 0, scale=2.0)))
    assert left_out(rest(60, 2, scale=2.0)).tally(curve.threshold(1)).false_per_min < 2.5
    assert (np.diff(curve.thresholds) <= 0).all()


@given(st.lists(st.tuples(st.sampled_from([-1.0, 0.4, 1.0]), st.sampled_from([0.1, 0.45, 0.9]), st.booleans())))
def test_calibration_counts_the_starts_that_play_would_give(decisions):
    settings = GateSettings(0.25, 0.25, 0.2, 0.25, refractory_s=1, change_ratio=2, start_ratio=2, patience_s=0.25)
    columns = [(score, share, 1 - share) for score, share, _ in decisions for _ in range(3)]
    usable = [ok or index > 0 for *_, ok in decisions for index in range(3)]
    gate, expected = Gate(settings, RATE_HZ, 0.5), []
    for (score, *probabilities), ok in zip(columns, usable, strict=True):
        before = gate.active
        gate.update(score, probabilities) if ok else gate.reset()
        expected += ["ab"[gate.active]] if gate.active not in (before, None) else []
    run = Run(np.array(columns).reshape(-1, 3).T, RATE_HZ, (), np.array(usable, dtype=bool), ())
    assert LeftOut([run], ("a", "b"), settings, 1.0).tally(0.5).false_commands == expected


def test_an_unclear_command_waits_and_a_held_one_needs_a_clear_rival():
    gate = Gate(GateSettings(0.25, change_s=0.25, change_ratio=4, start_ratio=4, patience_s=0.5), RATE_HZ, 0.0)
    charges = []
    while gate.active is None:
        charges.append(gate.charge)
        gate.update(1.0, [0.6, 0.4])
    assert len(charges) == 6
    assert charges == sorted(charges)
    for rival, holder in ((0.7, 0), (0.9, 1)):
        for _ in range(4):
            gate.update(1.0, [1 - rival, rival])
        assert gate.active == holder
