"""Takes a decoder's evidence, and keeps what one choice learnt about the player for the next."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Sequence

import numpy as np

from .._utils.arrays import Array
from .hypothesis_filters import REACTIONS_S, HypothesisFilters
from .model import BIN_S, ChoiceModel
from .pace import PREVIEW_S, REST_S
from .request import ChoiceRequest
from .selection import Selection

_HISTORY_S = 30.0  # of rest before a choice, from which it knows the level
_SETTLING_S = 2.0  # after imagery or a choice, until the evidence is that of rest again


class Chooser:
    """Between choices it only remembers the latest evidence, which costs almost nothing."""

    def __init__(self, model: ChoiceModel, commands: Sequence[str], decisions_hz: float) -> None:
        self._model, self._commands = model, commands
        self._filters = HypothesisFilters(model)
        self._selection: Selection | None = None
        self._waiting: deque[tuple[float, Array]] = deque(maxlen=round(_HISTORY_S * decisions_hz))
        self._fewest = decisions_hz * BIN_S / 2
        self._slack_s = 0.5 / decisions_hz
        self._observed_s = self._weighed_s = self._bin_ends_s = 0.0
        self._suspended = True
        self._ended_s = self._busy_s = -math.inf

    def begin(self, request: ChoiceRequest, time: float, *, listening: bool) -> Selection:
        self.cancel(time)
        self._learn_rest(time)
        self._selection = Selection(request, self._model, self._filters, self._commands)
        self._bin_ends_s = time + BIN_S
        if listening:
            self._selection.rest(time, REST_S if time - self._ended_s < REST_S else PREVIEW_S)
        return self._selection

    def cancel(self, time: float) -> None:
        if self._selection is not None:
            self._selection.end()
            self._leave(time)

    def suspend(self, time: float) -> None:
        """The player cannot be heard for now, so the cues come down."""
        self._suspended = True
        if self._selection is not None:
            self._selection.wait(min(time, self._observed_s))
            self._waiting.clear()

    def observe(self, evidence: Array | None, time: float, *, in_control: bool) -> None:
        """One decision. Without `evidence`, as in an artifact, the cues go on but nothing is learnt."""
        selection = self._selection
        if self._suspended or (selection is None and in_control):
            self._busy_s = time
        self._observed_s, self._suspended = time, False
        if evidence is not None and time - self._busy_s >= _SETTLING_S:
            self._waiting.append((time, evidence))
        if selection is None:
            return
        if selection.view.phase == "waiting":
            self._bin_ends_s = time + BIN_S
        elif time >= self._bin_ends_s - self._slack_s:
            self._bin_ends_s = time + BIN_S
            if (taken := self._take_bin(time)) is not None:
                selection.weigh(*taken)
        if selection.view.phase == "done":
            self._leave(time)
        else:
            selection.advance(time)

    def _leave(self, time: float) -> None:
        self._selection = None
        self._ended_s = self._busy_s = time
        self._waiting.clear()

    def _learn_rest(self, time: float) -> None:
        resting = 0.0, np.zeros((len(REACTIONS_S), 1, len(self._model.commands))), np.zeros((len(REACTIONS_S), 1))
        while self._waiting:
            if (taken := self._take_bin(min(self._waiting[0][0] + BIN_S - self._slack_s, time))) is not None:
                self._filters.update(taken[0], *resting)

    def _take_bin(self, until_s: float) -> tuple[Array, Array] | None:
        """The mean evidence so far and its times, with the filters moved on to it. None if there is too little."""
        taken = []
        while self._waiting and self._waiting[0][0] <= until_s:
            taken.append(self._waiting.popleft())
        if len(taken) < self._fewest:
            return None
        times, evidence = map(np.array, zip(*taken, strict=True))
        if not np.isfinite(evidence).all():
            return None
        self._filters.predict(max(float(times.mean()) - self._weighed_s, BIN_S / 2))
        self._weighed_s = float(times.mean())
        return evidence.mean(axis=0), times
