"""A few synthesised chimes. Without an audio device they are simply silent."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pygame
from numpy.typing import NDArray

from .moments import Moment

_RATE_HZ = 44_100
_ATTACK_S = 0.008  # any sharper, and a tone would startle
_A4_HZ = 440.0
# For each moment: its notes as semitones above A4, the seconds between them, how long each rings, and its loudness.
_CHIMES: dict[Moment, tuple[Sequence[int], float, float, float]] = {
    "cue": ((7,), 0.0, 0.30, 0.22),
    "rest": ((-5,), 0.0, 0.25, 0.12),
    "command": ((3,), 0.0, 0.10, 0.10),
    "chosen": ((3, 10), 0.09, 0.30, 0.25),
    "scored": ((10, 15, 19), 0.08, 0.45, 0.30),
    "missed": ((-2, -6), 0.16, 0.40, 0.22),
    "won": ((3, 7, 10, 15, 10, 15), 0.13, 0.70, 0.28),
    "finished": ((3, -2, -9), 0.18, 0.60, 0.22),
}


def synthesise(moment: Moment) -> NDArray[np.int16]:
    """Mono samples of a soft bell."""
    notes, gap_s, ring_s, loudness = _CHIMES[moment]
    time_s = np.arange(round(ring_s * _RATE_HZ)) / _RATE_HZ
    envelope = np.minimum(time_s / _ATTACK_S, 1) * (1 - time_s / ring_s) ** 3
    gap = round(gap_s * _RATE_HZ)
    mixed = np.zeros(gap * (len(notes) - 1) + len(time_s))
    for place, note in enumerate(notes):
        angle = 2 * np.pi * _A4_HZ * 2 ** (note / 12) * time_s
        mixed[place * gap :][: len(time_s)] += envelope * (np.sin(angle) + 0.25 * envelope * np.sin(2 * angle))
    samples: NDArray[np.int16] = (mixed * (loudness * np.iinfo(np.int16).max / np.abs(mixed).max())).astype(np.int16)
    return samples


class Speaker:
    """Opens the audio device for the first sound, so that it never delays the first frame."""

    def __init__(self) -> None:
        self.muted = False
        self._sounds: dict[Moment, pygame.mixer.Sound] | None = None

    def play(self, moment: Moment) -> None:
        if self.muted:
            return
        if self._sounds is None:
            self._sounds = _load_sounds()
        if moment in self._sounds:
            self._sounds[moment].play()

    def close(self) -> None:
        if self._sounds:
            pygame.mixer.quit()
        self._sounds = None


def _load_sounds() -> dict[Moment, pygame.mixer.Sound]:
    try:
        pygame.mixer.init(_RATE_HZ, size=-16, channels=1, allowedchanges=0)
        return {moment: pygame.mixer.Sound(buffer=synthesise(moment).tobytes()) for moment in _CHIMES}
    except (pygame.error, NotImplementedError):  # no audio device, or a pygame built without its mixer
        return {}
