import threading

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal

from bcisdk import Cue, InputError
from bcisdk.sources import Effects, Simulator
from support.skill import FILTER_BANK, accuracy, hands_and_idle, windows

MOTOR = ("C3", "Cz", "C4")
RATE = 160
MU, BETA = (9, 13), (18, 28)


def band(samples, edges_hz):
    return signal.sosfiltfilt(signal.butter(4, edges_hz, "band", fs=RATE, output="sos"), samples)


def trials(*commands, **settings):
    """(trials, C3 Cz C4, samples): 2 s of rest, 3 s of imagery, 3 s of rest."""
    cues = [Cue(8 * trial + 2, 3, command) for trial in range(40) for command in commands]
    samples = Simulator(channels=MOTOR, **settings).record(320, cues=cues).samples
    return samples.reshape(3, 40, -1).swapaxes(0, 1)


def power(epochs, edges_hz, start_s, end_s):
    """At each electrode, as a share of the power at rest."""
    squares = (band(epochs, edges_hz) ** 2).mean(axis=0)
    return squares[:, round(start_s * RATE) : round(end_s * RATE)].mean(1) / squares[:, 80 : 2 * RATE].mean(1)


ACTIONS = st.sampled_from(
    [
        lambda sim: sim.imagine(),
        lambda sim: sim.imagine("left"),
        lambda sim: sim.imagine("feet", "right"),
        lambda sim: sim.blink(),
        lambda sim: sim.clench(0.3),
        lambda sim: sim.move_eyes(1),
        lambda sim: sim.set_electrode("C3", "mains"),
    ]
)


@settings(max_examples=25)
@given(st.lists(st.tuples(ACTIONS, st.lists(st.integers(1, 300), min_size=1, max_size=4)), min_size=1, max_size=6))
def test_how_reads_are_cut_changes_no_sample(script):
    whole, cut = (Simulator(seed=3, channels=MOTOR, rate=250) for _ in range(2))
    for act, counts in script:
        act(whole)
        act(cut)
        pieces = [cut.read(count / 250).samples for count in counts]
        assert np.array_equal(whole.read(sum(counts) / 250).samples, np.hstack(pieces))


def test_fractions_of_a_sample_are_carried_over():
    sim = Simulator(channels=MOTOR)
    chunks = [sim.read(1 / 1000) for _ in range(1000)]
    assert sum(chunk.samples.shape[1] for chunk in chunks if chunk) == RATE


def test_seeds_differ_and_repeating_a_thought_changes_nothing():
    once, often, other = (Simulator(seed=seed, channels=MOTOR) for seed in (1, 1, 2))
    once.imagine("left")
    frames = [often.imagine("left") or often.read(0.05).samples for _ in range(60)]
    assert np.array_equal(once.read(3).samples, np.hstack(frames))
    assert abs(np.corrcoef(np.diff(np.hstack(frames)[0]), np.diff(other.read(3).samples[0]))[0, 1]) < 0.4


def test_a_restless_mind_on_another_thread_keeps_the_signal_sane():
    sim, stop = Simulator(channels=MOTOR, effects=Effects(eyes=0, muscle=0, drift=0)), threading.Event()

    def dither():
        while not stop.wait(0.0001):
            sim.imagine(*() if sim.imagined else ("left", "feet"))

    thread = threading.Thread(target=dither)
    thread.start()
    try:
        samples = np.hstack([stop.wait(0.0002) or sim.read(0.03).samples for _ in range(500)])
    finally:
        stop.set()
        thread.join()
    assert samples.shape == (3, 15 * RATE)
    assert np.abs(samples).max() < 200


@pytest.mark.parametrize("rate", [100, 250, 2048])
def test_the_spectrum_is_that_of_eeg_at_any_rate(rate):
    samples = Simulator(rate=rate, channels=("C3", "C1", "O2")).read(60).samples
    hertz, density = signal.welch(samples[0], rate, nperseg=rate)
    at = dict(zip(hertz.round(), density, strict=True))
    assert 15 < at[2] < 90
    assert at[2] > 3 * at[7] > 15 * at[40]
    assert at[11] > 3 * at[7]
    near, far = np.corrcoef(samples)[0, 1:]
    assert near > max(0.5, far)


@pytest.mark.parametrize(("command", "site"), [("right", 0), ("feet", 1), ("left", 2)])
def test_imagery_suppresses_the_rhythms_most_over_its_own_area(command, site):
    epochs = trials(command)
    during = power(epochs, MU, 3, 5) * power(epochs, BETA, 3, 5)
    assert during.argmin() == site
    assert power(epochs, MU, 3, 5)[site] < 0.5
    assert power(epochs, MU, 2, 2.25)[site] > 0.7  # nobody reacts at once


def test_a_blend_suppresses_both_areas():
    blend, hand, feet = (power(trials(*c), BETA, 3, 5) for c in (("right", "feet"), ("right",), ("feet",)))
    assert blend[0] < 0.9 * feet[0]
    assert blend[1] < 0.9 * hand[1]


def test_beta_rebounds_at_cz_after_feet():
    rebound = power(trials("feet"), BETA, 5.8, 6.5)
    assert rebound.argmax() == 1
    assert rebound[1] > 2
    assert power(trials("feet", effects=Effects(rebound=0)), BETA, 5.8, 6.5)[1] < 1.2


def test_the_movement_related_potential_is_negative_and_contralateral():
    wave = (trials("right") - trials("right", effects=Effects(potentials=0))).mean(axis=0)
    assert wave[0].min() < -8
    assert wave[0].min() < 3 * wave[2].min()
    assert 2.5 < wave[0].argmin() / RATE < 2.9


def test_without_its_effects_imagery_leaves_no_trace():
    nothing = Effects(desynchronisation=0, rebound=0, potentials=0, muscle=0)
    assert np.array_equal(trials("left", effects=nothing), trials(effects=nothing))


def test_the_same_seed_without_eyes_is_the_clean_truth():
    dirty, clean = (Simulator(eog=True, effects=Effects(eyes=eyes)).record(20, eyes_s=10) for eyes in (1, 0))
    eyes = dirty.samples - clean.samples
    assert np.linalg.matrix_rank(eyes, tol=1e-6) <= 3
    size = dict(zip(dirty.channels, eyes.std(axis=1), strict=True))
    assert min(size["EOG-central"], size["Fp1"]) > size["Fz"] > size["Cz"] > size["CPz"] > 0
    assert dirty.cues[0] == Cue(0, 10, None)
    assert dirty.markers[0].text == "bci:eyes"


def test_artifacts_start_at_once():
    sim, twin = Simulator(), Simulator()
    sim.blink()
    assert (sim.read(0.5).samples - twin.read(0.5).samples)[0].max() > 70
    sim.clench(0.5)
    assert np.diff(sim.read(0.5).samples).std() > 5 * np.diff(twin.read(0.5).samples).std()
    sim.set_electrode("fp1", "flat")
    sim.set_electrode("Fp2", "railed")
    assert np.ptp(sim.read(1).samples[:2], axis=1).tolist() == [0, 0]
    twin.read(1)
    sim.set_electrode("Fp1", "ok")
    assert np.array_equal(sim.read(1).samples[0], twin.read(1).samples[0])


def test_recorded_cues_are_balanced_and_jittered():
    run = Simulator(commands=("right", "feet"), channels=MOTOR).record(120)
    commands = [cue.command for cue in run.cues]
    assert abs(commands.count("right") - commands.count("feet")) <= 1
    assert np.diff([cue.onset for cue in run.cues]).std() > 0.4
    assert run.cues[-1].end < run.seconds == 120


def test_the_expert_scores_85_to_92_percent_on_three_classes():
    runs = [windows(Simulator(seed=seed).record(300, rest_s=3), FILTER_BANK) for seed in range(7)]
    assert 0.85 <= accuracy(runs[:4], runs[4:]) <= 0.92


@pytest.mark.parametrize(("skill", "hands", "idle"), [("typical", 0.55, 0.63), ("novice", 0.51, 0.56)])
def test_weaker_players_score_like_real_people(skill, hands, idle):
    players = [Simulator(skill, seed=seed, commands=("left", "right")) for seed in range(3)]
    scores = [hands_and_idle([player.record(125, rest_s=4.2) for _ in range(3)]) for player in players]
    assert np.mean(scores, axis=0) == pytest.approx([hands, idle], abs=0.05)


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: Simulator("export"), "Did you mean 'expert'"),
        (lambda: Simulator(commands=("left", "left")), "only once"),
        (lambda: Simulator(commands=()), "at least one"),
        (lambda: Simulator(commands=("tongue",)), "left, right, feet"),
        (lambda: Simulator(channels=("C3", "Ch2")), "'Ch2'"),
        (lambda: Simulator(rate=float("nan")), "100 to 2048"),
        (lambda: Simulator(seed=0.5), "whole number"),
        (lambda: Effects(eyes=-1), "0 to 10"),
        (lambda: Simulator().imagine("lfet"), "Did you mean 'left'"),
        (lambda: Simulator().imagine(["left"]), "Unknown command"),
        (lambda: Simulator().read(float("inf")), "seconds"),
        (lambda: Simulator(rate=2048).record(14_000), "Give 0 to 5461"),
        (lambda: Simulator().record(10, cue_s=0), "cue_s"),
        (lambda: Simulator().set_electrode("Oz", "flat"), "lacks the channel Oz"),
    ],
)
def test_bad_arguments_are_explained(attempt, message):
    with pytest.raises(InputError, match=message):
        attempt()


def test_both_hands_are_the_two_hands_at_once():
    def record(commands, cued):
        return Simulator(commands=commands).record(6, cues=[Cue(1, 3, name) for name in cued]).samples

    both = record(("both_hands", "feet"), ["both_hands"])
    assert np.array_equal(both, record(("left", "right"), ["left", "right"]))
    assert not np.array_equal(both, record(("left", "right"), ["left"]))
