"""Keeps count of what the radio loses in a calibration, and limits the time spent making up for it."""

from __future__ import annotations

import numpy as np

from ..eeg.gaps import MUCH_MISSING, RADIO_REMEDY
from ..sources.base import Chunk

_SPARE_SHARE, _LEAST_SPARE_S = 0.2, 45.0  # of the script's length, which repeats may add
_JUDGED_AFTER_S = 20.0


class PacketLossMeter:
    """The acquisition's thread counts, and the host's reads."""

    def __init__(self) -> None:
        self.breaks = 0  # too long to bridge
        self._is_broken = True
        self._heard_s = self._missing_s = self._added_s = 0.0
        self._gave_up = False

    def count(self, chunk: Chunk) -> None:
        self.breaks += chunk.gap_s > 0 and not self._is_broken
        self._is_broken = False
        self._heard_s += chunk.samples.shape[1] / chunk.rate
        self._missing_s += float(np.isnan(chunk.samples).all(axis=0).sum()) / chunk.rate

    def count_silence(self) -> None:
        self.breaks += not self._is_broken
        self._is_broken = True

    def may_add(self, seconds: float, script_s: float) -> bool:
        """Whether a repeat of this length is still allowed. If so, it is counted."""
        self._gave_up |= self._added_s + seconds > max(_LEAST_SPARE_S, _SPARE_SHARE * script_s)
        self._added_s += seconds
        return not self._gave_up

    def notice(self) -> str:
        """What is wrong and what to do, or nothing."""
        if self.breaks > 1:
            result = ", too often to repeat every cue" if self._gave_up else ""
            return f"The headset's signal has broken off {self.breaks} times{result}. {RADIO_REMEDY}"
        if self._heard_s > _JUDGED_AFTER_S and (share := self._missing_s / self._heard_s) > MUCH_MISSING:
            return f"The radio has lost {share:.0%} of the EEG, which weakens your profile. {RADIO_REMEDY}"
        return ""
