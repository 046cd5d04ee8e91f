"""What is not brain: eyes, jaw muscles, mains and the electrodes themselves."""

from __future__ import annotations

import numpy as np

from ..._utils.arrays import Array
from .head import eye_fields, jaw_reach
from .player import Effects
from .signals import SlowDrift, Transients

FAULTS = ("ok", "flat", "railed", "mains")

_BLINK_UV, _GLANCE_UV, _ROLL_UV, _CLENCH_UV = 140.0, 25.0, 110.0, 70.0
_BLINK_EVERY_S, _GLANCE_EVERY_S, _CLENCH_EVERY_S = 6.0, 5.0, 240.0
_MAINS_HZ, _MAINS_UV = 50.0, 2.0
_OFFSET_UV = 15.0
_RAIL_UV = 187_500.0  # the limit of an ADS1299 amplifier at its usual gain


class Artifacts:
    """Adds the unprompted ones to each block as it is made, and the provoked ones to samples as they are read."""

    def __init__(self, electrodes: Array, rate_hz: float, effects: Effects, rng: np.random.Generator) -> None:
        self._rate_hz, self._effects = rate_hz, effects
        self._eyes, self._jaw = eye_fields(electrodes) * effects.eyes, jaw_reach(electrodes) * effects.muscle
        self._left_side = electrodes[:, 0] < 0
        self._habit_rng, self._jaw_rng, self._provoked_rng = rng.spawn(3)
        self._offsets = SlowDrift(len(electrodes), (20, 600), rng)
        self._mains_uv = _MAINS_UV * effects.mains * rng.uniform(0.7, 1.3, (len(electrodes), 1))
        self._unprompted, self._provoked = Transients(), Transients()
        self._faults: dict[int, str] = {}

    def add_unprompted(self, block: Array, start: int, resting: bool) -> None:
        rng, samples = self._habit_rng, block.shape[1]
        seconds = samples / self._rate_hz
        blink, glance, clench, when = rng.random(4).tolist()
        at = start + int(when * samples)
        if blink < seconds / _BLINK_EVERY_S:
            self._unprompted.schedule(at, self._blink(rng))
        if glance < seconds / _GLANCE_EVERY_S:
            self._unprompted.schedule(at, self._glance(_GLANCE_UV, rng))
        if clench < seconds / _CLENCH_EVERY_S and resting:  # a player who concentrates sits still
            self._unprompted.schedule(at, self._clench(self._jaw_rng.uniform(0.2, 0.5), self._jaw_rng))
        self._unprompted.add_to(block, start)
        block += _OFFSET_UV * self._effects.drift * self._offsets.until((start + samples) / self._rate_hz, samples)
        block += self._mains_uv * self._hum(start, samples)

    def add_provoked(self, block: Array, start: int) -> None:
        self._provoked.add_to(block, start)
        for row, fault in self._faults.items():
            if fault == "mains":
                block[row] += 150 * self._hum(start, block.shape[1])
            elif fault != "ok":
                block[row] = _RAIL_UV if fault == "railed" else 0.0

    def set_fault(self, row: int, fault: str) -> None:
        self._faults[row] = fault

    def blink(self, at: int) -> None:
        self._provoked.schedule(at, self._blink(self._provoked_rng))

    def clench(self, at: int, seconds: float) -> None:
        self._provoked.schedule(at, self._clench(seconds, self._provoked_rng))

    def move_eyes(self, at: int, seconds: float) -> None:
        """Rolls both ways, long looks and blinks in turn, as a calibration asks for."""
        rng = self._provoked_rng
        moves: list[Array] = []
        samples = round(seconds * self._rate_hz)
        while sum(move.shape[1] for move in moves) < samples:
            moves += [self._blink(rng), self._roll(rng), self._blink(rng), self._glance(_ROLL_UV, rng)]
        if moves:
            self._provoked.schedule(at, np.hstack(moves)[:, :samples] * self._fade(samples, 0.05))

    def _blink(self, rng: np.random.Generator) -> Array:
        phase = np.linspace(0, 1, round(rng.uniform(0.35, 0.5) * self._rate_hz))
        lid = np.sin(np.pi * phase**0.65) ** 3  # closes faster than it opens
        return np.outer(self._eyes[:, 0], _BLINK_UV * rng.uniform(0.7, 1.3) * lid)

    def _glance(self, size_uv: float, rng: np.random.Generator) -> Array:
        held = self._fade(round(rng.uniform(0.4, 1.5) * self._rate_hz), 0.05)
        angle = rng.uniform(0, 2 * np.pi)
        return np.outer(self._eyes[:, 1:] @ [np.sin(angle), np.cos(angle)], size_uv * rng.uniform(0.5, 1) * held)

    def _roll(self, rng: np.random.Generator) -> Array:
        angle = rng.choice([-1, 1]) * np.linspace(0, 2 * np.pi, round(rng.uniform(1.5, 2.5) * self._rate_hz))
        gaze = np.array([np.sin(angle), np.cos(angle)]) * _ROLL_UV * self._fade(len(angle), 0.2)
        return np.asarray(self._eyes[:, 1:] @ gaze)

    def _clench(self, seconds: float, rng: np.random.Generator) -> Array:
        samples = max(2, round(seconds * self._rate_hz))
        hertz = np.fft.rfftfreq(samples, 1 / self._rate_hz)
        shape = hertz**2 / (hertz**2 + 25**2) / (1 + (hertz / 150) ** 2)
        noise = np.fft.irfft(np.fft.rfft(rng.standard_normal((len(self._jaw) + 2, samples))) * shape, samples)
        noise /= np.sqrt(np.mean(shape**2))
        fibres = 0.8 * noise[:-2] + 0.6 * noise[-2:][self._left_side.astype(int)]
        return np.asarray(_CLENCH_UV * self._jaw[:, None] * fibres * self._fade(samples, 0.04))

    def _fade(self, samples: int, ramp_s: float) -> Array:
        to_edge = np.minimum(np.arange(samples), np.arange(samples)[::-1]) / (ramp_s * self._rate_hz)
        return np.asarray(np.sin(np.pi / 2 * np.minimum(to_edge, 1)) ** 2)

    def _hum(self, start: int, samples: int) -> Array:
        return np.asarray(np.sin(2 * np.pi * _MAINS_HZ / self._rate_hz * np.arange(start, start + samples)))
