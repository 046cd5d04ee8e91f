"""What the shell needs from a game's drawing."""

from __future__ import annotations

from typing import Protocol

from .canvas import Canvas
from .look import Box


class Renderer(Protocol):
    """Draws one round. It reads its game and never changes it."""

    def draw(self, canvas: Canvas) -> None:
        """Paint the whole canvas. The shell adds its panel, markers and help on top."""

    def draw_result(self, canvas: Canvas, box: Box) -> None:
        """The picture on the results screen, in a square box."""
