"""What a frame of each game costs, beside the 16.7 ms of 60 frames a second and a frame that only copies a picture.

    python benchmarks/frames.py [--games park] [--size 1920x1080] [--stereo anaglyph] [--seconds 60]

The autopilot plays, with the simulated expert. A frame is the rules, the autopilot and all drawing, in CPU time on
one thread; the simulator and the decoder are timed beside it. Nothing is sent to a display.
"""

import argparse
import os
import time

os.environ["SDL_VIDEODRIVER"] = "dummy"
os.environ["PYGAME_HIDE_SUPPORT_PROMPT"] = "1"

import numpy as np
import pygame

from bcisdk.games.catalogue import CONTROLS, NAMES, new_game, open_controller
from bcisdk.games.renderers import renderer_for
from bcisdk.games.shell.canvas import Canvas
from bcisdk.games.shell.loop import RoundScreen
from bcisdk.games.shell.round import Round
from bcisdk.games.shell.window import FRAME_RATE_HZ, Frame
from bcisdk.sources import Simulator

BUDGET_MS = 1000 / FRAME_RATE_HZ
FRAMES_A_READ = 2


def cost_ms(work, *arguments):
    start = time.thread_time()
    work(*arguments)
    return 1000 * (time.thread_time() - start)


def measure(name, control, size, seconds, extras):
    canvas, picture = Canvas(pygame.Surface(size)), pygame.Surface(size)
    picture.fill("white")
    frames, copies, decoding = [], [], 0.0
    with open_controller(name, Simulator(), None, threaded=False) as bci:
        game = new_game(name, control, bci, 0, **extras)
        screen = RoundScreen(Round(game, bci, autopilot=True), renderer_for(game))
        screen.help_left_s = 0
        screen.draw(canvas)  # loading is not a frame

        def frame():
            screen.advance(Frame(1 / FRAME_RATE_HZ), set())
            screen.draw(canvas)

        while not screen.round.over and len(frames) < seconds * FRAME_RATE_HZ:
            if len(frames) % FRAMES_A_READ == 0:
                decoding += cost_ms(bci.step, FRAMES_A_READ / FRAME_RATE_HZ)
            frames.append(cost_ms(frame))
            copies.append(cost_ms(canvas.surface.blit, picture, (0, 0)))
    median, slow = np.percentile(frames, [50, 99])
    eeg = decoding / len(frames)
    print(
        f"| {name}, {control} | {median:.1f} ms | {slow:.1f} ms | {eeg:.1f} ms "
        f"| {(np.mean(frames) + eeg) / BUDGET_MS:.0%} | {median / np.median(copies):.1f} x |",
        flush=True,
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--games", nargs="+", choices=NAMES, default=NAMES)
    parser.add_argument("--size", default="1280x720")
    parser.add_argument("--stereo", default="off")
    parser.add_argument("--seconds", type=float, default=60)
    asked = parser.parse_args()
    pygame.display.init()
    print("| Game | Median frame | 99th percentile | EEG, a frame | One core at 60 Hz | Beside a plain copy |")
    print("|---|---|---|---|---|---|")
    for name in asked.games:
        extras = {"stereo": asked.stereo} if name == "park" else {}
        for control in CONTROLS:
            measure(name, control, tuple(map(int, asked.size.split("x"))), asked.seconds, extras)


if __name__ == "__main__":
    main()
