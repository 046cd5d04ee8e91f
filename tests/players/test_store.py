import json
import re
import subprocess
import sys
import zipfile
from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bcisdk import BciWarning, InputError
from bcisdk.players import Headset, Player, import_player, list_players, store
from bcisdk.players.names import checked_name, folder_name
from support.players import player, profile

WIRED = Headset("lsl:cap", channels=(*profile().channels, "-"), unit="mV", network=True)


def names():
    return [each.name for each in list_players()]


def files(home):
    return {path: path.read_bytes() for path in home.rglob("*") if path.is_file() and path.name != ".lock"}


def test_looking_writes_nothing(home):
    ada = Player("Ada")
    assert (ada.exists, ada.profile, ada.headset, ada.recordings, ada.needs) == (False, None, None, (), "calibration")
    assert names() == []
    assert not home.exists()


def test_a_name_is_text_and_never_a_path(home, tmp_path):
    awkward = ["../up", "/etc/x", "..", "C:\\x", "CON", "nul.txt", "a.", "a", "李雷", "李雪", "<b>", "😀", "x" * 64]
    for name in awkward:
        Player(name).create()
    assert sorted(names()) == sorted(awkward)
    assert {path.parent.parent for path in files(tmp_path)} == {home / "players"}


@pytest.mark.parametrize("spelling", ["ZOË STRASSE", "zoe\u0308 straße", " Ｚoë \u00a0Straße "])
def test_spellings_of_one_name_are_one_player(spelling):
    Player("Zoë Straße").create()
    Player(spelling).create()
    assert names() == [Player(spelling).name] == ["Zoë Straße"]
    assert not Player("Zoe Strasse").exists


@pytest.mark.parametrize("name", ["", "  ", "\u200d", "a\0", "a\x1b[2J", "a\u202eb", "\ud800", "x" * 65, None])
def test_a_name_that_cannot_be_shown_is_refused(name):
    with pytest.raises(InputError, match="name"):
        Player(name)


@given(st.text(st.characters(exclude_categories=["Cc", "Cf", "Cs", "Z"]), min_size=1, max_size=16))
def test_any_folder_name_suits_any_file_system(text):
    assert re.fullmatch(r"[a-z0-9]+-[0-9a-f]{16}", folder_name(checked_name(text)))
    assert folder_name(checked_name(checked_name(text))) == folder_name(text)


def test_the_wiring_outlasts_another_source_and_a_real_person_outlasts_the_simulator():
    ada = Player("Ada")
    ada.remember(WIRED)
    ada.remember(Headset("lsl:typo"))
    assert (ada.headset.source, ada.wiring("lsl:cap")) == ("lsl:typo", WIRED)
    ada.remember(WIRED)
    ada.adopt(profile())
    with pytest.raises(InputError, match="real headset"):
        ada.check_can_learn_from(ada.open_source("sim"))
    with pytest.raises(InputError, match="neither a source"):
        ada.open_source("lls")
    assert ada.headset == WIRED


def test_what_a_player_needs():
    ada = Player("Ada")
    ada.adopt(profile())
    ada.remember(WIRED)
    assert ada.needs is None
    manifest = ada.folder / "player.json"
    manifest.write_text(manifest.read_text().replace(date.today().isoformat(), "2020-01-01"))
    assert ada.needs == "warm-up"
    ada.remember(Headset("lsl:cap", channels="C3,Cz,C4"))
    assert ada.needs == "calibration"


def test_a_failed_write_leaves_the_old_profile(monkeypatch):
    ada = Player("Ada")
    ada.adopt(profile())
    before = (ada.folder / "player.json").read_bytes()
    with monkeypatch.context() as patch, pytest.raises(InputError, match="No space"):
        patch.setattr(store, "write_atomically", lambda *_: (_ for _ in ()).throw(OSError(28, "No space left")))
        ada.adopt(profile())
    assert (ada.folder / "player.json").read_bytes() == before
    assert ada.profile.threshold == profile().threshold
    ada.adopt(profile())
    assert len(list(ada.folder.glob("*.bci"))) == 1


def test_two_processes_lose_none_of_each_others_changes():
    Player("Ada").adopt(profile())
    code = """
import sys
from bcisdk.players import Headset, Player
ada = Player("Ada")
print(flush=True)
input()
for number in range(4):
    for _ in range(4):
        ada.adopt(ada.profile)
    ada.remember(Headset(f"lsl:{sys.argv[1]}{number}", unit="mV"))
"""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "bufsize": 0}
    both = [subprocess.Popen([sys.executable, "-c", code, letter], **pipes) for letter in "ab"]
    for process in both:
        process.stdout.readline()
    for process in both:
        process.stdin.write(b"\n")
    assert [process.communicate(timeout=300) and process.returncode for process in both] == [0, 0]
    assert {Player("Ada").wiring(f"lsl:{letter}{number}").unit for letter in "ab" for number in range(4)} == {"mV"}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 2}, "newer bcisdk"),
        ({"version": "1"}, "damaged"),
        ({"profile_file": "../other.bci"}, "damaged"),
        ({"recordings": [{"file": "x"}]}, "damaged"),
        ({"headsets": [{"source": 3}]}, "damaged"),
    ],
)
def test_an_unreadable_player_is_named_left_alone_and_can_be_deleted(home, change, message):
    ada = Player("Ada")
    ada.create(), Player("Bo").create()
    manifest = ada.folder / "player.json"
    manifest.write_text(json.dumps(json.loads(manifest.read_text()) | change))
    before = files(home)
    with pytest.raises(InputError, match=message):
        ada.remember(WIRED)
    with pytest.warns(BciWarning, match=message):
        assert names() == ["Bo"]
    assert files(home) == before
    ada.delete()
    assert list(files(home)) == [Player("Bo").folder / "player.json"]


def test_an_export_comes_back_whole_but_stays_off_the_network(tmp_path):
    ada = Player("Ada")
    ada.remember(WIRED)
    ada.learn(player(commands=("feet",)).record(90))
    ada.export(tmp_path / "ada.zip")
    with pytest.raises(InputError, match="already"):
        import_player(tmp_path / "ada.zip")
    twin = import_player(tmp_path / "ada.zip", "Twin")
    assert names() == ["Ada", "Twin"]
    assert [path.read_bytes() for path in twin.recordings] == [ada.recordings[0].read_bytes()]
    assert twin.profile.threshold == ada.profile.threshold
    assert (twin.headset.channels, twin.headset.network) == (WIRED.channels, False)


def test_a_bad_export_changes_nothing_and_foreign_files_are_not_unpacked(home, tmp_path):
    Player("Ada").adopt(profile())
    Player("Ada").export(path := tmp_path / "ada.zip")
    whole, before = path.read_bytes(), files(home)
    for damaged in (b"", whole[:-99], whole[:5000] + bytes(50) + whole[5050:]):
        path.write_bytes(damaged)
        with pytest.raises(InputError, match="not a whole exported player"):
            import_player(path, "Bo")
    assert files(home) == before
    path.write_bytes(whole)
    with zipfile.ZipFile(path, "a") as archive:
        archive.writestr("../stray.bdf", "x")
    assert import_player(path, "Bo").recordings == ()
    assert not list(tmp_path.rglob("stray*"))
