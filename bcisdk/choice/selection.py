"""One choice under way: its rounds of cue and rest, and when the evidence is enough."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from .._utils.arrays import Array, Indices
from .coding import REST, assign_commands
from .hypothesis_filters import REACTIONS_S, HypothesisFilters
from .model import ChoiceModel, rebound_shape, strength_of, sustained_shape
from .pace import CUE_S, PREVIEW_S, REST_S
from .request import ChoiceRequest

Phase = Literal["cue", "rest", "waiting", "done"]

_IDLE_AT_FIRST = 0.5  # the probability that nobody is choosing yet
_STARTS_PER_CUE = 0.05  # the probability that an idle player begins
_CHANGES_PER_CUE = 0.005  # and that a choosing one stops, or wants another option
_TOLERATED_IDLE = 0.05  # the probability that nobody is choosing, at a result
# A strong player can be made much safer at the cost of a second. (Strengths, and the log odds added at each.)
_MARGIN_BY_STRENGTH = ((0.8, 1.3, 2.2), (0.0, 1.0, 4.0))
_DEAD_S = 0.5  # of a cue, lost while the response rises


class ChoiceView(NamedTuple):
    """Never changed once made, so another thread can read it."""

    phase: Phase
    began_s: float  # of the phase, in stream time
    phase_s: float
    commands: tuple[str | None, ...]  # of this cue, or of the next during a rest
    beliefs: Array
    progress: float
    result: str | None


class _Cue(NamedTuple):
    onset_s: float
    duration_s: float
    asked: Array  # (hypotheses, commands): 1 for what each has to imagine


class Selection:
    """The hypotheses are the options, then that nobody is choosing."""

    def __init__(
        self, request: ChoiceRequest, model: ChoiceModel, filters: HypothesisFilters, names: Sequence[str]
    ) -> None:
        self.request = request
        self._model, self._filters = model, filters
        self._names = [*(names[index] for index in model.commands), None]
        self._cues: deque[_Cue] = deque(maxlen=2)
        self._assigned: Indices = np.full(len(request.options), REST)
        self._planned = False
        self._nothing = (None,) * len(request.options)
        self._arriving = np.append(request.prior * (1 - _IDLE_AT_FIRST), _IDLE_AT_FIRST)
        self._needed = self._needed_odds(model.strength)
        filters.branch(self._arriving.copy())
        self.view = ChoiceView("waiting", 0.0, 0.0, self._nothing, request.prior, 0.0, None)

    def rest(self, time: float, seconds: float) -> None:
        self.view = self.view._replace(phase="rest", began_s=time, phase_s=seconds, commands=self._nothing)
        self._planned = False
        self.advance(time)

    def advance(self, time: float) -> None:
        """Move on if the cue or the rest is over."""
        view = self.view
        left_s = view.began_s + view.phase_s - time - 1e-6
        if view.phase == "waiting" or (view.phase == "cue" and left_s <= 0):
            self.rest(time, REST_S)
        elif view.phase == "rest":
            if left_s <= PREVIEW_S and not self._planned:  # as late as can be, since the evidence lags the cue
                self._plan()
            if left_s <= 0:
                self._cue(time)

    def wait(self, time: float) -> None:
        """Take the cues down until the next `advance`."""
        if self.view.phase == "cue":
            self._cues[-1] = self._cues[-1]._replace(duration_s=time - self._cues[-1].onset_s)
        self._stop("waiting", None)

    def end(self, result: str | None = None) -> None:
        self._stop("done", result)
        self._filters.branch(np.ones(1))

    def weigh(self, evidence: Array, times: Array) -> None:
        """One bin: the mean of the evidence at these times."""
        imagining = np.zeros((len(REACTIONS_S), len(self._arriving), len(self._model.commands)))
        rebounding, watching = np.zeros(imagining.shape[:2]), 0.0
        for onset_s, duration_s, asked in self._cues:
            timing = times - onset_s - REACTIONS_S[:, None], duration_s, self._model.lag_s
            sustained = sustained_shape(*timing).mean(axis=1)
            watching += float(sustained[0])
            imagining += asked * sustained[:, None, None]
            rebounding += np.outer(rebound_shape(*timing).mean(axis=1), asked.sum(axis=1))
        self._filters.update(evidence, watching, imagining, rebounding)
        probabilities = self._filters.probabilities
        wanted, idle = probabilities[:-1] * (self.request.prior > 0), float(probabilities[-1])
        leader = int(wanted.argmax())
        rivals = float(np.delete(wanted, leader).sum())
        odds = [math.log(max(wanted[leader], 1e-300) / max(other, 1e-300)) for other in (rivals, idle)]
        beliefs = wanted + idle * self.request.prior
        self.view = self.view._replace(beliefs=beliefs / beliefs.sum(), progress=self._progress(leader, odds))
        if self._cues and all(found >= needed for found, needed in zip(odds, self._needed, strict=True)):
            self.view = self.view._replace(progress=1.0)
            self.end(self.request.options[leader])

    def _needed_odds(self, strength: float) -> tuple[float, float]:
        """The log odds of a result against its rivals, and against nobody choosing."""
        margin = float(np.interp(strength, *_MARGIN_BY_STRENGTH))
        return _log_odds(1 - self.request.wrong) + margin / 2, _log_odds(1 - _TOLERATED_IDLE) + margin

    def _progress(self, leader: int, odds: list[float]) -> float:
        """How far the leader has come from its prior, against its rivals or against nobody, whichever is less."""
        prior = float(self.request.prior[leader])
        starts = (_log_odds(prior), math.log(max(prior, 1e-300) * (1 - _IDLE_AT_FIRST) / _IDLE_AT_FIRST))
        shares = [
            1.0 if found >= needed else (found - start) / max(needed - start, 1e-9)
            for found, start, needed in zip(odds, starts, self._needed, strict=True)
        ]
        return min(max(min(shares), 0.0), 0.99)

    def _plan(self) -> None:
        correlation = self._model.correlation
        scale = math.sqrt((CUE_S - _DEAD_S) * (1 - correlation) / (1 + correlation))
        responses, errors = self._filters.responses()
        today = strength_of(responses, correlation)
        self._needed = self._needed_odds(min(self._model.strength, today))  # on a bad day the margin would cost minutes
        weights, self._planned = self._filters.probabilities, True
        self._assigned = assign_commands(weights[:-1], float(weights[-1]), scale * responses, scale * errors)
        self.view = self.view._replace(commands=tuple(self._names[command] for command in self._assigned.tolist()))

    def _cue(self, time: float) -> None:
        leaving = np.append(np.full(len(self._assigned), _CHANGES_PER_CUE), _STARTS_PER_CUE / (1 - _IDLE_AT_FIRST))
        self._filters.reconsider(leaving, self._arriving)
        self._filters.begin_effort()
        asked = np.append(self._assigned, REST)[:, None] == np.arange(len(self._model.commands))
        self._cues.append(_Cue(time, CUE_S, asked.astype(np.float64)))
        self.view = self.view._replace(phase="cue", began_s=time, phase_s=CUE_S)

    def _stop(self, phase: Phase, result: str | None) -> None:
        self.view = self.view._replace(phase=phase, phase_s=0.0, commands=self._nothing, result=result)


def _log_odds(probability: float) -> float:
    return math.log(max(probability, 1e-300) / max(1 - probability, 1e-300))
