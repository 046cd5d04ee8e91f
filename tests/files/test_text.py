import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bcisdk import BciWarning, InputError, load_recording
from bcisdk.files.load import read_contents
from support.eeg_files import load_quietly, load_strictly, noise, notes, table

pytestmark = pytest.mark.filterwarnings("ignore:.*declares no unit")

N = 1500
INDEX = np.arange(N)
EEG = np.round(noise(16, N) + 30_000, 2)
PULSE = np.where(INDEX == 500, 7, 0)


def stamps(rate, bunch=1, start=1.7e9):
    """Each bunch is stamped when its last sample arrives."""
    return np.round(start + (INDEX // bunch * bunch + bunch) / rate, 6)


def clock(times, date=""):
    return [f"{date}{time // 3600 % 24:02.0f}:{time // 60 % 60:02.0f}:{time % 60:06.3f}" for time in np.round(times, 3)]


def names(pattern, count, first=0):
    return ", ".join(pattern % number for number in range(first, first + count))


OLD_GUI = "%OpenBCI Raw EEG Data\n%\n%Sample Rate = 250.0 Hz\n%First Column = SampleIndex\n%Other Columns = EEG, Aux\n"
GUI = "%OpenBCI Raw EEG Data\n%Number of channels = 4\n%Sample Rate = 200 Hz\n"
MUSE = "TP9,AF7,AF8,TP10"
UNICORN = names("EEG %d", 8, 1) + ",Accelerometer X,Gyroscope Y,Battery Level,Counter,Validation Indicator\n"
EMOTIV = (
    "title:a b, start timestamp:1700000000.1, headset type:EPOCX, channels:9, sampling rate:eeg_128;mot_32, samples:9\n"
    "Timestamp,OriginalTimestamp,EEG.Counter,EEG.Interpolated,EEG.AF3,EEG.T7,EEG.RawCq,EEG.Battery,MarkerIndex,"
    "MarkerType,MarkerValueInt,EEG.MarkerHardware,CQ.AF3,CQ.T7,MOT.AccY,POW.AF3.Theta\n"
)
SPARSE = [value or "" for value in PULSE]

# name: text, format, rate, channel count, marker's sample
LAYOUTS = {
    "gui 2": (table(OLD_GUI, INDEX % 256, *EEG[:8], 0, 0.5, 0, separator=", "), "OpenBCI GUI", 250, 8, None),
    "gui 2, decimal commas": (
        OLD_GUI + table("", INDEX % 256, *EEG, 0.1, 0.5, 0.0, separator=", ").replace(".", ","),
        *("OpenBCI GUI", 250, 16, None),
    ),
    "gui 4": (
        table(GUI, INDEX % 200, *EEG[:4], 0, 0, 1, clock(stamps(200, 10)), (stamps(200, 10) * 1e3).astype(int)),
        *("OpenBCI GUI", 200, 4, None),
    ),
    "gui 5": (
        table(
            f"{GUI}Sample Index, {names('EXG Channel %d', 4)}, Other, Other, Timestamp, Other, Timestamp (Formatted)\n",
            *(INDEX % 200, *EEG[:4], 192.0, 0, stamps(200, 100), PULSE, clock(stamps(200), "2023-11-14 ")),
            separator=", ",
        ),
        *("OpenBCI GUI", 200, 4, 500),
    ),
    "cyton": (
        table("", INDEX % 256, *EEG[:8], *[0.5] * 13, stamps(250, 120), PULSE, separator="\t"),
        *("BrainFlow", 250, 8, 500),
    ),
    "daisy": (table("", INDEX * 2 % 256, *EEG, *[0] * 13, stamps(125, 8), PULSE), "BrainFlow", 125, 16, 500),
    "muse-lsl": (
        table(f"timestamps,{MUSE},Right AUX,Marker0\n", stamps(256).round(3), *EEG[:5], PULSE),
        *("muse-lsl", 256, 4, 500),
    ),
    "emotiv": (
        table(EMOTIV, stamps(128), stamps(128), INDEX % 128, 0, *EEG[:3], 4, SPARSE, SPARSE, SPARSE, 0, 4, 4, "", ""),
        *("Emotiv", 128, 2, 500),
    ),
    "old emotiv": (
        table(
            "title: a, recorded: 21.11.17, sampling:128, subject:, labels:COUNTER INTERPOLATED AF3 T7 Pz RAW_CQ GYROX "
            "MARKER SYNC TIME_STAMP_s TIME_STAMP_ms CQ_AF3, chan:12, units:emotiv\n",
            *(INDEX % 128, 0, *EEG[:5], PULSE, 0, INDEX // 128, INDEX % 128 * 7, 4),
        ),
        *("Emotiv", 128, 3, 500),
    ),
    "unicorn": (table(UNICORN, *EEG[:10], 93.3, INDEX + 1, 1), "Unicorn", 250, 8, None),
    "bare unicorn": (table("", *EEG[:14], 93.3, INDEX + 1, 1), "Unicorn", 250, 8, None),
    "openvibe": (
        table(
            "Time:500Hz,Epoch,1,2,Event Id,Event Date,Event Duration\n",
            *(INDEX / 500, INDEX // 32, *EEG[:2], *(np.where(INDEX == 480, cell, "") for cell in ("7", "1.0", "0"))),
        ),
        *("OpenViBE", 500, 2, 500),
    ),
    "openvibe 1": (
        table("Time (s);C3;C4;Sampling Rate\n", INDEX / 512, *EEG[:2], ["512"] + [""] * (N - 1), separator=";"),
        *("text table", 512, 2, None),
    ),
    "pandas": (table(",time_ms,C3,C4,age,event\n", INDEX, INDEX * 4, *EEG[:2], 31, PULSE), "text table", 250, 2, 500),
    "numpy": (table("# t C3 C4\n", INDEX / 160, *EEG[:2], separator="  "), "text table", 160, 2, None),
    "no header": (table("", INDEX / 160, *EEG[:3], PULSE), "text table", 160, 3, 500),
    "one column": (table("# fs = 512\nraw\n", EEG[0]), "text table", 512, 1, None),
    "one column, decimal commas": (
        "# fs = 512\nC3\n" + table("", EEG[0]).replace(".", ","),
        "text table",
        512,
        1,
        None,
    ),
    "names like sites": (table(f"time, {names('c%d', 16)}\n", INDEX / 250, *EEG), "text table", 250, 16, None),
    "midnight": (table("Date,C3\n", clock(stamps(250, 1, 86398), "01/02/2024 "), EEG[0]), "text table", 250, 1, None),
    "nanoseconds": (table("timestamp,C3\n", INDEX * 10**6 + 17 * 10**17, EEG[0]), "text table", 1000, 1, None),
    "rounded": (table("time,C3\n", (INDEX / 2048).round(3), EEG[0]), "text table", 2048, 1, None),
}


@pytest.fixture
def save(tmp_path):
    def save(text, encoding="utf-8"):
        path = tmp_path / "run.csv"
        path.write_bytes(text.encode(encoding))
        return path

    return save


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout(save, layout):
    text, kind, rate, count, marked = LAYOUTS[layout]
    contents = read_contents(save(text))
    assert (contents.format, contents.rate) == (kind, rate)
    np.testing.assert_array_equal(contents.samples, EEG[:count])
    assert notes(contents) == ([] if marked is None else [(round(marked / rate, 3), 0, "7")])


@pytest.mark.parametrize(
    ("name", "rate", "shape", "markers"),
    [
        ("openbci-gui-v6.txt", 250, (8, 22490), 0),
        ("brainflow.csv", 250, (16, 2502), 0),
        ("muse-lsl.csv", 256, (4, 30732), 197),
        ("openvibe.csv", 250, (3, 31016), 58),
    ],
)
def test_real_files(data, name, rate, shape, markers):
    recording = load_recording(data / "formats" / name)
    assert (recording.rate, recording.samples.shape, len(recording.markers)) == (rate, shape, markers)


def test_mind_monitors_notes_are_markers_and_not_samples(save):
    header = "TimeStamp,Delta_TP9,RAW_TP9,RAW_AF7,RAW_AF8,RAW_TP10,AUX_RIGHT,HeadBandOn,HSI_TP9,Battery,Elements\n"
    times = clock(stamps(256, 12), "2025-07-01 ")
    lines = table(header, times, 0.5, *EEG[:5], 1, 1.0, 54.2).splitlines(keepends=True)
    lines.insert(514, f"{times[512]},,,,,,,,,,/Marker/1\n")
    lines.insert(1, f"{times[0]},,,,,,,,,,/muse/event/connected Muse-1\n")
    recording = load_strictly(save("".join(lines)))
    assert (recording.rate, ",".join(recording.channels)) == (256, MUSE)
    np.testing.assert_array_equal(recording.samples, EEG[:4])
    assert notes(recording) == [(0, 0, "/muse/event/connected Muse-1"), (2, 0, "/Marker/1")]
    with pytest.raises(InputError, match="interval to Constant"):
        load_recording(save(table(header, clock(stamps(1)), 0.5, *EEG[:5], 1, 1.0, 54.2)))


LABELS = np.select([(INDEX >= 250) & (INDEX < 750), INDEX >= 1250], ["left", "Füße"], "")
CLEAN = table("time,C3 (µV),C4 (µV),label\n", INDEX / 250, *noise(2, N), LABELS)


@settings(max_examples=40)
@given(
    separator=st.sampled_from([",", ";", "\t", "|"]),
    comma=st.booleans(),
    quoted=st.booleans(),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]),
    newline=st.sampled_from(["\n", "\r\n", "\r"]),
    title=st.sampled_from(["", "My run\n\n", "2024\n", "Session 3,,,\n,,,\n", "sep=;\n", "# by hand, 1, 2\n"]),
    ending=st.sampled_from(["", "6.0,1", "\n\n", ",,,\n", "End of file\n", "\0" * 100]),
)
def test_every_way_to_save_a_table_gives_the_same(
    tmp_path_factory, separator, comma, quoted, encoding, newline, title, ending
):
    text = CLEAN
    if quoted or (comma and separator == ","):
        text = re.sub(r"[^,\n]+", r'"\g<0>"', text)
    text = (title + text + ending).replace(",", separator).replace(".", "," if comma else ".")
    path = tmp_path_factory.mktemp("saved") / "run.csv"
    path.write_bytes(text.replace("\n", newline).encode(encoding))
    recording = load_quietly(path)
    assert (recording.rate, recording.channels) == (250, ("C3", "C4"))
    np.testing.assert_array_equal(recording.samples, noise(2, N))
    assert notes(recording) == [(1, 2, "left"), (5, 1, "Füße")]


def test_three_decimals_after_a_comma_are_no_thousands(save):
    cells = [f"{value + 100:.3f}".replace(".", ",") for value in noise(1, N)[0]]
    recording = load_strictly(save(table("ms;C3 (uV)\n", INDEX * 4, cells, separator=";")))
    np.testing.assert_allclose(recording.samples, noise(1, N) + 100)


def test_rows_around_the_samples_are_no_samples(save):
    text = table("n,time,C3,who\n-,-,-,-\n", INDEX, INDEX / 250, EEG[0], "me") + "Total,4497,45000000,\n"
    recording = load_quietly(save(text))
    np.testing.assert_array_equal(recording.samples, EEG[:1])
    assert not recording.markers


def test_a_last_line_cut_anywhere_is_left_out(save):
    text = table("time,C3,C4\n", *([f"{value:.3f}" for value in row[:300]] for row in (INDEX / 250, *EEG[:2])))
    assert load_recording(save(text[:-1])).samples.shape == (2, 300)
    for cut in range(2, len(text.splitlines()[-1]) + 1):
        with pytest.warns(BciWarning, match="line 301, the last, is unfinished"):
            np.testing.assert_array_equal(load_recording(save(text[:-cut])).samples, EEG[:2, :299])


@pytest.mark.parametrize(("bunch", "lost"), [(1, 1), (1, 300), (10, 300)])
def test_lost_rows_become_a_gap_and_markers_stay_in_step(save, bunch, lost):
    kept = (INDEX < 100) | (100 + lost <= INDEX)
    with pytest.warns(BciWarning, match="lost samples"):
        recording = load_recording(save(table("time,C3,marker\n", stamps(250, bunch)[kept], EEG[0, kept], PULSE[kept])))
    assert (recording.rate, notes(recording)) == (250, [(2, 0, "7")])
    np.testing.assert_array_equal(recording.samples[0], np.where(kept, EEG[0], np.nan))


def test_a_stall_that_catches_up_is_no_gap(save):
    times = stamps(250)
    times[500:750] = times[750]
    recording = load_strictly(save(table("time,C3 [uV]\n", times, EEG[0])))
    assert (recording.rate, recording.seconds) == (250, 6)


def test_the_rate_is_asked_for_only_when_nothing_tells_it(save):
    path = save(table("C3,C4\nmV,mV\n", *EEG[:2] / 1000))
    with pytest.raises(InputError, match="--rate"):
        load_recording(path)
    np.testing.assert_allclose(load_strictly(path, rate=200).samples, EEG[:2])
    with pytest.warns(BciWarning, match="states 200 Hz, but its timestamps run at 100.0"):
        load_recording(save(table("Sample rate: 200\ntime,C3\n", INDEX / 100, EEG[0])))


def test_zero_is_a_label_when_something_else_means_none(save):
    labels = np.select([INDEX < 500, INDEX < 1000], [-1, 0], 1)
    recording = load_recording(save(table("time,C3,class\n", INDEX / 250, EEG[0], labels)), {0: "left", 1: "right"})
    assert [(cue.onset, cue.duration, cue.command) for cue in recording.cues] == [(2, 2, "left"), (4, 2, "right")]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN.replace("\n2.0,", "\n2.0,oops"), "line 502: 'oops.*' in column C3"),
        (CLEAN.replace("\n0.0,", "\n0.0,about "), "line 2: 'about"),
        (CLEAN.replace("\n2.0,", "\n2.0,1,2,"), "line 502: it has 6 cells"),
        (table("time,C3,C4\n", INDEX / 250, *EEG[:2]).replace(".", ","), "decimal mark"),
        (table("time,C3\n", INDEX[::-1] / 250, EEG[0]), "runs backwards"),
        (table("time,AccX\n", INDEX / 250, EEG[0]), "no EEG channel, only time, AccX"),
        (table(names("Ch%d", 2000) + "\n", *noise(2000, 3)), "limit is 1,024"),
        (table("", *noise(300, 200)), "limit is 256"),
        ("time,C3,C4\n", "no table of samples"),
        (table("", INDEX % 256, *EEG[:14], stamps(250), 0), "do not tell the board"),
    ],
    ids=range(10),
)
def test_what_cannot_be_read_is_named(save, text, message):
    with pytest.raises(InputError, match=rf"run\.csv.*{message}"):
        load_recording(save(text))
