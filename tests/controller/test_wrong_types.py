import pytest

from bcisdk import Decoder, InputError, Profile, Recording, SelfPacedController, load_recording
from bcisdk.sources import Replay
from support.players import player, profile


@pytest.mark.parametrize("path", [None, 3, ["a.edf", "b.edf"], "a\0.edf"])
@pytest.mark.parametrize("use", [Profile.load, lambda path: profile().save(path), load_recording, Replay])
def test_what_is_no_path_is_named(use, path):
    with pytest.raises(InputError, match="path"):
        use(path)


@pytest.mark.parametrize(
    ("attempt", "remedy"),
    [
        (lambda: Decoder(profile(), steering=3), "bcisdk.Steering"),
        (lambda: Decoder(profile(), lock_gesture="left"), "bcisdk.LockGesture"),
        (lambda: Decoder(profile()).push([[1, 2], [3]]), "of numbers"),
        (lambda: Recording([[1.0]], 250, None), "Give their names"),
        (lambda: SelfPacedController(player(), profile(), threaded=False).step("1"), "0 or more seconds"),
    ],
)
def test_the_message_says_what_to_pass(attempt, remedy):
    with pytest.raises(InputError, match=remedy):
        attempt()
