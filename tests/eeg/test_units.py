import numpy as np
import pytest

from bcisdk import BciWarning, InputError
from bcisdk.eeg.units import amplitude, eeg_rows, microvolt_factor, microvolts_per
from support.eeg_files import noise


@pytest.mark.parametrize(
    ("spellings", "factor"),
    [
        (["uV", "µV", "μV", "ÂµV", "microvolts", "Micro Volt", "[uv]", "-6"], 1),
        (["mV", "millivolts"], 1e3),
        (["V", "Volts"], 1e6),
        (["", None, "g", "counts", "µS"], None),
    ],
)
def test_spellings(spellings, factor):
    assert {microvolts_per(spelling) for spelling in spellings} == {factor}


@pytest.mark.parametrize("size_uv", [2, 20, 200])
@pytest.mark.parametrize("factor", [1, 1e3, 1e6])
def test_one_second_tells_the_unit_despite_offsets_and_mains(size_uv, factor):
    samples = noise(8, 250) * size_uv / 10 + 60_000 + 800 * np.sin(2 * np.pi * 50 * np.arange(250) / 250)
    samples[0] = 187_500
    assert amplitude(samples, 250) == pytest.approx(size_uv, rel=0.2)
    with pytest.warns(BciWarning, match="the headset declares no unit"):
        assert microvolt_factor(samples / factor, 250, where="the headset") == factor


def test_loose_electrodes_and_flat_signals_keep_their_unit():
    with pytest.warns(BciWarning, match="unlike EEG"):
        assert microvolt_factor(noise() * 1000, 250, "uV", where="it") == 1
    assert microvolt_factor(np.full((2, 250), 5.0), 250, "mV", where="it") == 1e3
    with pytest.raises(InputError, match="Unknown unit"):
        microvolt_factor(noise(), 250, override="furlongs", where="it")


def test_only_eeg_and_eog_are_kept():
    eeg = ["C3", "EEG Fc5-Ref", "EXG Channel 0", "EEG 1", "Ch12", "EEG.AF3", "vEOG", "A1", "7"]
    others = ["Right AUX", "AccX", "ACC_Y", "Gyro Z", "EEG.Counter", "EEG.RawCq", "CQ.AF3", "Battery Level", "STI 014"]
    assert eeg_rows(eeg + others) == list(range(len(eeg)))
    assert eeg_rows(["a", "b", "c"], ["EEG", "EMG", "EOG"]) == [0, 2]
    assert eeg_rows(["a", "b"], units=["uV", "g"]) == [0]
    assert eeg_rows(["a", "b"], ["float", "float"], ["counts", "counts"]) == [0, 1]
