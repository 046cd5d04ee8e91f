"""The default decoder on real EEG at several budgets, by the independent scorer that lies beside the recordings.

    python benchmarks/figures.py grasp hands three both days

docs/recordings.md names the tasks. `both` is both hands against the feet, and `days` is bci4als on its later days.
It calibrates and filters once for all budgets.
"""

import argparse
import sys
import warnings
from dataclasses import replace
from pathlib import Path

from joblib import parallel_config
from scipy.stats import chi2

import bcisdk

SHARED = Path(__file__).resolve().parents[2] / "shared"
sys.path.insert(0, str(SHARED / "yardstick"))
sys.dont_write_bytecode = True

import days  # noqa: E402
from runs import FOLDS, load, people, steady_rest  # noqa: E402
from tally import Tally  # noqa: E402

BUDGETS = (0.5, 1.0, 2.0, 4.0)
KINDS = {"momentary": ("control_started", "control_ended"), "latched": ("switch_on", "switch_off")}


class EveryBudget:
    """Stands in for a decoder's controls, and hands each call to the controls of every budget."""

    def __init__(self, profile):
        self.controls = [bcisdk.Decoder(profile, false_per_min=budget)._controls for budget in BUDGETS]
        self.gate, self.locked, self.events = self.controls[0].gate, False, []

    def __getattr__(self, name):
        return lambda *args, **options: [getattr(each, name)(*args, **options) for each in self.controls]


def recording(run):
    return bcisdk.Recording(run.samples, run.rate, run.channels, [bcisdk.Cue(*cue) for cue in run.cues])


def decode(run, profile):
    """The events at each budget."""
    decoder = bcisdk.Decoder(profile)
    decoder._controls = every = EveryBudget(profile)
    decoder.push(run.samples)
    decoder.finish()
    return [controls.events for controls in every.controls]


def activations(events, start, end):
    starts, ends = ([event for event in events if event.kind == kind] for kind in (start, end))
    return [(on.time, off.time, on.command) for on, off in zip(starts, ends, strict=True)]


def with_both_hands(run):
    return replace(run, cues=tuple((onset, duration, command or "hands") for onset, duration, command in run.cues))


def folds_of(task, person):
    if task == "both":
        return [[with_both_hands(feet)] for _, feet in folds_of("three", person)]
    return [[load(SHARED / "data", task, person, number, True) for number in fold] for fold in FOLDS[task]]


def decode_task(task):
    return {name: decode_person(task, name) for name in people(SHARED / "data", "three" if task == "both" else task)}


def decode_person(task, person):
    """Each left-out run, with its events at each budget."""
    folds, rest = folds_of(task, person), steady_rest(SHARED / "data", task, person, True)
    decoded = []
    for held in folds:
        profile = bcisdk.calibrate([recording(run) for fold in folds if fold is not held for run in fold])
        decoded += [(replace(run, samples=run.samples[:1]), decode(run, profile)) for run in rest + held]
    return decoded


def tally(decoded, budget=1.0, kind="momentary"):
    total = Tally()
    for run, events in decoded:
        total.add(run, activations(events[BUDGETS.index(budget)], *KINDS[kind]))
    return total


def rate(count, seconds):
    """Per minute, with the exact 95% Poisson interval."""
    if not seconds:
        return "-"
    low, high = chi2.ppf(0.025, 2 * count) / 2 if count else 0, chi2.ppf(0.975, 2 * count + 2) / 2
    return f"{60 * count / seconds:.2f} ({60 * low / seconds:.2f}-{60 * high / seconds:.2f})"


def table(columns, rows):
    for cells in (columns, ["---"] * len(columns), *rows):
        print("|", " | ".join("-" if c is None else c if isinstance(c, str) else f"{c:.3f}" for c in cells), "|")
    print()


def report(results):
    """`results` is task -> person -> what `decode_person` gave."""
    pooled = {task: [run for runs in persons.values() for run in runs] for task, persons in results.items()}
    for task, persons in results.items():
        rows = []
        for person, decoded in {**persons, "**all**": pooled[task]}.items():
            total = tally(decoded)
            figures = total.figures()
            shares = [figures[key] for key in ("hit", "wrong", "repeats", "idle_held", "rest_cues_fired")]
            rates = rate(total.false, total.idle_s), rate(total.steady_false, total.steady_s)
            rows.append([person, *shares, figures["delay_s"] and f"{figures['delay_s']:.2f}", *rates])
        table([task, "Hit", "Wrong", "Repeats", "Idle held", "Rest cues", "Delay, s", "False/min", "Steady/min"], rows)
    everything = [run for runs in pooled.values() for run in runs]
    rows = []
    for kind in KINDS:
        for budget in BUDGETS:
            total = tally(everything, budget, kind)
            rates = rate(total.false, total.idle_s), rate(total.steady_false, total.steady_s)
            hits = [tally(runs, budget, kind).figures()["hit"] for runs in pooled.values()]
            rows.append([kind, f"{budget:g}", *rates, *hits])
    table(["Control", "Budget", "False/min", "Steady/min", *(f"Hit, {task}" for task in pooled)], rows)


def report_days():
    with parallel_config(backend="sequential"):
        scored = days.score(days.read_days(SHARED / "data" / "bci4als"))
    keys = ("hit", "wrong", "false_per_min", "idle_held", "delay_s")
    rows = [[way, *(figures[key] for key in keys)] for way, figures in scored.items()]
    table(["Profile", "Hit", "Wrong", "False/min", "Idle held", "Delay, s"], rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("tasks", nargs="+", choices=[*FOLDS, "both", "days"])
    warnings.simplefilter("ignore", bcisdk.BciWarning)
    tasks = parser.parse_args().tasks
    if "days" in tasks:
        report_days()
    if results := {task: decode_task(task) for task in tasks if task != "days"}:
        report(results)
