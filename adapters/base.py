"""What every adapter shares: it wraps a controller, and can stand in for it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import deque
from typing import Any, Protocol, Self

from bcisdk import Event, InputError, State
from bcisdk._utils.polling import next_event

TICK_S = 0.05  # the longest that a serving loop sleeps without a decision
SILENCE_S = 1.0  # a receiver that hears nothing for this long lets go of everything
_SETTINGS = ("false_per_min", "paused", "locked")


class Controller(Protocol):
    """A `SelfPacedController`, a `UdpClient`, or an adapter around either."""

    @property
    def state(self) -> State: ...

    @property
    def commands(self) -> tuple[str, ...]: ...

    def poll(self) -> list[Event]: ...

    def close(self) -> None: ...


def checked_controller(controller: Controller) -> Controller:
    if not hasattr(controller, "poll"):
        raise InputError(
            f'Expected a controller, such as SelfPacedController("sim"), and got a {type(controller).__name__}.'
        )
    return controller


class Adapter(ABC):
    """Passes a controller's output on each time it is polled. Adapters stack, and closing one closes what it wraps.

    Whatever an adapter does not have itself, such as `choose`, `choice` or `paused`, is the controller's.
    """

    def __init__(self, controller: Controller) -> None:
        self.controller = checked_controller(controller)
        self._closing_events: list[Event] | None = None
        self._unyielded: deque[Event] = deque()

    @property
    def state(self) -> State:
        """The controls as of the last `poll`."""
        return self.controller.state

    @property
    def commands(self) -> tuple[str, ...]:
        """The names of the player's commands."""
        return self.controller.commands

    @property
    def ranked_commands(self) -> tuple[str, ...]:
        """The player's commands, from best to worst."""
        return getattr(self.controller, "ranked_commands", self.commands)

    def poll(self) -> list[Event]:
        """Poll the controller and pass its output on. Call it at least four times a second.

        Returns
        -------
        list of Event
            The controller's events.
        """
        if self._closing_events is not None:
            events, self._closing_events = self._closing_events, []
            return events
        events = self.controller.poll()
        self._deliver(events)
        return events

    def run(self) -> None:
        """Pass on each decision as it is made, until the source ends or Ctrl-C is pressed. Then close."""
        with self:
            while not self._is_over():
                self.wait(TICK_S)
                self.poll()

    def close(self) -> None:
        """Release everything, even if the controller fails to close."""
        if self._closing_events is not None:
            return
        self._closing_events = []
        try:
            self.controller.close()
            self._closing_events = self.controller.poll()
        finally:
            self._release(self._closing_events)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *error: object) -> None:
        self.close()

    def __aiter__(self) -> Self:
        return self

    async def __anext__(self) -> Event:
        return await next_event(self, self._unyielded, self._is_over)

    def _is_over(self) -> bool:
        return self._closing_events is not None or getattr(self, "ended", False)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name == "controller":
            raise AttributeError(name)
        return getattr(self.controller, name)

    def __setattr__(self, name: str, value: object) -> None:
        if name in _SETTINGS:
            setattr(self.controller, name, value)
        else:
            super().__setattr__(name, value)

    @abstractmethod
    def _deliver(self, events: list[Event]) -> None:
        """Pass on `events` and the current state."""

    @abstractmethod
    def _release(self, events: list[Event]) -> None:
        """Pass on the closing `events`, let go of everything and free resources."""
