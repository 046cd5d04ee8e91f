from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal

from bcisdk import BciWarning, Cue, Decoder, InputError, Recording, decode
from bcisdk.calibration.screening import aligned
from bcisdk.decoder.input import InputConverter
from support.players import assert_paired, player, profile, starts

CUES = [Cue(8, 5, "left"), Cue(20, 5, "feet"), Cue(32, 5, "right")]


@pytest.fixture(scope="module")
def run():
    return player(1).record(42, cues=CUES)


@pytest.fixture(scope="module")
def events(run):
    return decode(run, profile())


def test_each_cue_is_answered_and_each_start_ends(events):
    for cue in CUES:
        assert cue.command in [event.command for event in starts(events) if cue.onset < event.time < cue.end + 1]
    assert_paired(events)


@settings(max_examples=8)
@given(st.lists(st.integers(0, 42 * 160), max_size=60))
def test_any_chunking_gives_the_same_events(run, events, cuts):
    decoder = Decoder(profile())
    pushed = [event for chunk in np.split(run.samples, sorted(cuts), axis=1) for event in decoder.push(chunk)]
    assert pushed + decoder.finish() == events


def test_an_event_is_dated_by_the_sample_that_caused_it(run, events):
    first = starts(events)[0]
    count = round(first.time * run.rate)
    decoder = Decoder(profile())
    assert first not in decoder.push(run.samples[:, : count - 1])
    assert first in decoder.push(run.samples[:, count - 1 : count])
    assert decoder.state.command == first.command
    assert "control_ended" in [event.kind for event in decoder.finish()]
    assert decoder.finish() == []


def test_channels_match_by_name(run, events):
    spelt = [
        f"EEG {name.upper()}-Ref" if row % 2 else f"{name.capitalize()}.." for row, name in enumerate(run.channels)
    ]
    other = Recording(np.vstack([run.samples[::-1], run.samples[:1]]), run.rate, [*spelt[::-1], "Oz"])
    assert decode(other, profile()) == events


def test_a_missing_channel_is_named(run):
    with pytest.raises(InputError, match=r"day2\.edf lacks the channel FC3;"):
        decode(Recording(run.samples[1:], run.rate, run.channels[1:], name="day2.edf"), profile())


@pytest.mark.parametrize("rate", [100, 125, 250, 2048])
def test_another_rate_and_an_offset_give_the_same_commands(run, events, rate):
    other = Recording(signal.resample_poly(run.samples, rate, 160, axis=1, padtype="line") + 40_000, rate, run.channels)
    found = starts(decode(other, profile()))
    for cue in CUES:
        here, there = (next(e for e in starts(each) if e.time > cue.onset) for each in (found, events))
        assert (here.command, here.time) == (there.command, pytest.approx(there.time, abs=0.5))


def test_a_chunk_of_the_wrong_shape_is_refused(run):
    with pytest.raises(InputError, match=r"\(channels, samples\)"):
        Decoder(profile()).push(run.samples.T)


@pytest.mark.parametrize("value", [np.nan, np.inf, 1e300])
def test_a_few_missing_samples_change_no_command(run, events, value):
    samples = run.samples.copy()
    samples[3, ::500] = value
    found = decode(replace(run, samples=samples), profile())
    assert [event.command for event in starts(found)] == [event.command for event in starts(events)]


def test_a_long_gap_is_a_lost_signal_that_releases_everything(run, events):
    onset = starts(events)[0].time + 0.5
    samples = run.samples.copy()
    samples[:, round(onset * 160) : 16 * 160] = np.nan
    found = decode(replace(run, samples=samples), profile())
    assert_paired(found, ("control_started", "switch_on", "artifact_started", "signal_lost"))
    lost, restored = (next(e.time for e in found if e.kind == kind) for kind in ("signal_lost", "signal_restored"))
    assert lost - onset < 1
    assert restored == pytest.approx(16, abs=0.2)
    assert not [event for event in starts(found) if onset < event.time < 20]


@pytest.mark.parametrize("level_uv", [0.0, 187_500.0])
def test_a_dead_electrode_is_named_and_starts_nothing(run, level_uv):
    samples = run.samples.copy()
    samples[run.channels.index("C3"), 5 * 160 :] = level_uv
    with pytest.warns(BciWarning, match="C3 went flat"):
        assert not starts(decode(replace(run, samples=samples), profile()))


def test_a_looser_budget_lowers_the_threshold_in_play():
    rest = player(2).record(180, cues=())
    counts = []
    for budget in (0.1, 30):
        decoder = Decoder(profile())
        decoder.false_per_min = budget
        counts.append(len(starts(decoder.push(rest.samples))))
    assert counts[0] <= 1 < 45 < counts[1] <= 120  # 90 are allowed on average


@pytest.mark.parametrize("budget", [0, -1, float("nan"), 1000, "1"])
def test_an_impossible_budget_is_refused(budget):
    with pytest.raises(InputError, match="false_per_min"):
        Decoder(profile(), false_per_min=budget)


def test_single_missing_samples_are_bridged_at_another_rate_too(run):
    whole = Recording(signal.resample_poly(run.samples, 250, 160, axis=1, padtype="line"), 250, run.channels)
    samples = whole.samples.copy()
    samples[:, 300::700] = np.nan
    samples[:, 1000:1100] = np.nan
    intakes = [InputConverter(profile(), 250, run.channels, "") for _ in range(2)]
    converted = intakes[0].convert(samples)
    pieces = [intakes[1].convert(piece) for piece in np.split(samples, [300, 301, 301, 1002, 1050], axis=1)]
    np.testing.assert_allclose(np.concatenate(pieces, axis=1), converted)
    missing_s = np.flatnonzero(np.isnan(converted).any(axis=0)) / 160
    assert (missing_s[0], missing_s[-1]) == pytest.approx((4.07, 4.5), abs=0.05)


def test_calibration_bridges_them_as_play_does(run):
    samples = signal.resample_poly(run.samples, 250, 160, axis=1, padtype="line")
    samples[:, 300::700] = np.nan
    converted = aligned(Recording(samples, 250, run.channels), run.channels, 160).samples
    assert converted.shape == run.samples.shape
    assert not np.isnan(converted).any()
