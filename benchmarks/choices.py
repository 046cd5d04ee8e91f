"""Choices by real people, in the closed loop of the independent scorer. It prints docs/figures/choices.md's tables.

    python benchmarks/choices.py grasp hands [--every-fold] [--people] [--options 4]

The scorer plays each person's last fold. With --every-fold each fold is played in turn, by a profile of the others.
"""

import argparse
import statistics
import warnings
from types import SimpleNamespace

from joblib import Parallel, delayed
from standin import sham

import bcisdk

from figures import SHARED, folds_of, recording  # isort: skip (it puts the scorer on the path)
from choose import IDLE_TRIES, LIMIT_S, STEP_S, TRIES, one_try, sdk_choice  # isort: skip
from runs import FOLDS, people  # isort: skip

WATCHING_S = 60.0  # before a late player begins


def after_watching(bci, options):
    """A choice that has been on screen for a while. One that ended meanwhile counts as a wrong result."""
    choice = bci.choose(options)
    for _ in range(round(WATCHING_S / STEP_S)):
        bci.step(STEP_S)
        bci.poll()
        if choice.result is not None:
            return SimpleNamespace(cues=choice.cues, result="early")
    return choice


def calibrated(task, person, held):
    """The profile from the other folds, and the runs of this one."""
    folds = [list(map(recording, fold)) for fold in folds_of(task, person)]
    played = folds.pop(held)
    return bcisdk.calibrate([run for fold in folds for run in fold]), played


def measure(task, person, held, count):
    warnings.simplefilter("ignore", bcisdk.BciWarning)
    profile, played = calibrated(task, person, held)
    options = [f"option {number}" for number in range(count)]
    tries = {kind: [] for kind in ("meant", "idle", "late", "sham")}
    with bcisdk.SelfPacedController(bcisdk.sources.StandIn(played, seed=2), profile, threaded=False) as bci:
        for number in range(TRIES):
            tries["meant"].append(one_try(bci, sdk_choice, options, options[number % count]))
            if number % (TRIES // IDLE_TRIES) == 0:
                tries["idle"].append(one_try(bci, sdk_choice, options, None))
        tries["late"] = [one_try(bci, after_watching, options, options[number % count]) for number in range(2)]
    with bcisdk.SelfPacedController(sham(played), profile, threaded=False) as bci:
        tries["sham"] = [one_try(bci, sdk_choice, options, options[number % count]) for number in range(IDLE_TRIES)]
    return profile.quality, tries


def row(label, measured):
    meant, idle, late, shams = ([one for _, tries in measured for one in tries[kind]] for kind in measured[0][1])
    shares = [
        statistics.mean(chosen == wanted for wanted, chosen, _ in meant),
        statistics.mean(chosen not in (wanted, None) for wanted, chosen, _ in meant),
        statistics.mean(chosen is not None for _, chosen, _ in idle),
        statistics.mean(chosen is not None for _, chosen, _ in shams),
        statistics.mean(chosen == wanted for wanted, chosen, _ in late),
    ]
    expected_s = statistics.median(min(quality.choice_s or LIMIT_S, LIMIT_S) for quality, _ in measured)
    times = f"{statistics.median(seconds for _, _, seconds in meant):.0f} s | {expected_s:.0f} s"
    return f"| {label} | {len(measured)} | {' | '.join(f'{share:.2f}' for share in shares)} | {times} |"


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("tasks", nargs="+", choices=FOLDS)
    parser.add_argument("--every-fold", action="store_true")
    parser.add_argument("--people", action="store_true", help="add a row for each person")
    parser.add_argument("--options", type=int, default=4)
    parser.add_argument("--jobs", type=int, default=-1)
    asked = parser.parse_args()
    cases = [
        (task, person, held)
        for task in asked.tasks
        for person in people(SHARED / "data", task)
        for held in (range(len(FOLDS[task])) if asked.every_fold else [-1])
    ]
    measured = Parallel(asked.jobs)(delayed(measure)(*case, asked.options) for case in cases)
    groups = {label: [] for label in (*asked.tasks, "good", "fair", "poor")}
    for (task, person, _), one in zip(cases, measured, strict=True):
        for label in (task, one[0].grade, *[person] * asked.people):
            groups.setdefault(label, []).append(one)
    print("| Who | Profiles | Right | Wrong | Idle | Sham | Late | Median | Expected |\n" + "|---" * 9 + "|")
    print("\n".join(row(label, group) for label, group in groups.items() if group))


if __name__ == "__main__":
    main()
