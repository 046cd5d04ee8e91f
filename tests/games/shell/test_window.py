import numpy as np
import pygame
import pytest

from bcisdk import InputError, SelfPacedController
from bcisdk.games.launcher import Launcher, Selection
from bcisdk.games.park.game import ParkGame
from bcisdk.games.renderers import renderer_for
from bcisdk.games.shell import look
from bcisdk.games.shell.loop import HELP_S, RoundScreen, play_in_window
from bcisdk.games.shell.round import Round
from bcisdk.games.shell.waiting import wait_for
from bcisdk.games.shell.window import Frame, Window
from support.park import THREE, Remote, new_canvas, pixels, screen_of, script_frames, tap
from support.players import player, profile


@pytest.fixture
def window():
    with Window() as opened:
        yield opened


def shown(screen):
    screen.draw(canvas := new_canvas())
    return pixels(canvas)


def test_held_keys_set_what_the_pretend_player_imagines(window):
    with SelfPacedController(player(), profile(), threaded=False) as bci:
        screen = screen_of(ParkGame(bci.commands), bci)
        for event, expected in (
            (pygame.event.Event(pygame.KEYDOWN, key=pygame.K_LEFT), {"left"}),
            (pygame.event.Event(pygame.KEYDOWN, key=pygame.K_UP), {"left", "feet"}),
            (pygame.event.Event(pygame.KEYUP, key=pygame.K_LEFT), {"feet"}),
            (pygame.event.Event(pygame.WINDOWFOCUSLOST), set()),
        ):
            pygame.event.post(event)
            screen.advance(window.next_frame(), window.held)
            assert set(bci.source.imagined) == expected


def test_the_panel_follows_the_eeg():
    with SelfPacedController(player(), profile(), threaded=False) as bci:
        screen, canvas, traces = screen_of(ParkGame(bci.commands), bci), new_canvas(), []
        for _ in range(2):
            bci.step(1)
            screen.advance(Frame(0.1), set())
            screen.draw(canvas)
            traces.append(pixels(canvas, (80, 535, 220, 85)).min(axis=2) > 130)
        assert min(trace.sum() for trace in traces) > 100
        assert (traces[0] != traces[1]).any()


@pytest.mark.parametrize(
    ("fields", "marked"), [({}, False), ({"signal": "artifact"}, True), ({"bad_channels": ("C3",)}, True)]
)
def test_the_yellow_marker_shows_artifacts(fields, marked):
    remote = Remote()
    remote.hold(**fields)
    yellow = np.isclose(shown(screen_of(ParkGame(THREE), remote)), look.YELLOW, atol=6).all(axis=2)
    assert (yellow.sum() > 1000) == marked


def test_a_lost_signal_dims_the_screen():
    screen = screen_of(ParkGame(THREE), remote := Remote())
    bright = shown(screen).mean()
    remote.hold(signal="lost")
    screen.advance(Frame(0.5), set())
    assert shown(screen).mean() < 0.7 * bright


@pytest.mark.parametrize(("size", "fitted"), [((800, 800), (800, 450)), ((1000, 180), (320, 180)), ((3, 2), (160, 90))])
def test_a_resized_window_keeps_the_picture_in_shape(window, size, fitted):
    pygame.display.set_mode(size, pygame.RESIZABLE)
    window.next_frame()
    screen_of(ParkGame(THREE), Remote()).draw(window.canvas)
    assert window.canvas.surface.get_size() == fitted


def test_enter_on_the_results_plays_a_new_round_and_escape_leaves(window, monkeypatch):
    def new_game(number):
        game = ParkGame(THREE, number)
        game.over = number == 0
        return game

    script_frames(monkeypatch, [[], tap(pygame.K_RETURN), [], tap(pygame.K_ESCAPE)])
    assert play_in_window(window, new_game, renderer_for, Remote()).path == ParkGame(THREE, 1).path
    assert not window.closed


def test_any_name_can_be_drawn_and_stays_in_its_width():
    canvas = new_canvas()
    for text in ("", "a\0b\nc", "\ud800", "\u200b", "\u0301", "左手 🙂", "long " * 1000):
        assert canvas.text(text, (0, 20), max_width=100) <= 102
    assert not np.any(pixels(canvas, (110, 0, 1000, 40)))


def test_the_launcher_answers_to_keys_and_the_mouse(window, monkeypatch):
    def click(x, y):
        return [pygame.event.Event(pygame.MOUSEBUTTONDOWN, pos=window.canvas.pixel((x, y)), button=1)]

    keys = map(tap, (pygame.K_LEFT, pygame.K_s, pygame.K_c, pygame.K_RETURN))
    script_frames(monkeypatch, [*keys, click(1150, 584), click(640, 300)])
    launcher = Launcher(Selection("park", "expert", 3, False), None, pretend=True)
    assert launcher.choose(window) == Selection("menu", "typical", 2, False)
    assert launcher.choose(window) == Selection("cursor", "typical", 2, True)
    assert launcher.choose(window) is None


def test_an_error_while_getting_ready_reaches_the_caller(window):
    with pytest.raises(ZeroDivisionError):
        wait_for(window, lambda: 1 / 0, "", "")


def test_a_missing_display_is_explained(monkeypatch):
    pygame.display.quit()
    monkeypatch.setenv("SDL_VIDEODRIVER", "none-such")
    with pytest.raises(InputError, match="--headless"):
        Window()


@pytest.mark.parametrize("start", ["key", "command", "patience"])
def test_the_clock_stands_still_until_the_help_is_closed(start):
    game, remote = ParkGame(THREE), Remote()
    screen = RoundScreen(Round(game, remote), renderer_for(game))
    for _ in range(50):
        screen.advance(Frame(0.1), set())
    assert game.seconds == 0
    remote.hold("feet" if start == "command" else None)
    screen.advance(Frame(HELP_S if start == "patience" else 0.1, ["return"] * (start == "key")), set())
    assert game.seconds > 0


def test_a_coin_is_heard_once():
    screen = screen_of(game := ParkGame(THREE), Remote())
    game.walker.position = game.coins[0]
    assert [screen.advance(Frame(0.1), set()) for _ in range(2)] == [["scored"], []]


def test_m_mutes_and_f_fills_the_screen_and_both_switch_back(window):
    size = pygame.display.get_surface().get_size()
    for expected in (True, False):
        for event in (*tap(pygame.K_m), *tap(pygame.K_f)):
            pygame.event.post(event)
        window.next_frame()
        assert window.speaker.muted == window.full_screen == expected
        assert window.canvas.surface.get_abs_parent() is pygame.display.get_surface()
    assert pygame.display.get_surface().get_size() == size
