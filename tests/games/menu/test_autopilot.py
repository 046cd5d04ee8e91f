from bcisdk import SelfPacedController
from bcisdk.adapters.network import UdpAdapter, UdpClient
from bcisdk.games.menu import Item, Menu
from bcisdk.games.menu.game import MenuGame
from bcisdk.games.shell.round import play_headless
from bcisdk.sources import Simulator


def test_the_simulated_expert_reaches_the_country_through_the_decoder():
    with SelfPacedController(Simulator(seed=0), threaded=False) as bci:
        game = MenuGame(bci.commands, 0)
        play_headless(game, bci, autopilot=True)
    assert game.result()["reached"]
    assert game.result()["seconds"] < 90


def test_the_menu_takes_its_input_over_udp():
    with (
        UdpClient(0) as client,
        SelfPacedController(Simulator(seed=0), threaded=False) as bci,
        UdpAdapter(bci, f"127.0.0.1:{client.port}") as server,
    ):
        menu, chosen = Menu(Item("Main", [Item("Play")]), bci.commands), []
        for step in range(200):
            bci.source.imagine(*["right"] * (step % 100 >= 40))
            bci.step(0.1)
            server.poll()
            client.wait(0.05)
            client.poll()
            chosen += [action.item.label for action in menu.update(0.1, client.state)]
    assert "Play" in chosen
