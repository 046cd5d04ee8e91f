import pygame
import pytest

from bcisdk import InputError, SelfPacedController
from bcisdk.adapters.pygame import PygameAdapter, draw_choice, show_waiting
from bcisdk.adapters.pygame.choice_options import _list_layout
from bcisdk.adapters.pygame.drawing import command_colour
from support.players import player, profile


@pytest.fixture
def screen():
    pygame.display.init()
    yield pygame.display.set_mode((1280, 720))
    pygame.quit()


@pytest.fixture
def bci(screen):
    with PygameAdapter(SelfPacedController(player(), profile(), threaded=False)) as adapter:
        adapter.step(5)
        yield adapter


def until(bci, done, wanted=None):
    while not done(bci.choice):
        assert bci.time < 200
        bci.source.imagine(bci.choice.cues.get(wanted))
        bci.step(0.25)
        bci.poll()


def picture(screen, bci):
    screen.fill("black")
    assert screen.get_rect().contains(draw_choice(screen, bci, title="Where to?"))
    return pygame.image.tobytes(screen, "RGB")


def test_each_phase_of_a_choice_looks_different(screen, bci):
    assert not any(picture(screen, bci))
    bci.choose(["kitchen", "garden", "cellar"])
    pictures = []
    for done in (lambda c: any(c.next_cues.values()), lambda c: c.phase == "cue", lambda c: c.result):
        until(bci, done, "garden")
        pictures.append(picture(screen, bci))
    assert bci.choice.result == "garden"
    bci.choose(["kitchen", "garden", "cellar"]).cancel()
    assert len({*pictures, picture(screen, bci)}) == 4


@pytest.mark.parametrize("count", [2, 5, 12, 13, 1000])
def test_each_command_colours_its_share_of_the_options(screen, bci, count):
    choice = bci.choose([f"w{number}" for number in range(count)])
    until(bci, lambda choice: choice.phase == "cue")
    picture(screen, bci)
    cues = list(choice.cues.values())
    areas = {
        command: pygame.mask.from_threshold(screen, command_colour(command, bci.commands), (1, 1, 1)).count()
        for command in bci.commands
    }
    lit = sum(cue is not None for cue in cues)
    for command, area in areas.items():
        assert area / sum(areas.values()) == pytest.approx(cues.count(command) / lit, abs=0.05)


def test_a_thousand_options_all_have_a_readable_place():
    cells, size_px = _list_layout((1220, 556), tuple(f"word{number}" for number in range(1000)))
    assert size_px >= 9
    assert all(pygame.Rect(0, 0, 1220, 556).contains(cell) and len(cell.collidelistall(cells)) == 1 for cell in cells)


@pytest.mark.parametrize("count", [2, 12, 300])
def test_odd_names_stay_inside_the_smallest_area(screen, bci, count):
    bci.choose(["x" * 60, "\u200b", *(f"日本\t{number}" for number in range(count - 2))])
    until(bci, lambda choice: choice.phase == "cue")
    screen.fill("black")
    screen.fill("black", draw_choice(screen, bci, (100, 100, 240, 140), title="y" * 500))
    assert not any(pygame.image.tobytes(screen, "RGB"))
    with pytest.raises(InputError, match="240 by 140"):
        draw_choice(screen, bci, (0, 0, 100, 100))


def test_what_is_no_controller_is_named(screen, bci):
    with pytest.raises(InputError, match="got a Choice"):
        draw_choice(screen, bci.choose(["yes", "no"]))
    with pytest.raises(InputError, match="got a str"):
        PygameAdapter("sim")


def test_waiting_moves_and_leaves_the_events_for_the_game(screen):
    pygame.event.post(pygame.event.Event(pygame.QUIT))
    pictures = set()
    for waited_s in (0.4, 0.6):
        show_waiting("Calibrating", waited_s)
        pictures.add(pygame.image.tobytes(screen, "RGB"))
    assert len(pictures) == 2
    assert pygame.event.get(pygame.QUIT)
