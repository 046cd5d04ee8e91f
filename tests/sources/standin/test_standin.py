from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal

from bcisdk import Cue, InputError, Recording, SelfPacedController
from bcisdk.files import Recorder
from bcisdk.recording import Marker
from bcisdk.sources import Simulator, StandIn
from bcisdk.sources.standin.loading import load_runs, load_stand_in, split

RATE = 100
KINDS = ("rest", "left", "right", None)


def telltale(offset_uv=0.0):
    """One channel for each kind of span, which is loud only then."""
    cues = [Cue(8 * trial + 4, 4, KINDS[1 + trial % 3]) for trial in range(12)]
    kind = np.zeros(100 * RATE, dtype=int)
    for cue in cues:
        kind[round(cue.onset * RATE) : round(cue.end * RATE)] = KINDS.index(cue.command)
    noise = np.random.default_rng(0).standard_normal((4, len(kind)))
    return Recording(noise * np.where(kind == np.arange(4)[:, None], 100, 1) + offset_uv, RATE, list("ABCD"), cues)


def playing(stand_in, seconds):
    stand_in.read(0.25)
    return {KINDS[row] for row in np.flatnonzero(np.abs(stand_in.read(seconds).samples).max(axis=1) > 30)}


def test_it_plays_only_what_is_imagined_for_however_long():
    stand_in = StandIn([telltale(), telltale(offset_uv=20_000)])
    assert stand_in.commands == ("left", "right")
    assert playing(stand_in, 200) == {"rest"}
    for command in ("left", "right"):
        stand_in.imagine(command)
        assert playing(stand_in, 100) == {command}
    stand_in.imagine("left", "right")
    assert playing(stand_in, 5) == {"right"}
    stand_in.imagine()
    assert playing(stand_in, 20) == {"rest"}


@given(
    st.lists(
        st.tuples(st.sampled_from([(), ("left",), ("right",)]), st.lists(st.integers(1, 300), min_size=1, max_size=4)),
        max_size=8,
    )
)
def test_how_reads_are_cut_changes_no_sample(script):
    whole, cut = StandIn(telltale(), seed=5), StandIn(telltale(), seed=5)
    for commands, counts in script:
        whole.imagine(*commands)
        cut.imagine(*commands)
        pieces = [cut.read(count / RATE).samples for count in counts]
        assert np.array_equal(whole.read(sum(counts) / RATE).samples, np.hstack(pieces))


def test_seeds_play_in_other_orders():
    first, second = (StandIn(telltale(), seed).read(20).samples for seed in (0, 1))
    assert not np.array_equal(first, second)


def test_seams_leave_band_power_level():
    """Every cue is really rest, and the runs' offsets differ by millivolts."""
    cues = [Cue(4 * trial, 1, "left") for trial in range(200)]
    rests = [Simulator(seed=seed, channels=("C3", "Cz")).record(800, cues=()) for seed in (0, 1)]
    stand_in = StandIn([replace(run, samples=run.samples + 5000 * i, cues=cues) for i, run in enumerate(rests)])
    seconds = [stand_in.imagine(*["left"] * (i % 2)) or stand_in.read(0.7).samples for i in range(1500)]
    for edges_hz in ((1, 4), (8, 13), (18, 28), (55, 75)):
        banded = signal.sosfiltfilt(signal.butter(4, edges_hz, "band", fs=160, output="sos"), np.hstack(seconds))
        by_time = np.median((banded**2).reshape(2, 1500, 7, 16).mean(axis=(0, 3)), axis=0)
        assert by_time.max() < 1.2 * by_time.min()


def test_gaps_and_padding_are_never_played_and_channels_match_by_name():
    run = telltale()
    run.samples[1, 1000:1500] = np.nan
    run.samples[:, -600:] = 0
    stand_in = StandIn([run, replace(run, samples=run.samples[::-1], channels=list("dcba"))])
    for commands in ((), ("left",), ("right",)):
        stand_in.imagine(*commands)
        assert playing(stand_in, 100) == set(commands or ["rest"])
        assert (np.ptp(stand_in.read(100).samples.reshape(4, -1, 20), axis=2) > 0.5).all()


@pytest.mark.parametrize(
    ("runs", "message"),
    [
        ([], "one or more Recordings"),
        ("run.edf", "load_recording"),
        ([replace(telltale(), cues=())], "no cues"),
        ([replace(telltale(), cues=[Cue(3, 0.2, "left")])], "no cue of left"),
        ([replace(telltale(), cues=[Cue(0, 100, "left")])], "no rest"),
        ([telltale(), replace(telltale(), rate=200)], "one rate"),
        ([telltale(), replace(telltale(), channels=list("ABCE"))], "lacks the channel D"),
    ],
)
def test_unplayable_recordings_are_explained(runs, message):
    with pytest.raises(InputError, match=message):
        StandIn(runs)


def test_a_person_is_calibrated_on_other_runs_than_are_played(data):
    calibration, played = split(load_runs(str(data / "eegmmidb" / "S042")))
    assert sorted(run.name[-6:-4] for run in calibration) == ["04", "06", "08", "10"]
    assert sorted(run.name[-6:-4] for run in played) == ["12", "14"]
    assert {len(run.channels) for run in played} == {21}


def test_a_single_run_is_cut_between_its_cues():
    run = telltale()
    (early,), (late,) = split([run])
    assert np.array_equal(np.hstack([early.samples, late.samples]), run.samples)
    assert [*early.cues, *(replace(cue, onset=cue.onset + early.seconds) for cue in late.cues)] == list(run.cues)
    assert [sum(bool(cue.command) for cue in part.cues) for part in (early, late)] == [5, 3]


def test_a_real_person_obeys_through_the_real_decoder(data):
    stand_in, profile = load_stand_in(str(data / "eegmmidb" / "S042"))
    with SelfPacedController(stand_in, profile, threaded=False) as bci:

        def feet_starts(*commands):
            stand_in.imagine(*commands)
            bci.step(1.5)  # the decoder lags
            bci.poll()
            bci.step(3)
            return sum(event.kind == "control_started" and event.command == "feet" for event in bci.poll())

        resting, imagining = np.sum([(feet_starts(), feet_starts("feet")) for _ in range(14)], axis=0)
    assert imagining >= 10
    assert resting <= imagining / 4


def test_files_with_their_own_markers_need_labels(tmp_path):
    run = Simulator(commands=("left",), channels=("C3", "Cz", "C4")).record(200)
    with Recorder(tmp_path / "me.bdf", run.rate, run.channels) as recorder:
        recorder.write(run.samples)
        for cue in run.cues:
            recorder.mark(Marker(cue.onset, cue.duration, "go"))
    with pytest.raises(InputError, match="no cues of imagery"):
        load_stand_in(str(tmp_path))
    with pytest.raises(InputError, match="Ask for 1 to 1 commands"):
        load_stand_in(str(tmp_path), 2, labels={"go": "grasp"})
    stand_in, profile = load_stand_in(str(tmp_path / "*.bdf"), labels={"go": "grasp"})
    assert stand_in.commands == profile.commands == ("grasp",)


@pytest.mark.parametrize(
    ("where", "message"), [("s77", "bcisdk download S077"), ("", "standin:S042"), ("nowhere", "no recordings")]
)
def test_an_absent_person_is_explained(where, message):
    with pytest.raises(InputError, match=message):
        load_stand_in(where)
