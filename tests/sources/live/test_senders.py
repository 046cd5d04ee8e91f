"""What particular programs send, modelled on their sources, on a made-up clock."""

import numpy as np
import pytest

from bcisdk import BciWarning
from bcisdk.sources.live.assembler import ChunkAssembler, Overrides
from bcisdk.sources.live.link import StreamLayout
from support.eeg_files import noise
from support.headsets import joined

RATE, CHUNK, START = 250, 10, 1000.0
pytestmark = pytest.mark.filterwarnings("error")


class Gui:
    """The OpenBCI GUI: each frame sends at most one chunk from its queue, stamped then. C3 counts the samples."""

    def __init__(self, known=True, keep_stale=False, seed=0):
        layout = StreamLayout("the GUI", RATE, ("C3", "C4"), ("", ""), ("", ""), is_openbci_gui=known)
        self.feed = ChunkAssembler(layout, Overrides(unit="uV"), None, keep_stale=keep_stale)
        self.now, self.taken, self.queue, self.chunks = START, 0, [], []
        self.random, self.delivered_at, self.oldest_s = np.random.default_rng(seed), [], 0.0

    def draw(self, seconds, fps=60, heard=1.0):
        """`heard` is the share of the samples that the radio delivers, in packets of ten."""
        for _ in range(round(seconds * fps)):
            self.now += 1 / fps + self.random.uniform(-0.002, 0.002)
            due = int((self.now - START) * RATE) // CHUNK * CHUNK
            for first in range(self.taken, due, CHUNK):
                self.queue += range(first, first + CHUNK) if self.random.random() < heard else ()
            self.taken = due
            sent, self.queue = self.queue[:CHUNK], self.queue[CHUNK:]
            rows = np.array([sent, self.random.normal(0, 20, len(sent))], dtype=float)
            for chunk in self.feed.take(rows, self.now - np.arange(len(sent))[::-1] / RATE, self.now):
                self.chunks.append(chunk)
                self.delivered_at.append(self.now)
                self.oldest_s = max(self.oldest_s, self.now - START - np.nanmin(chunk.samples[0]) / RATE)

    @property
    def counted(self):
        return joined(self.chunks)[0]

    @property
    def age_error_s(self):
        return self.feed.timeline.age_s(self.now) - (self.now - START - self.counted[-1] / RATE)


@pytest.mark.parametrize(("known", "fps"), [(True, 60), (True, 30), (False, 60)])
@pytest.mark.parametrize("seed", range(3))
def test_a_hitch_in_the_drawing_loses_nothing(known, fps, seed):
    gui = Gui(known, seed=seed)
    for _ in range(3):
        gui.draw(4, fps)
        gui.now += 0.4
    gui.draw(0.2, fps)
    assert gui.feed.timeline.age_s(gui.now) > 0.1 and abs(gui.age_error_s) < 0.08
    gui.draw(4, fps)
    assert np.array_equal(gui.counted, np.arange(len(gui.counted)))
    assert np.diff(gui.delivered_at).max() < 0.7  # after which the signal counts as lost
    assert gui.feed.timeline.age_s(gui.now) < 0.1


@pytest.mark.parametrize("known", [True, False])
@pytest.mark.parametrize("lost_s", [0.4, 0.48, 2.0])
def test_a_loss_on_the_radio_is_missing_where_it_happened(known, lost_s):
    gui = Gui(known)
    gui.draw(4)
    gui.draw(lost_s, heard=0)
    gui.draw(3)
    missing = np.flatnonzero(np.isnan(gui.counted))
    assert (missing[0], len(missing)) == pytest.approx((4 * RATE, lost_s * RATE), abs=0.06 * RATE)
    assert any(chunk.gap_s for chunk in gui.chunks) == (np.diff(gui.delivered_at).max() > 0.7) == (lost_s > 0.5)


@pytest.mark.parametrize("keep_stale", [False, True])
def test_a_long_freeze_is_recorded_whole_but_not_played_late(keep_stale):
    gui = Gui(keep_stale=keep_stale)
    gui.draw(4)
    gui.now += 4
    gui.draw(6)
    known = np.isfinite(gui.counted)
    assert known.all() if keep_stale else gui.oldest_s < 1.6
    assert np.abs(gui.counted[known] - np.flatnonzero(known)).max() <= 0.05 * RATE


@pytest.mark.parametrize("fps", [20, 12])
def test_a_slow_gui_is_named_and_its_datas_age_is_known(fps):
    gui = Gui()
    gui.draw(3)
    with pytest.warns(BciWarning, match="further behind.*25 frames a second") as told:
        gui.draw(15, fps)
        gui.now += 0.4
        gui.draw(15, fps)
    assert len(told) == 1 and "radio" not in str(told[0].message)
    assert gui.feed.timeline.age_s(gui.now) > 5 and abs(gui.age_error_s) < 0.5
    assert "s behind" in gui.feed.remark
    gui.draw(20)
    assert gui.feed.timeline.age_s(gui.now) < 0.2
    assert np.array_equal(gui.counted[: 15 * RATE], np.arange(15 * RATE))


def test_a_lossy_radio_is_not_taken_for_a_slow_gui():
    gui = Gui()
    with pytest.warns(BciWarning, match="radio is losing samples") as told:
        gui.draw(30, heard=0.8)
    assert len(told) == 1
    assert gui.feed.timeline.age_s(gui.now) < 0.3


def streamed(rows, labels=None, **overrides):
    blank = ("",) * len(rows)
    feed = ChunkAssembler(
        StreamLayout("x", RATE, labels or blank, blank, blank), Overrides(unit="uV", **overrides), None, keep_stale=True
    )
    stamps, chunks = START + np.arange(rows.shape[1]) / RATE, []
    for first in range(0, len(stamps), 5):
        chunks += feed.take(rows[:, first : first + 5], stamps[first : first + 5], stamps[first])
    return feed, chunks, [(round(marker.onset * RATE), marker.text) for chunk in chunks for marker in chunk.markers]


@pytest.mark.parametrize("offset_uv", [0, 200_000])
def test_a_unicorns_nine_unlabelled_columns_are_left_out(offset_uv):
    eeg = noise(8) + offset_uv
    motion = [*noise(3, seed=1) / 4000 + [[0.02], [0.98], [-0.1]], *noise(3, seed=2) / 20]
    rows = np.array([*eeg, *motion, np.full(1000, 93.33), np.arange(1000) + 1, np.ones(1000)])
    with pytest.warns(BciWarning, match=r"column 9 \(a motion sensor\).*column 16 \(a counter or clock\), column 17"):
        feed, chunks, markers = streamed(rows)
    assert np.array_equal(joined(chunks), eeg) and not markers
    assert feed.remark.startswith("Left out: column 9, ")
    sites = ("Fz", "C3", "Cz", "C4", "Pz", "PO7", "Oz", "PO8")
    assert streamed(rows, channels=sites)[1][0].channels == sites


def test_electrodes_that_are_off_railed_or_settling_keep_their_places():
    rows = noise(5)
    rows[1], rows[2], rows[3], rows[4] = 0, 187_500, 30_000 * np.exp(-np.arange(1000) / 200), 0
    assert np.array_equal(joined(streamed(rows)[1]), rows)


def test_a_leading_counter_and_clock_are_left_out():
    rows = np.array([np.arange(1000) % 256, 1.7e9 + np.arange(1000) / RATE, *noise(3)])
    with pytest.warns(BciWarning, match="column 1 .*column 2 "):
        _, chunks, _ = streamed(rows)
    assert chunks[0].channels == ("Ch1", "Ch2", "Ch3") and np.array_equal(joined(chunks), rows[2:])


def test_a_liveamps_triggers_idle_at_minus_one():
    rows = np.array([*noise(2), np.full(1000, -1.0), np.full(1000, -1.0)])
    rows[2, [300, 320, 600]], rows[3, 700] = (4, 0, 4), 9
    _, chunks, markers = streamed(rows, ("C3", "C4", "DeviceTrigger", "STETriggerIn"))
    assert (chunks[0].channels, markers) == (("C3", "C4"), [(300, "4"), (600, "4"), (700, "9")])


def test_a_trigger_that_turns_to_noise_is_given_up():
    rows = noise(2, 5000)
    rows[1, :500] = 0

    feed, _, markers = streamed(rows, ("C3", "Trigger"))
    assert len(markers) < 50 and "Trigger is analogue" in feed.remark
