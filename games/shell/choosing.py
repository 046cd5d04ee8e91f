"""Assisted play's use of `bci.choose`: one choice after another, and what the screen shows of them."""

from __future__ import annotations

from collections import deque
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Protocol

from .moments import Moment


class RunningChoice(Protocol):
    """A `bcisdk.Choice`, or a remote client's copy of one."""

    @property
    def cues(self) -> Mapping[str, str | None]: ...

    @property
    def next_cues(self) -> Mapping[str, str | None] | None: ...

    @property
    def beliefs(self) -> Mapping[str, float]: ...

    @property
    def result(self) -> str | None: ...

    @property
    def active(self) -> bool: ...

    @property
    def phase(self) -> str: ...

    @property
    def seconds_left(self) -> float: ...

    @property
    def phase_s(self) -> float: ...

    @property
    def progress(self) -> float: ...

    def cancel(self) -> None: ...


class Choose(Protocol):
    """A controller's `choose` method."""

    def __call__(self, options: Sequence[str], *, prior: Mapping[str, float], wrong: float) -> RunningChoice: ...


@dataclass(frozen=True)
class CueView:
    """What the screen shows of a choice. Between choices it is empty."""

    phase: str = "done"
    cues: Mapping[str, str | None] = field(default_factory=dict)  # what to imagine now for each option
    next_cues: Mapping[str, str | None] = field(default_factory=dict)  # during a rest
    beliefs: Mapping[str, float] = field(default_factory=dict)
    share_left: float = 0.0  # of this cue or rest
    progress: float = 0.0  # towards a result, 0 to 1

    @property
    def leader(self) -> str | None:
        return max(self.beliefs, key=lambda option: self.beliefs[option], default=None)


@dataclass(frozen=True)
class Patience:
    """When a choice drags on, a game that forgives mistakes takes a chance on the favourite.

    The progress that it asks for falls from 1 at `full_s` into the choice to `least_progress` at `spent_s`. Rest
    alone gets that far every few minutes, so this applies only after a full choice has shown that someone is playing.
    """

    full_s: float
    spent_s: float
    least_progress: float

    def progress_needed(self, dragged_s: float) -> float:
        spent = min(max((dragged_s - self.full_s) / (self.spent_s - self.full_s), 0.0), 1.0)
        return 1 - spent * (1 - self.least_progress)


class Chooser:
    """Asks the player which option they want. It is told the options and their priors, and nothing of the goal."""

    def __init__(self, choose: Choose, moments: deque[Moment], patience: Patience) -> None:
        self._choose, self._moments, self._patience = choose, moments, patience
        self._choice: RunningChoice | None = None
        self._wrong = self._dragged_s = 0.0
        self.view = CueView()
        self.last_beliefs: Mapping[str, float] = {}  # those at the latest result

    @property
    def asking(self) -> bool:
        return self._choice is not None

    def ask(self, prior: Mapping[str, float], wrong: float) -> None:
        self._choice, self._wrong = self._choose(list(prior), prior=prior, wrong=wrong), wrong
        self._dragged_s, self.view = 0.0, _view_of(self._choice, 1.0)

    def cancel(self) -> None:
        if self._choice is not None:
            self._choice.cancel()
        self._choice, self.view = None, CueView()

    def update(self, step_s: float) -> str | None:
        """Refresh `view`, and return the option that has just been chosen, if any."""
        choice = self._choice
        if choice is None:
            return None
        if self.last_beliefs and choice.phase != "waiting":  # the round's first choice gets no such help
            self._dragged_s += step_s
        before, self.view = self.view, _view_of(choice, self._patience.progress_needed(self._dragged_s))
        if choice.result is not None or self.view.progress >= 1:
            chosen, self.last_beliefs = choice.result or self.view.leader, self.view.beliefs
            self._moments.append("chosen")
            self.cancel()
            return chosen
        if before.phase != self.view.phase and "cue" in (before.phase, self.view.phase):
            self._moments.append("cue" if self.view.phase == "cue" else "rest")
        if not choice.active:  # cancelled from outside, as when a server restarts
            self.ask(self.view.beliefs, self._wrong)
        return None


def prior_after(
    chosen: str, beliefs: Mapping[str, float], options: Sequence[str], chance_right: float = 1.0
) -> dict[str, float]:
    """The prior for the next choice. If `chosen` was meant, any option may follow; if not, the runners-up still count.

    A `chance_right` below 1 says that the player has probably been given the wrong option.
    """
    return {option: chance_right * beliefs[chosen] / len(options) + beliefs.get(option, 0.0) for option in options}


def follow_cue(cues: CueView, wanted: str | None) -> tuple[str, ...]:
    """What a player who wants this option imagines now."""
    command = None if wanted is None else cues.cues.get(wanted)
    return () if command is None else (command,)


def _view_of(choice: RunningChoice, progress_needed: float) -> CueView:
    return CueView(
        choice.phase,
        dict(choice.cues),
        dict(choice.next_cues or {}) if choice.phase == "rest" else {},
        dict(choice.beliefs),
        choice.seconds_left / choice.phase_s if choice.phase_s else 0.0,
        min(choice.progress / progress_needed, 1.0),
    )


def cue_actions(commands: Sequence[str], noun: str) -> list[tuple[str | None, str]]:
    """The help card's rows for a game whose options are called `noun`."""
    rows: list[tuple[str | None, str]] = [(command, f"while your {noun} shows") for command in commands[:4]]
    return [*rows, (None, f"while your {noun} is dark")]
