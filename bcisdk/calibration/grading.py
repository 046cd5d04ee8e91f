"""From a left-out tally to a profile's quality."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from statistics import median

from ..choice.model import ChoiceModel
from ..profile.quality import CommandQuality, Quality, with_play
from ..training.scoring import Answer, Tally


def grade(
    tally: Tally,
    commands: Sequence[str],
    budget_per_min: float,
    among: Callable[[Sequence[str]], Tally],
    choice: ChoiceModel,
) -> Quality:
    """`among` gives the tally if only some of the commands were on offer."""
    figures = {name: _figures(tally, name) for name in commands}
    usable = dict(figures)
    while usable and not all(command.works for command in usable.values()):
        del usable[min(usable, key=lambda name: usable[name].hit_rate - usable[name].wrong_rate)]
        fewer = among(list(usable)) if usable else tally
        usable = {name: _figures(fewer, name) for name in usable}
    quality = Quality(
        grade="poor",
        delay_s=_delay_s(tally.answers),
        idle_s=tally.idle_s,
        commands=figures,
        usable_commands=tuple(usable),
        one_command_hit_rate=sum(answer.given is not None for answer in tally.answers) / max(1, len(tally.answers)),
        budget_per_min=budget_per_min,
    )
    return with_play(quality, choice)


def _figures(tally: Tally, name: str) -> CommandQuality:
    answers = [answer for answer in tally.answers if answer.wanted == name]
    return CommandQuality(
        hit_rate=sum(answer.given == name for answer in answers) / max(1, len(answers)),
        wrong_rate=sum(answer.given not in (name, None) for answer in answers) / max(1, len(answers)),
        false_per_min=60 * tally.false_commands.count(name) / max(tally.idle_s, 1.0),
        delay_s=_delay_s(answers),
    )


def _delay_s(answers: Sequence[Answer]) -> float | None:
    delays = [answer.delay_s for answer in answers if answer.given == answer.wanted and answer.delay_s is not None]
    return median(delays) if delays else None
