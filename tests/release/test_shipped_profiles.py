"""The simulator's profiles come with the package. If this fails, run `python tools/simulator_profiles.py`."""

import subprocess
import sys

import numpy as np
import pytest

from bcisdk import Decoder, calibrate
from bcisdk.sources import Simulator
from bcisdk.sources.simulator.player import SKILLS


def test_a_first_start_calibrates_nothing(tmp_path, monkeypatch):
    monkeypatch.setenv("BCISDK_CACHE", str(tmp_path))
    code = f"""
import sys
from bcisdk import SelfPacedController
for source in ["sim", *(f"sim:{{skill}}" for skill in {list(SKILLS)})]:
    SelfPacedController(source).close()
assert "sklearn" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", code], check=True, timeout=600)
    assert list(tmp_path.iterdir()) == []


def behaviour(profile, recording):
    decoder = Decoder(profile)
    choice = decoder.choose(list("abcd"))
    rows = []
    for chunk in np.array_split(recording.samples, 60, axis=1):
        decoder.push(chunk)
        rows.append([decoder.score, decoder.state.charge, *decoder.state.probabilities.values(), choice.beliefs["a"]])
    return np.concatenate(rows)


@pytest.mark.parametrize("skill", SKILLS)
def test_a_shipped_profile_is_what_calibration_gives_today(skill):
    player = Simulator(skill)
    shipped, fresh = player.default_profile(), calibrate(player._calibration_runs())
    recording = player.record(60)
    np.testing.assert_allclose(behaviour(shipped, recording), behaviour(fresh, recording), atol=0.01)
    assert shipped.quality.summary() == fresh.quality.summary()
