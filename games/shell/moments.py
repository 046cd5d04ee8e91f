"""The things that happen in a game and deserve a sound."""

from typing import Literal

Moment = Literal["cue", "rest", "command", "chosen", "scored", "missed", "won", "finished"]
