import numpy as np
import pytest

from bcisdk import load_recording
from bcisdk.signal_check import check_channels, overall_advice
from support.radio import hum, lose, losses


def faults(rate):
    random, time = np.random.default_rng(0), np.arange(4 * rate) / rate
    eeg = 10 * np.sqrt(2) * np.sin(2 * np.pi * 10 * time) + random.normal(0, 1, len(time))
    return [
        ("good", eeg),
        ("good", eeg + 40_000 + 300 * time),
        ("good", eeg + 400 * np.exp(-(((time - 1.5) / 0.08) ** 2))),
        ("good", np.where(np.arange(len(time)) % 50 == 0, np.nan, eeg)),
        ("flat", np.zeros(len(time))),
        ("railed", np.full(len(time), -187_500.0)),
        ("railed", eeg + 187_400),
        ("railed", np.clip(eeg * 500, -3000, 3000)),
        ("mains", eeg + 150 * np.sin(2 * np.pi * 50 * time)),
        ("mains", eeg + 150 * np.sin(2 * np.pi * 60 * time)),
        ("mains", eeg + 50 * np.sin(2 * np.pi * 50 * time)),
        ("noisy", eeg + random.normal(0, 200, len(time))),
        ("missing", np.full(len(time), np.nan)),
    ]


@pytest.mark.parametrize("rate", [125, 160, 250, 1000])
def test_each_fault_is_told_from_the_others(rate):
    statuses, rows = zip(*faults(rate), strict=True)
    checks = check_channels(np.array(rows), rate, [f"Ch{row}" for row in range(len(rows))])
    assert tuple(check.status for check in checks) == statuses
    assert checks[1].rms_uv == pytest.approx(10, rel=0.05)
    assert checks[8].mains_uv == pytest.approx(150 / np.sqrt(2), rel=0.05)
    assert all(bool(check.advice) != check.good for check in checks)


def test_a_fault_on_every_electrode_points_to_the_reference():
    railed = np.full((2, 250), 187_500.0)
    assert "reference" in overall_advice(check_channels(railed, 250, ["C3", "C4"]))[0]
    railed[0] = faults(250)[0][1][:250]
    assert [line[:3] for line in overall_advice(check_channels(railed, 250, ["C3", "C4"]))] == ["C4:"]


def test_clean_real_eeg_is_good(data):
    recording = load_recording(next(data.glob("eegmmidb/**/S042R04.edf")))
    for start in range(0, 16_000, 1600):
        assert overall_advice(check_channels(recording.samples[:, start : start + 640], 160, recording.channels)) == []


def test_hum_alone_fails_no_electrode():
    samples = np.random.default_rng(0).normal(0, 10, (4, 1000))
    for rms_uv, status in [(200, "good"), (5000, "mains")]:
        humming = lose(samples + hum(samples.shape, 250, rms_uv=rms_uv), losses(1000, 250), "marked")
        checks = check_channels(humming, 250, ["C3", "Cz", "C4", "Pz"])
        assert {(check.status, check.usable) for check in checks} == {(status, True)}
    assert "you can go on" in overall_advice(checks)[0]


def test_real_eeg_under_real_hum_is_good(data):
    recording = load_recording(data / "formats" / "openbci-gui-v6.txt")
    for start in range(20 * 250, 75 * 250, 1000):
        assert overall_advice(check_channels(recording.samples[:, start : start + 1000], 250, recording.channels)) == []
