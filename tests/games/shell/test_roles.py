import pytest
from hypothesis import given
from hypothesis import strategies as st

from bcisdk.games.catalogue import game_class
from bcisdk.games.shell.keys import imagined_by, keys_of
from bcisdk.games.shell.roles import Roles, colour_of
from bcisdk.games.shell.scanning import Scanner

THREE = ("left", "right", "feet")
LAYOUTS = {1: ("go",), 2: ("turn", "go"), 3: ("port", "starboard", "go")}
NAMES = st.lists(
    st.sampled_from(["left", "right", "feet", "left_foot", "up"]) | st.text(min_size=1), min_size=1, unique=True
)


@pytest.mark.parametrize(
    ("commands", "expected"),
    [
        (("feet", "right", "left"), ("left", "right", "feet")),
        (("RightHand", "both_feet", "Left hand"), ("Left hand", "RightHand", "both_feet")),
        (("left_foot", "tongue", "right"), ("tongue", "right", "left_foot")),
        (("a", "b", "c", "left"), ("left", "a", "b")),
        (("feet", "hands"), ("hands", "feet")),
        (("grasp",), ("grasp",)),
    ],
)
def test_names_decide_the_roles_before_order_does(commands, expected):
    roles = Roles(commands, LAYOUTS)
    assert tuple(map(roles.command, LAYOUTS[len(expected)])) == expected


@given(NAMES)
def test_any_commands_get_their_own_role_colour_and_key(commands):
    roles = Roles(commands, LAYOUTS)
    used = [roles.command(role) for role in LAYOUTS[min(len(commands), 3)]]
    assert [roles.role(command) for command in used] == list(LAYOUTS[len(used)])
    assert len({colour_of(command, commands) for command in used}) == len(used)
    for name in ("park", "cursor"):
        assert all(keys_of(command, game_class(name)(commands, 0).key_commands()) for command in used)


@pytest.mark.parametrize(
    ("name", "commands", "held", "imagined"),
    [
        ("park", THREE, "up", "feet"),
        ("park", THREE, "down", ""),
        ("park", THREE, "up left x", "left feet"),
        ("park", ("hands", "feet"), "right", "hands"),
        ("park", ("hands", "feet"), "up", "feet"),
        ("cursor", THREE, "down", "feet"),
        ("cursor", THREE, "up", "left right"),
        ("menu", THREE, "down", "feet"),
        ("menu", THREE, "right", "right"),
        ("menu", ("grasp",), "space", "grasp"),
    ],
)
def test_a_key_moves_things_its_own_way(name, commands, held, imagined):
    assert imagined_by(held.split(), game_class(name)(commands, 0).key_commands()) == tuple(imagined.split())


def test_a_scanner_chooses_what_was_lit_when_the_player_decided():
    scanner = Scanner(3, dwell_s=2, lag_s=1.5)
    seen = []
    for _ in range(8):
        seen.append((scanner.index, scanner.chosen))
        scanner.advance(1)
    assert seen == [(0, 0), (0, 0), (1, 0), (1, 0), (2, 1), (2, 1), (0, 2), (0, 2)]
