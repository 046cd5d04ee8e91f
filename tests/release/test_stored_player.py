"""A player that version 1 of the store exported, from simulated EEG. The file is never rewritten."""

import json
import zipfile
from pathlib import Path

import pytest

from bcisdk import Player, decode, load_recording
from bcisdk.players import Headset, import_player, list_players
from bcisdk.sources import Simulator

STORED = Path(__file__).with_name("stored")
EXPECTED = json.loads((STORED / "player.json").read_text(encoding="utf-8"))


@pytest.fixture
def zoe(tmp_path, monkeypatch):
    """As version 1 left her on the disk. An export holds the files of her folder."""
    monkeypatch.setenv("BCISDK_HOME", str(tmp_path))
    with zipfile.ZipFile(STORED / "player.zip") as archive:
        archive.extractall(tmp_path / "players" / EXPECTED["folder"])
    return Player("ZOË 2")


def events_of(player):
    events = decode(load_recording(player.recordings[0]), player.profile)
    return [f"{event.time:.4f} {event.kind} {event.command}" for event in events]


def test_the_folder_opens_whole(zoe):
    assert [player.name for player in list_players()] == ["Zoë 2"]
    assert zoe.headset == Headset("brainflow:cyton", channels="C3,-,Cz,C4", settings={"serial_port": "COM3"})
    assert zoe.wiring("lsl:cap") == Headset("lsl:cap", unit="V", rate=250, markers="cues")
    assert (zoe.design, zoe.profile.commands, zoe.profile.false_per_min) == ("auto", ("left", "feet"), 2)
    assert zoe.needs in ("warm-up", None)  # None on the day on which it was made
    assert events_of(zoe) == EXPECTED["events"]
    assert sum("control_started" in event for event in EXPECTED["events"]) > 5


def test_the_export_imports_whole(zoe):
    copy = import_player(STORED / "player.zip", "Copy")
    assert copy.headset.channels == zoe.headset.channels
    assert events_of(copy) == EXPECTED["events"]


def test_a_warm_up_joins_the_stored_recording(zoe, recwarn):
    outcome = zoe.learn(Simulator(seed=1, commands=("left", "feet"), channels=("C3", "Cz", "C4")).record(150))
    assert "today it scores" in outcome.text
    assert (len(zoe.recordings), zoe.needs, zoe.profile.false_per_min) == (2, None, 2)
    assert not [each for each in recwarn if "without that recording" in str(each.message)]
