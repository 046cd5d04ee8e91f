import pygame
import pytest

from bcisdk import BciWarning, InputError, SelfPacedController, State
from bcisdk.adapters.pygame import BCI_EVENT, Action, PygameAdapter, draw_feedback
from bcisdk.adapters.steering import arrows_for, commands_towards
from support.engines import Scripted, state
from support.examples import key
from support.players import player, profile


@pytest.fixture(autouse=True)
def screen():
    pygame.display.init()
    yield pygame.display.set_mode((400, 300))
    pygame.quit()


def edges(adapter, name):
    adapter.events()
    return adapter.just_pressed(name), adapter.pressed(name), adapter.just_released(name)


def test_events_reach_the_queue_and_closing_ends_what_is_held():
    controller = Scripted()
    with PygameAdapter(controller) as adapter:
        controller.hold("left")
        adapter.poll()
    posted = [(each.kind, each.command) for each in pygame.event.get(BCI_EVENT)]
    assert posted == [("control_started", "left"), ("control_ended", "left")]
    assert adapter.just_released("left") and not adapter.pressed("left")


def test_edges_last_one_frame_and_a_tap_within_a_frame_counts():
    controller = Scripted()
    adapter = PygameAdapter(controller, {"jump": "feet", "fly": "switch"})
    controller.hold("feet", switched_on=True)
    assert [edges(adapter, "jump") for _ in range(2)] == [(True, True, False), (False, True, False)]
    assert adapter.pressed("fly") and adapter.pressed("feet")
    controller.hold("left")
    controller.hold(None)
    assert edges(adapter, "left") == (True, False, True)
    assert adapter.just_released("jump") and adapter.just_released("fly")


def test_an_action_is_held_while_its_key_or_its_command_is():
    controller = Scripted()
    adapter = PygameAdapter(controller, {"jump": Action("feet", pygame.K_SPACE, pygame.K_j)})
    key(pygame.K_j)
    assert edges(adapter, "jump") == (True, True, False)
    controller.hold("feet")
    key(pygame.K_j, down=False)
    assert edges(adapter, "jump") == (False, True, False)
    controller.hold(None)
    assert edges(adapter, "jump") == (False, False, True)
    key(pygame.K_SPACE)
    key(pygame.K_SPACE, down=False)
    assert edges(adapter, "jump") == (True, False, True)


def test_the_screen_vector_points_down_for_down_and_keys_override_it():
    controller = Scripted()
    adapter = PygameAdapter(controller, move_keys=(pygame.K_a, pygame.K_d, pygame.K_w, pygame.K_s))
    controller.hold(None, velocity=(0.5, 0.25))
    adapter.events()
    assert adapter.screen_vector == (0.5, -0.25)
    key(pygame.K_a)
    key(pygame.K_w)
    adapter.events()
    assert adapter.screen_vector == pygame.Vector2(-1, -1).normalize()


def test_misspelt_names_are_caught_but_a_missing_command_falls_back_on_keys():
    with pytest.raises(InputError, match="Did you mean 'jump'"):
        PygameAdapter(Scripted(), {"jump": "feet"}).pressed("jmp")
    with pytest.raises(InputError, match="Did you mean 'feet'"):
        PygameAdapter(Scripted(), {"jump": "fet"})
    with pytest.warns(BciWarning, match="Only its keys"):
        adapter = PygameAdapter(Scripted(("left",)), {"jump": Action("feet", pygame.K_SPACE)})
    key(pygame.K_SPACE)
    assert edges(adapter, "jump") == (True, True, False)


def test_arrows_stand_for_the_commands_that_push_that_way():
    with SelfPacedController(player(), profile(), threaded=False) as bci:
        meant = [commands_towards([arrow], bci.directions) for arrow in ("left", "right", "up", "down")]
    assert meant == [("left",), ("right",), ("left", "right"), ("feet",)]
    assert commands_towards(["down"], {"grasp": (0, 1)}) == ("grasp",)


def test_the_widget_looks_different_in_every_situation(screen):
    controller, pictures = Scripted(), set()
    situations = [State(), state(), state(charge=0.5), state("left"), state(signal="artifact"), state(locked=True)]
    situations += [state(switched_on=True), state(switched_on=True, velocity=(1, 0)), state(bad_channels=("C3",))]
    for controller.state in situations:
        screen.fill("black")
        assert screen.get_rect().contains(draw_feedback(screen, controller))
        pictures.add(pygame.image.tobytes(screen, "RGB"))
    assert len(pictures) == len(situations)
    assert draw_feedback(screen, Scripted(()), (0, 0), scale=0.5) == (0, 0, 125, 60)


def test_a_key_follows_the_directions_and_every_command_has_one():
    walking = {"left": (-1, 0), "right": (1, 0), "feet": (0, 1)}
    assert commands_towards(["up"], walking) == ("feet",)
    one_pushes = {"left": (0, 0), "right": (0, 0), "feet": (1, 0)}
    assert [arrows_for(command, one_pushes) for command in one_pushes] == [("up",), ("down",), ("right",)]


def test_actions_can_be_bound_to_ranks_that_a_player_may_lack():
    controller = Scripted(("left", "feet"))
    controller.ranked_commands = ("feet", "left")
    adapter = PygameAdapter(controller, {"jump": "best", "duck": "second", "dash": Action("third", pygame.K_d)})
    controller.hold("feet")
    assert edges(adapter, "jump") == (True, True, False)
    assert [adapter.pressed(name) for name in ("best", "duck", "dash", "third")] == [True, False, False, False]
    controller.hold("left")
    key(pygame.K_d)
    assert edges(adapter, "jump") == (False, False, True)
    assert adapter.just_pressed("duck") and adapter.just_pressed("dash")


def test_two_players_have_their_own_keys_and_their_events_say_whose_they_are(tmp_path, monkeypatch):
    monkeypatch.setenv("BCISDK_HOME", str(tmp_path))
    wasd = (pygame.K_a, pygame.K_d, pygame.K_w, pygame.K_s)
    with (
        PygameAdapter(SelfPacedController(player(1), profile(), threaded=False, player="Ada")) as one,
        PygameAdapter(SelfPacedController(player(2), profile(), threaded=False), imagine_keys=wasd) as two,
    ):
        one.step(6), two.step(6)
        key(pygame.K_LEFT), key(pygame.K_s)
        one.events(), two.events()
        assert (one.source.imagined, two.source.imagined) == (("left",), ("feet",))
        assert (one.keys_for("feet"), two.keys_for("feet")) == ((pygame.K_DOWN,), (pygame.K_s,))
        one.step(4), two.step(4)
        events = [event for event in one.events() + two.events() if event.type == BCI_EVENT]
    started = {(event.adapter, event.player, event.command) for event in events if event.kind == "control_started"}
    assert started == {(one, "Ada", "left"), (two, None, "feet")}
