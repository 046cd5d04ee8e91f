import math

import numpy as np
import pygame
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bcisdk.games.menu import Item, Menu
from bcisdk.games.menu.atlas import load_atlas
from bcisdk.games.menu.camera import FARTHEST_M, NEAREST_M, STEEPEST_TILT_DEG, GlobeCamera, Viewpoint
from bcisdk.games.menu.game import MenuGame
from bcisdk.games.menu.globe import LAND, SEA, Globe, Scene
from bcisdk.games.menu.lens import cut_to_picture
from bcisdk.games.menu.widgets import CommandPad, ScrollBar
from bcisdk.games.renderers import renderer_for
from bcisdk.games.shell import look, overlays
from bcisdk.games.shell.canvas import Canvas
from support.menu import ONE, THREE, TWO, Hands

views = st.builds(
    Viewpoint,
    st.floats(-180, 180),
    st.floats(-85, 85),
    st.floats(NEAREST_M, FARTHEST_M),
    st.floats(-180, 180),
    st.floats(0, STEEPEST_TILT_DEG),
)


def small_globe():
    return Globe(load_atlas(), (200, 200), (0.5, 0.5), 0.45)


def painted(globe, scene, budget_s=math.inf):
    globe.paint(scene, budget_s)
    return globe.picture


def colour_in_the_middle(scene):
    return painted(small_globe(), scene).get_at((100, 100))[:3]


@pytest.mark.parametrize("tilt_deg", [0, 40])
@pytest.mark.parametrize(
    ("position", "colour"),
    [((10, 22), LAND), ((28.4, 9.8), LAND), ((-140, 0), SEA), ((100, 62), LAND), ((80, -30), SEA)],
)
def test_land_and_sea_are_where_they_belong(position, colour, tilt_deg):
    for range_m in (NEAREST_M, 4e6, FARTHEST_M):
        assert colour_in_the_middle(Scene(Viewpoint(*position, range_m, 70, tilt_deg))) == colour


def test_an_enclave_shows_on_top():
    lesotho = next(country for *_, country in load_atlas().routes() if country.name == "Lesotho")
    assert colour_in_the_middle(Scene(Viewpoint.framing(lesotho), lit=((lesotho, look.ORANGE),))) == look.ORANGE


def test_a_resting_camera_gets_the_fine_picture():
    globe, scene = small_globe(), Scene(Viewpoint(10, 50, 5e6), borders=True)
    pictures = [hash(pygame.image.tobytes(painted(globe, scene, 0), "RGB")) for _ in range(1000)]
    assert pictures[0] != pictures[-1] == hash(pygame.image.tobytes(painted(small_globe(), scene), "RGB"))


def test_a_camera_that_never_rests_still_gets_drafts_on_a_slow_machine():
    globe, shown = small_globe(), set()
    for frame in range(500):
        globe.paint(Scene(Viewpoint(frame / 10, 0, 5e6)), budget_s=0)
        shown.add(globe.shown)
    assert len(shown) > 3


@settings(max_examples=15)
@given(views, views)
def test_the_camera_gets_from_any_view_to_any_other(start, goal):
    camera = GlobeCamera(start)
    camera.goal = goal
    for _ in range(100):
        camera.update(0.1)
    assert camera.view == goal
    assert colour_in_the_middle(Scene(goal)) != look.BACKGROUND


def test_the_camera_reaches_the_antipode():
    camera = GlobeCamera(Viewpoint(0, 0, 2e7))
    camera.goal = Viewpoint(180, 0, 2e7)
    for _ in range(600):
        camera.update(1 / 60)
    assert camera.view == camera.goal


@given(st.lists(st.tuples(st.integers(-300, 400), st.integers(-300, 400)), min_size=3, max_size=9))
def test_cutting_a_ring_keeps_what_is_inside_the_picture(ring):
    cut, _ = cut_to_picture(np.array(ring, dtype=float).T, np.array([len(ring)]), (100, 100))
    masks = []
    for points in (ring, cut.tolist() * (1 + 2 * (len(cut) < 3))):
        surface = pygame.Surface((100, 100))
        pygame.draw.polygon(surface, "white", points)
        masks.append(pygame.surfarray.array_red(surface))
    assert np.count_nonzero(masks[0] != masks[1]) <= 100 * len(ring)  # a pixel's rounding along each edge


@pytest.mark.parametrize(("commands", "width"), [(THREE, 1280), (TWO, 480), (ONE, 160)])
def test_every_level_looks_different(commands, width):
    game, canvas = MenuGame(commands, 1), Canvas(pygame.Surface((width, width * 9 // 16)))
    hands, pictures = Hands(game), set()
    game.borders = game.cities = True
    for label in [*(place.name for place in game.route), "Zoom"]:
        hands.choose(label)
        renderer_for(game).draw(canvas)
        pictures.add(pygame.image.tobytes(canvas.surface, "RGB"))
    overlays.draw_results(canvas, game, renderer_for(game), again=True)
    assert len(pictures | {pygame.image.tobytes(canvas.surface, "RGB")}) == 5


@pytest.mark.parametrize("count", [1, 2, 500])
def test_the_widgets_draw_any_tree(count):
    menu = Menu(Item("", [Item("a very long label " * 9)] * count), THREE)
    canvas = Canvas(pygame.Surface((1280, 720)))
    ScrollBar(menu).draw(canvas, (0, 600, 1280, 94), 0.1)
    CommandPad(menu).draw(canvas, (640, 200), 0.1)
    assert canvas.surface.get_at((145, 616)).r > 230  # the lit card
