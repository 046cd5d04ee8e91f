import math
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from bcisdk.games.park.game import ParkGame
from bcisdk.games.park.layout import COINS, HALF_SIDE, OBSTACLES, REACH_M, bearing, starting_place, wrapped
from bcisdk.games.park.trail import Trail
from bcisdk.games.park.walker import RADIUS, WALK_M_PER_S, Walker
from bcisdk.games.shell.round import Round
from support.park import THREE, Remote, run

ACROSS = st.floats(RADIUS - HALF_SIDE, HALF_SIDE - RADIUS)


def clearance(point):
    return min(HALF_SIDE - max(map(abs, point)), *(obstacle.gap(point) for obstacle in OBSTACLES))


def after(script, commands=THREE, step_s=0.1):
    round_ = Round(game := ParkGame(commands), remote := Remote(commands))
    for command, seconds in script:
        remote.hold(command)
        run(round_, seconds, step_s)
    return game


@pytest.mark.parametrize(("command", "turn", "walks"), [("left", -1, 0), ("right", 1, 0), ("feet", 0, 1), (None, 0, 0)])
def test_hands_turn_feet_walk_and_rest_stands_still(command, turn, walks):
    start, walker = after([]).walker, after([(command, 2)]).walker
    place, heading = start.position, start.heading
    assert np.sign(round(wrapped(walker.heading - heading), 6)) == turn
    assert math.dist(place, walker.position) == pytest.approx(3.5 * walks, abs=0.1)


def test_the_frame_rate_does_not_change_the_walk():
    slow, fast = (after([("left", 3), ("feet", 3), (None, 1)], step_s=step_s).walker for step_s in (0.1, 1 / 60))
    assert math.dist(slow.position, fast.position) < 0.15


@pytest.mark.parametrize(("commands", "command"), [(("hands", "feet"), "hands"), (("grasp",), None)])
def test_with_few_commands_the_view_turns_to_the_trail(commands, command):
    before, later = (abs(after([(command, seconds)], commands).view().trail_angle) for seconds in (0, 1.5))
    assert before - later > math.radians(12)


def test_a_player_who_does_nothing_has_three_minutes_and_goes_nowhere():
    result = after([(None, 200)], ("grasp",)).result()
    assert (result["coins"], result["seconds"], result["distance_m"]) == (0, 180, 0)


def test_results_count_each_use_of_a_command():
    result = after([("left", 1), ("feet", 2), (None, 3), ("left", 1)]).result()
    assert result["commands"] == {
        "left": {"count": 2, "seconds": 2},
        "right": {"count": 0, "seconds": 0},
        "feet": {"count": 1, "seconds": 2},
    }
    assert result["rest_s"] == 3


def test_starts_vary_and_are_in_the_open():
    places = [starting_place(seed)[0] for seed in range(100)]
    assert len(set(places)) == 100
    assert min(map(clearance, places)) > 2


@given(ACROSS, ACROSS, st.floats(-math.pi, math.pi), st.sampled_from([0, 0.2, -0.1]))
def test_nobody_walks_through_anything(x, y, heading, spin):
    assume(clearance((x, y)) >= RADIUS)
    walker = Walker((x, y), heading)
    for _ in range(150):
        before = walker.position
        walker.move(0.1, walking=True, spin=spin)
        assert clearance(walker.position) >= RADIUS - 0.011
        assert math.dist(before, walker.position) <= 0.12 * WALK_M_PER_S


def test_a_walker_slides_along_a_hedge_and_round_its_end():
    walker = Walker((-9, -5.5), math.radians(165))
    for _ in range(60):
        walker.move(0.1, walking=True, spin=0)
    assert walker.position[1] < -9


@given(ACROSS, ACROSS, st.sets(st.sampled_from(COINS), min_size=1))
def test_from_anywhere_the_trail_reaches_a_coin_without_crossing_anything(x, y, coins):
    assume(clearance((x, y)) >= RADIUS)
    trail = Trail()
    trail.follow((x, y), sorted(coins))
    assert trail.points[-1] in coins
    for start, end in pairwise(((x, y), *trail.points)):
        assert min(map(clearance, np.linspace(start, end, 60).tolist())) > 0.3


@pytest.mark.parametrize("seed", range(5))
def test_following_the_compass_collects_every_coin(seed):
    round_ = Round(game := ParkGame(THREE, seed), remote := Remote())
    remote.hold("feet")
    while not game.over:
        game.walker.heading += game.view().trail_angle
        run(round_, 0.1)
    assert game.result()["coins"] == 3
    assert game.result()["distance_m"] < 80
    assert all(min(math.dist(coin, step) for step in game.path) <= REACH_M for coin in COINS)


def test_a_bearing_is_clockwise_from_north():
    assert bearing((0, 0), (1, 0)) == pytest.approx(math.pi / 2)


def test_an_arrow_grows_towards_a_start_and_shrinks_towards_an_end():
    round_, sizes = Round(game := ParkGame(THREE), remote := Remote()), []
    for command, charge in ((None, 0), (None, 0.6), ("left", 0), ("left", 0.7)):
        remote.hold(command, charge=charge)
        run(round_, 0.5)
        sizes.append(game.arrow_size)
    assert sizes == pytest.approx([0, 0.6, 1, 0.3])


@pytest.mark.parametrize("seed", range(20))
def test_a_round_begins_with_the_trail_in_sight(seed):
    assert abs(ParkGame(THREE, seed).view().trail_angle) < math.radians(30)
