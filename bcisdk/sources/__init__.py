"""Where EEG comes from: a headset, a recording or a pretend player."""

from typing import TYPE_CHECKING

from .._utils.lazy import exports as _exports

if TYPE_CHECKING:
    from .base import Chunk, Source
    from .brainflow import BrainFlow
    from .lsl import Lsl
    from .replay import Replay
    from .simulator import Effects, Simulator
    from .spec import open_source
    from .standin.source import StandIn
else:
    __getattr__ = _exports(
        __name__,
        {
            "BrainFlow": "brainflow",
            "Chunk": "base",
            "Effects": "simulator",
            "Lsl": "lsl",
            "Replay": "replay",
            "Simulator": "simulator",
            "Source": "base",
            "StandIn": "standin",
            "open_source": "spec",
        },
    )

__all__ = ["BrainFlow", "Chunk", "Effects", "Lsl", "Replay", "Simulator", "Source", "StandIn", "open_source"]


def __dir__() -> list[str]:
    return __all__
