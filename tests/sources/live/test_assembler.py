"""Timing, names and units, on a made-up clock. The first channel counts samples."""

import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bcisdk import BciWarning, SourceError
from bcisdk.sources.live.assembler import ChunkAssembler, Overrides
from bcisdk.sources.live.link import StreamLayout
from support.headsets import joined

RATE = 250
START = 1000.0
pytestmark = pytest.mark.filterwarnings("error")


class Wire:
    def __init__(
        self, labels=("C3", "Cz", "C4"), unit="uV", advertised=RATE, keep_stale=False, after=None, **overrides
    ):
        layout = StreamLayout("the wire", advertised, labels, ("",) * len(labels), (unit,) * len(labels))
        self.feed = ChunkAssembler(layout, Overrides(**overrides), after and after.feed.timeline, keep_stale=keep_stale)
        self.now, self.sent, self.chunks, self.ages = START, 0, [], []
        self.random, self.rows, self.scale = np.random.default_rng(0), len(labels), 1.0

    def send(self, count, stamps="exact", clock_s=0.0):
        indices = np.arange(self.sent, self.sent + count)
        self.sent += count
        rows = self.random.normal(0, 20, (self.rows, count))
        rows[0] = indices
        stamped = {
            "exact": START + indices / RATE,
            "backdated": self.now - np.arange(count)[::-1] / RATE,
            "arrival": np.full(count, self.now),
            "milliseconds": (START + indices / RATE) * 1000,
            "stuck": np.ones(count),
        }[stamps]
        for chunk in self.feed.take(rows * self.scale, stamped + clock_s, self.now):
            self.chunks.append(chunk)
            self.ages.append(self.now - START - chunk.samples[0, 0] / RATE)

    def flow(self, seconds, every=25, speed=1.0, jitter_s=0.0, **stamping):
        began = self.now
        for step in range(1, round(seconds * RATE / every) + 1):
            due = max(self.now, began + step * every / RATE / speed + self.random.uniform(0, jitter_s))
            if due > self.now + 0.3:  # the reader's empty pulls
                self.now += 0.3
                self.send(0)
            self.now = due
            self.send(every, **stamping)

    def lose(self, count):
        self.sent += count
        self.now += count / RATE

    @property
    def counted(self):
        return joined(self.chunks)[0]

    @property
    def gaps(self):
        return [chunk.gap_s for chunk in self.chunks if chunk.gap_s]


@pytest.mark.parametrize("stamps", ["exact", "backdated", "arrival", "milliseconds", "stuck"])
@pytest.mark.parametrize("every", [4, 125])
def test_bursts_and_jitter_lose_nothing_and_invent_nothing(stamps, every):
    wire = Wire()
    wire.flow(8, every, jitter_s=0.1, stamps=stamps)
    assert np.array_equal(wire.counted, np.arange(wire.sent))
    assert wire.feed.measured_rate == pytest.approx(RATE, rel=0.03)


@pytest.mark.filterwarnings("ignore:.*should have a rate")
@pytest.mark.parametrize("stamps", ["exact", "backdated"])
@pytest.mark.parametrize("speed", [1, 10])
def test_a_sender_of_whole_seconds_loses_nothing(stamps, speed):
    wire = Wire()
    wire.flow(12, RATE, speed, jitter_s=0.05, stamps=stamps)
    assert np.array_equal(wire.counted, np.arange(wire.sent))


def test_the_stamps_of_a_real_openbci_gui_stream_show_no_gap(data):
    import pyxdf

    streams, _ = pyxdf.load_xdf(data / "formats" / "unnamed-channels.xdf", dejitter_timestamps=False)
    eeg = max(streams, key=lambda stream: len(stream["time_stamps"]))
    blank = ("",) * 16
    feed = ChunkAssembler(
        StreamLayout("the GUI", 125, blank, blank, blank), Overrides(unit="uV"), None, keep_stale=True
    )
    stamps, chunks, now = eeg["time_stamps"], [], 0.0
    for first in range(0, len(stamps), 5):
        now = max(now, stamps[first : first + 5].max())
        chunks += feed.take(eeg["time_series"][first : first + 5].T.astype(float), stamps[first : first + 5], now)
    assert np.array_equal(joined(chunks), eeg["time_series"].T)


@given(st.lists(st.tuples(st.integers(1, 100), st.sampled_from([0, 0, 1, 3, 24, 25, 200, 2000])), max_size=20))
def test_with_exact_stamps_every_sample_lands_on_its_own_time(script):
    wire = Wire()
    wire.flow(3, every=50)
    for count, lost in script:
        wire.lose(lost)
        wire.now += count / RATE
        wire.send(count)
    wire.flow(0.6, every=50)
    counted = wire.counted
    known = np.isfinite(counted)
    assert len(counted) == wire.sent
    assert np.array_equal(counted[known], np.flatnonzero(known))
    assert wire.feed.timeline.seconds == pytest.approx(wire.sent / RATE)


def test_a_short_loss_is_nan_and_a_long_one_a_gap():
    wire = Wire()
    for lost in (3, 125, 150):
        wire.flow(3)
        wire.lose(lost)
    wire.flow(1)
    assert wire.gaps == [pytest.approx(0.6)]
    assert sum(np.isnan(chunk.samples[0]).sum() for chunk in wire.chunks) == 128


@pytest.mark.parametrize(("lost", "gaps"), [(125, 0), (250, 1)])
def test_a_loss_shows_through_jittery_stamps(lost, gaps):
    wire = Wire()
    wire.flow(3, jitter_s=0.03, stamps="backdated")
    wire.lose(lost)
    wire.flow(3, jitter_s=0.03, stamps="backdated")
    assert np.isnan(wire.counted).sum() == pytest.approx(lost, abs=0.05 * RATE)
    assert len(wire.gaps) == gaps


@pytest.mark.parametrize("stamps", ["exact", "backdated", "arrival"])
@pytest.mark.parametrize("clock_s", [0.0, 1.7e9, -START])
@pytest.mark.parametrize("pieces", [1, 50])
def test_a_backlog_is_dropped_and_its_time_kept(stamps, clock_s, pieces):
    wire = Wire()
    wire.flow(3, stamps=stamps, clock_s=clock_s)
    wire.now += 10
    for _ in range(pieces):
        wire.send(10 * RATE // pieces, stamps, clock_s)
    wire.flow(2, stamps=stamps, clock_s=clock_s)
    assert max(wire.ages) < 1.05
    assert len(wire.counted) == pytest.approx(wire.sent, abs=0.05 * RATE)
    assert wire.counted[-1] == wire.sent - 1


def test_a_backlog_at_the_start_is_dropped():
    wire = Wire()
    wire.now += 30
    wire.send(30 * RATE)
    wire.flow(1)
    assert max(wire.ages) < 1.05
    assert not wire.gaps


def test_nothing_is_used_while_a_sender_slowly_catches_up():
    wire = Wire()
    wire.flow(3)
    wire.now += 10
    wire.flow(20, speed=2)
    wire.flow(1)
    assert max(wire.ages) < 1.3
    assert wire.counted[-1] == wire.sent - 1


def test_a_sender_that_pauses_its_own_clock_is_taken_back():
    wire = Wire()
    wire.flow(3)
    wire.now += 10
    with pytest.warns(BciWarning, match="behind its timestamps"):
        wire.flow(5)
    assert wire.counted[-1] == wire.sent - 1


def test_a_recorder_keeps_the_backlog():
    wire = Wire(keep_stale=True)
    wire.flow(3)
    wire.now += 10
    wire.send(10 * RATE)
    wire.flow(1)
    assert np.array_equal(wire.counted, np.arange(wire.sent))


@pytest.mark.parametrize("jump_s", [-500.0, 1e6])
def test_a_jump_of_the_senders_clock_is_a_short_gap(jump_s):
    wire = Wire()
    wire.flow(3)
    wire.flow(3, clock_s=jump_s)
    assert np.isnan(wire.counted).sum() == pytest.approx(0.1 * RATE, abs=2)
    assert wire.counted[-1] == wire.sent - 1


def test_time_away_between_two_links_is_a_gap():
    first = Wire()
    first.flow(2)
    second = Wire(after=first)
    second.now = first.now + 7
    second.flow(2, stamps="backdated", clock_s=-300)
    assert second.gaps == [pytest.approx(7, abs=0.05)]
    assert second.feed.timeline.seconds == pytest.approx(11, abs=0.05)


def test_exact_stamps_at_half_the_advertised_rate_are_no_losses():
    wire = Wire(advertised=2 * RATE)
    with pytest.warns(BciWarning, match="500 Hz, but delivers 250"):
        wire.flow(10)
    assert np.array_equal(wire.counted, np.arange(wire.sent))


@pytest.mark.parametrize(("true_hz", "seconds"), [(125, 4), (500, 24), (256, 25), (200, 6)])
def test_a_wrong_rate_is_told_once(true_hz, seconds):
    wire = Wire()
    with pytest.warns(BciWarning, match=f"250 Hz, but delivers {true_hz}") as told:
        wire.flow(seconds, speed=true_hz / RATE, stamps="backdated")
    assert len(told) == 1
    assert np.array_equal(wire.counted, np.arange(wire.sent))


def test_a_missing_rate_comes_from_the_stamps():
    wire = Wire(advertised=0)
    with pytest.warns(BciWarning, match="give 250 Hz"):
        wire.flow(5, jitter_s=0.02, stamps="backdated")
    assert {chunk.rate for chunk in wire.chunks} == {250}


@pytest.mark.parametrize(("declared", "scale", "warns"), [("V", 1e-6, 0), ("", 1e-3, 1), ("uV", 1e-6, 1), ("V", 1, 1)])
def test_any_unit_comes_out_in_microvolts(declared, scale, warns):
    wire = Wire(unit=declared)
    wire.scale = scale
    with warnings.catch_warnings(record=True, action="always") as told:
        wire.flow(7)
    assert wire.counted == pytest.approx(np.arange(wire.sent))
    assert len(told) == warns


@pytest.mark.parametrize("scale_in_the_air", [0.0, 1e-3])
def test_the_unit_is_judged_again_once_the_headset_is_on(scale_in_the_air):
    wire = Wire(unit="")
    wire.scale = scale_in_the_air
    with pytest.warns(BciWarning, match="was read as"):
        wire.flow(3)
        wire.scale = 1e-6
        wire.flow(5)
    assert wire.counted[-1] == pytest.approx(wire.sent - 1)


def test_faint_noise_after_good_eeg_is_not_scaled_up():
    wire = Wire()
    wire.flow(3)
    wire.scale = 1e-4
    wire.flow(8)
    assert np.abs(wire.chunks[-1].samples).max() < 1


@pytest.mark.parametrize(
    ("labels", "given_names", "names"),
    [
        (("C3", "Counter", "AccX", "Right AUX", "C4", "Battery"), None, ("C3", "C4")),
        (("", "", ""), ["C3", "-", "C4"], ("C3", "C4")),
        (("EEG 1", "EEG 2", "Counter"), "C3,C4", ("C3", "C4")),
        (("C3", "Cz", "C4"), ["C3", "C4"], ("C3", "C4")),
    ],
)
def test_only_eeg_is_kept_under_the_names_given(labels, given_names, names):
    wire = Wire(labels, channels=given_names, unit="uV")
    wire.flow(1)
    assert wire.chunks[0].channels == names
    assert np.array_equal(wire.counted, np.arange(wire.sent))


def test_a_stream_without_eeg_is_refused():
    with pytest.raises(SourceError, match="no EEG channel, only AccX, AccY"):
        Wire(("AccX", "AccY")).flow(1)


def test_a_trigger_row_gives_markers_and_infinity_is_missing():
    feed = ChunkAssembler(
        StreamLayout("x", RATE, ("C3", "TRIGGER"), ("", ""), ("uV", "")), Overrides(unit="uV"), None, keep_stale=True
    )
    rows = np.zeros((2, 500))
    rows[1, 100:310], rows[1, 400], rows[0, 7] = 3, 7, np.inf
    stamps = START + np.arange(500) / RATE
    chunks = feed.take(rows[:, :300], stamps[:300], START) + feed.take(rows[:, 300:], stamps[300:], START + 1)
    markers = [(round(marker.onset * RATE), marker.text) for chunk in chunks for marker in chunk.markers]
    assert markers == [(100, "3"), (400, "7")]
    assert np.flatnonzero(np.isnan(joined(chunks))).tolist() == [7]


def test_a_trigger_row_of_noise_gives_no_markers():
    wire = Wire(("C3", "C4", "Status"))
    wire.flow(2)
    assert wire.chunks
    assert not any(chunk.markers for chunk in wire.chunks)
