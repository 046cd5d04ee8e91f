"""Feeds stages in uneven blocks."""

import numpy as np

from bcisdk.stages.base import Chain, Stream


def in_blocks(stage, signal, rate_hz, sizes):
    """The stage's output when the signal comes in blocks of these sizes, repeated."""
    stream = Stream(len(signal), rate_hz)
    width = stage.output(stream).width
    step = Chain((stage,)).start(stream)
    cuts = np.cumsum(np.resize(sizes, signal.shape[1]))
    blocks = np.split(signal, cuts[cuts < signal.shape[1]], axis=1)
    for block in blocks:
        block.flags.writeable = False
    out = np.concatenate([step(block) for block in blocks], axis=1)
    assert len(out) == width
    return out


def streamed(stage, signal, rate_hz):
    """The stage's output, after checking that block size changes nothing and that it keeps the rate it declares."""
    whole = stage.run(signal, rate_hz)
    rate_out = stage.output(Stream(len(signal), rate_hz)).rate_hz
    assert whole.shape[1] == int(signal.shape[1] * rate_out / rate_hz + 1e-9)
    for sizes in ([1], [3, 41, 1, 7, 100]):
        pieces = in_blocks(stage, signal, rate_hz, sizes)
        np.testing.assert_allclose(pieces, whole, rtol=1e-7, atol=1e-7 * np.abs(whole).max())
    return whole
