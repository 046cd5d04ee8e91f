"""The same recording in each container and format, and the formats that are only named."""

import bz2
import gzip
import lzma
import pickle
import zipfile

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.io import savemat

from bcisdk import BciWarning, InputError, load_recording
from bcisdk.files.tables import columns
from support.eeg_files import board_rows, load_quietly, load_strictly, noise, notes, table, write_edf

N = 1500
INDEX = np.arange(N)
EEG = noise(8, N)
NAMES = ("C3", "Cz", "C4")
CUED = INDEX // 500 == 1
BOARD = board_rows(EEG)


def plain(label="left", header="time,C3 (uV),Cz (uV),C4 (uV),label\n"):
    return table(header, INDEX / 250, *EEG[:3], np.where(CUED, label, ""))


def check(recording, label="left", tolerance=1e-9):
    assert (recording.rate, recording.channels, notes(recording)) == (250, NAMES, [(2, 2, label)])
    np.testing.assert_allclose(recording.samples, EEG[:3], atol=tolerance)


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress])
def test_compressed_files(tmp_path, pack):
    edf = write_edf(tmp_path / "run.edf", EEG[:3], annotations=[(2, 2, "left")]).read_bytes()
    for content in (plain().encode(), edf):
        (tmp_path / "packed").write_bytes(pack(content))
        check(load_strictly(tmp_path / "packed"), tolerance=0.01)


def test_a_zip_archives_member_is_chosen_by_name(tmp_path):
    with zipfile.ZipFile(tmp_path / "runs.zip", "w") as archive:
        archive.writestr("a/run1.csv", plain())
        archive.writestr("a/run2.csv", plain("right"))
    with pytest.raises(InputError, match=r"run1.csv, a/run2.csv.*--stream"):
        load_recording(tmp_path / "runs.zip")
    check(load_strictly(tmp_path / "runs.zip", stream="run2"), "right")


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes on the run"])
    sheet = book.create_sheet("EEG")
    sheet.append(["time", *(f"{name} (µV)" for name in NAMES), "label"])
    for index in INDEX.tolist():
        sheet.append([index / 250, *EEG[:3, index], "left" if CUED[index] else None])
    book.save(tmp_path / "run.xlsx")
    check(load_strictly(tmp_path / "run.xlsx"))


BOARD_FILES = {
    "numpy.save": lambda file: np.save(file, BOARD),
    "numpy.save, transposed": lambda file: np.save(file, BOARD.T),
    "numpy.savez": lambda file: np.savez(file, BOARD),
    "channels as rows": lambda file: np.savetxt(file, BOARD, delimiter=","),
    "pandas": lambda file: file.write(table(table("", "", *[[n] for n in range(24)]), INDEX, *BOARD).encode()),
    "pandas, channels as rows": lambda file: file.write(
        table(table("", "", *INDEX[:, None]), np.arange(24), *BOARD.T).encode()
    ),
}


@pytest.mark.parametrize("way", BOARD_FILES)
def test_each_way_to_save_brainflows_array(tmp_path, way):
    with (tmp_path / "run").open("wb") as file:
        BOARD_FILES[way](file)
    recording = load_quietly(tmp_path / "run")
    assert (recording.rate, notes(recording)) == (250, [(2, 0, "1"), (5, 0, "2")])
    np.testing.assert_array_equal(recording.samples, EEG)


@pytest.mark.parametrize("header", ["", ",".join([*map(str, range(24)), "label"]) + "\n"])
def test_a_label_column_added_to_brainflows(tmp_path, header):
    (tmp_path / "run.csv").write_text(table(header, *BOARD, np.where(CUED, "left", "rest")))
    recording = load_strictly(tmp_path / "run.csv")
    assert (2, 2, "left") in notes(recording)
    np.testing.assert_array_equal(recording.samples, EEG)


OTHER_NOTATIONS = {
    "run.arff": table("@RELATION run\n@ATTRIBUTE C3 NUMERIC\n@attribute 'C4' NUMERIC\n\n@DATA\n", *EEG[:2]),
    "lists.csv": table("timestamp,data\n", INDEX / 250, [f'"{sample}"' for sample in EEG.T.tolist()]),
    "run.easy": table("", *(EEG * 1000).round(), *EEG[:3] + 9800, 0, 17 * 10**11 + INDEX * 4, separator="\t"),
}


@pytest.mark.parametrize("name", OTHER_NOTATIONS)
def test_other_notations(tmp_path, name):
    (tmp_path / name).write_text(OTHER_NOTATIONS[name])
    recording = load_quietly(tmp_path / name, rate=250)
    np.testing.assert_allclose(recording.samples, EEG[: 2 if name == "run.arff" else 8])


def test_named_channels_as_rows(tmp_path):
    lines = zip(*(line.split(",") for line in plain().splitlines()), strict=True)
    (tmp_path / "run.csv").write_text("".join(",".join(line) + "\n" for line in lines))
    with pytest.warns(BciWarning, match="each row was taken for a channel"):
        check(load_recording(tmp_path / "run.csv"))


def test_quoted_commas_and_line_breaks(tmp_path):
    (tmp_path / "run.csv").write_text(plain('"rest, eyes\nopen, 4 s"', 'time,"C3\n[C3]",Cz,C4,label\n'))
    check(load_quietly(tmp_path / "run.csv"), "rest, eyes open, 4 s")


@pytest.mark.parametrize("separator", ["\t", ";", "|"])
def test_a_label_with_blanks_commas_and_a_number_needs_no_quotes_between_other_separators(tmp_path, separator):
    (tmp_path / "run.csv").write_text(plain("LABEL").replace(",", separator).replace("LABEL", "rest, eyes open, 4 s"))
    check(load_quietly(tmp_path / "run.csv"), "rest, eyes open, 4 s")


@pytest.mark.parametrize(
    ("label", "encoding"), [("лево", "cp1251"), ("Füße", "cp1252"), ("左手", "gbk"), ("ひだり", "cp932")]
)
def test_a_legacy_code_page_is_guessed_aloud_or_given(tmp_path, label, encoding):
    (tmp_path / "run.csv").write_bytes(plain(label).encode(encoding))
    with pytest.warns(BciWarning, match=f"read as {encoding}, which gives {label}"):
        check(load_recording(tmp_path / "run.csv"), label)
    check(load_strictly(tmp_path / "run.csv", encoding=encoding), label)


def test_a_stray_byte_does_not_garble_the_rest_of_utf8(tmp_path):
    (tmp_path / "run.csv").write_bytes(b"# caf\xe9 \0\n" + plain("Füße über").encode())
    with pytest.warns(BciWarning, match="UTF-8 but for a few bytes"):
        check(load_recording(tmp_path / "run.csv"), "Füße über")


@pytest.mark.parametrize("fault", ["a date for a version", "NUL padding"])
def test_emotivs_edf_headers(tmp_path, fault):
    path = write_edf(tmp_path / "run.edf", EEG[:3], annotations=[(2, 2, "left")])
    content = path.read_bytes()
    head = content[:1280].replace(b"  ", b"\0\0") if fault == "NUL padding" else b"20160817" + content[8:1280]
    path.write_bytes(head + content[1280:])
    check(load_strictly(path), tolerance=0.01)


def test_bci2000(tmp_path):
    header = (
        "BCI2000V= 1.1 HeaderLen= 400 SourceCh= 3 StatevectorLen= 2 DataFormat= int16\r\n"
        "[ State Vector Definition ]\r\nRunning 1 0 0 0\r\nStimulusCode 8 0 0 1\r\n[ Parameter Definition ]\r\n"
        "Source int SamplingRate= 250Hz 256 1 %\r\nSource floatlist SourceChGain= 3 0.01 0.01muV 0.00001mV // gain\r\n"
        "Source list ChannelNames= 3 C3 Cz C4 // names\r\n"
    )
    frames = np.array([*np.round(EEG[:3] * 100), 1 + (CUED * 200 << 1)]).T.astype("<i2")
    (tmp_path / "run.dat").write_bytes(header.ljust(400).encode() + frames.tobytes())
    check(load_strictly(tmp_path / "run.dat"), "200")


def test_a_cytons_sd_log(tmp_path):
    step_uv = 4.5e6 / 24 / (2**23 - 1)
    cells = [[f"{round(value / step_uv) % 2**24:06X}" for value in row] for row in EEG]
    lines = table("", [f"{index % 256:02X}" for index in INDEX], *cells).splitlines()
    lines[10] += ",0010,FFF0,1F00"  # the accelerometer
    (tmp_path / "OBCI_01.TXT").write_text("\n".join(["%STOP AT", "0000A1B2", *lines, "%Total time mS:", "00001770"]))
    recording = load_strictly(tmp_path / "OBCI_01.TXT")
    assert recording.rate == 250
    np.testing.assert_allclose(recording.samples, EEG, atol=step_uv)


def test_eeglab(tmp_path):
    fields = {"nbchan": 3, "pnts": N, "trials": 1, "srate": 250.0, "xmin": 0.0, "xmax": (N - 1) / 250, "data": EEG[:3]}
    fields["chanlocs"] = np.array([(name,) for name in NAMES], dtype=[("labels", "O")])
    fields["event"] = np.array([("left", 501.0, 500.0)], dtype=[("type", "O"), ("latency", "O"), ("duration", "O")])
    savemat(tmp_path / "run.set", {"EEG": fields}, appendmat=False)
    check(load_strictly(tmp_path / "run.set"), tolerance=1e-4)


def test_compressed_fif(tmp_path):
    import mne

    raw = mne.io.RawArray(EEG[:3] * 1e-6, mne.create_info(list(NAMES), 250, "eeg"), verbose="error")
    raw.set_annotations(mne.Annotations([2], [2], ["left"])).save(tmp_path / "run_raw.fif.gz", verbose="error")
    check(load_strictly(tmp_path / "run_raw.fif.gz"), tolerance=1e-4)


def test_brainvision_as_text(tmp_path):
    (tmp_path / "run.vhdr").write_text(
        "Brain Vision Data Exchange Header File Version 1.0\n[Common Infos]\nDataFile=run.dat\nMarkerFile=run.vmrk\n"
        "DataFormat=ASCII\nDataOrientation=VECTORIZED\nNumberOfChannels=3\nSamplingInterval=4000\n[ASCII Infos]\n"
        "DecimalSymbol=.\nSkipLines=0\nSkipColumns=1\n[Channel Infos]\nCh1=C3,,1\nCh2=Cz,,1\nCh3=C4,,1\n"
    )
    (tmp_path / "run.vmrk").write_text(
        "Brain Vision Data Exchange Marker File, Version 1.0\n[Common Infos]\nDataFile=run.dat\n[Marker Infos]\n"
        "Mk1=Stimulus,S  1,501,500,0\n"
    )
    (tmp_path / "run.dat").write_text(table("", NAMES, *EEG[:3].T, separator=" "))
    check(load_strictly(tmp_path / "run.vhdr"), "Stimulus/S  1", 1e-4)


@pytest.mark.parametrize(
    ("write", "message"),
    [
        (lambda file: pickle.dump(EEG, file), "pickle.*never opened"),
        (lambda file: np.save(file, np.array([{"eeg": EEG}])), "pickled.*never opened"),
        (lambda file: np.save(file, EEG.reshape(2, 4, -1)), "epochs"),
        (lambda file: savemat(file, {"eeg": EEG}), "MATLAB file.*numpy.save"),
        (lambda file: file.write(b"PAR1" + bytes(99)), "Parquet.*to_csv"),
        (lambda file: file.write(b'{"eeg": [1, 2]}'), "JSON"),
    ],
)
def test_what_is_not_read_is_named_with_a_way_to_convert_it(tmp_path, write, message):
    with (tmp_path / "run").open("wb") as file:
        write(file)
    with pytest.raises(InputError, match=message):
        load_recording(tmp_path / "run")


ODD_CELLS = [
    "",
    " ",
    "NaN",
    "inf",
    "1e3",
    "+2",
    " 3 ",
    "1_0",
    "0x1F",
    "N/A",
    '"4"',
    '"',
    "a",
    "1{s}2",
    "\n",
    "\n# 1",
    "−5",
]


@settings(max_examples=60)
@given(
    dialect=st.sampled_from([(",", "."), (";", ","), ("\t", "."), (" ", "."), (", ", "."), (", ", ",")]),
    odd=st.lists(st.tuples(st.integers(30, 200), st.integers(1, 3), st.sampled_from(ODD_CELLS)), max_size=2),
)
def test_the_fast_parser_agrees_with_the_careful_one(tmp_path_factory, dialect, odd):
    separator, decimal = dialect
    rows = [["time", "C3", "C4", "label"]]
    rows += [[str(value).replace(".", decimal) for value in (n / 250, *EEG[:2, n], "ab"[n // 150])] for n in range(300)]
    for row, column, cell in odd:
        rows[row][column] = cell.format(s=separator)
    path = tmp_path_factory.mktemp("odd") / "run.csv"
    path.write_text("".join(separator.join(row) + "\n" for row in rows), encoding="utf-8")
    outcomes = []
    for short in (0, 10**9):
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(columns, "_SHORT_CHARACTERS", short)
            patch.setattr(columns, "_BLOCK_CHARACTERS", 1000)
            try:
                recording = load_quietly(path)
                outcomes.append((np.nan_to_num(recording.samples, nan=-1).tolist(), notes(recording)))
            except InputError as error:
                outcomes.append(str(error))
    assert outcomes[0] == outcomes[1]


def test_progress_rises_to_one(tmp_path, monkeypatch):
    monkeypatch.setattr(columns, "_BLOCK_CHARACTERS", 5000)
    (tmp_path / "run.csv").write_text(plain())
    shares = []
    check(load_strictly(tmp_path / "run.csv", progress=shares.append))
    assert len(shares) > 5 and shares == sorted(shares) and shares[-1] == 1
