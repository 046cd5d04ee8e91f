import json

import pytest

from bcisdk import BciWarning, Player
from bcisdk.cli import main
from bcisdk.cli.options.sources import SourceOptions
from bcisdk.players import Headset
from support.players import profile


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("BCISDK_HOME", str(tmp_path / "home"))
    monkeypatch.chdir(tmp_path)

    def run(line, *more):
        with pytest.raises(SystemExit) as stop:
            main([*line.split(), *map(str, more)])
        return stop.value.code, "".join(capsys.readouterr())

    return run


def test_real_days_join_and_keep_the_pooled_command_and_budget(run, data):
    first, second = (data / "eegmmidb" / "S042" / f"S042R{number:02}.edf" for number in (4, 8))
    line = "calibrate --player Ada --label T1=left --label T2=right --one-command go"
    assert run(line, first, "--false-per-min", 2)[0] == 0
    code, said = run(line, second)
    assert code == 0 and "today it scores" in said
    ada = Player("ada")
    assert (ada.profile.commands, ada.profile.false_per_min, len(ada.recordings)) == (("go",), 2, 2)


def test_flags_are_laid_over_the_remembered_wiring(run):
    Player("Ada").remember(Headset("brainflow:cyton", channels="C3,-,C4", settings={"serial_port": "COM3"}))
    moved = SourceOptions(player="Ada", serial_port="COM4").headset()
    assert moved == Headset("brainflow:cyton", channels=("C3", "-", "C4"), settings={"serial_port": "COM4"})
    assert SourceOptions("lsl", player="Ada").headset() == Headset("lsl")


def test_players_are_listed_exported_deleted_and_imported(run):
    profile().save("me.bci")
    assert "no players" in run("players")[1]
    assert run("players import me.bci", "[red]Ada")[0] == 0
    assert "[red]Ada" in run("players")[1]
    assert run("players export [RED]ada ada.zip")[0] == 0
    for line in ("players export [red]Ada me.bci", "players delete [red]Ada"):
        assert "--yes" in run(line)[1]
    assert "Did you mean '[red]Ada'" in run("players delete [red]Adda --yes")[1]
    assert run("players delete [red]Ada --yes")[0] == 0
    assert json.loads(run("players --json")[1]) == []
    assert run("players import ada.zip Bo")[0] == 0
    assert [(row["name"], row["commands"]) for row in json.loads(run("players list --json")[1])] == [
        ("Bo", list(profile().commands))
    ]


def test_the_simulator_needs_no_output(run, tmp_path):
    code, said = run("calibrate --source sim --command hands --minutes 3 --headless")
    assert code == 0 and "not kept" in said
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("calibrate --source lsl", "--player NAME remembers it"),
        ("calibrate --source sim --afresh", "Name the player"),
        ("calibrate --player Ada --profile me.bci", "of their own"),
        ("calibrate --player Ada --channels C3", "--channels does not apply"),
        ("players export Ada", "export NAME FILE"),
        ("players export Ada ada.zip", "Nobody is stored"),
        ("players delet Ada", "Did you mean 'delete'"),
        ("players import absent.zip", "Cannot import"),
    ],
)
def test_a_mistake_gets_one_plain_line_and_adds_nobody(run, line, message):
    code, said = run(line)
    assert (code, said.count("\n")) == (1, 1)
    assert message in said
    assert not Player("Ada").exists


def test_the_simulator_never_passes_for_the_headset_of_a_profile_from_files(run):
    Player("Ada").adopt(profile())
    with pytest.warns(BciWarning, match="so the simulator plays"):
        SourceOptions("sim", player="Ada").build()
    code, said = run("calibrate --player Ada --headless")
    assert code == 1 and "no headset yet" in said
    assert (Player("Ada").headset, Player("Ada").recordings) == (None, ())
