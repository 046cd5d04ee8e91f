"""The input device that a game holds, and the thread that reads and decodes behind it."""

from .device import SelfPacedController

__all__ = ["SelfPacedController"]
