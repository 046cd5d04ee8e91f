"""The last page of a calibration: what this player can do."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..shell import look
from ..shell.canvas import Canvas
from ..shell.cue_badges import draw_sign
from ..shell.roles import colour_of
from .pages import draw_text_box

if TYPE_CHECKING:
    from bcisdk import Profile
    from bcisdk.guided import Prompt

_MIDDLE = look.WIDTH / 2
_GRADES = {
    "good": ("Ready to play", look.GREEN),
    "fair": ("Slow, but worth a try", look.ORANGE),
    "poor": ("Needs practice", look.RED),
}
_CONTROLS = {"direct": "You steer, as with buttons", "assisted": "You choose, and the game steers"}


def draw_verdict(canvas: Canvas, prompt: Prompt, profile: Profile | None, next_step: str) -> None:
    canvas.text(prompt.title, (_MIDDLE, 58), 42, face="title", align="centre")
    if profile is None or prompt.phase == "failed":
        draw_text_box(canvas, prompt.text, (240, 200, 800, 320))
        return
    _draw_tiles(canvas, profile)
    _draw_commands(canvas, profile)
    # The tiles and bars stand for these lines, and advice about flags belongs in the terminal.
    charted = ("Control is ", *(f"{command}: " for command in profile.commands))
    advice = [line for line in prompt.text.split("\n") if not line.startswith(charted) and " --" not in line]
    draw_text_box(canvas, "\n".join([*advice, next_step]), (140, 486, 1000, 166))


def _draw_tiles(canvas: Canvas, profile: Profile) -> None:
    quality = profile.quality
    verdict, colour = _GRADES[quality.grade]
    tiles = (
        ("Your control", quality.grade.title(), verdict, colour),
        ("What suits you", quality.control.title(), _CONTROLS[quality.control], look.TEXT),
        ("A choice of four takes", _roughly(quality.choice_s), "in a game with assisted control", look.TEXT),
    )
    for place, (label, value, note, ink) in enumerate(tiles):
        left = 140 + 338 * place
        canvas.panel((left, 102, 324, 132))
        canvas.text(label, (left + 162, 128), 17, look.MUTED, face="bold", align="centre")
        canvas.text(value, (left + 162, 168), 36, ink, face="title", align="centre")
        canvas.text(note, (left + 162, 210), 17, look.MUTED, align="centre")


def _roughly(seconds: float | None) -> str:
    """Rounded as in `Quality.summary`, which the terminal prints."""
    if seconds is None:
        return "over 3 minutes"
    return f"about {round(seconds) if seconds < 20 else 5 * round(seconds / 5)} s"


def _draw_commands(canvas: Canvas, profile: Profile) -> None:
    commands, quality = profile.commands, profile.quality
    canvas.panel((140, 248, 1000, 224))
    canvas.text("Each command as a button, best first", (166, 274), 17, look.MUTED, face="bold")
    spacing = min(58, 176 / len(commands))
    for row, command in enumerate(quality.ranked_commands):
        figures, colour = quality.commands[command], colour_of(command, commands)
        y = 378 + spacing * (row - (len(commands) - 1) / 2)
        draw_sign(canvas, command, commands, (186, y), min(19, spacing / 2.4))
        canvas.text(command, (220, y), 22, colour, face="bold", max_width=140)
        canvas.bar((370, y - 13, 520, 10), figures.hit_rate, colour)
        delay = "" if figures.delay_s is None else f" after {figures.delay_s:.1f} s"
        wrong = f", {figures.wrong_rate:.0%} mistaken" * (len(commands) > 1)
        detail = f"{figures.hit_rate:.0%} understood{delay}{wrong}, {figures.false_per_min:.1f} false starts a minute"
        canvas.text(detail, (370, y + 11), 16, look.MUTED)
        canvas.panel(
            (950, y - 17, 164, 34), look.mix(look.PANEL, look.GREEN, 0.6) if figures.works else look.LINE, radius=17
        )
        canvas.text("works" if figures.works else "not reliable", (1032, y), 18, face="bold", align="centre")
