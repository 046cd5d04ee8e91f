"""The default decoder on real EEG with a cheap headset's faults added, scored by the yardstick beside the recordings.

    python benchmarks/headsets.py grasp hands

`clean` and `radio` give what `score.py TASK` and `score.py TASK --radio` give. The harder conditions are played with
the profile that was calibrated over the radio.
"""

import argparse
import sys
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np

SHARED = Path(__file__).resolve().parents[2] / "shared"
sys.path.insert(0, str(SHARED / "yardstick"))
sys.dont_write_bytecode = True

from runs import FOLDS, load, over_radio, people  # noqa: E402
from score import Sdk  # noqa: E402
from tally import Tally  # noqa: E402

GAP_EVERY_S = 6.0


def spliced(run):
    """The sender leaves its losses out without a mark."""
    run = over_radio(run)
    kept = ~np.isnan(run.samples[0])
    early_s = np.cumsum(~kept) / run.rate
    cues = tuple((onset - early_s[int(onset * run.rate)], *rest) for onset, *rest in run.cues)
    return replace(run, samples=run.samples[:, kept], cues=cues)


def with_gaps(gap_s):
    def spoil(run):
        run = over_radio(run)
        run.samples[:, np.arange(run.samples.shape[1]) / run.rate % GAP_EVERY_S > GAP_EVERY_S - gap_s] = np.nan
        return run

    return spoil


def tenfold_hum(run):
    return replace(run, samples=run.samples + 10 * (over_radio(run).samples - run.samples))


def unchanged(run):
    return run


CONDITIONS = {  # how the EEG is spoilt in calibration, and in play
    "clean": (unchanged, unchanged),
    "radio": (over_radio, over_radio),
    "spliced": (over_radio, spliced),
    "tenfold-hum": (over_radio, tenfold_hum),
    "gaps-0.12": (over_radio, with_gaps(0.12)),
    "gaps-0.45": (over_radio, with_gaps(0.45)),
}


def measure(task, conditions):
    tallies = {name: Tally() for name in conditions}
    for person in people(SHARED / "data", task):
        folds = [[load(SHARED / "data", task, person, number, True) for number in fold] for fold in FOLDS[task]]
        for held in folds:
            decoders = {}
            for name, tally in tallies.items():
                in_calibration, in_play = CONDITIONS[name]
                if in_calibration not in decoders:
                    others = [list(map(in_calibration, fold)) for fold in folds if fold is not held]
                    decoders[in_calibration] = Sdk(others, 1.0)
                for run in map(in_play, held):
                    tally.add(run, decoders[in_calibration].decode(replace(run, cues=())))
    for name, tally in tallies.items():
        figures = tally.figures()
        shown = ", ".join(f"{key} {figures[key]:.3f}" for key in ("hit", "wrong", "false_per_min", "delay_s"))
        print(f"{task}, {name}, {tally.cues} cues: {shown}", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("tasks", nargs="+", choices=FOLDS)
    parser.add_argument("--only", nargs="+", choices=CONDITIONS, default=list(CONDITIONS))
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")
    for task in arguments.tasks:
        measure(task, arguments.only)
