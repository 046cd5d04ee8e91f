"""Which drawing belongs to which game."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from .cursor.assisted import AssistedCursorGame
from .cursor.assisted_screen import AssistedCursorScreen
from .cursor.game import CursorGame
from .cursor.screen import CursorScreen
from .menu.assisted import AssistedMenuGame
from .menu.assisted_screen import AssistedMenuScreen
from .menu.game import MenuGame
from .menu.screen import MenuScreen
from .park.assisted import AssistedParkGame
from .park.game import ParkGame
from .park.screen import AssistedParkScreen, ParkScreen
from .shell.game import Game
from .shell.renderer import Renderer

_RENDERERS: dict[type, Callable[[Any], Renderer]] = {
    ParkGame: ParkScreen,
    CursorGame: CursorScreen,
    MenuGame: MenuScreen,
    AssistedParkGame: AssistedParkScreen,
    AssistedCursorGame: AssistedCursorScreen,
    AssistedMenuGame: AssistedMenuScreen,
}


def renderer_for(game: Game[Any]) -> Renderer:
    return _RENDERERS[type(game)](game)
