"""The deterministic core: channel matching, resampling, artifacts and decisions."""

from .core import Decoder, decode

__all__ = ["Decoder", "decode"]
