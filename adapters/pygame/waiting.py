"""Something to look at while a controller gets ready."""

from __future__ import annotations

import pygame

from .drawing import BACKGROUND, MUTED, TEXT, TRACK, mix, place, text

_DOTS = 10
_TURNS_PER_S = 0.8


def show_waiting(message: str, waited_s: float) -> None:
    """Fill the window with a message and a spinner, and keep it responsive. Pass it as a controller's `on_wait`.

    It does nothing if no window is open. Events stay on the queue for the game.

    Parameters
    ----------
    message : str
        What is being waited for.
    waited_s : float
        The seconds so far.
    """
    screen = pygame.display.get_surface() if pygame.display.get_init() else None
    if screen is None:
        return
    pygame.event.pump()
    screen.fill(BACKGROUND)
    centre = pygame.Vector2(screen.get_rect().center)
    for dot in range(_DOTS):
        glow = (dot / _DOTS - waited_s * _TURNS_PER_S) % 1
        at = centre - pygame.Vector2(0, 50) + pygame.Vector2(0, -28).rotate(360 * dot / _DOTS)
        pygame.draw.circle(screen, mix(TRACK, TEXT, glow**2), at, 5)
    place(screen, text(message, 24, TEXT, screen.get_width() - 40), center=(centre.x, centre.y + 20))
    place(screen, text(f"{waited_s:.0f} s", 18, MUTED), center=(centre.x, centre.y + 56))
    pygame.display.flip()
