"""Which arrow keys make a pretend player imagine which commands."""

from __future__ import annotations

from collections.abc import Collection, Mapping

from bcisdk.adapters.steering import ARROWS, commands_towards

from .look import Point

KeyMap = Mapping[str, tuple[str, ...]]


def keys_along(directions: Mapping[str, Point]) -> dict[str, tuple[str, ...]]:
    """Each arrow stands for the commands that move things its own way. A lone command also answers the space bar.

    `directions` has x to the right and y up.
    """
    keys = {arrow: commands_towards([arrow], directions) for arrow in ARROWS}
    return keys | ({"space": tuple(directions)} if len(directions) == 1 else {})


def keys_of(command: str | None, keys: KeyMap) -> list[str]:
    return [key for key, commands in keys.items() if commands == (command,)]


def imagined_by(held: Collection[str], keys: KeyMap) -> tuple[str, ...]:
    return tuple(dict.fromkeys(command for key, commands in keys.items() if key in held for command in commands))
