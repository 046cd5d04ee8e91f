"""A small panel that shows a command coming, which players need: one takes about two seconds."""

from __future__ import annotations

import math
from functools import lru_cache

import pygame

from bcisdk import InputError, State

from ..base import Controller
from .drawing import ARTIFACT, LOST, MUTED, OVERSAMPLING, PANEL, TEXT, TRACK, Colour, command_colour, text

_WIDTH, _ROW, _MARGIN, _DIAL_RADIUS, _BARS_LEFT = 250, 24, 12, 34, 96
_PANEL_ALPHA = 235


def draw_feedback(
    surface: pygame.Surface, controller: Controller, topleft: tuple[float, float] | None = None, *, scale: float = 1.0
) -> pygame.Rect:
    """Draw how likely each command is, how near one is to starting, the velocity and the signal.

    Parameters
    ----------
    surface : pygame.Surface
        What to draw on, usually the screen.
    controller : SelfPacedController, UdpClient or an adapter
        Its state as of the last `poll` is shown.
    topleft : (x, y), optional
        In pixels. By default the panel is in the top right corner.
    scale : float, default 1
        From 0.25 to 8. At 1 the panel is 250 pixels wide.

    Returns
    -------
    pygame.Rect
        The area drawn on.

    Raises
    ------
    InputError
        If the scale is out of range.
    """
    if not 0.25 <= scale <= 8:
        raise InputError(f"The scale is {scale}. Give 0.25 to 8; at 1 the panel is {_WIDTH} pixels wide.")
    state = controller.state
    bars = tuple((command, state.probabilities.get(command, 0.0)) for command in controller.commands)
    picture = _picture(state, bars, getattr(controller, "paused", False), scale)
    return surface.blit(picture, topleft or (surface.get_width() - picture.get_width() - _MARGIN, _MARGIN))


def trouble(state: State, paused: bool) -> tuple[str, Colour] | None:
    """Why nothing is being decoded, and the colour to say it in."""
    if state.signal == "lost":
        return "No signal", LOST
    if state.bad_channels:
        return f"Check {', '.join(state.bad_channels)}", ARTIFACT
    if state.signal == "artifact":
        return "Relax your face and neck", ARTIFACT
    if state.locked or paused:
        return "Locked" if state.locked else "Paused", TEXT
    return None


def _caption(state: State, paused: bool) -> tuple[str, Colour]:
    if problem := trouble(state, paused):
        return problem
    if state.command is not None:
        return f"Holding {state.command}", TEXT
    if state.charge > 0:
        return "Keep imagining", MUTED
    return "Switched on" if state.switched_on else "Resting", MUTED


@lru_cache(maxsize=4)  # frames outnumber decisions
def _picture(state: State, bars: tuple[tuple[str, float], ...], paused: bool, scale: float) -> pygame.Surface:
    unit = scale * OVERSAMPLING
    body = max(len(bars), 3) * _ROW
    large = pygame.Surface((round(_WIDTH * unit), round((body + _ROW + 2 * _MARGIN) * unit)), pygame.SRCALPHA)
    words, colour = _caption(state, paused)
    large.fill((*PANEL, 0))
    pygame.draw.rect(large, (*PANEL, _PANEL_ALPHA), large.get_rect(), border_radius=round(10 * unit))
    edge = TRACK if state.signal == "ok" else colour
    pygame.draw.rect(large, edge, large.get_rect(), max(1, round(1.5 * unit)), border_radius=round(10 * unit))
    _text(large, words, colour, (_MARGIN, _MARGIN + body + 9), unit)
    commands = [command for command, _ in bars]
    for row, (command, probability) in enumerate(bars):
        top = _MARGIN + (body - len(bars) * _ROW) / 2 + row * _ROW + 5
        _text(large, command, TEXT if command == state.command else MUTED, (_BARS_LEFT, top), unit, width=48)
        for share, fill in ((1.0, TRACK), (probability, command_colour(command, commands))):
            box = (_BARS_LEFT + 52, top + 1, (_WIDTH - _MARGIN - _BARS_LEFT - 52) * share, 11)
            pygame.draw.rect(large, fill, [round(side * unit) for side in box], border_radius=round(3 * unit))
    leading = state.command or max(bars, key=lambda bar: bar[1], default=("", 0))[0]
    centre = pygame.Vector2(_MARGIN + _DIAL_RADIUS, _MARGIN + body / 2) * unit
    _dial(large, state, command_colour(leading, commands), centre, unit)
    return pygame.transform.smoothscale(large, [side // OVERSAMPLING for side in large.get_size()])


def _dial(large: pygame.Surface, state: State, colour: Colour, centre: pygame.Vector2, unit: float) -> None:
    """The outer ring fills towards a command and drains towards its end. The inner one does so for the switch."""
    radius = _DIAL_RADIUS * unit
    _ring(large, TRACK, centre, radius, 7 * unit, 1.0)
    _ring(large, colour, centre, radius, 7 * unit, abs(state.intentional - state.charge))
    _ring(large, MUTED, centre, radius - 10 * unit, 2 * unit, abs(state.switched_on - state.switch_charge))
    tip = centre + pygame.Vector2(state.velocity[0], -state.velocity[1]) * (radius - 17 * unit)
    pygame.draw.line(large, MUTED, centre, tip, max(1, round(2 * unit)))
    pygame.draw.circle(large, TEXT if state.switched_on else TRACK, tip, 4.5 * unit)


def _ring(
    large: pygame.Surface, colour: Colour, centre: pygame.Vector2, radius: float, width: float, share: float
) -> None:
    steps = math.ceil(48 * share)
    if steps:
        spokes = [pygame.Vector2(0, -1).rotate(360 * share * step / steps) for step in range(steps + 1)]
        outline = [centre + spoke * radius for spoke in spokes]
        pygame.draw.polygon(large, colour, outline + [centre + spoke * (radius - width) for spoke in spokes[::-1]])


def _text(
    large: pygame.Surface,
    words: str,
    colour: Colour,
    topleft: tuple[float, float],
    unit: float,
    width: float = _WIDTH - 2 * _MARGIN,
) -> None:
    x, y = topleft
    large.blit(text(words, round(15 * unit), colour, round(width * unit)), (x * unit, (y - 3) * unit))
