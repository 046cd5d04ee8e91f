"""What a cheap wireless headset in a living room does to EEG."""

from dataclasses import replace

import numpy as np


def hum(shape, rate, hz=50.03, rms_uv=150.0, order=1, seed=0):
    """Each channel has a size and a phase of its own. `order` gives a harmonic of the same hum."""
    rng = np.random.default_rng(seed)
    sizes, phases = rng.uniform(0.5, 1.5, (shape[0], 1)), rng.uniform(0, 1, (shape[0], 1))
    return np.sqrt(2) * rms_uv * sizes * np.sin(order * (2 * np.pi * hz * np.arange(shape[1]) / rate + phases))


def losses(count, rate, seed=0):
    """About one a second, of one sample or of 32 ms."""
    rng, lost = np.random.default_rng(seed), np.zeros(count, dtype=bool)
    for start in rng.integers(1, count, round(count / rate)):
        lost[start : start + (round(0.032 * rate) if rng.random() < 1 / 3 else 1)] = True
    return lost


def lose(samples, lost, way):
    """A sender marks a loss as NaN, repeats the sample before it, or splices it out."""
    if way == "marked":
        return np.where(lost, np.nan, samples)
    if way == "repeated":
        return samples[:, np.maximum.accumulate(np.where(lost, 0, np.arange(len(lost))))]
    return samples[:, ~lost]


def over_radio(recording, way="marked", seed=0, **options):
    samples, rate = recording.samples, recording.rate
    lost = losses(samples.shape[1], rate, seed)
    samples = lose(samples + hum(samples.shape, rate, seed=seed, **options), lost, way)
    early_s = np.cumsum(lost) / rate * (way == "spliced")
    cues = [replace(cue, onset=cue.onset - early_s[int(cue.onset * rate)]) for cue in recording.cues]
    return replace(recording, samples=samples, cues=cues, markers=())
