import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bcisdk.games.park.game import ParkGame
from bcisdk.games.park.layout import COINS
from bcisdk.games.renderers import renderer_for
from bcisdk.games.shell.overlays import draw_results
from bcisdk.games.shell.round import Round
from support.park import THREE, Remote, new_canvas, pixels, run, screen_of

COIN_FACE = (244, 176, 28)
SCENE = (0, 80, 1280, 410)  # between the instruments


def facing_a_coin(metres, off=0.0, **options):
    game = ParkGame(THREE, **options)
    game.walker.position, game.walker.heading = (COINS[2][0] + metres, COINS[2][1]), -math.pi / 2 - off
    return game


def coin_columns(canvas):
    return np.nonzero((pixels(canvas, SCENE) == COIN_FACE).all(axis=2))[0]


def test_a_coin_is_drawn_where_it_stands_and_grows_as_it_nears():
    widths = []
    for metres, off in ((8, 0), (4, 0), (8, 0.4)):
        renderer_for(facing_a_coin(metres, off)).draw(canvas := new_canvas())
        assert coin_columns(canvas).mean() == pytest.approx(320 + 0.56 * 640 * math.tan(off), abs=6)
        widths.append(np.ptp(coin_columns(canvas)))
    assert widths[1] == pytest.approx(2 * widths[0], abs=3)


def test_the_tree_hides_a_coin_behind_it():
    game = ParkGame(THREE)
    game.coins = COINS[:1]
    game.walker.heading = math.atan2(*COINS[0])
    for share, visible in ((0.2, True), (-0.2, False)):
        game.walker.position = (COINS[0][0] * share, COINS[0][1] * share)
        renderer_for(game).draw(canvas := new_canvas(1280))
        assert bool(coin_columns(canvas).size) == visible


@pytest.mark.parametrize(("metres", "sign"), [(2.6, 1), (14, -1)])
def test_in_stereo_near_things_stand_before_the_screen_and_far_things_behind(metres, sign):
    canvas = new_canvas(2560)
    screen_of(facing_a_coin(metres, stereo="side-by-side"), Remote()).draw(canvas)
    left, right = (coin_columns(eye).mean() for eye in canvas.stereo_pair)
    assert (left - right) * sign > 4


def test_an_anaglyph_gives_red_and_cyan_different_views():
    renderer_for(facing_a_coin(2.5, stereo="anaglyph")).draw(canvas := new_canvas())
    red, green, _ = pixels(canvas, SCENE).astype(int).T
    assert 0.02 < (np.abs(red - green) > 20).mean() < 0.5


@given(st.floats(-17.3, 17.3), st.floats(-17.3, 17.3), st.floats(-math.pi, math.pi))
def test_every_view_covers_the_whole_canvas(x, y, heading):
    game, canvas = ParkGame(THREE), new_canvas(160)
    game.walker.position, game.walker.heading = (x, y), heading
    canvas.fill((255, 0, 255))
    renderer_for(game).draw(canvas)
    assert not (pixels(canvas) == (255, 0, 255)).all(axis=2).any()


def test_the_results_show_the_path_walked():
    round_, inked = Round(game := ParkGame(THREE), remote := Remote()), []
    remote.hold("feet")
    for seconds in (1, 12):
        run(round_, seconds)
        draw_results(canvas := new_canvas(), game, renderer_for(game), again=True)
        inked.append((pixels(canvas, (170, 186, 410, 410)).max(axis=2) < 60).sum())
    assert inked[1] > inked[0] + 150
