"""Markers from columns, channels, streams and the files beside a recording."""

import json

import edfio
import numpy as np
import pytest
from typer.testing import CliRunner

from bcisdk import BciWarning, InputError, load_recording
from bcisdk.cli.app import build_app
from bcisdk.cli.options.recordings import load_recordings
from support.eeg_files import load_quietly, load_strictly, noise, notes, table, write_edf, xdf_stream

N = 2500
INDEX = np.arange(N)
EEG = noise(3, N)
CLASSES = np.array([0, 1, 2, 0, 1])[INDEX // 500]
CUES = [(2, 3, "left"), (6, 3, "right")]
BIDS = "onset\tduration\ttrial_type\tvalue\tsample\n2.0\t3.0\tleft\t1\t500\n6.0\t3.0\tright\t2\t1500\n"
EMOTIV = "latency,duration,type,marker_value,key,timestamp,marker_id\n2,3,left,1,-1,1.7e9,1\n6,3,right,2,-1,1.7e9,2\n"


def with_columns(tmp_path, titles="", *columns, start=0.0):
    path = tmp_path / "run.csv"
    path.write_text(table(f"time,C3 (uV){titles}\n", (start + INDEX / 250).round(3), EEG[0], *columns))
    return path


@pytest.mark.parametrize(
    ("name", "beside", "text"),
    [
        ("sub-01_task-mi_eeg.edf", "sub-01_task-mi_events.tsv", BIDS),
        ("run_2024.01.02.md.edf", "run_2024.01.02_intervalMarker.csv", EMOTIV),
    ],
)
def test_a_marker_file_beside_the_recording_is_found(tmp_path, name, beside, text):
    (tmp_path / beside).write_text(text)
    path = write_edf(tmp_path / name, EEG, annotations=[(2, 3, "left")])
    recording = load_strictly(path, {"left": "left", "right": "right"})
    assert notes(recording) == [(cue.onset, cue.duration, cue.command) for cue in recording.cues] == CUES
    assert notes(load_strictly(write_edf(tmp_path / "run_2024.01.03.md.edf", EEG))) == []


@pytest.mark.parametrize(
    "text",
    [
        "Start (ms);Duration (ms);Class\n2000;3000;left\n6000;3000;right\n",
        "label;onset;duration\nleft;2,0;3,0\nright;6,0;3,0\n",
        "sample,duration,event\n500,750,left\n1500,750,right\n",
        "My cues\n\nstart,end,what\n2,5,left\n6,9,right\n",
        "2.0\t5.0\tleft\n6.0\t9.0\tright\n",
        "timestamp,duration,marker\n1700000002,3,left\n1700000006,3,right\n",
        "timestamp,duration,marker\n1700000002000,3,left\n1700000006000,3,right\n",
        table("label\n", np.select([(INDEX - 500) // 750 == 0, (INDEX - 1500) // 750 == 0], ["left", "right"], "0")),
    ],
    ids=["ms", "decimal commas", "samples", "ends", "no header", "unix", "unix ms", "a label for each sample"],
)
def test_any_table_of_markers_can_be_named(tmp_path, text):
    (tmp_path / "cues.txt").write_text(text, encoding="utf-8-sig")
    assert notes(load_strictly(with_columns(tmp_path, start=1.7e9), marker_file=tmp_path / "cues.txt")) == CUES


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("time,label\n500,left\n1500,right\n", "do not fall within the 10 s.*onset_ms or sample"),
        ("timestamp,label\n1700000002,left\n", "do not fall within"),
        ("label,who\nleft,me\n", "does not say when"),
        ("onset,a,b\n2,left,me\n", "which column holds the labels.*--label-column"),
        ("onset,label\n2,left\nsoon,right\n", "line 3: 'soon'"),
    ],
)
def test_an_unclear_marker_file_is_an_error_if_named_and_a_warning_if_found(tmp_path, text, message):
    path, cues = write_edf(tmp_path / "run.edf", EEG), tmp_path / "run_events.csv"
    cues.write_text(text)
    with pytest.raises(InputError, match=message):
        load_recording(path, marker_file=cues)
    with pytest.warns(BciWarning, match=message):
        assert not load_recording(path).markers


@pytest.mark.parametrize(("rows", "message"), [("2,left\nn/a,right\n", "no time.*line 3"), ("", "holds no markers")])
def test_markers_are_never_dropped_without_a_word(tmp_path, rows, message):
    (tmp_path / "cues.csv").write_text("onset,label\n" + rows)
    with pytest.warns(BciWarning, match=message):
        load_recording(write_edf(tmp_path / "run.edf", EEG), marker_file=tmp_path / "cues.csv")


def test_the_label_column_of_a_marker_file_can_be_named(tmp_path):
    (tmp_path / "run_events.tsv").write_text(BIDS)
    recording = load_strictly(write_edf(tmp_path / "run.edf", EEG), label_column="value")
    assert notes(recording) == [(2, 3, "1"), (6, 3, "2")]


@pytest.mark.parametrize("title", ["Direction", "action", "Bewegung"])
def test_a_column_of_classes_is_recognised(tmp_path, title):
    recording = load_strictly(with_columns(tmp_path, f",age,{title}", 31, CLASSES))
    assert notes(recording) == [(2, 2, "1"), (4, 2, "2"), (8, 2, "1")]


def test_a_column_for_each_class_gives_its_name(tmp_path):
    recording = load_strictly(with_columns(tmp_path, ",left,right", (CLASSES == 1) * 1, (CLASSES == 2) * 1))
    assert notes(recording) == [(2, 2, "left"), (4, 2, "right"), (8, 2, "left")]


@pytest.mark.parametrize("column", ["Trial", "4"])
def test_the_label_column_can_be_named(tmp_path, column):
    path = with_columns(tmp_path, ",marker,trial", INDEX == 7, CLASSES)
    assert [text for *_, text in notes(load_strictly(path, label_column=column))] == ["1", "2", "1"]
    with pytest.raises(InputError, match=r"no column 'hand'.*marker, trial"):
        load_recording(path, label_column="hand")


def test_zero_is_a_class_once_it_is_labelled(tmp_path):
    path = with_columns(tmp_path, ",label", CLASSES)
    for recording in (load_strictly(path, {0: "left"}), *load_recordings([path], ["0=left"])):
        assert [(cue.onset, cue.duration, cue.command) for cue in recording.cues] == [(0, 2, "left"), (6, 2, "left")]


def test_every_channel_of_a_marker_stream_is_read(tmp_path):
    content = xdf_stream(1, "cap", "EEG", 250, INDEX / 250, EEG[:1].T.copy(), [("C3", "EEG", "uV")])
    cues = xdf_stream(2, "cues", "LSL_Marker_Strings", 0, [2.0, 6.0], [("cue", "left"), ("cue", "right")])
    (tmp_path / "run.xdf").write_bytes(b"XDF:" + content + cues)
    assert notes(load_strictly(tmp_path / "run.xdf")) == [(2, 0, "cue/left"), (6, 0, "cue/right")]


def test_an_analogue_trigger_gives_its_pulses_or_nothing(tmp_path):
    edf = write_edf(tmp_path / "run.edf", EEG, extra=[edfio.EdfSignal(EEG[1] / 10, 250, label="Trigger")])
    for path in (edf, with_columns(tmp_path, ",Trigger", EEG[1])):
        with pytest.warns(BciWarning, match="Trigger holds an analogue signal"):
            assert not load_recording(path).markers
    pulses = EEG[1] + 5000 * (INDEX // 250 == 2)
    assert notes(load_quietly(with_columns(tmp_path, ",Trigger", pulses))) == [(2, 1, "1")]


def test_the_command_line_takes_a_marker_file_for_each_recording(tmp_path):
    path, cues = write_edf(tmp_path / "run.edf", EEG), tmp_path / "cues.tsv"
    cues.write_text(BIDS)
    result = CliRunner().invoke(build_app(), ["inspect", str(path), "--marker-file", str(cues), "--json"])
    assert json.loads(result.stdout)["markers"] == {"left": 1, "right": 1}
    with pytest.raises(InputError, match="2 recordings but 1 marker files"):
        load_recordings([path, with_columns(tmp_path)], marker_file=[cues])
