from bcisdk.games.catalogue import open_controller
from bcisdk.games.cursor.game import CursorGame
from bcisdk.games.shell.round import play_headless
from bcisdk.sources import Simulator


def test_the_simulated_expert_hits_the_targets_through_the_decoder():
    with open_controller("cursor", Simulator(seed=0), None, threaded=False) as bci:
        game = CursorGame(bci.commands, 0)
        play_headless(game, bci, autopilot=True)
    result = game.result()
    assert result["hits"] >= 4
    assert result["seconds"] < 160
    assert sum(result["on_types"].values()) >= result["hits"]
