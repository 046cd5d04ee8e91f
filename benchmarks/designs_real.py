"""Each published design on real EEG, in its paper's own measure. It prints the real table of docs/designs.md.

    python benchmarks/designs_real.py FOLDER [DESIGN...] [--imagined]

FOLDER holds a folder for each person of eegmmidb, as `bcisdk download --all-runs` leaves them.
"""

import argparse
import math
import statistics
from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy import signal

import bcisdk
from bcisdk.designs import find_design
from bcisdk.eeg.channels import find_channels
from bcisdk.evaluation import compare, pool
from bcisdk.sources.eegmmidb import SENSORIMOTOR

EXECUTED_RUNS, IMAGINED_RUNS, REST_RUNS = (3, 7, 11), (4, 8, 12), (1, 2)
CUE_S = 4.1
GUARD_HZ = 5.0  # gaze and cue-evoked waves lie below it
SLOW_WAVE_DESIGNS = ("lf-asd", "opm-asd", "three-state-lf")  # the guard would remove their band
# Bashashati's window of 0.75 s, around a movement taken to come 0.5 s after its cue, and later by the design's delay.
WINDOW_S = (0.25, 1.0)
DELAYS_S = {"lf-asd": 2.1, "mu-asd": 1.0, "opm-asd": 0.8, "three-state-lf": 0.75, "three-state-psd": 0.6}
NAMES = (*DELAYS_S, "graz", "beta-switch", "csp-svm")


def load(folder, numbers, labels, guarded):
    paths = [folder / f"{folder.name}R{number:02}.edf" for number in numbers]
    runs = [bcisdk.load_recording(path, labels=labels) for path in paths if path.exists()]
    return [guard(run) for run in runs] if guarded else runs


def guard(run):
    samples = run.samples[find_channels(SENSORIMOTOR, run.channels, run.name)]
    sos = signal.butter(4, GUARD_HZ, "highpass", fs=run.rate, output="sos")
    return replace(run, samples=signal.sosfilt(sos, samples - samples[:, :1]), channels=SENSORIMOTOR)


def papers_measure(name, figures):
    if name.startswith("three-state"):
        named = statistics.mean(command.tp_at_fp for command in figures.commands.values())
        return f"{figures.tp_at_fp:.0%} found, {named:.0%} with the right hand"
    if name == "graz":
        false, true = np.array(figures.roc).T
        return f"{1 - np.interp(1, false + true, false):.0%} right"  # where both classes are right equally often
    if name == "beta-switch":
        return f"{figures.event_tpr:.0%} true at {figures.event_fpr:.0%} false"
    return f"ROC area {figures.roc_area:.2f}"


def steady_per_min(evaluations, rests):
    """Each fold's profile decodes that person's runs of unbroken rest."""
    played = [(run, fold.profile) for one in evaluations for fold in one.folds for run in rests[one.player]]
    starts = sum(event.kind == "control_started" for pair in played for event in bcisdk.decode(*pair))
    return 60 * starts / sum(run.seconds for run, _ in played) if played else math.nan


def measure(text, folders, numbers, false_per_min):
    design = find_design(text)
    labels = {"T1": "left", "T2": "right"} if design.max_commands > 1 else {"T1": "any", "T2": "any"}
    guarded, delay_s = design.name not in SLOW_WAVE_DESIGNS, DELAYS_S.get(design.name)
    players = {folder.name: load(folder, numbers, labels, guarded) for folder in folders}
    window_s = None if delay_s is None else (WINDOW_S[0] + delay_s, WINDOW_S[1] + delay_s)
    comparison = compare(players, [design], false_per_min, response_s=window_s)
    if comparison.refusals:
        raise SystemExit(comparison.refusals)
    rests = {folder.name: load(folder, REST_RUNS, None, guarded) for folder in folders}
    return comparison.evaluations, steady_per_min(comparison.evaluations, rests)


def row(text, evaluations, steady):
    design, figures = find_design(text), pool(evaluations)
    chance = -math.expm1(-figures.false_per_min * (CUE_S + design.grace_s) / 60) / len(figures.commands)
    wrong = f"{figures.wrong_rate:.2f}" if len(figures.commands) > 1 else "-"
    return (
        f"| `{text}` | {papers_measure(design.name, figures)} | {figures.hit_rate:.2f} | {chance:.2f} | {wrong} "
        f"| {figures.false_per_min:.1f} | {steady:.1f} |"
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("designs", nargs="*", default=NAMES)
    parser.add_argument("--imagined", action="store_true", help="imagined movements instead of real ones")
    parser.add_argument("--false-per-min", type=float, default=2.0)
    asked = parser.parse_args()
    folders = sorted(asked.folder.glob("S[0-9][0-9][0-9]"))
    numbers = IMAGINED_RUNS if asked.imagined else EXECUTED_RUNS
    print("| Design | Paper's measure | Hit | Chance | Wrong | False a minute | In steady rest |\n" + "|---" * 7 + "|")
    for text in asked.designs:
        print(row(text, *measure(text, folders, numbers, asked.false_per_min)), flush=True)


if __name__ == "__main__":
    main()
