"""A panel that shows a choice: what to imagine for each option, and how the options stand."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import pygame

from bcisdk import InputError

from ..base import Controller, checked_controller
from .choice_options import LEADING_BELIEF, MOST_CARDS, ChoiceScene, cue_label, draw_cards, draw_list
from .drawing import MUTED, PANEL, TEXT, TRACK, bar, box, place, text
from .feedback import trouble

_SMALLEST = (240, 140)
_FULL_SIZE = (760, 300)  # at which one unit is one pixel
_MARGIN, _HEADER, _FOOTER = 18, 76, 46
_LEADERS = 3


def draw_choice(
    surface: pygame.Surface, controller: Controller, area: Sequence[float] | None = None, *, title: str = ""
) -> pygame.Rect:
    """Draw the controller's latest choice. Call it every frame; before the first `choose` it draws nothing.

    Up to 12 options are cards, and more are a list in columns. An option never changes its place. About 1280 by 720
    pixels keep 1,000 short names readable.

    Parameters
    ----------
    surface : pygame.Surface
        What to draw on, usually the screen.
    controller : SelfPacedController, UdpClient or an adapter
        Through a `PygameAdapter`, each cue also shows the key that makes a pretend player follow it.
    area : pygame.Rect or (left, top, width, height), optional
        In pixels. By default, the bottom of the surface for up to four options, and else all of it.
    title : str, default ""
        The question, such as "Where to?".

    Returns
    -------
    pygame.Rect
        The area drawn on.

    Raises
    ------
    InputError
        If the area is smaller than 240 by 140 pixels, or `controller` is not a controller.
    """
    choice = getattr(checked_controller(controller), "choice", None)
    if choice is None:
        return pygame.Rect(0, 0, 0, 0)
    panel = _default_area(surface, len(choice.options)) if area is None else pygame.Rect(*area)
    if panel.width < _SMALLEST[0] or panel.height < _SMALLEST[1]:
        raise InputError(
            f"A choice does not fit {panel.size}. Give it {_SMALLEST[0]} by {_SMALLEST[1]} pixels or more."
        )
    listed = len(choice.options) > MOST_CARDS
    unit = min(max(min(panel.width / _FULL_SIZE[0], panel.height / 220), 0.6), max(1.0, panel.width / 1280))
    scene = ChoiceScene.of(choice, controller)
    surface.blit(box(panel.size, round(14 * unit), PANEL, TRACK), panel)
    inside = panel.inflate(-2 * round(_MARGIN * unit), -2 * round(_MARGIN * unit))
    _header(surface, inside, unit, title, choice, controller, scene)
    header_px, footer_px = round((_HEADER - _MARGIN) * unit), round(_FOOTER * unit) * listed
    body = pygame.Rect(inside.left, inside.top + header_px, inside.width, inside.height - header_px - footer_px)
    if listed:
        draw_list(surface, body, scene)
        _footer(surface, inside, unit, scene)
    else:
        draw_cards(surface, body, scene)
    return panel


def _default_area(surface: pygame.Surface, count: int) -> pygame.Rect:
    area = surface.get_rect().inflate(-24, -24)
    if count <= 4:
        bottom, area.height = area.bottom, min(area.height, max(220, round(0.36 * area.height)))
        area.bottom = bottom
    return area


def _header(
    surface: pygame.Surface,
    inside: pygame.Rect,
    unit: float,
    title: str,
    choice: Any,
    controller: Controller,
    scene: ChoiceScene,
) -> None:
    colour = TEXT if choice.phase == "cue" else MUTED
    if choice.phase == "done":
        words, colour = ("Cancelled", MUTED) if choice.result is None else (f"You chose {choice.result}", TEXT)
    elif problem := trouble(controller.state, getattr(controller, "paused", False)):
        words, colour = problem
    elif choice.phase == "cue":
        words = "Do what your option says"
    else:
        words = "Get ready: find your option" if scene.coming else "Relax"
    middle = inside.top + 13 * unit
    status = text(words, round(18 * unit), colour, inside.width // 2 if title else inside.width, bold=not title)
    taken = place(
        surface, status, **{"midright" if title else "midleft": (inside.right if title else inside.left, middle)}
    )
    if title:
        width = taken.left - inside.left - round(12 * unit)
        place(surface, text(title, round(24 * unit), TEXT, width, bold=True), midleft=(inside.left, middle))
    timer = pygame.Rect(inside.left, inside.top + 37 * unit, inside.width, max(3, 6 * unit))
    left = choice.seconds_left / choice.phase_s if choice.phase_s else 0.0
    bar(surface, timer, left, TEXT if choice.phase == "cue" else MUTED)


def _footer(surface: pygame.Surface, inside: pygame.Rect, unit: float, scene: ChoiceScene) -> None:
    """A list has room only for colours, so this says what they mean, and which options lead."""
    middle, left, size_px = inside.bottom - 15 * unit, float(inside.left), round(17 * unit)
    for command in [*(name for name in scene.commands if name in scene.cues), None]:
        fill, edge, ink = scene.look(command)
        label = cue_label(command, scene, size_px, ink, inside.width // max(3, len(set(scene.cues)) + 1))
        chip = box((label.get_width() + round(24 * unit), round(30 * unit)), round(8 * unit), fill, edge)
        chip_rect = place(surface, chip, midleft=(left, middle))
        place(surface, label, center=chip_rect.center)
        left = chip_rect.right + 8 * unit
    leaders = sorted(zip(scene.beliefs, scene.options, strict=True), key=lambda pair: -pair[0])[:_LEADERS]
    named = [f"{option} {belief:.0%}" for belief, option in leaders if belief >= LEADING_BELIEF]
    width = round(inside.right - left - 12 * unit)
    while len(named) > 1 and text("    ".join(named), size_px, TEXT, bold=True).get_width() > width:
        named.pop()
    if named and width > 0:
        place(surface, text("    ".join(named), size_px, TEXT, width, bold=True), midright=(inside.right, middle))
