"""Takes the pictures of the games and of the verdict: python tools/screenshots.py [FOLDER]

Each is a frame of a round that the autopilot plays with a simulated player, through the real decoder.
"""

import os
import sys
from pathlib import Path

os.environ["SDL_VIDEODRIVER"] = "dummy"

import pygame

from bcisdk import GuidedCalibration
from bcisdk.games.calibration.screen import CalibrationScreen
from bcisdk.games.catalogue import new_game, open_controller
from bcisdk.games.launcher import Launcher, Selection
from bcisdk.games.renderers import renderer_for
from bcisdk.games.shell import look
from bcisdk.games.shell.canvas import Canvas
from bcisdk.games.shell.loop import RoundScreen
from bcisdk.games.shell.round import STEP_S, Round
from bcisdk.games.shell.window import Frame
from bcisdk.players import Headset

SKILLS = {"direct": "expert", "assisted": "typical"}
SETTLING_FRAMES = 60  # the globe sharpens over several frames


def in_a_cue(game):
    return game.chooser.view.phase == "cue" and game.chooser.view.share_left < 0.5


def near_a_choice(game):
    return in_a_cue(game) and game.chooser.view.progress > 0.35


# The game, the control, the seed, and the moment to wait for.
PICTURES = {
    "park": ("park", "direct", 0, lambda game: game.action == "walk" and game.walker.walked_m > 0.5),
    "cursor": ("cursor", "direct", 0, lambda game: game.number == 2 and abs(game.position - game.trial.target) < 0.2),
    "menu": ("menu", "direct", 1, lambda game: len(game.places) == 2 and game.menu.index == 2),
    "park-assisted": ("park", "assisted", 1, in_a_cue),
    "cursor-assisted": ("cursor", "assisted", 1, lambda game: game.number == 2 and near_a_choice(game)),
    "menu-assisted": ("menu", "assisted", 1, lambda game: len(game.places) == 2 and near_a_choice(game)),
}


def photograph(canvas, name, control, seed, is_the_moment):
    with open_controller(name, Headset(f"sim:{SKILLS[control]}").open(seed=seed), None, threaded=False) as bci:
        game = new_game(name, control, bci, seed)
        screen = RoundScreen(Round(game, bci, autopilot=True), renderer_for(game))
        while not is_the_moment(game):
            if game.over:
                sys.exit(f"The {control} {name} ended before its picture. Try another seed.")
            bci.step(STEP_S)
            screen.advance(Frame(STEP_S), set())
        for _ in range(SETTLING_FRAMES):
            screen.draw(canvas)


def photograph_verdict(canvas):
    with GuidedCalibration("sim:typical", ("left", "right"), seed=0, threaded=False) as calibration:
        while not calibration.poll().finished:
            calibration.proceed()
            calibration.step(1)
        screen = CalibrationScreen(calibration)
        screen.update(Frame(STEP_S))
        screen.draw(canvas)


def main():
    folder = Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parents[1] / "docs" / "images"
    pygame.display.init()
    canvas = Canvas(pygame.Surface((look.WIDTH, look.HEIGHT)))
    Launcher(Selection("park", "expert", 3, False), None, pretend=True).draw(canvas)
    pygame.image.save(canvas.surface, folder / "launcher.png")
    for picture, scene in PICTURES.items():
        photograph(canvas, *scene)
        pygame.image.save(canvas.surface, folder / f"{picture}.png")
    photograph_verdict(canvas)
    pygame.image.save(canvas.surface, folder / "calibration-verdict.png")


if __name__ == "__main__":
    main()
