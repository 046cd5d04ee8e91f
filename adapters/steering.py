"""Which commands an arrow key stands for, when keys instruct a pretend player."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from bcisdk._utils.polling import RANKS, SWITCH, command_named

__all__ = ["ARROWS", "RANKS", "SWITCH", "arrows_for", "command_named", "commands_towards"]

ARROWS = {"left": (-1, 0), "right": (1, 0), "up": (0, 1), "down": (0, -1)}


def commands_towards(arrows: Iterable[str], directions: Mapping[str, Sequence[float]]) -> tuple[str, ...]:
    """The one rule for keys: an arrow imagines whatever moves things its own way under the controller's `directions`.

    So with the default directions Up is both hands, and in a game where the feet walk forwards it is the feet. A lone
    command answers to every arrow, and one that no arrow would single out gets an arrow that is otherwise unused.
    """
    meanings = _meanings(directions)
    chosen = {command for arrow in arrows for command in meanings[arrow]}
    return tuple(command for command in directions if command in chosen)


def arrows_for(command: str | None, directions: Mapping[str, Sequence[float]]) -> tuple[str, ...]:
    """The arrows that mean this command and no other, to show as a hint."""
    return tuple(arrow for arrow, commands in _meanings(directions).items() if commands == (command,))


def _meanings(directions: Mapping[str, Sequence[float]]) -> dict[str, tuple[str, ...]]:
    meanings = {}
    for arrow, (along_x, along_y) in ARROWS.items():
        pushes = {command: round(x * along_x + y * along_y, 6) for command, (x, y) in directions.items()}
        meanings[arrow] = tuple(c for c, push in pushes.items() if len(pushes) == 1 or 0 < push == max(pushes.values()))
    unreached = [command for command in directions if (command,) not in meanings.values()]
    unused = [arrow for arrow in ("up", "down", "left", "right") if not meanings[arrow]]
    return meanings | {arrow: (command,) for arrow, command in zip(unused, unreached, strict=False)}
