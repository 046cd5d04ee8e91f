"""People whom the SDK remembers: their headset and its wiring, their recordings and their profile."""

from ..sources.headset import Headset
from .learning import Outcome
from .player import Player
from .roster import import_player, list_players

__all__ = ["Headset", "Outcome", "Player", "import_player", "list_players"]
