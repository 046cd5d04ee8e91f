"""The whole screen of the park: the view through one eye or two, and the instruments over it."""

from __future__ import annotations

import dataclasses
import math

import pygame

from ..shell.canvas import Canvas
from ..shell.look import Box
from .assisted import AssistedParkGame
from .assisted_hud import AssistedHud
from .base import ParkBase
from .camera import EYE_HEIGHT, FOCAL_LENGTH, Camera
from .game import ParkGame
from .hud import draw_hud
from .minimap import draw_map
from .scene import paint_scene
from .view import ParkView

_HALF_EYE_GAP = 0.06  # about twice a person's, as the walker is tall and the park wide
_WIDEST_PX = 1920  # a larger window gets this picture, enlarged
_SCREEN_DEPTH_M = 6.0  # things this far away appear in the plane of the screen


class ParkScreen:
    def __init__(self, game: ParkGame) -> None:
        self._game = game

    def draw(self, canvas: Canvas) -> None:
        game = self._game
        view = game.view() if game.shows_trail else dataclasses.replace(game.view(), trail=())
        _paint_park(canvas, game, view)
        draw_hud(canvas, game, view)

    def draw_result(self, canvas: Canvas, box: Box) -> None:
        draw_map(canvas, box, self._game.view(), self._game.all_coins, self._game.path)


class AssistedParkScreen:
    def __init__(self, game: AssistedParkGame) -> None:
        self._game, self._hud = game, AssistedHud(game)

    def draw(self, canvas: Canvas) -> None:
        self._hud.draw(canvas, _paint_park(canvas, self._game, self._game.view()))

    def draw_result(self, canvas: Canvas, box: Box) -> None:
        draw_map(canvas, box, self._game.view(), self._game.all_coins, self._game.path)


def _paint_park(canvas: Canvas, game: ParkBase, view: ParkView) -> Camera:
    """Returns the camera that took the picture."""
    if game.stereo != "anaglyph":
        return _paint_eye(canvas, canvas.surface, game, view, canvas.eye)
    left = canvas.cached("park left eye", canvas.surface.copy)
    _paint_eye(canvas, left, game, view, -1)
    camera = _paint_eye(canvas, canvas.surface, game, view, 1)
    # In so green a world the left eye's red is too dark to use, so it gets the green instead.
    pygame.surfarray.pixels_red(canvas.surface)[:] = pygame.surfarray.pixels_green(left)
    return camera


def _paint_eye(canvas: Canvas, surface: pygame.Surface, game: ParkBase, view: ParkView, eye: int) -> Camera:
    if surface.get_width() > _WIDEST_PX:
        smaller = canvas.cached("park smaller", lambda: pygame.Surface((_WIDEST_PX, _WIDEST_PX * 9 // 16), 0, surface))
        camera = _paint_eye(canvas, smaller, game, view, eye)
        pygame.transform.scale(smaller, surface.get_size(), surface)
        return camera
    (x, y), aside = view.position, eye * _HALF_EYE_GAP
    bob = 0.012 * game.walker.speed * math.sin(4.5 * game.walker.walked_m)
    place = (x + aside * math.cos(view.heading), y - aside * math.sin(view.heading), EYE_HEIGHT + bob)
    camera = Camera(surface, place, view.heading, aside * FOCAL_LENGTH * surface.get_width() / _SCREEN_DEPTH_M)
    paint_scene(canvas, surface, camera, view, game.seconds)
    return camera
