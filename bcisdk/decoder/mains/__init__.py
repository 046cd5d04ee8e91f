"""Takes mains hum out of EEG, and fills the samples that a radio lost."""

from .remover import MainsRemover
from .stream import DelayedRemover, without_mains

__all__ = ["DelayedRemover", "MainsRemover", "without_mains"]
