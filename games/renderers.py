"""Which drawing belongs to which game."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from .cursor.game import CursorGame
from .cursor.screen import CursorScreen
from .menu.game import MenuGame
from .menu.screen import MenuScreen
from .park.game import ParkGame
from .park.screen import ParkScreen
from .shell.game import Game
from .shell.renderer import Renderer

_RENDERERS: dict[type, Callable[[Any], Renderer]] = {
    ParkGame: ParkScreen,
    CursorGame: CursorScreen,
    MenuGame: MenuScreen,
}


def renderer_for(game: Game[Any]) -> Renderer:
    return _RENDERERS[type(game)](game)
