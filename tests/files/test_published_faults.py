"""Time, and what is EEG: the faults that published files have, on generated ones."""

import edfio
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bcisdk import BciWarning, InputError
from bcisdk.files.load import read_contents
from bcisdk.files.summary import summarise
from support.eeg_files import board_rows, load_quietly, load_strictly, noise, notes, table, write_edf, xdf_stream

pytestmark = pytest.mark.filterwarnings("ignore:.*declares no unit")

N = 2400
INDEX = np.arange(N)
EEG = noise(16, N)
SITES = [(name, "EEG", "uV") for name in ("C3", "Cz", "C4")]


def save(tmp_path, text, name="run.csv"):
    (tmp_path / name).write_bytes(text if isinstance(text, bytes) else text.encode())
    return tmp_path / name


@pytest.mark.parametrize(("channels", "rate", "bunch"), [(8, 250, 120), (16, 125, 60), (8, 250, 1), (8, 250, N)])
@pytest.mark.parametrize("given", [False, True])
def test_bunched_stamps_give_the_boards_rate(tmp_path, channels, rate, bunch, given):
    path = save(tmp_path, table("", *board_rows(EEG[:channels], rate, bunch), separator="\t"))
    recording = load_strictly(path, rate=rate if given else None)
    assert (recording.rate, notes(recording)) == (rate, [(2, 0, "1"), (5, 0, "2")])
    np.testing.assert_array_equal(recording.samples, EEG[:channels])


def test_bunched_stamps_in_a_plain_table_give_the_long_run_rate(tmp_path):
    recording = load_strictly(save(tmp_path, table("timestamp,C3 (uV)\n", board_rows(EEG[:8])[-2], EEG[0])))
    assert (recording.rate, recording.seconds) == (250, 9.6)


def test_bunched_stamps_in_xdf_keep_the_markers_in_place(tmp_path):
    stamps = board_rows(EEG[:8])[-2] - 1.7e9
    content = xdf_stream(1, "cap", "EEG", 250, stamps, EEG[:3].T.copy(), SITES)
    recording = load_strictly(save(tmp_path, b"XDF:" + content + xdf_stream(2, "m", "Markers", 0, [2.0], ["left"])))
    assert recording.seconds == 9.6 and recording.markers[0].onset == pytest.approx(2, abs=0.02)


@settings(max_examples=15)
@given(
    losses=st.lists(st.tuples(st.integers(1, 10), st.integers(1, 40)), min_size=1, max_size=8),
    bunch=st.sampled_from([1, 5, 120]),
)
def test_the_packet_counter_places_every_loss(tmp_path_factory, losses, bunch):
    kept = np.ones(N, dtype=bool)
    for place, length in losses:
        kept[place * 200 + 110 :][:length] = False
    path = tmp_path_factory.mktemp("lossy") / "run.npy"
    np.save(path, board_rows(EEG[:8], bunch=bunch)[:, kept])
    with pytest.warns(BciWarning, match="lost samples"):
        contents = read_contents(path)
    assert contents.rate == 250 and notes(contents)[0] == (2, 0, "1")
    np.testing.assert_array_equal(contents.samples, np.where(kept, EEG[:8], np.nan))


@pytest.mark.parametrize("title", ["timestamp", "Time"])
def test_a_column_that_counts_is_no_clock_and_the_remedy_works(tmp_path, title):
    path = save(tmp_path, table(f"{title},RAW_TP9,RAW_AF7\n", INDEX + 1, *EEG[:2]))
    with pytest.raises(InputError, match=f"{title} counts samples.*--rate"):
        load_strictly(path)
    assert load_strictly(path, rate=256).seconds == N / 256


@pytest.mark.parametrize("times", [INDEX * 5e-6 + 1.7e9, np.zeros(N), INDEX / 3, INDEX / 250 / 60])
def test_a_given_rate_works_whatever_the_stamps(tmp_path, times):
    recording = load_quietly(save(tmp_path, table("time_s,C3\n", times, EEG[0])), rate=250)
    np.testing.assert_array_equal(recording.samples, EEG[:1])


UNNAMED = {
    "a Ganglion's counter": (*EEG[:4], INDEX // 2 % 100 + 101, 1.7e9 + INDEX // 2 / 100),
    "two clocks": (INDEX + 45000, 1.7e9 + INDEX // 12 * 0.06, 19680 + INDEX / 200, *EEG[:4]),
    "a clock at the end": (*EEG[:4], 19680 + INDEX / 200),
    "motion and a flag": (INDEX / 200, *EEG[:4], *EEG[4:7] / 1000 + 0.5, 1),
    "contact quality": (INDEX / 200, *EEG[:4], np.random.default_rng(0).integers(0, 5, N)),
}


@pytest.mark.parametrize("kind", UNNAMED)
def test_unnamed_columns_are_judged_by_their_values(tmp_path, kind):
    path = save(tmp_path, table("", *UNNAMED[kind], separator=" "))
    with pytest.warns(BciWarning, match="not EEG and were left out: column"):
        contents = read_contents(path)
    assert contents.rate == 200 and len(contents.left_out) == len(UNNAMED[kind]) - 4
    np.testing.assert_array_equal(contents.samples, EEG[:4])
    np.testing.assert_array_equal(load_quietly(path, channels="TP9,AF7,AF8,TP10").samples, EEG[:4])


def test_naming_every_column_overrules_the_judgement(tmp_path):
    path = save(tmp_path, table("", INDEX / 200, *EEG[:2], INDEX // 500))
    assert load_quietly(path, channels="C3,Cz,C4").channels == ("C3", "Cz", "C4")


def test_numbered_edf_signals_are_judged_by_their_values(tmp_path):
    signals = [INDEX / 240, *EEG[:3], (INDEX // 480 % 2).astype(float)]
    recording = load_quietly(write_edf(tmp_path / "run.edf", signals, 240, names="12345"))
    assert (recording.channels, notes(recording)) == (("2", "3", "4"), [(2, 2, "1"), (6, 2, "1")])


def test_a_unicorns_flags_are_no_electrodes(tmp_path):
    extra = [edfio.EdfSignal(np.ones(N), 240, label=name, physical_range=(0, 2)) for name in ("BAT", "VALID", "DT")]
    assert len(load_strictly(write_edf(tmp_path / "run.edf", EEG[:3], 240, extra=extra)).channels) == 3


def test_emokits_gyroscope_and_quality_are_no_electrodes(tmp_path):
    header = "Timestamp,F3 Value,F3 Quality,O1 Value,O1 Quality,X Value,Y Value,Z Value\n"
    recording = load_strictly(save(tmp_path, table(header, INDEX / 128, EEG[0], 0, EEG[1], 8, 42, 41, "?")))
    assert (recording.rate, recording.channels, notes(recording)) == (128, ("F3", "O1"), [])
    np.testing.assert_array_equal(recording.samples, EEG[:2])


def test_emotivs_lsl_channels_and_labels_with_a_line_break(tmp_path):
    labels = ("Timestamp", "Counter", "Interpolate", "AF3\n[AF3]", "T7", "HardwareMarker")
    values = np.array([1.7e9 + INDEX / 128, INDEX % 128, INDEX * 0, *EEG[:2], (INDEX == 256) * 3]).T.copy()
    content = xdf_stream(1, "Emotiv", "EEG", 128, INDEX / 128, values, [(name, "EEG", "uV") for name in labels])
    recording = load_strictly(save(tmp_path, b"XDF:" + content))
    assert (recording.channels, notes(recording)) == (("AF3", "T7"), [(2, 0, "3")])


def test_railed_and_clipped_channels_are_flagged(tmp_path):
    swinging = (EEG[1] + 300 * np.sin(INDEX / 100)).clip(-250, 250)
    text = table("time,C3,Cz,C4,Pz,Oz\n", INDEX / 250, EEG[0], swinging, -187500.02, 0, EEG[2].round())
    facts = summarise(read_contents(save(tmp_path, text)))
    assert (facts["railed"], facts["clipped"]) == (["C4"], ["Cz"])
