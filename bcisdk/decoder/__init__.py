"""The deterministic core: channel matching, resampling, artifacts and decisions."""

from .core import Decoder
from .offline import decode

__all__ = ["Decoder", "decode"]
