"""Joins the gate, the switch and the lock, and gives every start its end."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from ..errors import unknown
from ..events import Event, EventKind, Signal, State, Vector
from .gate import Gate
from .lock import GestureWatcher, LockGesture
from .steering import Steering, Switch


class Controls:
    """Methods append to `events`, which the owner empties."""

    def __init__(
        self,
        gate: Gate,
        directions: Mapping[str, Vector],
        rate_hz: float,
        steering: Steering,
        lock_gesture: LockGesture | None,
    ) -> None:
        self.events: list[Event] = []
        self.gate = gate
        self.locked = False
        self._commands = tuple(directions)
        for name in lock_gesture.commands if lock_gesture else ():
            if name not in self._commands:
                raise unknown("command in the lock gesture", name, self._commands)
        self._watcher = GestureWatcher(lock_gesture) if lock_gesture else None
        self._switch = Switch(steering, list(directions.values()), rate_hz)
        self._held: str | None = None
        self._switched_by: str | None = None
        self._interrupted = False
        self._probabilities = [0.0] * len(directions)

    def decide(self, score: float, probabilities: list[float], time: float) -> None:
        self._probabilities, self._interrupted = probabilities, False
        before = self.gate.active
        self.gate.update(score, probabilities)
        active = None if self.gate.active is None else self._commands[self.gate.active]
        if self._watcher and self._watcher.completed(active, time):
            self.set_locked(not self.locked, time)
        elif not self.locked:
            if self.gate.active != before:
                self._hold(active, time)
            # After unlocking, the gesture's last command is still held, and its charge is towards release.
            self._switch.update(probabilities, self._held is not None, self.gate.charge if active is None else 0.0)
            self._report_switch(time)

    def interrupt(self, time: float, *, switch_off: bool) -> None:
        """End momentary control. The switch goes off too, or stands still until the next decision."""
        self._probabilities, self._interrupted = [0.0] * len(self._commands), True
        self.gate.reset()
        self._release(time, switch_off)

    def set_locked(self, locked: bool, time: float) -> None:
        if locked != self.locked:
            self.locked = locked
            self._release(time, switch_off=True)
            self.emit(EventKind.LOCKED if locked else EventKind.UNLOCKED, time)

    def emit(self, kind: EventKind, time: float, command: str | None = None) -> None:
        self.events.append(Event(kind, command, time))

    def state(self, signal: Signal, bad_channels: Sequence[str]) -> State:
        hidden = self.locked or (self._held is None and self.gate.active is not None)
        return State(
            intentional=self._held is not None,
            command=self._held,
            probabilities=dict(zip(self._commands, self._probabilities, strict=True)),
            charge=0.0 if hidden else self.gate.progress,
            switched_on=self._switch.rule is not None,
            switch_charge=self._switch.charge,
            velocity=(0.0, 0.0) if self._interrupted else self._switch.velocity,
            signal=signal,
            on_rule=self._switch.rule,
            locked=self.locked,
            bad_channels=tuple(bad_channels),
        )

    def _release(self, time: float, switch_off: bool) -> None:
        self._hold(None, time)
        self._switch.disarm()
        if switch_off:
            self._switch.reset()
            self._report_switch(time)

    def _hold(self, command: str | None, time: float) -> None:
        if self._held is not None:
            self.emit(EventKind.CONTROL_ENDED, time, self._held)
            self._switch.disarm()
        self._held = command
        if command is not None:
            self.emit(EventKind.CONTROL_STARTED, time, command)
            self._switch.arm()

    def _report_switch(self, time: float) -> None:
        if self._switch.rule is not None and self._switched_by is None:
            self._switched_by = self._held
            self.emit(EventKind.SWITCH_ON, time, self._switched_by)
        elif self._switch.rule is None and self._switched_by is not None:
            self.emit(EventKind.SWITCH_OFF, time, self._switched_by)
            self._switched_by = None
