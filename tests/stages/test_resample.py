import numpy as np
import pytest

from bcisdk.stages.resample import Resample
from support.streaming import streamed


@pytest.mark.parametrize(("rate", "target"), [(160, 64), (125, 160), (2048, 125), (249.87, 250)])
def test_a_sine_comes_out_with_the_stated_delay(rate, target):
    def wave(rate_hz, count, delay_s):
        return 30_000 + np.sin(2 * np.pi * 11 * ((np.arange(count) + 1) / rate_hz - delay_s))

    out = streamed(Resample(target), wave(rate, round(4 * rate), 0)[None], rate)[0]
    delay_s = np.ceil(8 * max(1, rate / target)) / rate
    np.testing.assert_allclose(out[target:], wave(target, len(out), delay_s)[target:], atol=0.005)


def test_what_the_lower_rate_cannot_hold_is_removed():
    mains = np.sin(2 * np.pi * 50 * np.arange(2000) / 500)[None]
    assert np.abs(Resample(64).run(mains, 500)[0, 64:]).max() < 0.002
