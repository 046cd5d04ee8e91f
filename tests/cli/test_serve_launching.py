"""`bcisdk serve` as a shipped game starts it."""

import subprocess
import sys
import types

import psutil
import pytest
from pythonosc.osc_message_builder import build_msg

from bcisdk import BciWarning
from bcisdk.adapters.network import UdpClient
from bcisdk.cli.commands.serve.parent import is_alive
from bcisdk.cli.commands.serve.start import _profile_file
from bcisdk.cli.options.sources import SourceOptions
from bcisdk.players import Headset, Player
from bcisdk.sources import Simulator
from support.engines import PATIENCE_S, Port, messages, serving, until
from support.web import game_socket, page_socket


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("BCISDK_HOME", str(tmp_path / "home"))


@pytest.fixture
def game():
    with subprocess.Popen([sys.executable, "-S", "-c", "input()"], stdin=subprocess.PIPE) as process:
        yield process
        process.kill()


def is_playing(frame):
    return "calibration" not in frame and frame["signal"] == "ok"


def test_the_same_command_serves_the_first_launch_and_the_next(tmp_path, game):
    with Port() as engine:
        command = ("--osc", engine.address, "--web", 0, "--exit-with", game.pid)
        with serving(tmp_path / "log", *command) as server, game_socket(server.web) as client:
            first = dict(messages(until(lambda: engine.got)[0]))
            assert first["/bci/setup"] == [f"http://127.0.0.1:{server.web}/"]
            assert (first["/bci/player"][0], first["/bci/player"][4:]) == ("", ["calibration", 1])
            assert "control character" in client.ask("player", "a\x1bb")["reason"]
            assert client.do("player", "../Zoë <b>")["player"]["name"] == "../Zoë <b>"
            assert client.do("players")["players"] == ["../Zoë <b>"]
            for name in ("allow_origin", "delete_player", "headset"):
                assert "Only the set-up page" in client.ask(name, "https://games.example")["reason"]
            engine.send(build_msg("/bci/request", [5, "quit"]).dgram, server.talkback)
            assert server.wait(PATIENCE_S) == 0
        Player("../Zoë <b>").adopt(Simulator().default_profile())
        with serving(tmp_path / "log", *command) as server, game_socket(server.web) as client:
            player = client.frame(is_playing)["player"]
            assert (player["name"], player["needs"], player["control"]) == ("../Zoë <b>", None, "direct")
            client.do("imagine", "left")
            client.frame(lambda frame: frame["command"] == "left")
            game.kill()  # and nobody reaps it
            assert client.frame(lambda frame: frame["signal"] == "lost")["command"] is None
            assert server.wait(PATIENCE_S) == 0
    assert "Traceback" not in (tmp_path / "log").read_text()


def test_the_python_client_chooses_among_a_thousand_and_hears_of_refusals(tmp_path):
    options = [f"{number} is a fairly long name for an option" for number in range(1000)]
    prior = [1000.0 if number in (3, 777) else 1.0 for number in range(1000)]
    with UdpClient(0) as client:
        misspelt, refused_quit = client.request("imagine", "lfet"), client.request("quit")
        choice = client.choose(options, prior=prior, wrong=0.4)
        client.request("want", options[777])
        with serving(tmp_path / "log", "--udp", client.port):
            with pytest.warns(BciWarning, match="Did you mean 'left'|--exit-with"):
                until(lambda: client.poll() is None or not choice.active, 4 * PATIENCE_S)
            assert (client.control, set(client.ranked_commands)) == ("direct", set(client.commands))
    assert (misspelt.ok, refused_quit.ok, choice.result) == (False, False, options[777])
    assert "Did you mean 'left'" in misspelt.reason
    assert sum(choice.beliefs.values()) == pytest.approx(1, abs=1e-3)


def test_a_player_whose_headset_is_gone_can_still_choose_another(tmp_path):
    Player("Ada").adopt(Simulator().default_profile())
    Player("Ada").remember(Headset("brainflow:no-such-board"))
    with serving(tmp_path / "log", "--web", 0, "--player", "Ada") as server, page_socket(server.web) as page:
        assert "no-such-board" in page.frame()["calibration"]["text"]
        page.do("player", "Cy")
        assert "no-such-board" in page.do("player", "Ada")["calibration"]["text"]
        for source, port in ((str(tmp_path / "log"), ""), ("brainflow:playback", ""), ("brainflow:cyton", "log")):
            assert not page.ask("headset", source, port)["ok"]
        page.do("player", "Bo")
        page.do("headset", "sim:expert", "")
        assert page.frame(is_playing)["page"]["headset"]["label"] == "Simulator (expert)"


def test_a_game_does_not_end_the_signal_check_and_closing_the_page_pauses_its_calibration(tmp_path):
    def has_checks(frame):
        return frame["page"]["signal"] and frame["page"]["signal"]["channels"]

    with UdpClient(0) as client, serving(tmp_path / "log", "--web", 0, "--udp", client.port) as server:
        with page_socket(server.web) as page:
            page.do("check_signal", 1)
            request = client.request("player", "Ada")
            until(lambda: request.ok)
            page.frame(lambda frame: frame["player"]["name"] == "Ada" and has_checks(frame))
            page.do("calibrate")
            assert not page.frame(lambda frame: frame["page"]["calibrating"])["calibration"]["paused"]
        until(lambda: client.poll() is None or (client.calibration and client.calibration.paused))
        assert (client.calibration.phase, client.setup_url) == ("signal", f"http://127.0.0.1:{server.web}/")


@pytest.mark.parametrize(
    "work",
    ["threading.Thread(target=spin, name='bcisdk-training', daemon=True).start()", "spin()", "atexit.register(spin)"],
)
def test_neither_training_nor_a_stuck_loop_nor_a_slow_shutdown_keeps_it_from_ending(work, game):
    code = f"""
import atexit, threading
from bcisdk.cli.commands.serve.parent import ParentWatch
def spin():
    while True: pass
with ParentWatch({game.pid}) as parent:
    print(flush=True)
    {work}
    parent.ended.wait()
raise SystemExit(3)
"""
    with subprocess.Popen([sys.executable, "-c", code], stdout=subprocess.PIPE) as server:
        try:
            server.stdout.readline()
            assert server.poll() is None
            game.kill()
            assert server.wait(PATIENCE_S) == 0
        finally:
            server.kill()


def test_on_windows_a_process_is_alive_while_it_is_listed(monkeypatch):
    monkeypatch.setattr(psutil, "WINDOWS", True)
    assert [is_alive(types.SimpleNamespace(is_running=lambda on=on: on)) for on in (True, False)] == [True, False]


def test_a_profile_file_may_be_missing_at_first_and_is_used_later(tmp_path):
    saved, other = tmp_path / "me.bci", tmp_path / "other.bci"

    def used():
        return [_profile_file(SourceOptions(profile=given), saved) for given in (None, saved, other)]

    assert used() == [None, None, other]
    Simulator().default_profile().save(saved)
    assert used() == [saved, saved, other]
    saved.write_bytes(b"damaged")
    with pytest.warns(BciWarning, match="replaces it"):
        assert used() == [None, saved, other]
