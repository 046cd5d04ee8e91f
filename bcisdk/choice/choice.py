"""A choice as a game reads it."""

from __future__ import annotations

from collections.abc import Callable

from .selection import Phase, Selection


class Choice:
    """One of several options being chosen. `choose` makes it, and each `poll` refreshes it.

    Show beside each option what `cues` says to imagine for it. The evidence adds up over rounds of a cue and a rest,
    until `result` names an option.
    """

    def __init__(self, selection: Selection, time: float, cancel: Callable[[], None]) -> None:
        self._selection, self._cancel = selection, cancel
        self._view, self._time = selection.view, time

    @property
    def options(self) -> tuple[str, ...]:
        """The options, in the order given."""
        return self._selection.request.options

    @property
    def cues(self) -> dict[str, str | None]:
        """For each option, the command that a player who wants it should imagine now, or None for rest."""
        return self._commands_during("cue")

    @property
    def next_cues(self) -> dict[str, str | None]:
        """In the last second of a rest, the cues that come next. At other times every value is None."""
        return self._commands_during("rest")

    @property
    def beliefs(self) -> dict[str, float]:
        """Each option's probability so far. They add up to 1, and stay near the prior while the player is idle."""
        return dict(zip(self.options, self._view.beliefs.tolist(), strict=True))

    @property
    def result(self) -> str | None:
        """The chosen option. None until then, and for good once the choice is cancelled."""
        return self._view.result

    @property
    def active(self) -> bool:
        """False once the choice has a result or is cancelled."""
        return self._view.phase != "done"

    @property
    def phase(self) -> Phase:
        """One of "cue", "rest", "done", or "waiting" while the controller is paused, locked or without a signal."""
        return self._view.phase

    @property
    def phase_s(self) -> float:
        """How many seconds this cue or rest lasts. It is 0 in the other phases."""
        return self._view.phase_s

    @property
    def seconds_left(self) -> float:
        """How many seconds of this cue or rest remain."""
        return min(max(self._view.began_s + self.phase_s - self._time, 0.0), self.phase_s)

    @property
    def progress(self) -> float:
        """From 0 to 1: how near the likeliest option is to being chosen. It can fall again."""
        return self._view.progress

    def cancel(self) -> None:
        """End the choice with no result. It does nothing to a choice that is already over."""
        if self.active:
            self._cancel()
            self._abandon()

    def _abandon(self) -> None:
        """A result that the game has not yet seen must not appear after it has cancelled."""
        if self.active:
            self._view = self._view._replace(phase="done", phase_s=0.0)

    def _refresh(self, time: float) -> None:
        if self.active:
            self._view, self._time = self._selection.view, time

    def _commands_during(self, phase: Phase) -> dict[str, str | None]:
        if self._view.phase != phase:
            return dict.fromkeys(self.options)
        return dict(zip(self.options, self._view.commands, strict=True))

    def __repr__(self) -> str:
        outcome = self.phase if self.result is None else f"chose {self.result!r}"
        return f"<Choice of {len(self.options)}: {outcome}>"
