import itertools
import math
import random

import numpy as np
import pygame
import pytest

from bcisdk import InputError, SelfPacedController
from bcisdk.games.catalogue import NAMES, game_class, new_game
from bcisdk.games.menu.assisted import LANDINGS
from bcisdk.games.park.guide import WALKS
from bcisdk.games.park.layout import PLACES, starting_place
from bcisdk.games.park.walker import Walker
from bcisdk.games.renderers import renderer_for
from bcisdk.games.shell import look
from bcisdk.games.shell.overlays import draw_results
from bcisdk.games.shell.round import play_headless
from support.park import THREE, Remote, new_canvas, pixels, run
from support.players import player, profile
from support.scripted_choices import assisted_round, in_turn, play_out

SCORES = {"park": ("coins", 3), "cursor": ("hits", 4), "menu": ("reached", 1)}


def won(name, result):
    key, enough = SCORES[name]
    return result[key] >= enough


def coin_places(game):
    return [name for name, point in PLACES.items() if point in game.all_coins]


def likeliest(prior):
    return max(prior, key=prior.get)


@pytest.mark.parametrize("name", NAMES)
def test_the_autopilot_wins_through_the_decoder(name):
    with SelfPacedController(player(), profile(), threaded=False) as bci:
        play_headless(game := new_game(name, "assisted", bci, 0), bci, autopilot=True)
        assert not bci.choice.active
    assert won(name, game.result())
    assert game.summary().won
    assert game.result().keys() == game_class(name)(THREE, 0).result().keys()


@pytest.mark.parametrize(("name", "seconds"), [("park", 360), ("cursor", 5 * 120), ("menu", 360)])
def test_a_player_who_chooses_nothing_scores_nothing(name, seconds):
    result = play_out(assisted_round(name, in_turn()))
    assert not result[SCORES[name][0]]
    assert result["seconds"] == pytest.approx(seconds, abs=9)


def test_the_park_assists_alike_wherever_the_coins_are():
    rounds = [assisted_round("park", likeliest) for _ in range(2)]
    rounds[0].game.coins, rounds[1].game.coins = tuple(PLACES.values())[::4], tuple(PLACES.values())[3::4]
    first, second = map(play_out, rounds)
    assert first["coins"] != second["coins"]
    assert rounds[0].controls.asked == rounds[1].controls.asked
    assert (first["distance_m"], first["turned_deg"]) == (second["distance_m"], second["turned_deg"])


def test_the_cursor_assists_alike_whichever_target_is_lit():
    seen, lit = set(), set()
    for seed in range(12):
        round_ = assisted_round("cursor", in_turn(), seed)
        run(round_, 250)
        seen.add(repr((round_.controls.asked, round(abs(round_.game.glider.position), 9))))
        lit.add(round_.game.lit)
    assert len(seen) == 1 < len(lit)


def test_the_menu_assists_alike_whichever_country_is_wanted():
    seen, wanted = set(), set()
    for seed in range(6):
        round_ = assisted_round("menu", in_turn("Asia", "Back", "Oceania", "Polynesia", "Tonga"), seed)
        run(round_, 20)
        seen.add(repr((round_.controls.asked, round_.game.camera.view)))
        wanted.add(round_.game.route[-1].name)
    assert len(seen) == 1 < len(wanted)


@pytest.mark.parametrize("name", NAMES)
def test_luck_and_elimination_rarely_win(name):
    chance, rounds = random.Random(0), 40

    def guess(prior):
        return chance.choices(list(prior), list(prior.values()))[0]

    assert sum(won(name, play_out(assisted_round(name, guess, seed, polls=1))) for seed in range(rounds)) <= 4


def test_the_odds_of_finding_every_coin_blind_are_under_one_in_twenty():
    assert math.comb(WALKS, 3) / math.comb(len(PLACES), 3) < 0.05


def test_two_wrong_walks_are_forgiven_and_a_third_is_not():
    coins = coin_places(assisted_round("park", None).game)
    empty = [name for name in PLACES if name not in coins]
    assert play_out(assisted_round("park", in_turn(*empty[:2], *coins)))["coins"] == 3
    result = play_out(assisted_round("park", in_turn(*empty[:3], *coins)))
    assert result["coins"] == 2
    assert result["seconds"] < 120


def test_the_next_place_is_chosen_during_the_walk_and_none_is_offered_twice():
    round_ = assisted_round("park", in_turn("pond"))
    run(round_, 2.5)
    assert round_.game.guide.destination == "pond"
    assert round_.controls.asked[1][0] == [name for name in PLACES if name != "pond"]


def test_the_guide_gets_from_every_place_to_every_other():
    starts = [*PLACES.values(), *(starting_place(seed)[0] for seed in range(3))]
    for start, goal in itertools.product(starts, PLACES):
        round_ = assisted_round("park", in_turn(goal), polls=1)
        guide = round_.game.guide
        vars(round_.game.walker).update(vars(Walker(start, heading=sum(start))))
        while not guide.arrivals and round_.game.seconds < 20:
            run(round_, 0.1)
        assert guide.arrivals, (start, goal)


def test_a_wrong_target_costs_the_spare_try_and_then_the_target():
    round_ = assisted_round("cursor", None)
    game, wrongs = round_.game, iter([True, False, True])
    round_.controls.pick = lambda prior: min(prior.keys() - {game.lit}) if next(wrongs, False) else game.lit
    result = play_out(round_)
    assert [trial.hit for trial in game.trials] == [True, False, True, True, True]
    assert result["false_stops"] == 2


def test_back_leads_out_of_a_wrong_continent_and_a_wrong_country_costs_a_landing():
    route = [place.name for place in assisted_round("menu", None, seed=1).game.route]
    assert route == ["Africa", "Southern Africa", "Botswana"]
    round_ = assisted_round("menu", in_turn("Asia", "Back", *route[:2], "Namibia", route[2]), seed=1)
    result = play_out(round_)
    assert (result["reached"], result["wrong_turns"], result["visited"]) == (True, 2, ["Namibia", "Botswana"])
    assert round_.game.landings_left == LANDINGS - 2
    priors = [prior for _, prior, _ in round_.controls.asked]
    assert priors[2]["Asia"] / priors[2]["Africa"] < 0.5 < priors[0]["Asia"] / priors[0]["Africa"]
    assert min(priors[-1], key=priors[-1].get) == "Namibia"


def test_exploring_has_no_limit_on_landings():
    round_ = assisted_round("menu", lambda prior: likeliest(prior | {"Back": 0}), explore=True)
    run(round_, 400)
    assert len(round_.game.visited) > LANDINGS
    assert not round_.over


def test_a_choice_that_is_cancelled_from_outside_is_asked_again():
    round_ = assisted_round("park", in_turn())
    run(round_, 1)
    round_.controls.choice.cancel()
    run(round_, 1)
    assert round_.controls.choice.active


@pytest.mark.parametrize(("progress", "earliest_s", "latest_s"), [(0.99, 15, 20), (0.7, 45, 50), (0.3, 200, 200)])
def test_a_choice_that_drags_on_takes_only_a_clear_favourite(progress, earliest_s, latest_s):
    round_ = assisted_round("park", in_turn("apple tree"), polls=1)
    run(round_, 0.5)
    choice, guide = round_.controls.choice, round_.game.guide
    choice.progress, choice.beliefs["pond"] = progress, 0.5
    while choice.active and round_.game.seconds < 200:
        run(round_, 0.1)
    assert earliest_s <= round_.game.seconds <= latest_s
    assert guide.chosen[1:] == ([] if choice.active else ["pond"])


def test_no_chance_is_taken_before_the_player_has_made_a_full_choice():
    round_ = assisted_round("park", in_turn())
    run(round_, 0.5)
    round_.controls.choice.progress = 0.99
    run(round_, 200)
    assert not round_.game.guide.chosen


def test_controls_that_cannot_choose_are_refused():
    with pytest.raises(InputError, match="--control direct"):
        new_game("park", "assisted", Remote(), 0)


@pytest.mark.parametrize("name", NAMES)
def test_the_cues_are_on_the_screen_and_every_stage_can_be_drawn(name):
    round_, canvas = assisted_round(name, likeliest), new_canvas(320)
    renderer, lit = renderer_for(round_.game), []
    for seconds in (0, 0.5):
        run(round_, seconds)
        renderer.draw(canvas)
        lit.append((abs(pixels(canvas, (340, 0, 940, 720)) - np.array(look.SKY)) < 6).all(axis=2).sum())
    assert lit[1] > lit[0] + 20
    pictures = set()
    while not round_.over:
        run(round_, 0.9)
        renderer.draw(canvas)
        pictures.add(pygame.image.tobytes(canvas.surface, "RGB"))
    draw_results(canvas, round_.game, renderer, again=True)
    assert len(pictures) > 10
