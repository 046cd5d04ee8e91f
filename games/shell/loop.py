"""Runs rounds of a game in the window, on wall time."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from bcisdk import SelfPacedController

from . import overlays
from .canvas import Canvas
from .game import Controls, Game
from .keys import imagined_by
from .panel import EegPanel
from .renderer import Renderer
from .round import Round
from .window import Frame, Window

HELP_S = 12.0
UNATTENDED_RESULTS_S = 8.0  # the autopilot presses no key


class RoundScreen:
    """One round with everything that the shell adds to it."""

    def __init__(self, round_: Round, renderer: Renderer) -> None:
        self.round, self.renderer = round_, renderer
        self._panel = EegPanel(round_.controls)
        self._help_until_s = HELP_S if round_.pilot is None else HELP_S / 3

    def advance(self, frame: Frame, held: set[str]) -> None:
        round_, controls = self.round, self.round.controls
        for key in frame.pressed:
            if key == "p":
                round_.pause(not round_.paused)
            else:
                round_.game.press(key)
        if round_.pilot is None:
            round_.imagine(imagined_by(held, controls.commands))
        round_.advance(frame.seconds, controls.poll())
        self._panel.advance(frame.seconds)
        if controls.state.intentional:
            self._help_until_s = min(self._help_until_s, round_.game.seconds)

    def draw(self, canvas: Canvas) -> None:
        if self.round.game.side_by_side:
            canvas.fill()
        for eye in canvas.stereo_pair if self.round.game.side_by_side else (canvas,):
            self._draw_eye(eye)

    def _draw_eye(self, canvas: Canvas) -> None:
        round_, state = self.round, self.round.controls.state
        self.renderer.draw(canvas)
        self._panel.draw(canvas, None if round_.player is None else round_.imagined)
        if round_.paused:
            overlays.draw_notice(canvas, "Paused", f"Press P to go on, or Esc to leave.\n{round_.game.extra_keys}")
        elif round_.lost_s > 0.3:
            title = "Signal lost" if round_.game.seconds else "Waiting for the signal"
            overlays.draw_notice(canvas, title, "The game is paused, and goes on by itself when the EEG arrives.")
        else:
            overlays.draw_signal_marks(canvas, state)
        if round_.paused or round_.game.seconds < self._help_until_s:
            keys = round_.player is not None and round_.pilot is None
            overlays.draw_help(canvas, round_.game, round_.controls.commands, keys=keys)


def play_in_window(
    window: Window,
    new_game: Callable[[int], Game[Any]],
    renderer_for: Callable[[Game[Any]], Renderer],
    controls: Controls,
    *,
    autopilot: bool = False,
) -> Game[Any]:
    """Play rounds until the player leaves, and return the last one. `new_game` gets each round's number, from 0."""
    played = 0
    while True:
        round_ = Round(new_game(played), controls, autopilot=autopilot)
        window.set_title(f"bcisdk: {round_.game.title}")
        played += 1
        screen = RoundScreen(round_, renderer_for(round_.game))
        finished = _play_round(window, screen)
        round_.imagine(())
        round_.pause(True)
        again = finished and _show_results(window, round_, screen.renderer)
        round_.pause(False)
        if not again:
            return round_.game


def _play_round(window: Window, screen: RoundScreen) -> bool:
    while not screen.round.over:
        frame = window.next_frame()
        if window.closed or "escape" in frame.pressed:
            return False
        screen.advance(frame, window.held)
        screen.draw(window.canvas)
    return True


def _show_results(window: Window, round_: Round, renderer: Renderer) -> bool:
    controls = round_.controls
    replayable = not (isinstance(controls, SelfPacedController) and controls.ended)
    shown_s = 0.0
    while round_.pilot is None or shown_s < UNATTENDED_RESULTS_S:
        frame = window.next_frame()
        controls.poll()
        if window.closed or "escape" in frame.pressed:
            break
        if replayable and "return" in frame.pressed:
            return True
        shown_s += frame.seconds
        overlays.draw_results(window.canvas, round_.game, renderer, again=replayable)
    return False
