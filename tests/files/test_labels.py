import json

import numpy as np
import pytest

from bcisdk import BciWarning, Cue, InputError, Marker, Recording
from bcisdk.cli import main
from bcisdk.cli.options.recordings import load_recordings
from bcisdk.files.labels import with_cues
from support.eeg_files import noise, write_edf


def marked(*markers):
    return Recording(np.zeros((1, 6000)), 100, ["C3"], markers=[Marker(*marker) for marker in markers], name="run")


def test_labels_give_commands_ignored_spans_and_rest():
    recording = marked((1, 4, "T1"), (10, 3, "T2"), (20, 4, "T0"), (30, 4, "other"), (58, 4, "T1"), (70, 4, "T1"))
    cues = with_cues(recording, {"T1": "left", "T2": None, "T0": "rest"}).cues
    assert cues == (Cue(1, 4, "left"), Cue(10, 3, None), Cue(58, 2, "left"))


def test_the_sdks_own_markers_need_no_labels():
    recording = marked((0, 5, "bci:quiet"), (5, 5, "bci:eyes"), (12, 3, "bci:cue:feet"), (20, 0.2, "bci:skip"))
    assert with_cues(recording, None, 9).cues == (Cue(5, 5, None), Cue(12, 3, "feet"), Cue(20, 0.2, None))


def test_a_marker_without_duration_lasts_until_its_trial_ends():
    recording = marked((1, 0, "1"), (2.25, 0, "feedback"), (6, 0, "end"), (20, 0, "1"), (40, 0, "1"), (41.5, 0, "1"))
    with pytest.warns(BciWarning, match="4 markers have no duration"):
        assert [cue.duration for cue in with_cues(recording, {1: "left"}).cues] == [5, 4, 1.5, 4]
    assert [cue.duration for cue in with_cues(recording, {"1.0": "left"}, 3).cues] == [3] * 4


def test_case_and_spacing_count_only_when_they_tell_markers_apart():
    recording = marked((1, 4, "Stimulus/S  1"), (10, 4, "a"), (20, 4, "A"))
    assert with_cues(recording, {"s1": "left", "A": "right"}).cues == (Cue(1, 4, "left"), Cue(20, 4, "right"))


def test_a_label_that_matches_nothing_lists_the_markers():
    with pytest.raises(InputError, match=r"no marker 'T3' in run.*'T1' \(2\), 'T2' \(1\)"):
        with_cues(marked((1, 4, "T1"), (9, 4, "T1"), (19, 4, "T2")), {"T1": "left", "T3": "right"})


@pytest.fixture
def runs(tmp_path):
    cues = [(0, 1, "T1"), (2, 1, "T2")]
    files = {"run1.edf": cues, "run10.edf": cues, "rest.edf": []}
    return [write_edf(tmp_path / name, noise(), annotations=notes) for name, notes in files.items()]


@pytest.mark.parametrize("pattern", ["run1", "1", "*1.edf", "run1.edf"])
def test_the_command_line_gives_meanings_by_file(runs, pattern):
    recordings = load_recordings(runs, ["T1=left", "T2=right"], [f"{pattern}:T2=feet", f"{pattern}:T1=none"])
    assert [[cue.command for cue in run.cues] for run in recordings] == [[None, "feet"], ["left", "right"], []]


@pytest.mark.parametrize(
    ("label", "label_in", "message"),
    [
        (["T1"], [], "not MARKER=COMMAND"),
        (["T9=left"], [], "any of the 3 files.*'T1' \\(2\\)"),
        (["T1=left", "T1=feet"], [], "two meanings"),
        ([], ["run7:T1=left"], "matches no file"),
        ([], ["rest:T1=left"], "nor any other"),
    ],
)
def test_the_command_line_names_mistakes(runs, label, label_in, message):
    with pytest.raises(InputError, match=message):
        load_recordings(runs, label, label_in)


def test_wildcards_expand_and_a_repeated_file_is_refused(runs):
    assert len(load_recordings([runs[0].parent / "run*.edf"])) == 2
    with pytest.raises(InputError, match="given twice"):
        load_recordings([*runs, runs[0]])


def test_inspect_measures_the_band_only(tmp_path, capsys):
    time = np.arange(5000) / 250
    wave = 10 * np.sqrt(2) * np.sin(2 * np.pi * 10 * time)
    samples = [wave + 30_000 + 20 * time, 2 * wave + 50 * np.cos(2 * np.pi * 100 * time), wave]
    path = write_edf(tmp_path / "a.edf", samples, names=["C3", "C4", "EOG"], annotations=[(1, 0, "[b]go")] * 2)
    for flags in (["--json"], []):
        with pytest.raises(SystemExit) as stop:
            main(["inspect", str(path), *flags])
        assert not stop.value.code
    line, *plain = capsys.readouterr().out.splitlines()
    facts = json.loads(line)
    assert (facts["rate"], facts["seconds"], facts["channels"]) == (250, 20, ["C3", "C4"])
    assert facts["markers"] == {"[b]go": 2}
    assert facts["rms_uv"] == pytest.approx([10, 20], rel=0.02)
    assert plain[-1].split() == ["2", "[b]go"]
