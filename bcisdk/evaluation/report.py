"""One self-contained HTML page about an evaluation or a comparison."""

from __future__ import annotations

from functools import partial

from .._utils.lazy import require
from .._utils.storage import PathLike, write_atomically
from . import brain_maps, charts, markup, tables
from .figures import Figures
from .parallel import run_all
from .results import Evaluation, pool
from .rhythms import measure_rhythms
from .running import Comparison
from .trials import Rules
from .wording import beats_chance, decimal, interval, percent, verdict

_CURVE_BUDGETS = (0.5, 1.0, 2.0, 4.0, 8.0)


def require_charts() -> None:
    require("matplotlib", "report", "The report")


def write_report(path: PathLike, results: Evaluation | Comparison, *, jobs: int = 1, progress: bool = False) -> None:
    """Write one self-contained HTML page with the verdict, the figures and their charts.

    Parameters
    ----------
    path : str or path
        The page to write. It is replaced atomically.
    results : Evaluation or Comparison
        The verdict and the details are those of the first design. The tables and curves hold all of them.
    jobs : int, default 1
        Processes that decode the runs again at other budgets, or -1 for one on each core.
    progress : bool, default False
        Show a progress bar on a terminal.

    Raises
    ------
    BciError
        If the `report` extra is not installed, or the page cannot be written.
    """
    require_charts()
    comparison = Comparison([results], {}) if isinstance(results, Evaluation) else results
    designs = tables.by_design(comparison.evaluations)
    featured = next(iter(designs.values()))
    first, figures, alone = featured[0], pool(featured), len(featured) == 1
    who = first.player if alone else f"{len(featured)} players, pooled"
    subject = f"{who} · {first.design} design · decoded by profiles that were calibrated on other data"
    sentences = verdict(figures, first.false_per_min, all(one.whole_runs for one in featured))
    if not alone:
        able = sum(beats_chance(evaluation.figures) for evaluation in featured)
        sentences[0] = f"{able} of {len(featured)} players had control above chance."
    parts = [markup.opening(subject, sentences, _cards(figures, first.false_per_min))]
    if alone:
        parts.append(_timeline(first))
    parts += [_trade_offs(designs, first.false_per_min, jobs, progress), _confusion(figures, first.rules)]
    if alone:
        parts.append(_rhythms(first))
    parts += _tables(comparison)
    for one in () if alone else featured:
        headline, *evidence = one.summary().split("\n")
        details = markup.paragraphs(evidence) + _timeline(one) + _confusion(one.figures, one.rules) + _rhythms(one)
        parts.append(markup.folded(one.player, headline, details))
    parts.append(markup.note("Cued recordings only estimate self-paced play. This is not a medical report."))
    write_atomically(path, markup.page(f"bcisdk evaluation: {who}", parts).encode(errors="replace"))


def _cards(figures: Figures, budget: float) -> list[tuple[str, str, str]]:
    low, high = map(percent, figures.hit_interval)
    return [
        ("Hits", percent(figures.hit_rate), f"{low} to {high}; chance {percent(figures.chance_hit_rate)}"),
        ("Wrong commands", percent(figures.wrong_rate), f"{percent(1 - figures.event_tpr)} got no answer"),
        ("False a minute", decimal(figures.false_per_min, 1), f"{interval(figures.false_interval)}; budget {budget:g}"),
        ("Delay", decimal(figures.delay_s, 1, " s"), "median, from the cue"),
    ]


def _timeline(evaluation: Evaluation) -> str:
    return markup.section(
        "Cues and activations",
        "Pale blocks are cues, grey where they count neither way. Solid bars are what a game would have received. "
        f"A start up to {evaluation.rules.grace_s:g} s after a cue still answers it.",
        markup.image("Timeline of cues and activations", partial(charts.timeline, evaluation)),
    )


def _trade_offs(designs: dict[str, list[Evaluation]], budget: float, jobs: int, progress: bool) -> str:
    budgets = [other for other in _CURVE_BUDGETS if other != budget]
    plan = [(one, other) for group in designs.values() for one in group for other in budgets]
    outcomes = run_all([partial(one.at, other) for one, other in plan], jobs, "Tracing the curve" * progress)
    again = [outcome for outcome in outcomes if isinstance(outcome, Evaluation)]
    curves = {
        name: {budget: pool(group)}
        | {other: pool(one for one in again if (one.design, one.false_per_min) == (name, other)) for other in budgets}
        for name, group in designs.items()
    }
    return markup.section(
        "What more hits would cost",
        f"The same profiles decoded again with budgets from {_CURVE_BUDGETS[0]:g} to {_CURVE_BUDGETS[-1]:g} a minute. "
        "The ring is the budget asked for. The ROC curve judges single decisions, before any dwell.",
        markup.image("Hits against false activations, and the ROC curve", partial(charts.trade_offs, curves, budget)),
    )


def _confusion(figures: Figures, rules: Rules) -> str:
    shades = {
        (row, column + 1): f"rgba({'0,114,178' if row == column else '213,94,0'},{0.55 * count / command.cues:.2f})"
        for row, command in enumerate(figures.commands.values())
        for column, count in enumerate(command.answers.values())
    }
    content = tables.confusion(figures, rules.fp_rate)
    explanation = "Each row is what was cued, and each count is the command that came first."
    return markup.section(content.title, explanation, markup.table(content, shades))


def _rhythms(evaluation: Evaluation) -> str:
    recordings = [run for fold in evaluation.folds for run in fold.recordings]
    rhythms = measure_rhythms(recordings, list(evaluation.figures.commands))
    if not rhythms.changes:
        return markup.section("ERD/ERS maps", "No cue has enough unbroken EEG around it for a map.")
    maps = markup.section(
        "ERD/ERS maps",
        "Power against the time before the cue. Imagery weakens the 8-30 Hz rhythms (blue, ERD) between the two "
        "lines, and they often rebound afterwards (red, ERS). No blue band means that there is little to decode.",
        markup.image("Change in power over time and frequency", partial(brain_maps.time_frequency, rhythms)),
    )
    if not brain_maps.has_scalp(rhythms):
        return maps + markup.section("Scalp patterns", "The channels have no positions. Name them with --channels.")
    return maps + markup.section(
        "Scalp patterns",
        "Where power changes during imagery, seen from above. A hand should show on the opposite side and the feet in "
        "the middle. A pattern at the forehead or the edges points to eyes or muscles.",
        markup.image("Change in power over the scalp", partial(brain_maps.scalp, rhythms)),
    )


def _tables(comparison: Comparison) -> list[str]:
    explanations = (
        "Chance is the hit rate of the same activations at random times.",
        "TP at a fixed FP rate sets its threshold on the held-out runs, as the papers did, so no live system has it.",
    )
    parts = [
        markup.section(content.title, explanation, markup.table(content))
        for content, explanation in zip(tables.overview(comparison.evaluations), explanations, strict=True)
    ]
    if comparison.refusals:
        reasons = [f"{design} for {player}: {reason}" for (player, design), reason in comparison.refusals.items()]
        parts.append(markup.section("Not evaluated", "These are in none of the figures.", markup.paragraphs(reasons)))
    return parts
