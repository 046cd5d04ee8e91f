"""The card that explains a game before its round begins, and during a pause."""

from __future__ import annotations

from typing import Any

from . import look
from .canvas import Canvas
from .cue_badges import draw_sign
from .game import Game
from .keys import keys_of
from .overlays import ARROW_KEYS, draw_key, draw_key_hints
from .roles import colour_of, imagery_of

_MIDDLE = look.WIDTH / 2
_WIDTH, _ROW = 780, 40
_NOTES = {
    ("direct", True): "Hold the key: a thought takes a second or two to read.",
    ("direct", False): "Commands start and end a little late.",
    ("assisted", True): "Hold the key for as long as the sign is lit. Its ring fills until the choice is made.",
    ("assisted", False): "Keep imagining for as long as the sign is lit. Its ring fills until the choice is made.",
}


def draw_help(
    canvas: Canvas,
    game: Game[Any],
    title: str,
    control_line: str,
    go_on: tuple[str, str],
    *,
    keys: bool,
    share_left: float = 0.0,
) -> None:
    """The goal and what each command does; with `keys`, also the arrows that instruct the pretend player.

    `go_on` is the key that closes the card and its label, and `share_left` the time until it closes by itself.
    """
    actions = game.actions()
    height = 276 + _ROW * len(actions)
    left, top = _MIDDLE - _WIDTH / 2, (look.HEIGHT - height) / 2 - 20
    canvas.panel(look.SCREEN, look.BACKGROUND, radius=0, alpha=110)
    canvas.panel((left, top, _WIDTH, height), look.PANEL, alpha=250)
    canvas.text(title, (_MIDDLE, top + 42), 34, face="title", align="centre")
    canvas.text(control_line, (_MIDDLE, top + 76), 16, look.MUTED, align="centre", max_width=_WIDTH - 30)
    canvas.text(game.goal(), (_MIDDLE, top + 118), 22, face="bold", align="centre", max_width=_WIDTH - 30)
    for row, (command, action) in enumerate(actions):
        y = top + 164 + _ROW * row
        arrows = [key for key in keys_of(command, game.key_commands()) if key in ARROW_KEYS] if keys else []
        for place, key in enumerate(arrows[:2]):
            draw_key(canvas, key, (left + 110 - 32 * place, y))
        thought = f"imagine {imagery_of(command)}" if command else "relax"
        canvas.text(thought, (left + 142, y), 19, colour_of(command, game.commands), face="bold", max_width=190)
        used = canvas.text(action, (left + 342, y), 19, max_width=_WIDTH - 356)
        if game.control == "assisted":
            canvas.circle((left + 370 + used, y), 18, look.BACKGROUND)
            draw_sign(canvas, command, game.commands, (left + 370 + used, y), 15)
    y = top + 166 + _ROW * len(actions)
    canvas.text(_NOTES[game.control, keys], (_MIDDLE, y), 16, look.MUTED, align="centre")
    canvas.text(game.extra_keys, (_MIDDLE, y + 24), 16, look.MUTED, align="centre")
    hints = [go_on, *[("P", "pause")] * (go_on[0] != "P"), ("M", "mute"), ("F", "full screen"), ("Esc", "leave")]
    draw_key_hints(canvas, hints, y + 64)
    if share_left:
        canvas.bar((left + 24, top + height - 16, _WIDTH - 48, 4), round(share_left, 2), look.MUTED)
