import pytest
from hypothesis import given
from hypothesis import strategies as st

from bcisdk import InputError
from bcisdk.games.menu import Item, Menu
from bcisdk.games.menu.recogniser import CLEAR_LEAD_S
from support.menu import ONE, STEP_S, THREE, TWO, Hands

MUTE, HELP = Item("Mute"), Item("Help")
SONGS = Item("Songs", [Item(f"Song {number}") for number in range(30)])
ROOT = Item("Player", [SONGS, Item("Volume", [Item("Down", held=True), Item("Up", held=True)]), Item("Stop")])


def hands_for(commands, root=ROOT, **options):
    return Hands(Menu(root, commands, shortcuts=(MUTE, HELP), **options))


def done(hands):
    return [(action.kind, action.item.label) for action in hands.actions if action.kind != "held"]


def scroll_to(hands, index):
    while hands.menu.index != index:
        hands.feed(STEP_S, "left", left=1.0)


def test_left_scrolls_two_items_a_second():
    hands = hands_for(THREE, SONGS)
    scroll_to(hands, 2)
    hands.feed(5.1, "left", left=1.0)
    assert hands.menu.index == 12


@pytest.mark.parametrize("wanted", [1, 2, 7, 29, 0])
@pytest.mark.parametrize("end_delay_s", [0.6, 1.0, 2.0])
def test_letting_go_lands_on_what_was_lit(wanted, end_delay_s):
    hands = hands_for(THREE, SONGS, end_delay_s=end_delay_s)
    scroll_to(hands, 1)
    scroll_to(hands, wanted)
    hands.feed(0.3 + end_delay_s, "left", left=1.0)
    hands.rest()
    assert hands.menu.index == wanted


def test_right_selects_and_feet_returns_to_the_same_item():
    hands = hands_for(THREE)
    hands.choose("Volume")
    hands.hold("feet")
    hands.hold("feet")
    assert done(hands) == [("opened", "Volume"), ("closed", "Volume")]
    assert hands.menu.item.label == "Volume"


def test_a_long_or_flickering_thought_selects_once():
    hands = hands_for(TWO)
    for _ in range(3):
        hands.feed(3, "right", right=1.0)
        hands.rest(0.3)
    assert done(hands) == [("opened", "Songs")]


@pytest.mark.parametrize(("hand", "label"), [("left", "Mute"), ("right", "Help")])
def test_feet_with_a_hand_chooses_a_shortcut_and_nothing_else(hand, label):
    hands = hands_for(THREE)
    hands.choose("Songs")
    for leader in ("feet", hand, "feet"):  # the decoder's one command wavers between the two
        hands.feed(2, leader, feet=0.45, **{hand: 0.45})
    hands.rest()
    assert done(hands) == [("opened", "Songs"), ("chosen", label)]
    assert hands.menu.index == 0


@pytest.mark.parametrize(("first", "undone"), [("feet", "opened"), ("left", None)])
def test_a_blend_that_begins_as_one_command_takes_that_back(first, undone):
    hands = hands_for(THREE)
    hands.choose("Songs")
    hands.choose("Song 2")
    hands.feed(0.8, first, **{first: 0.9})
    assert (len(hands.menu.path), hands.menu.index) != (2, 2)
    hands.feed(3, first, feet=0.5, left=0.5)
    assert (hands.menu.path[-1], hands.menu.index) == (SONGS, 2)
    assert [action.kind for action in hands.actions if action.undoes] == [undone] * bool(undone)
    assert done(hands)[-1] == ("chosen", "Mute")


@pytest.mark.parametrize(("first_s", "depth"), [(0.8, 1), (3.0, 2)])
def test_a_change_quicker_than_a_player_could_make_it_is_a_correction(first_s, depth):
    hands = hands_for(THREE)
    hands.feed(first_s, "right", right=0.9)
    hands.feed(2, "left", left=0.9)
    hands.rest()
    assert (len(hands.menu.path), hands.menu.index) == (depth, 1)


@pytest.mark.parametrize("misread_s", [0.4, 0.8, 1.2])
def test_right_that_is_first_misread_as_feet_is_no_blend(misread_s):
    hands = hands_for(THREE)
    hands.feed(misread_s, "feet", feet=0.9, right=0.1)
    hands.feed(0.5, "right", feet=0.5, right=0.5)
    hands.feed(5, "right", feet=0.1, right=0.9)
    assert done(hands) == [("opened", "Songs")]


def test_the_feedback_cursor_travels_before_the_command_is_accepted():
    hands, travel = hands_for(THREE), []
    while not hands.actions:
        hands.feed(STEP_S, "right", right=1.0)
        travel.append(hands.menu.recogniser.travel)
    assert len(travel) > 2
    assert travel == sorted(travel)
    assert (hands.menu.recogniser.heading, travel[-1]) == ("select", 1)


@pytest.mark.parametrize("commands", [TWO, ONE, ("feet", "grasp"), ("blink",)])
def test_with_fewer_commands_back_and_the_shortcuts_are_items(commands):
    hands = hands_for(commands)
    for label in ("Songs", "Song 3", "Help", "Back", "Stop"):
        hands.choose(label)
    assert [label for _, label in done(hands)] == ["Songs", "Song 3", "Help", "Songs", "Stop"]


def test_scanning_selects_what_was_lit_when_the_thought_began():
    hands = hands_for(ONE, SONGS, start_delay_s=2.0)
    while hands.menu.index != 4:
        hands.rest(STEP_S)
    hands.rest(1.5 + 2.0)
    assert hands.menu.index == 5
    hands.hold("feet")
    assert done(hands) == [("chosen", "Song 4")]


def test_two_held_items_sit_on_the_hands_and_the_delay_is_taken_back():
    hands = hands_for(TWO, end_delay_s=1.0)
    hands.choose("Volume")
    hands.choose("Up", seconds=4)
    assert hands.actions[-1].seconds == pytest.approx(4 - CLEAR_LEAD_S - 1, abs=0.1)
    hands = hands_for(THREE)
    hands.choose("Volume")
    hands.hold("left", seconds=4)
    hands.hold("right", seconds=4)
    assert list(dict.fromkeys(action.item.label for action in hands.actions)) == ["Volume", "Down", "Up"]


def test_an_empty_menu_is_refused():
    with pytest.raises(InputError, match="children"):
        Menu(Item("Empty"), THREE)


shares = st.floats(0, 1 / 3)


@given(
    st.sampled_from([ONE, TWO, THREE, (*THREE, "tongue")]),
    st.lists(st.tuples(st.floats(0, 3), st.integers(0, 4), shares, shares, shares), max_size=25),
)
def test_any_input_keeps_the_path_true_to_the_actions(commands, script):
    hands = hands_for(commands)
    for seconds, pick, *probabilities in script:
        hands.feed(seconds, (*commands, *[None] * 4)[pick], **dict(zip(commands, probabilities, strict=False)))
        assert 0 <= hands.menu.index < len(hands.menu.items)
        assert 0 <= hands.menu.recogniser.travel <= 1
    path = [ROOT]
    for action in hands.actions:
        if action.kind == "opened":
            assert action.item in path[-1].children
            path.append(action.item)
        elif action.kind == "closed":
            assert path.pop() is action.item
    assert path == hands.menu.path
