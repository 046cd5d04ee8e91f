import numpy as np
import pytest

from bcisdk.choice.reduction import model_from_means
from bcisdk.profile.quality import CommandQuality, Quality, with_play


def quality(response, idle_s=200.0, **rates):
    commands = {name: CommandQuality(hit, wrong, 0.5, 2.0) for name, (hit, wrong) in rates.items()}
    measured = Quality("good", 2.0, idle_s, commands, tuple(commands), 0.8, 1.0)
    return with_play(measured, model_from_means(np.full((len(commands), 1), response)))


@pytest.mark.parametrize(
    ("response", "hit", "grade", "control", "words"),
    [
        (5.0, 0.95, "good", "direct", "Direct control suits you"),
        (5.0, 0.6, "good", "assisted", "Assisted control suits you"),
        (2.0, 0.95, "good", "assisted", "a choice of four takes about 20 s"),
        (1.2, 0.3, "fair", "assisted", "Practice helps"),
        (0.3, 0.9, "poor", "assisted", "No game can be played yet"),
    ],
)
def test_the_verdict_says_what_the_player_can_play(response, hit, grade, control, words):
    found = quality(response, go=(hit, 0.0))
    assert (found.grade, found.control) == (grade, control)
    assert words in found.summary()


def test_a_command_that_is_mistaken_a_third_of_the_time_does_not_work():
    assert not CommandQuality(0.67, 0.33, 0.5, 2.0).works
    assert CommandQuality(0.67, 0.1, 0.5, 2.0).works


def test_commands_are_ranked_by_hits_less_mistakes():
    assert quality(2.0, left=(0.7, 0.3), right=(0.6, 0.0), feet=(0.2, 0.1)).ranked_commands == ("right", "left", "feet")


def test_rest_that_is_nearly_enough_is_not_rounded_to_enough():
    assert "takes 10 seconds more of rest" in quality(2.0, idle_s=179.0, go=(0.9, 0.0)).summary()
    assert "more of rest" not in quality(2.0, idle_s=180.0, go=(0.9, 0.0)).summary()
