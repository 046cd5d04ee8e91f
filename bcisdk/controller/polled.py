"""The ways to read a controller that rest on `poll`: buttons, callbacks and `async for`."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable
from typing import NamedTuple, Self, overload

from .._utils.polling import RANKS, SWITCH, command_named, next_event
from ..errors import InputError, unknown
from ..events import Event, EventKind, State

Callback = Callable[[Event], object]

_RUN_WAIT_S = 0.1  # so that Ctrl-C is noticed on Windows too
_RUN_STEP_S = 1 / 16


class _Listener(NamedTuple):
    kind: EventKind
    command: str | None
    callback: Callback


class PolledInput(ABC):
    """Everything here runs on the thread that calls `poll`."""

    threaded: bool

    def __init__(self) -> None:
        self._listeners: list[_Listener] = []
        self._calls: deque[tuple[Callback, Event]] = deque()
        self._unreturned: list[Event] = []
        self._polled: list[Event] = []
        self._unyielded: deque[Event] = deque()

    @property
    @abstractmethod
    def state(self) -> State: ...

    @property
    @abstractmethod
    def ranked_commands(self) -> tuple[str, ...]: ...

    @abstractmethod
    def step(self, seconds: float) -> None: ...

    @abstractmethod
    def wait(self, timeout_s: float | None = None) -> bool: ...

    @abstractmethod
    def _collect(self) -> list[Event]:
        """Refresh `state`, and take the events that led to it."""

    @abstractmethod
    def _is_over(self) -> bool:
        """Whether it is closed or its source has run out."""

    def poll(self) -> list[Event]:
        """Refresh `state`, the buttons and any choice, and run the callbacks. Call it once a frame; it never blocks.

        Returns
        -------
        list of Event
            Those since the last call, in order. After a stall, a start and its end are dropped together if both are
            more than five seconds old.

        Raises
        ------
        Exception
            Whatever stopped the source or the decoder, on the call after the one that returns the ends of what was
            held. Also whatever a callback raises; the next call then returns the events.
        """
        self._polled = []
        self._notify()
        self._polled, self._unreturned = self._unreturned, []
        return list(self._polled)

    def pressed(self, name: str = "best") -> bool:
        """Whether a command was held at the last `poll`.

        Parameters
        ----------
        name : str, default "best"
            A command; "best", "second" or "third" for the player's commands by rank; or "switch" for the latched
            switch. A rank that the player lacks is never pressed.

        Returns
        -------
        bool

        Raises
        ------
        InputError
            If the name is none of these.
        """
        if self._is_switch(name):
            return self.state.switched_on
        return (command := self._command(name)) is not None and command == self.state.command

    def just_pressed(self, name: str = "best") -> bool:
        """Whether the last `poll` saw a command start, even if it has already ended again.

        Parameters
        ----------
        name : str, default "best"
            As for `pressed`.

        Returns
        -------
        bool

        Raises
        ------
        InputError
            If the name is unknown.
        """
        return self._was_polled(name, EventKind.CONTROL_STARTED, EventKind.SWITCH_ON)

    def just_released(self, name: str = "best") -> bool:
        """Whether the last `poll` saw a command end.

        Parameters
        ----------
        name : str, default "best"
            As for `pressed`.

        Returns
        -------
        bool

        Raises
        ------
        InputError
            If the name is unknown.
        """
        return self._was_polled(name, EventKind.CONTROL_ENDED, EventKind.SWITCH_OFF)

    @overload
    def on(self, kind: str, callback: Callback, *, command: str | None = None) -> Callback: ...

    @overload
    def on(self, kind: str, *, command: str | None = None) -> Callable[[Callback], Callback]: ...

    def on(
        self, kind: str, callback: Callback | None = None, *, command: str | None = None
    ) -> Callback | Callable[[Callback], Callback]:
        """Call a function with each event of one kind. It is called from `poll` or `close`, on their thread.

        Parameters
        ----------
        kind : EventKind or str
            Such as "control_started".
        callback : callable, optional
            It takes the `Event`. Leave it out to use this as a decorator.
        command : str, optional
            Only for the events of this command, which may be a rank such as "best". By default, for all.

        Returns
        -------
        callable
            The callback, for `off`.

        Raises
        ------
        InputError
            If the kind or the command is unknown, or the callback is not a plain function.
        """
        import inspect

        if kind not in list(EventKind):
            raise unknown("event kind", kind, EventKind)
        if command is not None:
            self._command(command)
        if callback is None:
            return lambda decorated: self.on(kind, decorated, command=command)
        if not callable(callback) or inspect.iscoroutinefunction(callback):
            raise InputError(f"{callback!r} cannot be a callback. Pass a plain function, or use `async for`.")
        self._listeners.append(_Listener(EventKind(kind), command, callback))
        return callback

    def off(self, callback: Callback) -> None:
        """Stop calling a function.

        Parameters
        ----------
        callback : callable
            One that was given to `on`. Any other is ignored.
        """
        self._listeners = [listener for listener in self._listeners if listener.callback != callback]
        self._calls = deque(call for call in self._calls if call[0] != callback)

    def run(self) -> None:
        """Poll until the source ends or a callback calls `close`. It is the loop of a program that has none."""
        while not self._is_over():
            self.wait(_RUN_WAIT_S) if self.threaded else self.step(_RUN_STEP_S)
            self.poll()

    def __aiter__(self) -> Self:
        return self

    async def __anext__(self) -> Event:
        return await next_event(self, self._unyielded, self._is_over)

    def _notify(self) -> None:
        """A callback may raise, poll or close, and no call or event is lost by it."""
        events = self._collect()
        self._unreturned += events
        for event in events:
            self._calls += [(each.callback, event) for each in self._listeners if self._wants(each, event)]
        while self._calls:
            callback, event = self._calls.popleft()
            callback(event)

    def _wants(self, listener: _Listener, event: Event) -> bool:
        if listener.kind != event.kind or listener.command is None:
            return listener.kind == event.kind
        return event.command is not None and event.command == self._command(listener.command)

    def _was_polled(self, name: str, of_command: EventKind, of_switch: EventKind) -> bool:
        if self._is_switch(name):
            return any(event.kind == of_switch for event in self._polled)
        command = self._command(name)
        return any(event.kind == of_command and event.command == command for event in self._polled)

    def _is_switch(self, name: str) -> bool:
        return name == SWITCH and name not in self.ranked_commands

    def _command(self, name: str) -> str | None:
        if name not in self.ranked_commands and name not in RANKS:
            raise unknown("command", name, (*self.ranked_commands, *RANKS))
        return command_named(name, self.ranked_commands)
