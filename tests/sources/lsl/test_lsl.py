"""Against real outlets in other processes."""

import sys
import time

import numpy as np
import pytest

from bcisdk import BciWarning, SourceError
from bcisdk.sources import Lsl, open_source
from support.headsets import (
    joined,
    opened,
    order,
    read_seconds,
    read_until,
    sender,
    threads_and_files,
    unique_name,
    wait_until,
)


def test_labels_and_units_come_from_the_inlet_and_only_eeg_is_kept():
    name = unique_name() + " 'quoted' é"
    labels = ("C3", "Counter", "C4", "ACC_X", "Cz", "Right AUX")
    with sender(name, labels=labels, unit="volts", scale=1e-6), opened(open_source(f"lsl:{name}")) as source:
        chunks = read_seconds(source, 1)
    assert (chunks[0].channels, chunks[0].rate) == (("C3", "C4", "Cz"), 250)
    assert np.diff(joined(chunks)[0]) == pytest.approx(1)


def test_a_stream_is_chosen_by_type_and_its_channels_named():
    kind = unique_name()
    source = Lsl(f"type={kind}", channels=["C3", "-", "C4", "Cz"], unit="mV")
    with sender(unique_name(), type=kind, described=False), opened(source):
        chunks = read_seconds(source, 1)
    assert chunks[0].channels == ("C3", "C4", "Cz")
    assert np.diff(joined(chunks)[0]) == pytest.approx(1000)


def test_several_matches_are_listed_and_an_id_picks_one():
    name = unique_name()
    with sender(name, source_id=f"{name}a"), sender(name, source_id=f"{name}b", rate=125):
        with opened(Lsl(name)) as source, pytest.raises(SourceError, match=f"(?s)id={name}a.*id={name}b"):
            read_seconds(source, 1)
        with opened(Lsl(f"id={name}b")) as source:
            assert read_seconds(source, 0.5)[0].rate == 125


def test_it_waits_for_a_late_sender_and_follows_it_through_a_restart():
    name = unique_name()
    with opened(Lsl(name)) as source:
        assert source.read(0.05) is None
        assert source.status.startswith("Looking for")
        with sender(name, source_id="first"):
            read_seconds(source, 1)
        read_until(source, lambda _: source.status.startswith("Lost"))
        with sender(name, source_id="made up anew", rate=125):
            chunks = read_seconds(source, 1)
    assert chunks[0].gap_s > 0
    assert chunks[0].rate == 125


@pytest.mark.skipif(sys.platform == "win32", reason="stops a process by signal")
def test_a_frozen_sender_gives_way_to_its_replacement():
    import signal

    name = unique_name()
    with sender(name) as frozen, opened(Lsl(name)) as source:
        read_seconds(source, 1)
        frozen.send_signal(signal.SIGSTOP)
        with sender(name, rate=125):
            chunks = read_until(source, lambda chunks: chunks and chunks[-1].rate == 125)
    assert chunks[-1].gap_s > 0.5


@pytest.mark.parametrize("stamp_on_sending", [False, True])
def test_a_senders_backlog_is_dropped(stamp_on_sending):
    name = unique_name()
    with sender(name, stamp_on_sending=stamp_on_sending) as process, opened(Lsl(name)) as source:
        read_seconds(source, 0.5)
        order(process, "stall 3")
        chunks = read_until(source, lambda chunks: chunks and chunks[-1].gap_s > 1.5)
    assert chunks[-1].samples.shape[1] <= 1.05 * 250


def test_a_readers_backlog_is_drained_in_one_read():
    name = unique_name()
    with sender(name, rate=2000) as _, opened(Lsl(name)) as source:
        last = read_seconds(source, 0.5)[-1].samples[0, -1]
        time.sleep(2.5)
        chunk = read_seconds(source, 0.001)[0]
    assert chunk.gap_s > 1.4
    assert chunk.samples[0, 0] == last + 1 + round(chunk.gap_s * 2000)


def marker_errors_s(source):
    """How far each marker lies from the sample that it names."""
    chunks = read_until(source, lambda chunks: sum(len(chunk.markers) for chunk in chunks) >= 8)
    first = chunks[0].samples[0, 0]
    return np.array([mark.onset - (int(mark.text) - first) / 250 for chunk in chunks for mark in chunk.markers])


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("marker_format", "clock_s"), [("string", 0), ("int32", 0), ("float32", 1.7e9)])
def test_markers_land_on_their_samples(marker_format, clock_s):
    name = unique_name()
    with (
        sender(name, marker_format=marker_format, burst_s=0.3, clock_s=clock_s, marker_clock_s=clock_s),
        opened(Lsl(name, markers=f"{name}-m")) as source,
    ):
        assert np.median(np.abs(marker_errors_s(source))) < 0.02


def test_the_openbci_guis_marker_stream_is_read_although_its_type_is_eeg():
    name = unique_name()
    with (
        sender(name, source_id="openbcigui", marker_format="float32", marker_type="EEG", marker_rate=250),
        opened(Lsl(name, markers=f"{name}-m")) as source,
    ):
        assert np.median(np.abs(marker_errors_s(source))) < 0.02
        assert source.age_s >= 0


def test_every_channel_of_a_marker_stream_is_read():
    name = unique_name()
    with sender(name, marker_format="string", marker_prefix="cue"), opened(Lsl(name, markers=f"{name}-m")) as source:
        text = read_until(source, lambda chunks: chunks and chunks[-1].markers)[-1].markers[0].text
    assert text.startswith("cue/") and int(text[4:]) % 50 == 0


@pytest.mark.parametrize("clock", ["clock_s", "marker_clock_s"])
def test_markers_on_another_clock_are_noticed_and_placed_by_arrival(clock):
    name = unique_name()
    with (
        sender(name, marker_format="string", **{clock: 1.7e9}),
        opened(Lsl(name, markers=f"{name}-m")) as source,
        pytest.warns(BciWarning, match="different clocks"),
    ):
        assert np.median(np.abs(marker_errors_s(source))) < 0.3


def test_a_wrong_advertised_rate_is_noticed():
    name = unique_name()
    with sender(name, advertised=500, stamp_on_sending=True), opened(Lsl(name)) as source:
        with pytest.warns(BciWarning, match="500 Hz, but delivers 2") as told:
            read_until(source, lambda _: len(told))
        assert source.measured_rate == pytest.approx(250, rel=0.1)


@pytest.mark.skipif(sys.platform != "linux", reason="counts in /proc")
def test_opening_and_closing_leaks_no_thread_or_socket():
    name = unique_name()
    with sender(name, marker_format="string"):
        before = threads_and_files()
        source = Lsl(name, markers=f"{name}-m")
        for round_number in range(200):
            with opened(source):
                if round_number % 50 == 0:
                    read_seconds(source, 0.5)
                    assert threads_and_files() > before
        wait_until(lambda: all(np.less_equal(threads_and_files(), before)))  # a joined thread stays listed briefly
