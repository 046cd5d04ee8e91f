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


class Chooser:
    """Asks the player which option they want. It is told the options and their priors, and nothing of the goal."""

    def __init__(self, choose: Choose, moments: deque[Moment]) -> None:
        self._choose, self._moments = choose, moments
        self._choice: RunningChoice | None = None
        self._wrong = 0.0
        self.view = CueView()
        self.last_beliefs: Mapping[str, float] = {}  # those at the latest result

    @property
    def asking(self) -> bool:
        return self._choice is not None

    def ask(self, prior: Mapping[str, float], wrong: float) -> None:
        self._choice, self._wrong = self._choose(list(prior), prior=prior, wrong=wrong), wrong
        self.view = _view_of(self._choice)

    def cancel(self) -> None:
        if self._choice is not None:
            self._choice.cancel()
        self._choice, self.view = None, CueView()

    def update(self) -> str | None:
        """Refresh `view`, and return the option that has just been chosen, if any."""
        choice = self._choice
        if choice is None:
            return None
        before, self.view = self.view, _view_of(choice)
        if choice.result is not None:
            self._moments.append("chosen")
            self._choice, self.last_beliefs, self.view = None, self.view.beliefs, CueView()
            return choice.result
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


def _view_of(choice: RunningChoice) -> CueView:
    return CueView(
        choice.phase,
        dict(choice.cues),
        dict(choice.next_cues or {}) if choice.phase == "rest" else {},
        dict(choice.beliefs),
        choice.seconds_left / choice.phase_s if choice.phase_s else 0.0,
        choice.progress,
    )


def cue_actions(commands: Sequence[str], noun: str) -> list[tuple[str | None, str]]:
    """The help card's rows for a game whose options are called `noun`."""
    rows: list[tuple[str | None, str]] = [(command, f"while your {noun} shows") for command in commands[:4]]
    return [*rows, (None, f"while your {noun} is dark")]
