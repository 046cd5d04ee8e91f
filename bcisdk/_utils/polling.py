"""What the controller and the adapters that stand in for it share: names for controls, and the `async for` loop."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Sequence
from typing import Any

from ..events import Event

SWITCH = "switch"  # names the latched switch wherever a command could be named
RANKS = ("best", "second", "third")  # these name a player's commands by how well they work

_POLL_S = 0.01  # a small part of the time between two decisions
_STEP_S = 1 / 16


def command_named(name: str | None, ranked_commands: Sequence[str]) -> str | None:
    """The command that a rank such as "best" stands for, or None if the player has too few. Other names stay."""
    if name in RANKS and name not in ranked_commands:
        return dict(zip(RANKS, ranked_commands, strict=False)).get(name)
    return name


async def next_event(controller: Any, waiting: deque[Event], is_over: Callable[[], bool]) -> Event:
    """`waiting` keeps the rest of each poll, so that leaving a loop and entering another loses no event."""
    import asyncio

    while not waiting:
        was_over = is_over()
        waiting.extend(controller.poll())
        if waiting:
            break
        if was_over:
            raise StopAsyncIteration
        if stepped := not getattr(controller, "threaded", True):
            controller.step(_STEP_S)
        await asyncio.sleep(0 if stepped else _POLL_S)
    return waiting.popleft()
