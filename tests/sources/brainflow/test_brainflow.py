"""On BrainFlow's synthetic and playback boards. No other board is ever opened."""

import sys

import numpy as np
import pytest

from bcisdk import BciWarning, InputError, MissingExtraError, SourceError
from bcisdk.sources import BrainFlow, open_source
from bcisdk.sources.brainflow import boards
from bcisdk.sources.brainflow import link as board_link
from bcisdk.sources.brainflow import source as brainflow_source
from support.headsets import joined, opened, read_seconds, read_until, threads_and_files, wait_until

CYTON = ["C3", "Cz", "C4", "FC3", "FC4", "CP3", "CP4", "Fpz"]


@pytest.fixture
def cyton_file(tmp_path):
    """Two seconds in a Cyton's layout, without samples 300 to 302, and its EEG."""
    table = np.zeros((500, 24))
    table[:, 0] = np.arange(500) % 256
    table[:, 1:9] = np.random.default_rng(0).normal(30_000, 20, (500, 8)).round(3)
    table[:, 22] = 1.7e9 + np.arange(500) / 250
    np.savetxt(tmp_path / "cyton.csv", np.delete(table, [300, 301, 302], axis=0), "%.6f", "\t")
    table[300:303] = np.nan
    return tmp_path / "cyton.csv", table[:, 1:9].T


def test_two_synthetic_boards_run_side_by_side():
    with opened(open_source("brainflow:synthetic")) as first:
        with opened(BrainFlow("SYNTHETIC_BOARD", channels=["C3", "C4"])) as second:
            assert read_seconds(second, 0.5)[0].channels == ("C3", "C4")
        chunks = read_seconds(first, 1.5)
    assert (chunks[0].rate, len(chunks[0].channels), chunks[0].channels[:3]) == (250, 16, ("Fz", "C3", "Cz"))
    assert 5 < np.nanstd(joined(chunks)[1]) < 100


def test_playback_gives_the_files_samples_with_the_dropped_packets_missing_and_ends(cyton_file):
    path, eeg = cyton_file
    with opened(BrainFlow("playback", settings={"file": path, "master_board": "cyton"}, channels=CYTON)) as source:
        source.keep_stale = True
        chunks = read_until(source, lambda _: source.ended)
    assert chunks[0].channels == tuple(CYTON)
    np.testing.assert_allclose(np.concatenate([chunk.samples for chunk in chunks], axis=1), eeg)


def test_an_inserted_marker_arrives():
    with opened(BrainFlow("synthetic")) as source:
        read_seconds(source, 0.5)
        source._connector.connection.link._shim.insert_marker(7)
        marker = read_until(source, lambda chunks: chunks and chunks[-1].markers)[-1].markers[0]
    assert marker.text == "7"
    assert marker.onset >= 0.49


def test_a_board_that_falls_silent_is_started_again(monkeypatch):
    monkeypatch.setattr(brainflow_source, "_RESTART_AFTER_S", 0.8)
    with opened(BrainFlow("synthetic")) as source:
        read_seconds(source, 0.5)
        source._connector.connection.link._shim.stop_stream()
        assert read_until(source, lambda chunks: chunks and chunks[-1].gap_s > 0.5)


def failing(monkeypatch, *codes):
    """Makes the synthetic board fail to start, once for each code."""
    shim, codes = boards.load(), list(codes)

    def start(*arguments):
        if codes:
            raise shim.BrainFlowError("as told", shim.BrainFlowExitCodes[codes.pop()])
        return board_link.BoardLink(*arguments)

    monkeypatch.setattr(brainflow_source, "BoardLink", start)
    monkeypatch.setattr(brainflow_source, "_RETRY_S", 0.01)


def test_a_board_that_is_not_ready_is_waited_for(monkeypatch):
    failing(monkeypatch, *["BOARD_NOT_READY_ERROR"] * 3)
    with pytest.warns(BciWarning, match="Switch it on") as told, opened(BrainFlow("synthetic")) as source:
        read_seconds(source, 0.5)
    assert len(told) == 1


def test_a_refusal_reaches_the_reader(monkeypatch):
    failing(monkeypatch, "INVALID_ARGUMENTS_ERROR")
    with opened(BrainFlow("synthetic")) as source, pytest.raises(SourceError, match="--board-option"):
        read_seconds(source, 0.5)


@pytest.mark.parametrize(
    ("name", "number"), [("Cyton-Daisy", 2), ("cyton+daisy", 2), ("muse_2", 38), ("UNICORN_BOARD", 8), ("-1", -1)]
)
def test_boards_are_found_by_name(name, number):
    assert boards.find_board(boards.load(), name, {"serial_port": "unused"}).id == number


@pytest.mark.parametrize(
    ("name", "settings", "message"),
    [
        ("cyten", {}, "Did you mean 'cyton'"),
        ("cyton", {}, "--serial-port"),
        ("emotibit", {}, "no EEG channels"),
        ("synthetic", {"serial": "x"}, "Unknown BrainFlow setting"),
        ("synthetic", {"timeout": "soon"}, "whole number"),
        ("playback", {"file": __file__}, "master_board"),
        ("playback", {"master_board": "cyton"}, "has no file"),
        ("playback", {"master_board": "cyton", "file": __file__}, "24 values"),
    ],
)
def test_mistakes_are_named_before_any_device_is_touched(name, settings, message):
    with pytest.raises(InputError, match=message):
        BrainFlow(name, settings=settings)


def test_a_cytons_default_positions_are_not_taken_on_trust(cyton_file):
    with pytest.warns(BciWarning, match="Fp1, Fp2, C3.*--channels"):
        BrainFlow("playback", settings={"file": cyton_file[0], "master_board": "cyton"})


@pytest.mark.parametrize(
    ("names", "pins", "told"),
    [
        (["C3", "C4"], [0, 1], "C3 from pin 1, C4 from pin 2.*--channels=-,-,C3,C4,-,-,-,-"),
        (["C3", "Cz", "C4"], [0, 1, 2], "Cz from pin 2"),
        (["-", "-", "C3", "C4"], [2, 3], "C3 from pin 3"),
    ],
)
def test_a_cytons_names_go_to_its_pins_in_order(cyton_file, names, pins, told):
    path, eeg = cyton_file
    with pytest.warns(BciWarning, match=told):
        source = BrainFlow("playback", settings={"file": path, "master_board": "cyton"}, channels=names)
    source.keep_stale = True
    with opened(source):
        chunks = read_seconds(source, 0.5)
        assert f"Pins: {pins[0] + 1} C3, " in source.status
    np.testing.assert_allclose(joined(chunks)[:, :100], eeg[pins, :100])


def test_more_names_than_pins_are_refused(cyton_file):
    with pytest.raises(InputError, match="8 pins, but 9 names"):
        BrainFlow("playback", settings={"file": cyton_file[0], "master_board": "cyton"}, channels=[*CYTON, "Oz"])


def test_without_brainflow_the_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "brainflow.board_shim", None)
    with pytest.raises(MissingExtraError, match=r"\[brainflow\]"):
        BrainFlow("synthetic")


@pytest.mark.skipif(sys.platform != "linux", reason="counts in /proc")
def test_opening_and_closing_leaks_no_thread_or_file():
    source = BrainFlow("synthetic")
    before = threads_and_files()
    for _ in range(100):
        with opened(source):
            while not source.status.startswith("Connected"):
                source.read(0.002)
    wait_until(lambda: all(np.less_equal(threads_and_files(), before)))  # a joined thread stays listed briefly
