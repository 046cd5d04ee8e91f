import json

import pytest

from bcisdk import Profile, load_recording
from bcisdk.cli import main
from support.players import profile

S042_LABELS = ["--label=T1=left", "--label=T2=right", "--label-in=R06,R10:T1=none", "--label-in=R06,R10:T2=feet"]


def run(capsys, *args):
    with pytest.raises(SystemExit) as stop:
        main([str(arg) for arg in args])
    return stop.value.code, *capsys.readouterr()


def test_real_eeg_calibrates_decodes_and_moves_the_player(data, tmp_path, capsys):
    def s042(number):
        return data / "eegmmidb" / "S042" / f"S042R{number:02}.edf"

    path = tmp_path / "s042.bci"
    assert run(capsys, "calibrate", *map(s042, (4, 6, 8, 10)), *S042_LABELS, "-o", path)[0] == 0
    assert Profile.load(path).commands == ("left", "right", "feet")
    events = [json.loads(line) for line in run(capsys, "decode", s042(12), "--profile", path)[1].splitlines()]
    assert set(events[0]) == {"time", "kind", "command"}
    started = [event for event in events if event["kind"] == "control_started"]
    cues = load_recording(s042(12), {"T1": "left", "T2": "right"}).cues
    assert sum(any(c.onset < e["time"] < c.end + 1 and e["command"] == c.command for e in started) for c in cues) >= 5
    played = run(capsys, "play", "park", "--source", s042(14), "--profile", path, "--headless", "--json")[1]
    assert json.loads(played.splitlines()[-1])["distance_m"] > 0


def test_a_pretend_player_is_guided_to_a_profile_and_a_recording(tmp_path, capsys):
    arguments = ["--source", "sim", "--commands", 1, "--minutes", 1, "--headless", "-o", tmp_path / "me.bci"]
    assert run(capsys, "calibrate", *arguments)[0] == 0
    assert Profile.load(tmp_path / "me.bci").commands == ("left",)
    (recording,) = tmp_path.glob("me-*.bdf")
    assert sum(cue.command == "left" for cue in load_recording(recording).cues) == 5


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("calibrate -o new.bci", "Give either recordings"),
        ("calibrate empty.edf -o new.bci", "empty.edf is empty"),
        ("calibrate empty.edf -o empty.edf", "would replace the recording"),
        ("calibrate -o empty.edf other.edf", "would replace the recording"),
        ("calibrate empty.edf --commands 2 -o new.bci", "--only"),
        ("calibrate empty.edf --profile me.bci --false-per-min 2 -o new.bci", "A top-up keeps"),
        ("calibrate empty.edf --serial-port COM3 -o new.bci", "--serial-port does not apply to recordings"),
        ("calibrate empty.edf --headless -o new.bci", "guide a player"),
        ("calibrate --source sim --cue-s 4 -o new.bci", "describe recordings"),
        ("calibrate empty.edf -o nowhere/new.bci", "Cannot write"),
        ("calibrate --source sim --design gras -o new.bci", "Did you mean 'graz'"),
        ("calibrate --source sim --false-per-min 0 -o new.bci", "false_per_min"),
        ("decode empty.edf --profile empty.edf", "empty.edf is empty"),
        ("decode absent.edf --profile me.bci", "absent.edf"),
    ],
)
def test_bad_input_gets_one_plain_line(tmp_path, monkeypatch, capsys, arguments, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "empty.edf").touch()
    profile().save("me.bci")
    code, _, errors = run(capsys, *arguments.split())
    assert (code, errors.count("\n")) == (1, 1)
    assert message in errors
    assert sorted(path.name for path in tmp_path.iterdir()) == ["empty.edf", "me.bci"]
