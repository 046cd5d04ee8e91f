"""The figures of one evaluation, or of several pooled."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from statistics import median

from ..control.directions import in_usual_order
from ..events import EventKind
from ..training.scoring import Answer, Tally
from .ranks import Ranks
from .statistics import hits_by_chance, poisson_interval, share_interval
from .trials import Fold, Played, Rules

Span = tuple[float, float]


@dataclass(frozen=True)
class CommandFigures:
    """One command's part of the `Figures`.

    Attributes
    ----------
    cues : int
        How often it was cued.
    answers : mapping of str to int
        How many of those cues each command answered first. The rest were missed.
    hit_rate, wrong_rate : float
        The shares of its cues that it answered first, and that another command did.
    delay_s : float or None
        The median time from onset to hit.
    false_count : int
        How often it started in idle time.
    tp_at_fp : float or None
        The share of its cues detected at the fixed false-positive rate, and as this command.
    """

    cues: int
    answers: Mapping[str, int]
    hit_rate: float
    wrong_rate: float
    delay_s: float | None
    false_count: int
    tp_at_fp: float | None


@dataclass(frozen=True)
class Figures:
    """The measures of held-out runs. Shares run from 0 to 1, and `None` means that the recordings cannot tell.

    Attributes
    ----------
    cues : int
        How many cues were scored.
    hit_rate, wrong_rate : float
        The shares of cues whose first start names their command, and another command.
    hit_interval : (float, float)
        The exact 95% interval of `hit_rate`.
    chance_hit_rate, p_value : float
        The hit rate of the same activations at random times, and how often those did as well.
    delay_s : float or None
        The median time from onset to hit.
    idle_s, false_count
        The seconds outside every cue's window, and the starts in them.
    false_per_min, false_interval
        Those starts a minute, and the exact 95% interval.
    false_switch_on_per_min : float or None
        The same rate for the latched control.
    commands : mapping of str to CommandFigures
        Each command's part.
    tp_at_fp : float or None
        The share of cues detected at all, at the fixed false-positive rate (Bashashati et al. 2007).
    event_tpr, event_fpr : float
        The share of cues with any start, and false starts as a share of the most that the dwell and the refractory
        period allow (Mohammadi et al. 2012).
    roc, roc_area
        Points of (false-positive rate, true-positive rate), decision by decision, and the area under them (Mason and
        Birch 2000).
    sensitivity, specificity : float or None
        The share of the response windows spent in control, and of idle time spent out of it.
    """

    cues: int
    hit_rate: float
    hit_interval: Span
    wrong_rate: float
    chance_hit_rate: float
    p_value: float
    delay_s: float | None
    idle_s: float
    false_count: int
    false_per_min: float | None
    false_interval: Span | None
    false_switch_on_per_min: float | None
    commands: Mapping[str, CommandFigures]

    tp_at_fp: float | None
    event_tpr: float
    event_fpr: float
    roc: tuple[tuple[float, float], ...]
    roc_area: float | None
    sensitivity: float | None
    specificity: float | None


def tally_of(runs: Iterable[tuple[Played, Rules]], kind: EventKind = EventKind.CONTROL_STARTED) -> Tally:
    tally = Tally()
    for run, rules in runs:
        starts = [(event.time, event.command or "") for event in run.events if event.kind == kind]
        tally.add(run.cues, starts, run.seconds, rules.grace_s)
    return tally


def measure(folds: Sequence[tuple[Fold, Rules]]) -> Figures:
    runs = [(run, rules) for fold, rules in folds for run in fold.played]
    tally, ranks = tally_of(runs), Ranks()
    possible_false = 0.0
    for fold, rules in folds:
        ranks.add(fold, rules)
        cycle_s = max(fold.profile.gate.dwell_s + fold.profile.gate.refractory_s, 1 / fold.profile.decisions_hz)
        possible_false += sum(run.seconds for run in fold.played) / cycle_s
    answers, false_count, idle_min = tally.answers, len(tally.false_commands), tally.idle_s / 60
    hits = sum(answer.given == answer.wanted for answer in answers)
    answered = sum(answer.given is not None for answer in answers)
    chance = hits_by_chance(runs)
    names = in_usual_order(dict.fromkeys(answer.wanted for answer in answers))
    responses = [(run, _merged(rules.response(cue) for cue in run.cues if cue.command)) for run, rules in runs]
    response_s = sum(_overlap([(0, run.seconds)], spans) for run, spans in responses)
    held_idle_s = sum(
        _overlap(_held(run), [(0, run.seconds)]) - _overlap(_held(run), _merged(map(rules.window, run.cues)))
        for run, rules in runs
    )
    return Figures(
        cues=len(answers),
        hit_rate=hits / len(answers),
        hit_interval=share_interval(hits, len(answers)),
        wrong_rate=(answered - hits) / len(answers),
        chance_hit_rate=float(chance.mean() / len(answers)),
        p_value=float(((chance >= hits).sum() + 1) / (len(chance) + 1)),
        delay_s=_delay_s(answers),
        idle_s=tally.idle_s,
        false_count=false_count,
        false_per_min=_ratio(false_count, idle_min),
        false_interval=poisson_interval(false_count, idle_min) if idle_min > 1e-9 else None,
        false_switch_on_per_min=_ratio(len(tally_of(runs, EventKind.SWITCH_ON).false_commands), idle_min),
        commands={name: _command(name, names, tally, ranks) for name in names},
        tp_at_fp=_ratio(sum(found is not None for _, found in ranks.detections), len(ranks.detections)),
        event_tpr=answered / len(answers),
        event_fpr=false_count / possible_false,
        roc=ranks.curve(),
        roc_area=ranks.area(),
        sensitivity=_ratio(sum(_overlap(_held(run), spans) for run, spans in responses), response_s),
        specificity=_ratio(tally.idle_s - held_idle_s, tally.idle_s),
    )


def _command(name: str, names: Sequence[str], tally: Tally, ranks: Ranks) -> CommandFigures:
    answers = [answer for answer in tally.answers if answer.wanted == name]
    given = {other: sum(answer.given == other for answer in answers) for other in names}
    detected = [found for wanted, found in ranks.detections if wanted == name]
    return CommandFigures(
        cues=len(answers),
        answers=given,
        hit_rate=given[name] / len(answers),
        wrong_rate=(sum(given.values()) - given[name]) / len(answers),
        delay_s=_delay_s(answers),
        false_count=tally.false_commands.count(name),
        tp_at_fp=_ratio(detected.count(name), len(detected)),
    )


def _delay_s(answers: Sequence[Answer]) -> float | None:
    delays = [answer.delay_s for answer in answers if answer.given == answer.wanted and answer.delay_s is not None]
    return float(median(delays)) if delays else None


def _ratio(part: float, whole: float) -> float | None:
    return float(part / whole) if whole > 1e-9 else None


def _held(run: Played) -> list[Span]:
    return [(start, end) for start, end, _ in run.activations]


def _merged(spans: Iterable[Span]) -> list[Span]:
    merged: list[Span] = []
    for start, end in sorted(spans):
        if merged and start <= merged[-1][1]:
            merged[-1] = (merged[-1][0], max(end, merged[-1][1]))
        else:
            merged.append((start, end))
    return merged


def _overlap(these: Sequence[Span], those: Sequence[Span]) -> float:
    return sum(max(0.0, min(end, stop) - max(start, begin)) for start, end in these for begin, stop in those)
