import warnings
from dataclasses import replace

import numpy as np
import pytest

from bcisdk import Cue, Decoder, SelfPacedController, calibrate, decode, load_recording
from bcisdk.calibration.artifact_filters import fit_cleaning
from bcisdk.calibration.screening import working_channels
from bcisdk.decoder.artifacts import clean_whole
from bcisdk.sources import Effects
from support.players import assert_paired, player, profile, starts, training_runs
from support.radio import hum, over_radio
from support.sources import Flaky

RATE = 160  # the simulator's
pytestmark = pytest.mark.filterwarnings("ignore:.*samples are missing")


def calm_player(seed=5):
    return player(seed, effects=Effects(muscle=0))


def interruptions(events):
    return [event.kind for event in events if event.kind in ("artifact_started", "signal_lost")]


def hits_and_false_starts(run, events):
    times = np.array([event.time for event in starts(events)])
    inside = np.array([(cue.onset <= times) & (times < cue.end + 1) for cue in run.cues])
    return np.array([inside.any(axis=1).sum(), (~inside.any(axis=0)).sum()])


def pause_radio(bci, seconds):
    bci.source.silence(True)
    bci.step(seconds)
    bci.source.silence(False)


@pytest.mark.parametrize("way", ["marked", "repeated", "spliced"])
def test_a_profile_from_a_quiet_room_works_over_a_radio(way):
    clean = calm_player().record(90)
    run = over_radio(clean, way)
    events = decode(run, profile())
    assert not interruptions(events)
    hits, false = hits_and_false_starts(run, events)
    clean_hits, clean_false = hits_and_false_starts(clean, decode(clean, profile()))
    assert hits >= clean_hits - 1 > 3
    assert false <= clean_false + 1


@pytest.mark.parametrize("gap_s", [0.12, 0.5])
def test_short_gaps_invent_no_command(gap_s):
    def scores(samples):
        decoder, found = Decoder(profile()), []
        for block in np.split(samples, 1200, axis=1):
            assert not interruptions(decoder.push(block))
            found.append(decoder.score)
        return found

    samples = calm_player().record(150, cues=()).samples
    gaps = np.arange(samples.shape[1]) % 407 >= 407 - round(gap_s * RATE)
    assert np.nanquantile(scores(np.where(gaps, np.nan, samples)), 0.95) < np.nanquantile(scores(samples), 0.98)


@pytest.mark.parametrize("gap_s", [0.12, 0.5])
def test_a_command_outlasts_a_short_gap(gap_s):
    with SelfPacedController(Flaky(calm_player()), profile(), threaded=False) as bci:
        bci.step(8)
        bci.source.imagine("right")
        bci.step(3.5)
        bci.poll()
        assert bci.state.command == "right"
        pause_radio(bci, gap_s)
        bci.step(0.5)
        assert not [event for event in bci.poll() if event.kind != "switch_on"]
        assert bci.state.command == "right"


def test_a_longer_gap_releases_everything():
    with SelfPacedController(Flaky(calm_player()), profile(), threaded=False) as bci:
        bci.step(8)
        bci.source.imagine("right")
        bci.step(3.5)
        pause_radio(bci, 0.8)
        events = bci.poll()
    assert starts(events)
    assert interruptions(events) == ["signal_lost"]
    assert_paired(events)


@pytest.mark.parametrize(("gap_s", "remembers"), [(1.0, True), (30.0, False), (0.0, False)])
def test_only_a_gap_known_to_be_short_keeps_what_was_learnt_of_the_day(gap_s, remembers):
    before, after = np.split(2 * calm_player().record(44, cues=()).samples, [40 * RATE], axis=1)
    after = after[:, RATE:] + 5000  # the electrodes' offsets may have moved meanwhile
    unbroken, broken, fresh = (Decoder(profile()) for _ in range(3))
    unbroken.push(np.hstack([before, after - after[:, :1] + before[:, -1:]]))
    broken.push(before)
    broken.lose_signal(gap_s)
    broken.push(after)
    fresh.push(after)
    assert (broken.score == pytest.approx(fresh.score)) != remembers
    assert not remembers or broken.score == pytest.approx(unbroken.score, abs=1.0)


def test_a_gap_of_some_seconds_forgets_the_command_that_was_under_way():
    imagining = calm_player().record(24, cues=[Cue(18, 6, "left")]).samples
    decoder = Decoder(profile())
    decoder.push(imagining[:, : 21 * RATE])
    assert decoder.state.intentional
    decoder.lose_signal(3.0)
    decoder.push(imagining[:, 21 * RATE : 23 * RATE])
    after_long_gap = decoder.score
    decoder = Decoder(profile())
    decoder.push(imagining[:, : 21 * RATE])
    decoder.lose_signal(1.0)
    decoder.push(imagining[:, 21 * RATE : 23 * RATE])
    assert after_long_gap < 0 < decoder.score


def test_a_choice_takes_its_cues_down_while_the_signal_is_gone():
    decoder, samples = Decoder(profile()), calm_player().record(25, cues=()).samples
    decoder.push(samples[:, :1500])
    choice = decoder.choose(["north", "south"])
    for piece in np.split(samples[:, 1500:], 50, axis=1):
        if not any(choice.cues.values()):
            decoder.push(piece)
    assert any(choice.cues.values())
    decoder.push(np.full((len(samples), RATE), np.nan))
    assert not any(choice.cues.values())


def test_calibration_blames_the_radio_and_not_the_jaw():
    runs = [over_radio(run) for run in training_runs()[:1]]
    runs[0].samples[:, np.arange(runs[0].samples.shape[1]) % RATE < 5] = np.nan
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        calibrate(runs)
    said = " ".join(str(warning.message) for warning in caught)
    assert "missing" in said
    assert "jaw" not in said
    assert "bad channels" not in said


def test_an_electrode_is_left_out_for_noise_and_not_for_hum():
    run = calm_player().record(30, cues=())
    run.samples[0] += hum(run.samples.shape, run.rate, rms_uv=1000)[0]
    run.samples[1] += np.random.default_rng(0).normal(0, 300, run.samples.shape[1])
    run.samples[1:] += hum(run.samples.shape, run.rate, rms_uv=50)[1:]
    with pytest.warns(match="FCz is far noisier"):
        assert working_channels([run]) == [name for name in run.channels if name != "FCz"]


@pytest.mark.parametrize("gain", [0.25, 4])
def test_the_artifact_threshold_follows_a_louder_or_quieter_day(gain):
    samples = gain * calm_player().record(62, cues=()).samples
    samples[:, -2 * RATE :] += gain * np.random.default_rng(0).normal(0, 80, (len(samples), 2 * RATE))
    flagged = clean_whole(profile().cleaning, samples, RATE)[1]
    assert not flagged[30 * RATE : 60 * RATE].any()
    assert flagged[-RATE:].all()


def test_an_older_profile_that_hum_locks_out_lets_its_player_back_in():
    older = replace(profile().cleaning, removes_mains=False, follows_rest=False)
    samples = calm_player().record(40, cues=()).samples
    flagged = clean_whole(older, samples + hum(samples.shape, RATE, rms_uv=500), RATE)[1]
    assert flagged[RATE : 19 * RATE].all()
    assert not flagged[25 * RATE :].any()


def test_a_real_person_keeps_their_hits_over_a_radio(data):
    paths = sorted((data / "ds003810" / "sub-02").glob("*run-[1-4]_eeg.edf"))
    clean = [load_recording(path, {"OVTK_GDF_Right": "grasp"}, cue_s=4, unit="uV") for path in paths]

    def score(runs):
        fitted = calibrate(runs[:2])
        return sum(hits_and_false_starts(run, decode(run, fitted)) for run in runs[2:])

    clean_hits, clean_false = score(clean)
    hits, false = score([over_radio(run, seed=seed) for seed, run in enumerate(clean)])
    assert hits >= 0.85 * clean_hits > 10  # of 40 cues, so each is worth a few percent
    assert false <= clean_false + 3


def test_a_real_day_with_far_more_hum_is_not_an_artifact(data):
    first, later = (load_recording(data / "bci4als" / f"day{day}.edf") for day in ("1-run1", "3-run2"))
    assert clean_whole(fit_cleaning([first]), later.samples, later.rate)[1].mean() < 0.08
    assert len(working_channels([later])) == len(later.channels)
