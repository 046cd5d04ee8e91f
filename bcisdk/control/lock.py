"""A deliberate mental gesture that locks and unlocks all control."""

from __future__ import annotations

from collections import deque
from dataclasses import dataclass

from ..errors import InputError


@dataclass(frozen=True)
class LockGesture:
    """A sequence of commands that locks all control, and unlocks it again.

    A player with one command can use `LockGesture(("grasp",), hold_s=6)`.

    Parameters
    ----------
    commands : tuple of str, default ("left", "right", "left")
        The commands, which must start in this order.
    within_s : float, default 15.0
        The most seconds from the first start to the last.
    hold_s : float, default 0.0
        Seconds for which the last command must be held.

    Raises
    ------
    InputError
        If there is no command, or a time is out of range.
    """

    commands: tuple[str, ...] = ("left", "right", "left")
    within_s: float = 15.0
    hold_s: float = 0.0

    def __post_init__(self) -> None:
        commands = (self.commands,) if isinstance(self.commands, str) else tuple(self.commands)
        object.__setattr__(self, "commands", commands)
        if not (commands and self.within_s > 0 and self.hold_s >= 0):
            raise InputError(f"{self} needs at least one command, within_s above 0 and hold_s of 0 or more.")


class GestureWatcher:
    def __init__(self, gesture: LockGesture) -> None:
        self._gesture = gesture
        self._starts: deque[tuple[str, float]] = deque(maxlen=len(gesture.commands))
        self._held: str | None = None

    def completed(self, held: str | None, time: float) -> bool:
        """Call at every decision with the command that the gate holds."""
        if held is not None and held != self._held:
            self._starts.append((held, time))
        self._held = held
        if held is None or tuple(name for name, _ in self._starts) != self._gesture.commands:
            return False
        first, last = self._starts[0][1], self._starts[-1][1]
        if last - first > self._gesture.within_s or time - last < self._gesture.hold_s:
            return False
        self._starts.clear()
        return True
