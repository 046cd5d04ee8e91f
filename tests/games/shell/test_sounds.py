import typing

import numpy as np
import pygame
import pytest

from bcisdk.games.shell.moments import Moment
from bcisdk.games.shell.sounds import Speaker, synthesise


@pytest.mark.parametrize("moment", typing.get_args(Moment))
def test_every_sound_is_audible_and_neither_clips_nor_clicks(moment):
    samples = synthesise(moment) / 32768
    assert 0.05 < np.abs(samples).max() < 0.5
    assert np.abs(samples[[0, -1]]).max() < 0.001


@pytest.mark.parametrize(
    ("driver", "muted", "heard"), [("dummy", False, True), ("dummy", True, False), ("none", False, False)]
)
def test_a_sound_plays_unless_it_is_muted_or_there_is_no_device(monkeypatch, driver, muted, heard):
    pygame.mixer.quit()
    monkeypatch.setenv("SDL_AUDIODRIVER", driver)
    speaker = Speaker()
    speaker.muted = muted
    speaker.play("won")
    assert (pygame.mixer.get_init() is not None) == heard
    speaker.close()
    assert pygame.mixer.get_init() is None
