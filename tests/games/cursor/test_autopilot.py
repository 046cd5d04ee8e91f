from bcisdk.games.catalogue import open_controller
from bcisdk.games.cursor.game import CursorGame
from bcisdk.games.shell.round import play_headless
from bcisdk.sources import Simulator


def experts_result(seed):
    with open_controller("cursor", Simulator(seed=seed), None, threaded=False) as bci:
        game = CursorGame(bci.commands, seed)
        play_headless(game, bci, autopilot=True)
    return game.result()


def test_the_simulated_expert_hits_the_targets_through_the_decoder():
    results = [experts_result(seed) for seed in range(3)]
    assert all(4 <= result["hits"] <= sum(result["on_types"].values()) for result in results)
    assert sum(result["seconds"] for result in results) / len(results) < 160
