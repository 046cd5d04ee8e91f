import subprocess
import sys

import pygame
import pytest

from bcisdk import calibrate
from bcisdk.players import Headset
from support.examples import EXAMPLES, feed_the_dragon, key, play
from support.players import player, profile, training_runs


@pytest.fixture(autouse=True)
def _quit_pygame():
    yield
    pygame.quit()


def sail(game):
    key(pygame.K_UP, down=100 < (game["sun"].x - game["boat_x"]) % 900 < 700)


@pytest.mark.parametrize("commands", [("left", "right", "feet"), ("feet",)])
def test_the_first_game_is_won_with_any_commands(commands):
    own = profile() if len(commands) == 3 else calibrate(training_runs(), commands=commands)
    assert len((EXAMPLES / "first_game.py").read_text().splitlines()) <= 25
    assert play("first_game.py", player(commands=commands), own, sail, 70)["caught"] >= 3  # of five


def test_the_first_game_is_not_won_by_resting():
    assert play("first_game.py", player(), profile(), lambda game: None, 70)["caught"] == 1


@pytest.mark.filterwarnings("ignore::bcisdk.BciWarning")
def test_a_real_person_with_a_weak_signal_feeds_the_dragon(data):
    source = Headset(f"standin:{data / 'ds003810' / 'sub-02'}", labels={"OVTK_GDF_Right": "grasp"}).open()
    game = play("hungry_dragon.py", source, None, feed_the_dragon, 600)
    assert game["bci"].profile.quality.control == "assisted"
    assert game["words"] == "I am full. You win!"


def test_the_tutorial_shows_the_game_that_is_tested():
    tutorial = (EXAMPLES.parent / "docs" / "tutorial.md").read_text(encoding="utf-8")
    shown = tutorial.partition("```py\n")[2].partition("```")[0]
    assert "bci.choose" in shown
    assert (EXAMPLES / "hungry_dragon.py").read_text(encoding="utf-8").endswith(shown)


def test_a_game_that_is_saved_in_the_clones_top_folder_finds_the_adapters():
    code = "from importlib.util import find_spec as f; print(f('bcisdk.games').origin, f('bcisdk.adapters').origin)"
    found = subprocess.check_output([sys.executable, "-S", "-c", code], cwd=EXAMPLES.parent, text=True)  # no install
    assert found.count(str(EXAMPLES.parent)) == 2
