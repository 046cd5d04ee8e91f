import math
from dataclasses import replace
from itertools import combinations, pairwise

import pygame
import pytest

from bcisdk import GuidedCalibration, InputError, State, load_recording
from bcisdk.games.calibration import run_calibration
from bcisdk.games.calibration.head_map import draw_signal_check, layout
from bcisdk.games.calibration.screen import CalibrationScreen
from bcisdk.games.calibration.smiley import Smiley
from bcisdk.games.calibration.verdict import draw_verdict
from bcisdk.games.shell import look
from bcisdk.games.shell.canvas import Canvas
from bcisdk.games.shell.window import Frame, Window
from bcisdk.guided import Prompt
from bcisdk.profile.quality import CommandQuality
from bcisdk.signal_check import ChannelCheck
from bcisdk.sources import Replay, Simulator
from bcisdk.sources.simulator import CHANNELS
from support.players import profile
from support.sources import Flaky


class Reading(Canvas):
    """Remembers what was written on it."""

    def __init__(self):
        super().__init__(pygame.Surface((640, 360)))

    def fill(self):
        super().fill()
        self.words = ""

    def text(self, text, *args, **kwargs):
        self.words += f"{text} "
        return super().text(text, *args, **kwargs)


def simulator():
    return Simulator(channels=("FC3", "FC4", "C3", "Cz", "C4", "Fp1"))


def guided(source=None, **options):
    return GuidedCalibration(source or simulator(), ("left", "right"), minutes=2, seed=0, threaded=False, **options)


def show(screen, *keys):
    canvas = Reading()
    screen.update(Frame(0.1, list(keys)))
    screen.draw(canvas)
    return canvas.words


def test_every_phase_is_shown_on_the_way_to_a_verdict():
    with guided() as calibration:
        screen, seen = CalibrationScreen(calibration), set()
        while not screen.done:
            calibration.step(2)
            prompt = calibration.poll()
            if prompt.phase not in seen:
                seen.add(prompt.phase)
                assert prompt.title in show(screen)
            screen.update(Frame(2, ["return"]))
    assert seen >= {"signal", "instructions", "quiet", "eyes", "rest", "cue", "idle", "feedback", "verdict"}
    assert f"{calibration.profile.quality.commands['left'].hit_rate:.0%} understood" in show(screen)


def test_pausing_losing_the_signal_and_leaving():
    source = Flaky(simulator())
    with guided(source) as calibration:
        screen = CalibrationScreen(calibration)
        for _ in range(2):
            calibration.step(5)
            show(screen, "return")
        assert "Paused" in show(screen, "p")
        left_s = calibration.poll().total_left_s
        calibration.step(5)
        assert calibration.poll().total_left_s == left_s
        assert "Paused" not in show(screen, "p")
        source.silence(True)
        calibration.step(2)
        assert "Signal lost" in show(screen)
        source.silence(False)
        calibration.step(2)
        assert "Stop calibrating?" in show(screen, "escape")
        assert "Stop calibrating?" not in show(screen, "return")
        assert not screen.done
        show(screen, "escape", "escape")
        assert screen.done


def test_closing_the_window_keeps_the_recording(tmp_path, monkeypatch):
    calibration, next_frame = guided(recording_path=tmp_path / "raw.bdf"), Window.next_frame

    def play(window):
        calibration.step(5)
        over = calibration.poll().phase == "eyes"
        pygame.event.post(pygame.event.Event(pygame.QUIT if over else pygame.KEYDOWN, key=pygame.K_RETURN))
        return next_frame(window)

    monkeypatch.setattr(Window, "next_frame", play)
    assert run_calibration(calibration) is None
    assert load_recording(tmp_path / "raw.bdf").seconds >= 10


def test_headless_gives_a_profile_but_only_of_a_pretend_player():
    assert run_calibration(guided(), headless=True).commands == ("left", "right")
    with pytest.raises(InputError, match="see the cues"):
        run_calibration(guided(Replay(simulator().record(5))), headless=True)


def test_the_smiley_follows_the_decoder_and_not_the_cue():
    smiley = Smiley(("left", "right", "feet"))
    smiley.follow(Prompt("feedback", "", "", "left", feedback=State(probabilities={"feet": 0.8})), 5)
    assert (*smiley.offset, smiley.mood) == pytest.approx((0, 0.8, -0.8))
    smiley.follow(Prompt("feedback", "", "", "left", feedback=State(probabilities={"left": 1.0})), 5)
    assert (*smiley.offset, smiley.mood) == pytest.approx((-1, 0, 1), abs=1e-6)


@pytest.mark.parametrize("names", [CHANNELS, ("Cz",), ("EEG C3-Ref", "EOG", "Ch3"), tuple(f"Ch{i}" for i in range(64))])
def test_electrodes_lie_apart_and_a_bad_one_stands_out(names):
    places, radius = layout(names)
    assert all(math.dist(a, b) >= 2 * radius for a, b in combinations(places, 2))
    assert all(radius <= x <= 680 and 70 <= y <= 660 for x, y in places)
    canvas = Canvas(pygame.Surface((1280, 720)))
    checks = tuple(ChannelCheck(name, "good" if row else "flat", 0, 0) for row, name in enumerate(names))
    draw_signal_check(canvas, Prompt("signal", "Signal check", "", channels=checks))
    red = [math.dist(canvas.surface.get_at(canvas.pixel((x, y + 0.7 * radius)))[:3], look.RED) < 9 for x, y in places]
    assert red == [not check.good for check in checks]


def test_every_cue_has_the_same_tone_and_its_end_another():
    with guided() as calibration:
        screen, heard = CalibrationScreen(calibration), []
        while calibration.poll().phase != "training" and len(heard) < 24:
            calibration.step(1)
            if moment := screen.update(Frame(1, ["return"])):
                heard.append((calibration.poll().command, moment))
    assert {pair for pair in heard if pair[0]} == {("left", "cue"), ("right", "cue")}
    assert {after for before, after in pairwise(heard) if before[0]} == {(None, "rest")}


@pytest.mark.parametrize(("wrong_rate", "works"), [(0.05, 3), (0.33, 0)])
def test_the_verdict_says_what_the_player_can_do(wrong_rate, works):
    commands = dict.fromkeys(profile().commands, CommandQuality(0.6, wrong_rate, 0.3, 1.5))
    quality = replace(profile().quality, commands=commands, control="assisted", choice_s=42.0)
    canvas = Reading()
    canvas.fill()
    draw_verdict(canvas, Prompt("verdict", "Done", quality.summary()), replace(profile(), quality=quality), "")
    assert "Assisted" in canvas.words
    assert "about 40 s" in canvas.words
    assert canvas.words.count("works") == works
