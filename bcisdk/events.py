"""What a game reads: events and the polled state."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, Literal, NoReturn

Signal = Literal["ok", "artifact", "lost"]
Vector = tuple[float, float]


class EventKind(StrEnum):
    """The kinds of `Event`. They come in pairs, of a start and its end."""

    CONTROL_STARTED = "control_started"
    CONTROL_ENDED = "control_ended"
    SWITCH_ON = "switch_on"
    SWITCH_OFF = "switch_off"
    ARTIFACT_STARTED = "artifact_started"
    ARTIFACT_ENDED = "artifact_ended"
    SIGNAL_LOST = "signal_lost"
    SIGNAL_RESTORED = "signal_restored"
    LOCKED = "locked"
    UNLOCKED = "unlocked"


# Each kind that opens something, and the kind that closes it.
CLOSED_BY = {
    EventKind.CONTROL_STARTED: EventKind.CONTROL_ENDED,
    EventKind.SWITCH_ON: EventKind.SWITCH_OFF,
    EventKind.ARTIFACT_STARTED: EventKind.ARTIFACT_ENDED,
    EventKind.SIGNAL_LOST: EventKind.SIGNAL_RESTORED,
    EventKind.LOCKED: EventKind.UNLOCKED,
}


@dataclass(frozen=True)
class Event:
    """Something that started or ended.

    Attributes
    ----------
    kind : EventKind
        What happened. It compares equal to its text, such as "control_started".
    command : str or None
        The command that is held, or that turned the switch on. Other kinds have None.
    time : float
        Seconds from the source's first sample to the newest one used.
    """

    kind: EventKind
    command: str | None
    time: float


class _ReadOnly(dict[str, float]):
    """A dict, so that it prints, copies and goes into JSON like one."""

    def _refuse(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise TypeError("State is read-only. Take a copy with dict(state.probabilities).")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (dict(self),)


@dataclass(frozen=True)
class State:
    """The controls at one moment. The defaults are the state before the first sample.

    Attributes
    ----------
    intentional : bool
        Whether a command is held.
    command : str or None
        The command that is held.
    probabilities : mapping of str to float
        One for each command. They add up to at most 1, and the remainder is the probability that the player is resting.
    charge : float
        Progress from 0 to 1 towards the start of a command, or towards its end while it is held.
    switched_on : bool
        Whether the latched switch is on.
    switch_charge : float
        Progress from 0 to 1 towards the switch's next change.
    velocity : (float, float)
        With x right and y up, and a length of at most 1. It is zero while the switch is off.
    signal : {"ok", "artifact", "lost"}
        Nothing is decided unless it is "ok".
    on_rule : int or None
        While the switch is on, which of `Steering.on_rules` turned it on, counted from 1.
    locked : bool
        Whether all control is locked.
    bad_channels : tuple of str
        The electrodes that are flat, railed or noisy right now.
    """

    intentional: bool = False
    command: str | None = None
    probabilities: Mapping[str, float] = field(default_factory=dict, hash=False)
    charge: float = 0.0
    switched_on: bool = False
    switch_charge: float = 0.0
    velocity: Vector = (0.0, 0.0)
    signal: Signal = "lost"
    on_rule: int | None = None
    locked: bool = False
    bad_channels: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "probabilities", _ReadOnly(self.probabilities))
