"""What a command's name says about the limbs, and the directions that follow."""

import pytest

from bcisdk.control.directions import resolve_directions
from bcisdk.control.imagery import imagery_of

SPELLINGS = {
    "hands": ["hands", "both_hands", "Both Hands", "bothHands", "BOTH-FISTS", "fists", "both", "left+right"],
    "feet": ["feet", "both_feet", "Foot", "legs", "left_foot"],
    "left": ["left", "LEFT_HAND", "leftHand", "lefthand"],
    "right": ["right", "Right fist"],
    None: ["grasp", "bright", "handsome", "tongue", ""],
}


@pytest.mark.parametrize(("imagery", "names"), SPELLINGS.items())
def test_usual_spellings_are_understood(imagery, names):
    assert [imagery_of(name) for name in names] == [imagery] * len(names)


def test_the_four_imageries_make_a_cross():
    directions = resolve_directions(("left", "right", "feet", "both_hands"), None)
    assert directions == {"left": (-1, 0), "right": (1, 0), "feet": (0, -1), "both_hands": (0, 1)}


def test_hands_against_feet_steer_sideways_like_any_pair():
    assert resolve_directions(("feet", "hands"), None) == {"feet": (-1, 0), "hands": (1, 0)}
