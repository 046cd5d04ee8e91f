import cmath
import json
import math

import pygame
import pytest

from bcisdk import Event, EventKind, State
from bcisdk.control.steering import Switch
from bcisdk.games.cursor import rules
from bcisdk.games.cursor.game import CursorGame
from bcisdk.games.renderers import renderer_for
from bcisdk.games.shell import overlays
from bcisdk.games.shell.canvas import Canvas
from support.menu import ONE, THREE, TWO

STEP_S = 0.05
AT_REST_S = rules.REST_S + rules.TOO_SOON_S + 0.1


def feed(game, seconds, *kinds, velocity=None, **state):
    moving = {} if velocity is None else {"switched_on": True, "velocity": (velocity.real, velocity.imag)}
    events = [Event(EventKind(kind), None, game.seconds) for kind in kinds]
    for _ in range(max(1, round(seconds / STEP_S))):
        game.seconds += STEP_S
        game.update(STEP_S, State(signal="ok", **moving, **state), events)
        events = []


def drive_to(game, point, speed=0.3, on_rule=3):
    way = point - game.position
    heading = way / abs(way)
    feed(game, 0, "switch_on", velocity=heading, on_rule=on_rule)
    while ((point - game.position) / heading).real > 0:
        feed(game, 0, velocity=heading * 0.7)
    feed(game, 0, velocity=heading * speed)


def lit_game(commands=THREE):
    game = CursorGame(commands, 0)
    feed(game, AT_REST_S)
    return game


def test_the_field_is_the_papers():
    assert math.pi * rules.CURSOR_RADIUS**2 == pytest.approx(0.00064)
    assert math.pi * rules.TARGET_RADIUS**2 == pytest.approx(0.0025)
    game = CursorGame(THREE, 5)
    targets = [trial.target for trial in game.trials]
    assert [abs(target - game.position) for target in targets] == pytest.approx([0.35] * 5)
    assert [math.degrees(cmath.phase(targets[i - 1] / targets[i])) for i in range(5)] == pytest.approx([72] * 5)
    assert {name: round(math.degrees(cmath.phase(way))) for name, way in game.vectors.items()} == {
        "left": 150,
        "right": 30,
        "feet": -90,
    }


@pytest.mark.parametrize(("gap", "hits"), [(0.0, 1), (0.96, 1), (1.06, 0)])
def test_a_hit_is_a_stop_while_touching(gap, hits):
    game = lit_game()
    drive_to(game, game.trial.target * (1 - gap * rules.TOUCH / rules.RING))
    assert game.result()["hits"] == 0
    feed(game, 0, "switch_off")
    assert (game.result()["hits"], game.result()["false_stops"], game.number) == (hits, 1 - hits, hits)


def test_targets_count_only_in_order():
    game = lit_game()
    drive_to(game, game.trials[1].target)
    feed(game, 0, "switch_off")
    assert game.result()["hits"] == 0


@pytest.mark.parametrize(("speed", "kinds"), [(0.3, ("switch_off", "signal_lost")), (1.0, ("switch_off",))])
def test_a_lost_signal_or_a_pause_is_no_stop(speed, kinds):
    game = lit_game()
    drive_to(game, game.trial.target, speed)
    feed(game, 0, *kinds)
    assert (game.result()["hits"], game.result()["false_stops"]) == (0, 0)


def test_each_target_has_a_minute():
    game = CursorGame(THREE, 0)
    while not game.over:
        feed(game, 0)
    result = json.loads(json.dumps(game.result()))
    assert (result["hits"], result["targets"], result["sensitivity"], result["specificity"]) == (0, 5, None, 1)
    assert result["seconds"] == pytest.approx(5 * (60 + rules.REST_S), abs=0.6)


def test_the_papers_measures():
    game = CursorGame(THREE, 0)
    feed(game, 0.5, "switch_on", velocity=0.1j, on_rule=1)  # at rest: a false positive
    feed(game, AT_REST_S, "switch_off")
    drive_to(game, game.trial.target / 2, on_rule=2)
    feed(game, 0, "switch_off")  # short of the target: a false negative
    for _ in range(4):
        drive_to(game, game.trial.target)
        feed(game, AT_REST_S, "switch_off")
    feed(game, 61)
    result = game.result()
    assert game.over
    assert result["on_types"] == {"1": 0, "2": 1, "3": 4}
    assert (result["hit_rate"], result["sensitivity"], result["specificity"]) == (0.8, 0.8, 0.8)
    assert result["time_to_stop_s"] == pytest.approx(rules.APPROACH / rules.FULL_SPEED / 0.7**2, abs=0.2)


@pytest.mark.parametrize("commands", [THREE, ONE])
def test_the_stop_mark_is_where_the_switch_goes_off(commands):
    game, steering = lit_game(commands), CursorGame.controller_options(commands)["steering"]
    switch, mark = Switch(steering, [(0, 1)] * len(commands), 1 / STEP_S), None
    delay_s = game.start_delay_s if commands == ONE else rules.END_DELAY_S
    switch.arm()
    while mark is None or switch.rule:
        held = game.seconds < 5 + delay_s
        switch.update([float(held), 0, 0][: len(commands)], held, 0)
        if commands == ONE and not held:
            break
        feed(game, 0, velocity=complex(*switch.velocity) if switch.rule else None, intentional=held)
        if mark is None and game.seconds >= 5:
            mark, begun = game.stop_mark, game.position
    assert abs(game.position - mark) < 0.006 < abs(game.position - begun) / 10


def test_the_cursor_stays_in_the_field():
    game = lit_game()
    feed(game, 20, "switch_on", velocity=1 + 0j)
    assert game.position == game.stop_mark == 0.5 - rules.CURSOR_RADIUS


@pytest.mark.parametrize(("commands", "velocity"), [(ONE, 1j), (TWO, 1 + 0j)])
def test_few_vectors_turn_and_lock_where_the_thought_began(commands, velocity):
    game = lit_game(commands)
    aimed = game.vectors[commands[-1]]
    feed(game, game.start_delay_s)
    assert abs(cmath.phase(game.vectors[commands[-1]] / aimed)) > 0.2
    feed(game, 3, "switch_on", velocity=velocity)
    assert game.position / abs(game.position) == pytest.approx(aimed, abs=1e-3)


@pytest.mark.parametrize("commands", [THREE, TWO, ONE, ("a", "b", "c", "d")])
def test_the_heading_and_the_charge_are_shown(commands):
    canvas, pictures = Canvas(pygame.Surface((640, 360))), set()
    for state in ({}, {"switch_charge": 0.5}, {"velocity": 0.5j}, {"velocity": -0.5j}):
        game = lit_game(commands)
        feed(game, 0, **state)
        game.position = 0j
        renderer_for(game).draw(canvas)
        pictures.add(pygame.image.tobytes(canvas.surface.subsurface((290, 130, 100, 100)), "RGB"))
    overlays.draw_results(canvas, game, renderer_for(game), again=True)
    assert len(pictures) == 4
