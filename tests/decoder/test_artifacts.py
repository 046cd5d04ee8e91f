from dataclasses import replace

import numpy as np
import pytest
from scipy import signal

from bcisdk import Marker, SelfPacedController, load_recording
from bcisdk.calibration.artifact_filters import burg, fit_cleaning
from bcisdk.decoder.artifacts import clean_whole
from bcisdk.recording import EYES_MARKER
from bcisdk.sources import Effects
from support.players import CHANNELS, assert_paired, player, profile, starts


def test_burg_recovers_a_known_process():
    known = [1, -1.2, 0.8, -0.2]
    process = signal.lfilter([1], known, np.random.default_rng(0).standard_normal(40_000))
    np.testing.assert_allclose(burg(process.reshape(100, 1, -1), 5)[0], [*known, 0, 0], atol=0.02)


@pytest.mark.parametrize("montage", [{"eog": True}, {"channels": (*CHANNELS, "Fp1", "Fp2")}])
def test_regression_removes_four_fifths_of_simulated_eog(montage):
    cleaning = fit_cleaning([player(1, **montage).record(60, cues=(), eyes_s=30)])
    dirty, clean = (player(2, effects=Effects(eyes=e), **montage).record(60, cues=(), eyes_s=20) for e in (1, 0))
    eog = dirty.samples - clean.samples
    scalp = slice(len(CHANNELS))
    assert np.linalg.norm(cleaning.without_eyes(eog)[scalp]) < 0.2 * np.linalg.norm(eog[scalp])


@pytest.mark.parametrize("policy", ["pause", "reset"])
def test_a_clench_ends_control_and_clears_after_a_quiet_second(policy):
    with SelfPacedController(player(effects=Effects(muscle=1)), profile(), on_artifact=policy, threaded=False) as bci:
        bci.step(6)
        bci.source.imagine("feet")
        events = []
        while not bci.state.switched_on:
            bci.step(0.5)
            events += bci.poll()
        bci.source.clench(1.0)
        bci.step(0.5)
        events += bci.poll()
        state = bci.state
        assert (state.signal, state.intentional, state.velocity) == ("artifact", False, (0, 0))
        assert state.switched_on == (policy == "pause")
        bci.step(4)
    events += bci.poll()
    assert_paired(events)
    began, ended = (event.time for event in events if event.kind.startswith("artifact"))
    assert ended - began == pytest.approx(2.1, abs=0.3)


def test_clenches_at_rest_start_no_commands():
    with SelfPacedController(player(4), profile(), false_per_min=0.3, threaded=False) as bci:
        for seconds in (0.3, 1, 2, 5, 15) * 2:
            bci.step(7)
            bci.source.clench(seconds)
            bci.step(seconds)
        events = bci.poll()
    assert sum(event.kind == "artifact_started" for event in events) >= 10
    assert len(starts(events)) <= 1


def test_under_one_percent_of_clean_eeg_is_flagged():
    run = player(7, effects=Effects(muscle=0)).record(300)
    assert clean_whole(profile().cleaning, run.samples, run.rate)[1].mean() < 0.01


def test_a_click_is_concealed_without_an_event():
    run = player(7, effects=Effects(muscle=0)).record(20, cues=())
    samples = run.samples.copy()
    samples[:, 1500] += 5000
    cleaned, flagged = clean_whole(profile().cleaning, samples, run.rate)
    assert not flagged.any()
    assert np.abs(np.diff(cleaned)).max() < 200


@pytest.fixture(scope="module")
def openbci(data):
    """Real EEG. The blinks (4 to 7 s, 15 to 17 s) and clenches (8.5 to 14 s, 82 to 85 s) are model-labelled."""
    return load_recording(data / "formats" / "openbci-gui-v6.txt", channels="Fp1,Fp2,C3,C4,P7,P8,O1,O2")


def test_real_clenches_are_flagged_and_real_alpha_is_not(openbci):
    rest = replace(openbci, samples=openbci.samples[:, 20 * 250 : 45 * 250])
    flagged = clean_whole(fit_cleaning([rest]), openbci.samples, 250)[1]
    assert flagged[9 * 250 : 14 * 250].all()
    assert flagged[83 * 250 : 85 * 250].all()
    assert not flagged[45 * 250 : 81 * 250].any()


def test_real_blinks_are_removed_and_not_flagged(openbci):
    """Only the two forehead electrodes carry these blinks, so one serves as the EOG and the other is corrected."""
    renamed = replace(openbci, channels=("EOG", *openbci.channels[1:]), markers=[Marker(2.5, 5.5, EYES_MARKER)])
    cleaning = fit_cleaning([renamed])
    sos = signal.butter(2, (1, 10), "bandpass", fs=250, output="sos")
    later_blinks = signal.sosfilt(sos, openbci.samples)[:, 15 * 250 : 17 * 250]
    assert np.linalg.norm(cleaning.without_eyes(later_blinks)[1]) < 0.2 * np.linalg.norm(later_blinks[1])
    assert not clean_whole(cleaning, openbci.samples, 250)[1][4 * 250 : 8 * 250].any()
