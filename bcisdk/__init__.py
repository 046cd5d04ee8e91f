"""A self-paced motor-imagery brain-computer interface as an ordinary game input device."""

from typing import TYPE_CHECKING

from ._utils.clone import find_packages_beside as _find_packages_beside
from ._utils.lazy import exports as _exports
from .errors import BciError, BciWarning, InputError, MissingExtraError, SourceError
from .events import Event, EventKind, State

if TYPE_CHECKING:
    from . import designs, players, sources, stages
    from .calibration.fitting import calibrate
    from .calibration.recentring import recentre
    from .choice.choice import Choice
    from .control.lock import LockGesture
    from .control.steering import Steering
    from .controller.device import SelfPacedController
    from .decoder import Decoder, decode
    from .evaluation import evaluate
    from .files import load_recording
    from .guided import GuidedCalibration
    from .players import Player
    from .profile import Profile
    from .recording import Cue, Marker, Recording
else:
    __getattr__ = _exports(
        __name__,
        {
            "Choice": "choice.choice",
            "Cue": "recording",
            "Decoder": "decoder",
            "GuidedCalibration": "guided",
            "LockGesture": "control.lock",
            "Marker": "recording",
            "Player": "players",
            "Profile": "profile",
            "Recording": "recording",
            "SelfPacedController": "controller",
            "Steering": "control.steering",
            "calibrate": "calibration",
            "decode": "decoder",
            "designs": "designs",
            "evaluate": "evaluation",
            "load_recording": "files",
            "players": "players",
            "recentre": "calibration",
            "sources": "sources",
            "stages": "stages",
        },
    )

_find_packages_beside()

__version__ = "1.0.0"

__all__ = [
    "BciError",
    "BciWarning",
    "Choice",
    "Cue",
    "Decoder",
    "Event",
    "EventKind",
    "GuidedCalibration",
    "InputError",
    "LockGesture",
    "Marker",
    "MissingExtraError",
    "Player",
    "Profile",
    "Recording",
    "SelfPacedController",
    "SourceError",
    "State",
    "Steering",
    "calibrate",
    "decode",
    "designs",
    "evaluate",
    "load_recording",
    "players",
    "recentre",
    "sources",
    "stages",
]


def __dir__() -> list[str]:
    return __all__
