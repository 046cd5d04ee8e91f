from dataclasses import replace

import numpy as np
import pytest

from bcisdk import GuidedCalibration
from bcisdk.sources import Simulator, Source
from support.guided import commands_in, run_until

HANDS = ("left", "right")


class Patchy(Source):
    """Loses the last `gap_s` of every `every_s`, and reports it as a live source does."""

    pretend = True

    def __init__(self, gap_s, every_s):
        self._inner = Simulator(seed=1, commands=HANDS, channels=("FC3", "FC4", "C3", "Cz", "C4", "CP3", "CP4"))
        self._gap_s, self._every_s = gap_s, every_s
        self._lost_s = self.seconds = 0.0

    def imagine(self, *commands):
        self._inner.imagine(*commands)

    def read(self, seconds):
        chunk = self._inner.read(seconds)
        count = chunk.samples.shape[1]
        kept = (self.seconds + np.arange(count) / chunk.rate) % self._every_s < self._every_s - self._gap_s
        self.seconds += count / chunk.rate
        self._lost_s += (count - kept.sum()) / chunk.rate
        if not kept.any():
            return None
        if not kept[-1]:
            return replace(chunk, samples=chunk.samples[:, kept])
        lost_s, self._lost_s = self._lost_s, 0.0
        return replace(chunk, samples=chunk.samples[:, kept], gap_s=lost_s)


def calibrated(source):
    with GuidedCalibration(source, HANDS, minutes=4, seed=0, threaded=False) as calibration:
        return calibration, run_until(calibration)


@pytest.mark.filterwarnings("ignore:.*missing")
@pytest.mark.parametrize(("gap_s", "notice"), [(0.12, ""), (0.45, "The radio has lost")])
def test_short_gaps_repeat_nothing(gap_s, notice):
    source = Patchy(gap_s, 6)
    calibration, prompts = calibrated(source)
    assert prompts[-1].phase == "verdict"
    assert source.seconds == pytest.approx(prompts[0].total_left_s, rel=0.03)
    assert not any(prompt.paused for prompt in prompts)
    assert prompts[-2].notice[:18] == notice
    assert calibration.profile.quality.one_command_hit_rate > 0.7


@pytest.mark.filterwarnings("ignore::bcisdk.BciWarning")
@pytest.mark.parametrize(("gap_s", "every_s"), [(0.62, 6), (1.0, 2.5)])
def test_long_gaps_end_in_time_and_are_named(gap_s, every_s):
    source = Patchy(gap_s, every_s)
    calibration, prompts = calibrated(source)
    assert source.seconds * (1 - gap_s / every_s) < 1.3 * prompts[0].total_left_s
    assert "broken off" in prompts[-2].notice
    assert "Move the receiver closer" in prompts[-1].text
    assert "jaw" not in prompts[-1].text
    if every_s > 5:
        assert prompts[-1].phase == "verdict"
        assert min(commands_in(calibration.recording).values()) >= 4
