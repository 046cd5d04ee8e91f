import json

import pytest

from bcisdk.games.menu.atlas import load_atlas
from bcisdk.games.menu.game import MenuGame
from support.menu import ONE, THREE, TWO, Hands


def in_kenya(commands=THREE):
    game = MenuGame(commands, 0, explore=True)
    hands = Hands(game)
    for label in ("Africa", "Eastern Africa", "Kenya"):
        hands.choose(label)
    return game, hands


def test_the_atlas_has_the_countries_where_they_are():
    routes = {
        country.name: (continent.name, region.name, country) for continent, region, country in load_atlas().routes()
    }
    assert len(routes) == len(load_atlas().routes()) == 198
    for name, continent, region, position in [
        ("France", "Europe", "Western Europe", (2, 47)),
        ("Fiji", "Oceania", "Melanesia", (179, -17)),
        ("United States", "Americas", "Northern America", (-96, 40)),
    ]:
        country = routes[name][2]
        assert routes[name][:2] == (continent, region)
        assert (country.longitude_deg, country.latitude_deg) == pytest.approx(position, abs=3)
    assert not any("?" in name for name in load_atlas().city_names)


@pytest.mark.parametrize("commands", [THREE, TWO, ONE])
def test_the_clock_stops_at_the_country_and_the_camera_flies_there(commands):
    game = MenuGame(commands, 4)
    hands = Hands(game)
    for place in game.route:
        assert not game.result()["reached"]
        hands.choose(place.name)
    arrived_s = game.seconds
    hands.rest(5)
    view, result = game.camera.view, json.loads(json.dumps(game.result()))
    assert (view.longitude_deg, view.latitude_deg) == (place.longitude_deg, place.latitude_deg)
    assert result["reached"] is True
    assert arrived_s - 3 < result["seconds"] < arrived_s
    assert not game.over
    hands.rest(MenuGame.flight_s)
    assert game.over


def test_another_country_does_not_count():
    game = MenuGame(THREE, 4)
    hands = Hands(game)
    assert game.route[0].name != "Oceania"
    for label in ("Oceania", "Melanesia", "Fiji"):
        hands.choose(label)
    hands.rest(MenuGame.limit_s - game.seconds + 0.1)
    assert game.over
    assert (game.result()["reached"], game.result()["wrong_turns"], game.result()["visited"]) == (False, 3, ["Fiji"])


def test_seeds_choose_the_country():
    countries = [MenuGame(THREE, seed).route[-1].name for seed in [*range(20), 0]]
    assert len(set(countries)) >= 17
    assert countries[0] == countries[-1]


@pytest.mark.parametrize(
    ("tool", "way", "name", "sign"),
    [
        ("Move", "North", "latitude_deg", 1),
        ("Move", "West", "longitude_deg", -1),
        ("Pan", "Turn right", "heading_deg", 1),
        ("Tilt", "Tilt up", "tilt_deg", 1),
        ("Zoom", "Zoom in", "range_m", -1),
        ("Zoom", "Zoom out", "range_m", 1),
    ],
)
def test_each_camera_command_moves_its_own_axis(tool, way, name, sign):
    game, hands = in_kenya(TWO)
    before = vars(game.camera.goal)
    hands.choose(tool)
    hands.choose(way, seconds=3)
    changes = {key: value - before[key] for key, value in vars(game.camera.goal).items()}
    assert changes.pop(name) * sign > 1
    assert list(changes.values()) == pytest.approx([0] * 4, abs=1e-6)


def test_holding_past_a_limit_stays_at_the_limit():
    game, hands = in_kenya()
    hands.choose("Tilt")
    hands.hold("right", seconds=4)
    hands.hold("left", seconds=8)
    assert game.camera.goal.tilt_deg == 0


def test_scan_circles_until_it_is_chosen_again():
    game, hands = in_kenya()
    hands.choose("Scan")
    hands.rest(5)
    assert game.camera.goal.heading_deg > 45
    hands.choose("Scan")
    view = game.camera.goal
    hands.rest(5)
    assert game.camera.goal == view


def test_the_combined_commands_toggle_borders_and_cities():
    game, hands = in_kenya()
    seen = []
    for hand in ("left", "right", "left"):
        hands.hold("feet", hand, seconds=2.5)
        seen.append((game.borders, game.cities))
    assert seen == [(True, False), (True, True), (False, True)]
    assert game.places[-1].name == "Kenya"


def test_a_blend_misread_as_select_does_not_leave_scan_on():
    game, hands = in_kenya()
    view = game.camera.goal
    hands.feed(0.8, "right", right=0.9)
    assert game.scanning
    hands.feed(3, "right", right=0.5, feet=0.5)
    assert (game.cities, game.scanning, game.camera.goal) == (True, False, view)


def test_exploring_ends_only_by_finish():
    game, hands = in_kenya()
    hands.rest(MenuGame.limit_s)
    assert not game.over
    hands.choose("Finish")
    assert game.over
