"""The NC/IC gate: from a score at every decision to a held command."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from ..errors import InputError


@dataclass(frozen=True)
class GateSettings:
    """When a score starts, changes and ends control.

    Parameters
    ----------
    dwell_s : float, default 0.375
        Seconds for which the score stays above the threshold before control starts.
    release_s : float, default 0.25
        Seconds for which it stays below the release level before control ends.
    hysteresis : float, default 0.0
        How far the release level lies below the threshold, in the score's units.
    change_s : float, default 0.75
        Seconds for which another command leads before it takes over.
    refractory_s : float, default 0.0
        Seconds after a start in which nothing else starts.
    change_ratio : float, default 1.0
        How many times likelier than the held command another must be, to lead.
    start_ratio : float, default 1.0
        How many times likelier than the next a command must be, to start.
    patience_s : float, default 0.0
        Seconds of further dwell after which the likeliest starts anyway, as in a blend of two.
    charge_span : float, default 0.0
        If above 0, `State.charge` shows the score instead of the dwell, and rises from this far below the threshold.

    Raises
    ------
    InputError
        If a time lies outside 0 to 60 s, the hysteresis or span is negative, or a ratio is below 1.
    """

    dwell_s: float = 0.375
    release_s: float = 0.25
    hysteresis: float = 0.0
    change_s: float = 0.75
    refractory_s: float = 0.0
    change_ratio: float = 1.0
    start_ratio: float = 1.0
    patience_s: float = 0.0
    charge_span: float = 0.0

    def __post_init__(self) -> None:
        times = (self.dwell_s, self.release_s, self.change_s, self.refractory_s, self.patience_s)
        ratios = (self.change_ratio, self.start_ratio)
        if not all(0 <= seconds <= 60 for seconds in times) or not (
            self.hysteresis >= 0 and self.charge_span >= 0 and min(ratios) >= 1
        ):
            raise InputError(f"{self} needs times from 0 to 60 s, a hysteresis and span from 0 and ratios from 1.")


class Gate:
    """`active` is the index of the held command, or None in NC. `charge` is the progress towards the other state."""

    def __init__(self, settings: GateSettings, rate_hz: float, threshold: float) -> None:
        self.threshold = threshold
        self._settings = settings
        self._dwell, self._release, self._change, self._refractory = (
            max(1, round(seconds * rate_hz))
            for seconds in (settings.dwell_s, settings.release_s, settings.change_s, settings.refractory_s)
        )
        self._longest_dwell = self._dwell + round(settings.patience_s * rate_hz)
        self._since_start = self._refractory
        self.reset()

    def reset(self) -> None:
        self.active: int | None = None
        self._streak = self._rival_streak = 0
        self._rival, self._score = -1, -math.inf

    @property
    def charge(self) -> float:
        if self.active is not None:
            return self._streak / self._release
        if self._streak < self._dwell or self._longest_dwell == self._dwell:
            return min(1.0, self._streak / self._dwell)
        waited = min(1.0, (self._streak - self._dwell + 1) / (self._longest_dwell - self._dwell + 1))
        return (self._dwell - 1 + waited) / self._dwell

    @property
    def progress(self) -> float:
        """What a player is shown: `charge`, or with a `charge_span` how near the score is to the other state."""
        span, excess = self._settings.charge_span, self._score - self.threshold
        if not span or not math.isfinite(excess):
            return self.charge
        if self.active is not None:
            return min(1.0, max(0.0, -excess / max(self._settings.hysteresis, 1e-9)))
        return min(1.0, max(0.0, 1 + excess / span))

    def skip(self, decisions: int) -> None:
        """So many decisions in NC with the score below the threshold."""
        self._since_start += decisions

    def update(self, score: float, probabilities: Sequence[float]) -> None:
        """One decision: the IC score and each command's probability."""
        leader = probabilities.index(max(probabilities))
        self._since_start, self._score = self._since_start + 1, score
        rested = self._since_start >= self._refractory
        above = score > self.threshold
        if self.active is None:
            self._streak = self._streak + 1 if above else 0
            if self._streak >= self._dwell and rested and self._decided(probabilities):
                self._start(leader)
            return
        self._streak = 0 if score > self.threshold - self._settings.hysteresis else self._streak + 1
        challenged = above and probabilities[leader] > self._settings.change_ratio * probabilities[self.active]
        self._rival_streak = (self._rival_streak + 1 if leader == self._rival else 1) if challenged else 0
        self._rival = leader
        if self._streak >= self._release:
            self.reset()
        elif self._rival_streak >= self._change and rested:
            self._start(leader)

    def _decided(self, probabilities: Sequence[float]) -> bool:
        second, best = sorted([0.0, *probabilities])[-2:]
        return best >= self._settings.start_ratio * second or self._streak >= self._longest_dwell

    def _start(self, command: int) -> None:
        self.reset()
        self.active, self._since_start = command, 0
