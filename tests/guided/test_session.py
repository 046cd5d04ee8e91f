import random
import time
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from bcisdk import GuidedCalibration, InputError, calibrate, load_recording
from bcisdk.designs import Auto
from bcisdk.guided.scenes import seconds_of
from bcisdk.guided.script import full_script
from bcisdk.sources import Simulator
from support.guided import commands_in, run_until
from support.sources import Flaky, HomeMade

CHANNELS = ("Fp1", "Fp2", "FC3", "FC4", "C3", "Cz", "C4", "CP3", "CP4")
HANDS = ("left", "right")


def player(seed=1):
    return Simulator(seed=seed, commands=HANDS, channels=CHANNELS)


def short(source=None, **options):
    return GuidedCalibration(source or player(), HANDS, **{"minutes": 1, "seed": 0, "threaded": False, **options})


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    with short(minutes=6, recording_path=tmp_path_factory.mktemp("guided") / "me.bdf") as calibration:
        return calibration, run_until(calibration)


def test_the_phases_come_in_order_and_end_in_a_profile(finished):
    calibration, prompts = finished
    phases = [phase for phase in dict.fromkeys(p.phase for p in prompts) if phase not in ("rest", "training")]
    assert phases == ["signal", "instructions", "quiet", "eyes", "cue", "idle", "feedback", "verdict"]
    assert [p.progress for p in prompts] == sorted(p.progress for p in prompts)
    assert prompts[0].total_left_s == pytest.approx(360, abs=60)
    assert calibration.profile.commands == HANDS
    assert len(calibration.profile.cleaning.eye_filters)
    assert all(name in prompts[-1].text for name in HANDS)


def test_feedback_shows_the_cued_command(finished):
    shown = [p.feedback.command == p.command for p in finished[1] if p.command and p.feedback and p.feedback.command]
    assert len(shown) > 10
    assert np.mean(shown) > 0.6


def test_the_saved_file_calibrates_without_labels(finished):
    calibration, _ = finished
    saved = load_recording(calibration.recording_path)
    np.testing.assert_allclose(saved.samples, calibration.recording.samples, atol=0.05)
    assert commands_in(saved) == commands_in(calibration.recording)
    assert calibrate(saved).commands == HANDS


def test_a_top_up_is_short_and_keeps_the_commands_and_the_budget(finished):
    stored = replace(finished[0].profile, false_per_min=0.5)
    with GuidedCalibration(player(5), profile=stored, seed=0, threaded=False) as top_up:
        prompts = run_until(top_up)
    assert prompts[0].total_left_s < 150
    assert "of 6 practice cues" in prompts[-1].text
    assert (top_up.profile.commands, top_up.profile.design, top_up.profile.false_per_min) == (HANDS, stored.design, 0.5)


def test_a_top_up_names_a_missing_electrode_before_it_begins(finished):
    other_cap = Simulator(commands=HANDS, channels=CHANNELS[:-1])
    with (
        GuidedCalibration(other_cap, profile=finished[0].profile, threaded=False) as top_up,
        pytest.raises(InputError, match="lacks the channel CP4"),
    ):
        top_up.step(0.5)


@pytest.mark.parametrize("trouble", ["pause", "loss"])
def test_an_interrupted_cue_is_set_aside_and_repeated(trouble):
    source = Flaky(player())
    with short(source) as calibration:
        wanted = run_until(calibration, lambda prompt: prompt.phase == "cue")[-1].command
        calibration.step(2)
        calibration.pause() if trouble == "pause" else source.silence(True)
        calibration.step(100)
        held = calibration.poll()
        assert (held.paused, held.command, held.signal_lost) == (True, None, trouble == "loss")
        assert not commands_in(calibration.recording)
        calibration.resume() if trouble == "pause" else source.silence(False)
        assert run_until(calibration, lambda prompt: prompt.command)[-1].command == wanted
        calibration.step(4.5)
        assert [round(cue.duration) for cue in calibration.recording.cues if cue.command] == [4]


def test_quitting_keeps_the_recording(tmp_path):
    with short(recording_path=tmp_path / "me.bdf") as calibration:
        run_until(calibration, lambda prompt: prompt.phase == "idle")
    saved = load_recording(tmp_path / "me.bdf")
    assert saved.seconds == pytest.approx(calibration.recording.seconds)
    assert sum(commands_in(saved).values()) == 4
    assert "me.bdf" in calibration.poll().text


def test_failed_training_says_why_and_keeps_the_recording(tmp_path):
    class Broken(Auto):
        def features(self, channels, rate_hz):
            raise InputError("No good.")

    with short(design=Broken(), recording_path=tmp_path / "me.bdf") as calibration:
        last = run_until(calibration)[-1]
    assert (last.phase, calibration.profile) == ("failed", None)
    assert "No good." in last.text
    assert commands_in(load_recording(tmp_path / "me.bdf")) == {"left": 4, "right": 4}


def test_the_signal_check_names_a_dead_electrode_on_a_thread():
    source = player()
    source.set_electrode("C3", "flat")
    with GuidedCalibration(source, HANDS) as calibration:
        deadline = time.monotonic() + 30
        while not (prompt := calibration.poll()).channels and time.monotonic() < deadline:
            time.sleep(0.05)
    assert [check.name for check in prompt.channels if not check.good] == ["C3"]
    assert "C3" in prompt.text


@pytest.mark.parametrize("budget", [0.2, 1, 4])
def test_the_script_is_balanced_jittered_and_idle_enough(budget):
    script = full_script(("left", "right", "feet"), budget, None, random.Random(0))
    assert set(Counter(scene.command for scene in script if scene.command).values()) == {24}
    rests = [scene.seconds for scene in script if scene.marker is None]
    assert len(set(rests)) > 70
    assert sum(seconds - 1 for seconds in rests) >= 3 * 60 / budget


@pytest.mark.parametrize("commands", [(), ("left", "left"), ("left", "")])
def test_unusable_commands_are_refused_at_once(commands):
    with pytest.raises(InputError, match="name of its own"):
        GuidedCalibration(player(), commands)


@pytest.mark.parametrize(("name", "message"), [("feet", "the simulator 'feet'"), ("Rest", "'Rest' is what")])
def test_a_command_that_could_never_be_cued_is_refused_at_once(name, message):
    with pytest.raises(InputError, match=message):
        GuidedCalibration(player(), ("left", name))


def test_a_source_that_reuses_its_buffer_is_recorded_truly():
    with short(HomeMade(player())) as calibration:
        run_until(calibration, lambda prompt: prompt.phase == "quiet")
        taped = calibration.recording.samples
    whole = player().read(10).samples.astype(np.float32)
    first = np.flatnonzero(whole[0] == taped[0, 0])[0]
    np.testing.assert_array_equal(taped, whole[:, first : first + taped.shape[1]])


@pytest.mark.parametrize(("count", "minutes"), [(1, 3), (2, 3), (3, 4), (2, 6), (3, 10), (4, 30), (1, 120)])
def test_the_script_lasts_the_minutes_asked_for(count, minutes):
    script = full_script(("left", "right", "feet", "hands")[:count], 1.0, minutes, random.Random(1))
    assert seconds_of(script) / 60 == pytest.approx(minutes, rel=0.12)


def test_it_says_why_it_takes_longer_than_asked():
    with short(minutes=1) as too_short, short(minutes=5) as long_enough:
        assert "minutes instead of 1, because" in too_short.poll().notice
        assert not long_enough.poll().notice


def test_a_pretend_player_stops_imagining():
    busy, rested = player(), player()
    busy.imagine("left")
    with short(busy) as one, short(rested) as other:
        for calibration in (one, other):
            run_until(calibration, lambda prompt: prompt.phase == "eyes")
        np.testing.assert_array_equal(one.recording.samples, other.recording.samples)
