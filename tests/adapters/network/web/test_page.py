"""The set-up page in a real browser, by keyboard alone, against a real `bcisdk serve`."""

import re

import pytest
from playwright.sync_api import expect
from websockets.exceptions import ConnectionClosed, InvalidStatus

from bcisdk.players import Player, list_players
from support.browser import chromium, visiting
from support.engines import PATIENCE_S, serving, until
from support.headsets import order, sender, unique_name
from support.web import game_socket

NAME = "<i>Zoë</i>"
LONG_S = 6 * PATIENCE_S
COUNT_TONES = """() => {
  const start = OscillatorNode.prototype.start;
  window.tones = 0;
  OscillatorNode.prototype.start = function (when) { window.tones++; start.call(this, when); };
}"""


@pytest.fixture(scope="module")
def browser():
    with chromium() as opened:
        yield opened


@pytest.fixture
def server(tmp_path, monkeypatch):
    monkeypatch.setenv("BCISDK_HOME", str(tmp_path / "home"))
    with serving(tmp_path / "log", "--web", 0) as process:
        yield process
    assert "Traceback" not in (tmp_path / "log").read_text()


def add_player(player, name):
    player.sees("Who is playing?")
    player.reaches("textbox", "New player")
    player.types(f"{name}\n")
    player.sees("Find your headset")


def test_a_new_player_calibrates_the_simulator_and_plays_the_sample_game(browser, server):
    with visiting(browser, server.web) as player:
        player.page.evaluate(COUNT_TONES)
        add_player(player, NAME)
        player.activates("Expert simulator")
        player.sees("electrodes are good", patience_s=LONG_S)
        player.activates("Go on")
        player.sees("Movements to imagine")
        player.reaches("radio", "Each hand, and feet")
        player.presses("ArrowRight", "Tab", "ArrowLeft")
        expect(player.page.get_by_role("radio", name="5 minutes")).to_be_checked()
        player.activates("Start calibrating")
        player.sees("How to imagine a movement")
        player.activates("Go on")
        player.sees("Sit still")
        assert player.page.evaluate("tones") > 0
        player.presses("Escape")
        player.sees("Stop calibrating?")
        player.presses("Enter", "f")
        player.sees("Practice with feedback", patience_s=LONG_S)
        player.activates("Go on")
        player.sees("Your control is", patience_s=LONG_S)
        with game_socket(server.web) as game:  # it is eager to play on, but the verdict is still being read
            game.do("choose", "new game", "quit")
            assert "calibration" not in game.do("cancel_choice")
        assert Player(NAME).profile.commands == ("left", "right")
        player.sees(Player(NAME).profile.quality.grade, within=".grade")
        player.sees(NAME, within="#who")

        player.activates("Calibrate again")
        player.sees("Start the warm-up")
        player.activates("Skip it")
        player.sees("Start a choice")
        player.page.keyboard.down("ArrowLeft")
        player.sees("Left hand", within="#given")
        player.page.keyboard.up("ArrowLeft")
        player.presses("2")
        player.sees("You chose the garden.", patience_s=LONG_S)

        player.activates("Play the sample game", role="link")
        player.sees("Fly everyone home")
        player.page.goto(f"{player.page.url}?rounds=1")
        player.activates("Let the simulator play")
        player.activates("Start")
        player.sees("Everyone is home!", patience_s=LONG_S)


def test_a_player_finds_a_headset_and_names_its_electrodes(browser, server):
    stream = unique_name()
    columns = ("a counter, which is no wire", "1", "2", "3", "4")
    with sender(stream, labels=columns, described=False) as headset, visiting(browser, server.web) as player:
        add_player(player, "Ada")
        player.activates(stream)
        player.reaches("combobox", "Wire 2")
        player.presses("Enter")
        player.sees("Name at least one wire.")
        player.presses("C", "3", "Tab", "c", "3", "Tab", "C", "4", "Enter")
        player.sees("Two wires are called C3", within="#toast")
        player.reaches("combobox", "Wire 3")
        player.types("Cz\n")
        player.sees("3 of 3 electrodes are good")
        assert player.page.locator(".electrode").all_text_contents() == ["C3", "Cz", "C4"]
        assert Player("Ada").headset.channels == ("-", "C3", "Cz", "C4")

        player.activates("Go on")
        player.activates("Start calibrating")
        player.sees("Both hands", within=".legend")
        order(headset, "stall 600")
        player.sees("Signal lost")
        player.presses("Escape")
        player.activates(re.compile("^Stop$"))
        player.sees("Movements to imagine")

        player.activates("Player")
        player.activates("Delete Ada")
        player.sees("Delete Ada?")
        player.activates("Delete for good")
        until(lambda: not list_players())


def test_another_site_gets_nothing_until_the_player_allows_it(browser, server):
    def connects():
        try:
            with game_socket(server.web, "https://games.example") as client:
                return bool(client.frame())
        except (InvalidStatus, ConnectionClosed):
            return False

    with visiting(browser, server.web) as player:
        assert not connects()
        player.sees("https://games.example wants to connect", within="#origins")
        player.activates(re.compile("^Allow$"))
        player.sees("https://games.example may use your controls")
        assert connects()
        player.activates("Stop allowing")
        until(lambda: not connects())
        server.terminate()
        player.sees("Waiting for the server")
