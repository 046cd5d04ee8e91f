"""Runs an example game on stream time, with a player at its keyboard."""

import random
import runpy
import sys
from pathlib import Path
from unittest import mock

import pygame

import bcisdk

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
FRAME_S = 0.25


def key(code, down=True):
    pygame.event.post(pygame.event.Event(pygame.KEYDOWN if down else pygame.KEYUP, key=code))


def play(example, source, profile, look, seconds, seed=0):
    """`look` gets the game's variables in each frame, presses keys, and returns True to quit. Returns the variables."""
    real_controller = bcisdk.SelfPacedController

    def controller(_, **options):
        return real_controller(source, profile, threaded=False, **options)

    class Clock:
        def tick(self, rate):
            game = sys._getframe(1).f_globals
            if look(game) or game["bci"].time >= seconds:
                pygame.event.post(pygame.event.Event(pygame.QUIT))
            game["bci"].step(FRAME_S)
            return 1000 * FRAME_S

    random.seed(seed)
    with mock.patch.object(bcisdk, "SelfPacedController", controller), mock.patch.object(pygame.time, "Clock", Clock):
        return runpy.run_path(EXAMPLES / example)


def feed_the_dragon(game):
    """Holds the key that the card of the wanted fruit shows."""
    bci = game["bci"]
    wanted = bci.keys_for(bci.choice.cues.get(game["wish"]))[:1]
    for code in (pygame.K_LEFT, pygame.K_RIGHT, pygame.K_UP, pygame.K_DOWN):
        key(code, down=code in wanted)
    return game["fed"] == game["MEALS"]
