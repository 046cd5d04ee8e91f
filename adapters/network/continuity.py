"""Makes a series of controllers look like one to a game."""

from __future__ import annotations

import contextlib

from bcisdk import BciError, Event, EventKind, SelfPacedController, State

_LOCKING = {EventKind.LOCKED: True, EventKind.UNLOCKED: False}
_LOSING = {EventKind.SIGNAL_LOST: True, EventKind.SIGNAL_RESTORED: False}


class Continuity:
    """Keeps the pause and the lock while there is no controller, and tells each change of the lock exactly once."""

    def __init__(self) -> None:
        self.paused = self.locked = False
        self._events: list[Event] = []
        self._told_locked = self._told_lost = False

    def add(self, events: list[Event]) -> None:
        for event in events:
            if event.kind in _LOCKING:
                if _LOCKING[event.kind] == self._told_locked:
                    continue
                self._told_locked = _LOCKING[event.kind]
            self._told_lost = _LOSING.get(event.kind, self._told_lost)
            self._events.append(event)

    def close(self, controller: SelfPacedController) -> None:
        self.paused, self.locked = controller.paused, controller.locked
        controller.close()
        with contextlib.suppress(BciError):  # the error that it is being closed for
            self.add([event for event in controller.poll() if event.kind not in _LOCKING])

    def apply_to(self, controller: SelfPacedController) -> None:
        if self.paused:
            controller.paused = True
        if self.locked:
            controller.locked = True

    def events_until(self, state: State, time: float) -> list[Event]:
        """Those added since the last call, and any that a change of controller left out."""
        if state.locked != self._told_locked:
            self.add([Event(EventKind.LOCKED if state.locked else EventKind.UNLOCKED, None, time)])
        if self._told_lost and state.signal != "lost":
            self.add([Event(EventKind.SIGNAL_RESTORED, None, time)])
        events, self._events = self._events, []
        return events
