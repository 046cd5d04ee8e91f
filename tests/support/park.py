"""Exact controls and scripted keys, to test the games' rules and screens apart from any decoder."""

import pygame

from bcisdk import Event, EventKind, State
from bcisdk.games.renderers import renderer_for
from bcisdk.games.shell.canvas import Canvas
from bcisdk.games.shell.loop import RoundScreen
from bcisdk.games.shell.round import Round
from bcisdk.games.shell.window import Window

THREE = ("left", "right", "feet")


class Remote:
    """Has only what a remote client has. The test sets its state."""

    def __init__(self, commands=THREE):
        self.commands = commands
        self.state = State(signal="ok")
        self.events = []

    def hold(self, command=None, **fields):
        if command != self.state.command:
            changes = ((EventKind.CONTROL_ENDED, self.state.command), (EventKind.CONTROL_STARTED, command))
            self.events += [Event(kind, name, 0.0) for kind, name in changes if name]
        self.state = State(command is not None, command, **{"signal": "ok", **fields})

    def poll(self):
        events, self.events = self.events, []
        return events

    def close(self):
        pass


def run(round_, seconds, step_s=0.1):
    for _ in range(round(seconds / step_s)):
        round_.advance(step_s, round_.controls.poll())


def screen_of(game, controls, **options):
    screen = RoundScreen(Round(game, controls, **options), renderer_for(game))
    screen.help_left_s = 0
    return screen


def new_canvas(width=640):
    return Canvas(pygame.Surface((width, width * 9 // 16)))


def pixels(canvas, box=None):
    return pygame.surfarray.array3d(canvas.surface.subsurface(canvas.rect(box)) if box else canvas.surface)


def tap(key):
    return [pygame.event.Event(kind, key=key) for kind in (pygame.KEYDOWN, pygame.KEYUP)]


def script_frames(monkeypatch, frames):
    """Before each frame, posts the next list of events; closes the window when they run out."""
    frames, next_frame = iter(frames), Window.next_frame

    def scripted(window):
        for event in next(frames, [pygame.event.Event(pygame.QUIT)]):
            pygame.event.post(event)
        return next_frame(window)

    monkeypatch.setattr(Window, "next_frame", scripted)
