"""Draws any `Menu`: the scroll bar, and the commands round the player's icon."""

from __future__ import annotations

import math
from collections.abc import Collection

from ..shell import look
from ..shell.canvas import Canvas
from ..shell.look import Box, Point
from .menu import BACK, Item, Menu

_CARD_WIDTH, _CARD_GAP = 196, 10
_EASE_S = 0.09
# Where each command lies, with y down.
_PLACES: dict[str, Point] = {
    "scroll": (-1, 0),
    "select": (1, 0),
    "back": (0, 1.36),
    "scroll+back": (-0.94, 1.1),
    "select+back": (0.94, 1.1),
}


def _ease(seconds: float) -> float:
    return 1 - math.exp(-seconds / _EASE_S)


class ScrollBar:
    """The items slide from right to left through a lit slot."""

    def __init__(self, menu: Menu) -> None:
        self._menu = menu
        self._items, self._position = menu.items, float(menu.index)

    def draw(self, canvas: Canvas, box: Box, step_s: float, ticked: Collection[Item] = ()) -> None:
        """`step_s` is the time since the last frame. `ticked` items get a mark, as switches that are on."""
        menu, count = self._menu, len(self._menu.items)
        if menu.items != self._items:
            self._items, self._position = menu.items, float(menu.index)
        ahead = (menu.index - self._position + count / 2) % count - count / 2
        self._position = (self._position + ahead * _ease(step_s)) % count

        left, top, width, height = box
        canvas.panel(box)
        # The slot is left of the middle, because what comes next matters more than what has passed.
        slot_x, card_top, card_height = left + 14 + 0.62 * _CARD_WIDTH, top + 12, height - 36
        role = menu.recogniser.role or ""
        colour = menu.roles.colour(role) if role in menu.roles else look.TEXT
        clip = canvas.surface.get_clip()
        canvas.surface.set_clip(canvas.rect((left + 12, top, width - 24, height)))
        for turn in range(math.floor(self._position) - 1, math.floor(self._position + width / _CARD_WIDTH) + 1):
            item, x = menu.items[turn % count], slot_x + (turn - self._position) * (_CARD_WIDTH + _CARD_GAP)
            lit = abs(turn - self._position - ahead) < 0.5
            if menu.direct and not 0 <= turn < count:
                continue
            canvas.panel((x, card_top, _CARD_WIDTH, card_height), colour if lit else look.BACKGROUND, radius=10)
            label = _label(item, ticked)
            ink = look.BACKGROUND if lit else look.TEXT if turn % count < len(menu.path[-1].children) else look.MUTED
            draw_label(canvas, label, (x + _CARD_WIDTH / 2, card_top + card_height / 2), ink, _CARD_WIDTH - 16, 20)
            if lit and menu.scanner is not None:
                share = round(menu.scanner.progress * 40) / 40
                canvas.bar(
                    (x + 14, card_top + card_height - 9, _CARD_WIDTH - 28, 5), share, menu.roles.colour("select")
                )
        canvas.surface.set_clip(clip)

        spacing = min(14, (width - 40) / count)
        for place in range(count) if count <= 60 else (menu.index,):
            x = left + width / 2 + spacing * (place - (count - 1) / 2)
            here = place == menu.index
            canvas.circle((x, top + height - 12), 4 if here else 2.5, look.TEXT if here else look.LINE)


class CommandPad:
    """The feedback cursor, a ring, travels from the player's icon to a command during the transition time."""

    def __init__(self, menu: Menu) -> None:
        self._menu = menu
        self._cursor: Point = (0.0, 0.0)

    def draw(
        self, canvas: Canvas, centre: Point, step_s: float, ticked: Collection[Item] = (), reach: float = 100
    ) -> None:
        menu, recogniser = self._menu, self._menu.recogniser
        labels = {"scroll": "Scroll", "select": "Select", "back": BACK.label}
        labels = {role: label for role, label in labels.items() if role in menu.roles}
        labels |= {role: item.label for role, item in menu.direct.items()}
        if "back" in menu.roles:
            labels |= {role: _label(item, ticked) for role, item in menu.shortcuts.items()}

        def at(point: Point) -> Point:
            return centre[0] + point[0] * reach, centre[1] + point[1] * reach

        for role in labels:
            canvas.line([centre, at(_PLACES[role])], look.LINE, 2)
        for role, label in labels.items():
            parts, (x, y) = role.split("+"), at(_PLACES[role])
            colour = look.MUTED if len(parts) > 1 else menu.roles.colour(role)
            lit = recogniser.role == role
            canvas.circle((x, y), 39, (look.TEXT if len(parts) > 1 else colour) if lit else look.BACKGROUND)
            canvas.circle((x, y), 39, colour, width=2.5)
            ink = look.BACKGROUND if lit else look.TEXT
            size = 15 if len(label) < 9 else 13
            canvas.text(label, (x, y - 6), size, ink, face="bold", align="centre", max_width=72)
            thought = "+".join(menu.roles.command(part) for part in parts)
            canvas.text(thought, (x, y + 12), 12, ink if lit else colour, align="centre", max_width=64)

        canvas.circle(centre, 27, look.LINE)
        canvas.circle((centre[0], centre[1] - 7), 8, look.MUTED)
        canvas.panel((centre[0] - 13, centre[1] + 3, 26, 14), look.MUTED, radius=7)

        towards = _PLACES.get(recogniser.heading or "", (0, 0))
        (x, y), share = self._cursor, _ease(step_s)
        self._cursor = (
            x + (towards[0] * recogniser.travel - x) * share,
            y + (towards[1] * recogniser.travel - y) * share,
        )
        canvas.circle(at(self._cursor), round(32 + 12 * min(1, math.hypot(*self._cursor))), look.TEXT, width=3.5)


def _label(item: Item, ticked: Collection[Item]) -> str:
    return f"• {item.label}" if item in ticked else item.label


def draw_label(canvas: Canvas, label: str, centre: Point, ink: look.Colour, room: float, size: int) -> None:
    """On one line if it fits in `room`, otherwise smaller on two."""
    words = label.split()
    if len(words) < 2 or canvas.text_width(label, size, "bold") <= room:
        canvas.text(label, centre, size, ink, face="bold", align="centre", max_width=room)
        return
    cut = min(range(1, len(words)), key=lambda cut: abs(len(" ".join(words[:cut])) - len(label) / 2))
    for shift, line in ((-size / 2, words[:cut]), (size / 2, words[cut:])):
        at = (centre[0], centre[1] + shift)
        canvas.text(" ".join(line), at, round(0.85 * size), ink, face="bold", align="centre", max_width=room)
