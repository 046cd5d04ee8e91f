"""Fits any profile's commands, whatever their names and number, to a game's roles, keys and colours."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache

from . import look

SLOTS = ("left", "right", "feet")
_WORDS = {
    "left": {"left", "l", "lh"},
    "right": {"right", "r", "rh"},
    "feet": {"feet", "foot", "legs", "leg", "down", "up", "forward", "walk"},
}
_SIGNS = {"left": (-1.0, 0.0), "right": (1.0, 0.0), "feet": (0.0, 1.0)}
_UP = (0.0, -1.0)
_COLOURS = {"left": look.SKY, "right": look.ORANGE, "feet": look.PINK}


def _words(command: str) -> set[str]:
    return set(re.findall(r"[a-z]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", command).lower()))


@lru_cache(maxsize=32)
def slots(commands: tuple[str, ...]) -> Mapping[str, str]:
    """Up to three commands by slot, in the order of `SLOTS`. Names decide first, then the profile's order."""
    taken: dict[str, str] = {}
    for slot in SLOTS:
        if slot in commands:
            taken[slot] = slot
    for slot in reversed(SLOTS):  # feet first, so that "left_foot" is a foot
        for command in commands:
            if _words(command) & _WORDS[slot] and command not in taken.values():
                taken.setdefault(slot, command)
    free = [slot for slot in SLOTS if slot not in taken]
    taken.update(zip(free, [command for command in commands if command not in taken.values()], strict=False))
    return {slot: taken[slot] for slot in SLOTS if slot in taken}


def slot_of(command: str | None, commands: Sequence[str]) -> str | None:
    return next((slot for slot, name in slots(tuple(commands)).items() if name == command), None)


def colour_of(command: str | None, commands: Sequence[str]) -> look.Colour:
    """A command has the same colour on every screen. Any command past the third is green, and rest is grey."""
    return _COLOURS.get(slot_of(command, commands) or "", look.GREEN if command in commands else look.MUTED)


def imagery_of(command: str) -> str:
    """What to call a command after "imagine", where a bare "left" would read as a direction."""
    return {"left": "left hand", "right": "right hand", "hands": "both hands"}.get(command, command)


def is_both_hands(command: str) -> bool:
    words = _words(command)
    return bool(words & {"hands", "fists"}) and not words & (_WORDS["left"] | _WORDS["right"])


def sign_direction(command: str, commands: Sequence[str]) -> look.Point:
    """Where a command's arrow points on screen.

    It points up for both hands, for any command past the third, and for a lone one whose name has no direction.
    """
    sideless = len(commands) == 1 and not any(_words(command) & words for words in _WORDS.values())
    if sideless or is_both_hands(command):
        return _UP
    return _SIGNS.get(slot_of(command, commands) or "", _UP)


class Roles:
    """What each command does in one game. `layouts` names the roles for one, two and three commands."""

    def __init__(self, commands: Sequence[str], layouts: Mapping[int, Sequence[str]]) -> None:
        self.commands = tuple(commands)
        used = slots(self.commands).values()
        self.count = len(used)
        self._by_role = dict(zip(layouts[self.count], used, strict=True))

    def __contains__(self, role: str) -> bool:
        return role in self._by_role

    def command(self, role: str) -> str:
        return self._by_role[role]

    def role(self, command: str | None) -> str | None:
        return next((role for role, name in self._by_role.items() if name == command), None)

    def colour(self, role: str) -> look.Colour:
        return colour_of(self._by_role.get(role), self.commands)
