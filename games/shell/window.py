"""The resizable window, its keyboard and its frame clock. Use it on the main thread."""

from __future__ import annotations

import os
from dataclasses import dataclass, field
from typing import Self

import pygame

from bcisdk import InputError

from . import look
from .canvas import Canvas
from .overlays import draw_tag
from .sounds import Speaker

FRAME_RATE_HZ = 60
LONGEST_FRAME_S = 0.25  # a dragged window or a sleeping laptop must not fling the game forward
_NOTICE_S = 1.5


@dataclass
class Frame:
    """What happened since the last frame. Keys have pygame's names, such as "left", "return" and "p"."""

    seconds: float
    pressed: list[str] = field(default_factory=list)
    pointer: look.Point | None = None  # where the mouse moved or clicked
    clicked: bool = False


class Window:
    """`while not window.closed: frame = window.next_frame(); draw on window.canvas`.

    On every screen, M mutes the `speaker`, and F or F11 switches to full screen and back.
    """

    def __init__(self, title: str = "bcisdk") -> None:
        try:
            pygame.display.init()
            if pygame.display.get_driver() in ("offscreen", "dummy") and not os.environ.get("SDL_VIDEODRIVER"):
                raise pygame.error("there is no display")
            desktop = pygame.display.get_desktop_sizes()[0]
            zoom = min(1.0, desktop[0] / look.WIDTH, desktop[1] / look.HEIGHT)
            pygame.display.set_icon(_icon())
            self._windowed_size = (round(look.WIDTH * zoom), round(look.HEIGHT * zoom))
            pygame.display.set_mode(self._windowed_size, pygame.RESIZABLE)
        except pygame.error as error:
            pygame.display.quit()
            raise InputError(
                f"Cannot open a window: {error}. Run this on a desktop; bcisdk play also works with --headless."
            ) from error
        self.set_title(title)
        pygame.key.stop_text_input()
        self.closed = self.full_screen = False
        self.speaker = Speaker()
        self._notice, self._notice_left_s = "", 0.0
        self.held: set[str] = set()
        self._clock = pygame.time.Clock()
        self._fit()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def set_title(self, title: str) -> None:
        pygame.display.set_caption(title)

    def close(self) -> None:
        self.closed = True
        self.speaker.close()
        pygame.display.quit()

    def next_frame(self) -> Frame:
        """Show what was drawn, wait for the frame's turn, and read the keyboard and mouse."""
        if self._notice_left_s > 0:
            draw_tag(self.canvas, self._notice, 110)
        pygame.display.flip()
        frame = Frame(min(self._clock.tick(FRAME_RATE_HZ) / 1000, LONGEST_FRAME_S))
        resized = False
        for event in pygame.event.get():
            if event.type == pygame.QUIT:
                self.closed = True
            elif event.type == pygame.KEYDOWN:
                frame.pressed.append(_key_name(event.key))
                self.held.add(_key_name(event.key))
            elif event.type == pygame.KEYUP:
                self.held.discard(_key_name(event.key))
            elif event.type == pygame.WINDOWFOCUSLOST:
                self.held.clear()
            elif event.type in (pygame.VIDEORESIZE, pygame.WINDOWSIZECHANGED):
                resized = True
            elif event.type in (pygame.MOUSEMOTION, pygame.MOUSEBUTTONDOWN):
                (x, y), (left, top) = event.pos, self._area.topleft
                frame.pointer = ((x - left) / self.canvas.scale, (y - top) / self.canvas.scale)
                frame.clicked |= event.type == pygame.MOUSEBUTTONDOWN and event.button == pygame.BUTTON_LEFT
        self._notice_left_s -= frame.seconds
        if "m" in frame.pressed:
            self.speaker.muted = not self.speaker.muted
            self._notice, self._notice_left_s = "Sound off" if self.speaker.muted else "Sound on", _NOTICE_S
        if {"f", "f11"} & set(frame.pressed):
            self._toggle_full_screen()
            resized = True
        if resized or _screen().get_size() != self._size:
            self._fit()
        return frame

    def _toggle_full_screen(self) -> None:
        if not self.full_screen:
            self._windowed_size = self._size
        try:
            if self.full_screen:
                pygame.display.set_mode(self._windowed_size, pygame.RESIZABLE)
            else:
                pygame.display.set_mode(pygame.display.get_desktop_sizes()[0], pygame.FULLSCREEN)
            self.full_screen = not self.full_screen
        except pygame.error:
            pygame.display.set_mode(self._windowed_size, pygame.RESIZABLE)
            self._notice, self._notice_left_s = "This display has no full screen", _NOTICE_S

    def _fit(self) -> None:
        """Centre the largest 16:9 canvas that fits."""
        screen = _screen()
        self._size = screen.get_size()
        zoom = min(self._size[0] / look.WIDTH, self._size[1] / look.HEIGHT)
        self._area = pygame.Rect(0, 0, round(look.WIDTH * zoom), round(look.HEIGHT * zoom))
        self._area.center = screen.get_rect().center
        screen.fill(look.BACKGROUND)
        if self._area.width < 160:  # too small to show anything, so draw out of sight
            self.canvas = Canvas(pygame.Surface((160, 90)))
        else:
            self.canvas = Canvas(screen.subsurface(self._area.clip(screen.get_rect())))


def _screen() -> pygame.Surface:
    screen = pygame.display.get_surface()
    assert screen is not None
    return screen


def _key_name(key: int) -> str:
    return "return" if key == pygame.K_KP_ENTER else pygame.key.name(key)


def _icon() -> pygame.Surface:
    icon = pygame.Surface((64, 64), pygame.SRCALPHA)
    pygame.draw.circle(icon, look.BLUE, (32, 32), 31)
    pygame.draw.lines(icon, look.TEXT, False, [(8, 32), (20, 32), (27, 14), (37, 50), (44, 32), (56, 32)], 5)
    return icon
