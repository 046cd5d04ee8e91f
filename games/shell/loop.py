"""Runs rounds of a game in the window, on wall time."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from bcisdk import SelfPacedController

from . import overlays
from .canvas import Canvas
from .game import Controls, Game
from .help_card import draw_help
from .keys import imagined_by
from .moments import Moment
from .panel import EegPanel
from .renderer import Renderer
from .round import Round
from .window import Frame, Window

HELP_S = 15.0  # then the round begins by itself, for a player who cannot reach a key
UNATTENDED_HELP_S, UNATTENDED_RESULTS_S = 4.0, 8.0  # the autopilot presses no key
_START_KEYS = {"return", "space", "left", "right", "up", "down"}
_LOST_NOTICE_S = 0.3


class RoundScreen:
    """One round with everything that the shell adds to it. It begins on the help, with the clock stopped."""

    def __init__(self, round_: Round, renderer: Renderer, control_line: str = "") -> None:
        self.round, self.renderer = round_, renderer
        self._control_line = control_line
        self._panel = EegPanel(round_.controls)
        self._help_s = self.help_left_s = HELP_S if round_.pilot is None else UNATTENDED_HELP_S

    def advance(self, frame: Frame, held: set[str]) -> list[Moment]:
        """Returns what has happened that deserves a sound."""
        round_, game = self.round, self.round.game
        for key in frame.pressed:
            if key == "p":
                round_.pause(not round_.paused)
            elif key in _START_KEYS:
                self.help_left_s = 0.0
            else:
                game.press(key)
        if round_.pilot is None:
            round_.imagine(imagined_by(held, game.key_commands()))
        events, state = round_.controls.poll(), round_.controls.state
        if self.help_left_s and not round_.paused and state.signal != "lost":
            steers = state.intentional and game.control == "direct"
            self.help_left_s = 0.0 if steers else max(self.help_left_s - frame.seconds, 0.0)
        round_.advance(frame.seconds, events, waiting=bool(self.help_left_s))
        self._panel.advance(frame.seconds)
        if game.control == "direct" and any(event.kind == "control_started" for event in events):
            game.moments.append("command")
        return [game.moments.popleft() for _ in range(len(game.moments))]

    def draw(self, canvas: Canvas) -> None:
        if self.round.game.side_by_side:
            canvas.fill()
        for eye in canvas.stereo_pair if self.round.game.side_by_side else (canvas,):
            self._draw_eye(eye)

    def _draw_eye(self, canvas: Canvas) -> None:
        round_, game = self.round, self.round.game
        self.renderer.draw(canvas)
        self._panel.draw(canvas, None if round_.player is None else round_.imagined)
        keys = round_.player is not None and round_.pilot is None
        if round_.paused:
            draw_help(canvas, game, "Paused", self._control_line, ("P", "go on"), keys=keys)
        elif round_.lost_s > _LOST_NOTICE_S:
            title = "Signal lost" if game.seconds else "Waiting for the signal"
            overlays.draw_notice(canvas, title, "The game is paused, and goes on by itself when the EEG arrives.")
        elif self.help_left_s:
            share = self.help_left_s / self._help_s
            draw_help(canvas, game, game.title, self._control_line, ("Enter", "start"), keys=keys, share_left=share)
        else:
            overlays.draw_signal_marks(canvas, round_.controls.state)


def play_in_window(
    window: Window,
    new_game: Callable[[int], Game[Any]],
    renderer_for: Callable[[Game[Any]], Renderer],
    controls: Controls,
    *,
    autopilot: bool = False,
    control_line: str = "",
) -> Game[Any]:
    """Play rounds until the player leaves, and return the last one. `new_game` gets each round's number, from 0."""
    played = 0
    while True:
        round_ = Round(new_game(played), controls, autopilot=autopilot)
        window.set_title(f"bcisdk: {round_.game.title}")
        played += 1
        screen = RoundScreen(round_, renderer_for(round_.game), control_line)
        finished = _play_round(window, screen)
        round_.finish()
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
        for moment in screen.advance(frame, window.held):
            window.speaker.play(moment)
        screen.draw(window.canvas)
    return True


def _show_results(window: Window, round_: Round, renderer: Renderer) -> bool:
    controls = round_.controls
    replayable = not (isinstance(controls, SelfPacedController) and controls.ended)
    window.speaker.play("won" if round_.game.summary().won else "finished")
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
