import json
import socket
import subprocess
import sys
import threading
import time

import pygame
import pytest

from bcisdk import Player, SelfPacedController, calibrate, load_recording
from bcisdk.adapters.network import UdpAdapter
from bcisdk.cli import main
from support.park import script_frames, tap
from support.players import player, profile


def play(capsys, *arguments, exit_code=0):
    with pytest.raises(SystemExit, match=str(exit_code)):
        main(["play", *map(str, arguments)])
    printed = capsys.readouterr()
    return printed.err if exit_code else json.loads(printed.out.splitlines()[-1])


def until_titled(title, most_s=120):
    deadline = time.monotonic() + most_s
    while pygame.display.get_caption()[0] != title:
        assert time.monotonic() < deadline
        yield []


def test_the_simulated_expert_collects_three_coins_and_a_seed_repeats_its_run(capsys):
    first, again = (play(capsys, "park", "--autopilot", "--headless", "--json", "--seed", 3) for _ in range(2))
    assert first == again
    assert (first["coins"], first["control"]) == (3, "direct")
    assert 30 < first["seconds"] < 180


def test_a_real_recording_moves_the_player_without_pygame(data, tmp_path):
    person, saved = data / "eegmmidb" / "S042", tmp_path / "S042.bci"
    hands, feet = {"T1": "left", "T2": "right"}, {"T1": None, "T2": "feet"}
    runs = {"04": hands, "06": feet, "08": hands, "10": feet}
    calibrate([load_recording(person / f"S042R{run}.edf", labels) for run, labels in runs.items()]).save(saved)
    without_pygame = "import sys; sys.modules['pygame'] = None; from bcisdk.cli import main; main()"
    for run, moved, least in ((12, "turned_deg", 30), (14, "distance_m", 3)):  # hands, then feet
        flags = [
            "--source",
            person / f"S042R{run}.edf",
            "--profile",
            saved,
            "--headless",
            "--json",
            "--control",
            "direct",
        ]
        done = subprocess.run([sys.executable, "-c", without_pygame, "play", "park", *flags], capture_output=True)
        assert done.returncode == 0, done.stderr
        result = json.loads(done.stdout)
        assert result[moved] > least
        assert 115 < result["seconds"] < 126


def test_the_launcher_starts_a_game_and_comes_back(capsys, monkeypatch):
    def frames():
        yield tap(pygame.K_RETURN)
        yield from until_titled("bcisdk: The park")
        yield tap(pygame.K_ESCAPE)

    script_frames(monkeypatch, frames())
    assert play(capsys, "--json")["coins"] == 0


def test_a_new_player_is_calibrated_once_and_then_remembered(capsys, monkeypatch, tmp_path):
    monkeypatch.setenv("BCISDK_HOME", str(tmp_path))
    flags = ("menu", "--player", "Ada", "--control", "assisted", "--autopilot", "--headless", "--json")
    first = play(capsys, *flags, "--commands", 1)
    recordings = Player("Ada").recordings
    assert first["reached"]
    assert recordings
    assert len(Player("Ada").profile.commands) == 1
    assert play(capsys, *flags) == first
    assert Player("Ada").recordings == recordings


def test_the_menu_takes_its_input_from_a_server(capsys, monkeypatch):
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    stop = threading.Event()

    def serve():
        with UdpAdapter(SelfPacedController(player(), profile()), f"127.0.0.1:{port}") as server:
            while not stop.wait(0.02):
                server.poll()

    def frames():
        yield from until_titled("bcisdk: Menu")
        yield tap(pygame.K_RETURN)
        yield from [[]] * 30

    script_frames(monkeypatch, frames())
    (thread := threading.Thread(target=serve)).start()
    try:
        assert play(capsys, "menu", "--source", f"udp:{port}", "--json")["seconds"] > 0
    finally:
        stop.set()
        thread.join()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["prak"], "Did you mean 'park'"),
        (["park", "--control", "asisted"], "Did you mean 'assisted'"),
        (["--headless"], "Name a game"),
        (["cursor", "--stereo", "anaglyph"], "only to the park"),
        (["park", "--earth", "0"], "only to the menu"),
        (["park", "--headless", "--stereo", "red"], "anaglyph"),
        (["menu", "--headless", "--explore"], "never end"),
        (["menu", "--source", "udp:9001", "--commands", "2"], "bcisdk serve"),
        (["park", "--source", "missing.edf"], "missing.edf"),
    ],
)
def test_a_mistake_gets_a_plain_message(capsys, arguments, message):
    assert message in play(capsys, *arguments, exit_code=1)


def test_a_missing_pygame_names_its_extra(capsys, monkeypatch):
    monkeypatch.setitem(sys.modules, "pygame", None)
    assert "[games]" in play(capsys, "park", exit_code=1)
