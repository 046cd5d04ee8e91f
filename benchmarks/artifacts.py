"""How much EOG the cleaning removes, and how much EEG it flags, on simulated and real EEG."""

import argparse
from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy import signal

from bcisdk import Marker, load_recording
from bcisdk.calibration.artifact_filters import fit_cleaning
from bcisdk.decoder.artifacts import clean_whole
from bcisdk.recording import EYES_MARKER
from bcisdk.sources import Effects, Simulator


def flagged(cleaning, run):
    return clean_whole(cleaning, run.samples, run.rate)[1]


def simulated():
    for eog in (True, False):
        cleaning = fit_cleaning([Simulator(seed=1, eog=eog).record(120, cues=(), eyes_s=28)])
        dirty, clean = (Simulator(seed=2, eog=eog, effects=Effects(eyes=e)).record(120, eyes_s=28) for e in (1, 0))
        eyes, scalp = dirty.samples - clean.samples, cleaning.watched
        left = np.linalg.norm(cleaning.without_eyes(eyes)[scalp]) / np.linalg.norm(eyes[scalp])
        print(f"simulated, from {'EOG electrodes' if eog else 'Fp1 and Fp2'}: {1 - left:.0%} of the EOG's RMS removed")
    calm = Simulator(seed=3, effects=Effects(muscle=0)).record(1800)
    print(f"simulated, 30 minutes without muscle: {flagged(cleaning, calm).mean():.2%} flagged")


def openbci(path):
    """The spans are model-labelled. Only the two forehead channels carry the blinks, so one corrects the other."""
    run = load_recording(path, channels="EOG,Fp2,C3,C4,P7,P8,O1,O2")
    marks = flagged(fit_cleaning([replace(run, samples=run.samples[:, 20 * 250 : 45 * 250])]), run)
    for what, spans in {"clenches": [(8.5, 14), (82.2, 85)], "blinks": [(4, 7), (79, 81)], "rest": [(45, 78)]}.items():
        share = np.concatenate([marks[round(250 * start) : round(250 * end)] for start, end in spans]).mean()
        print(f"real, {what}: {share:.0%} flagged")
    cleaning = fit_cleaning([replace(run, markers=[Marker(2.5, 5.5, EYES_MARKER)])])
    slow = signal.sosfilt(signal.butter(2, (1, 10), "bandpass", fs=250, output="sos"), run.samples)[:, 3750:4250]
    left = np.linalg.norm(cleaning.without_eyes(slow)[1]) / np.linalg.norm(slow[1])
    print(f"real, later blinks: {1 - left:.0%} of the 1-10 Hz RMS removed")


def people(data):
    shares = {}
    for folder in [*sorted(data.glob("eegmmidb/*/")), *sorted(data.glob("ds003810/*/"))]:
        paths = [path for path in sorted(folder.glob("*.edf")) if path.stem.endswith(("R04", "R08", "R12", "_eeg"))]
        *earlier, last = (load_recording(path, unit="uV") for path in paths)
        shares[folder.name] = flagged(fit_cleaning(earlier), last).mean()
    print("real, each person's last run:", ", ".join(f"{name} {share:.1%}" for name, share in shares.items()))
    print(f"median {np.median(list(shares.values())):.1%}, mean {np.mean(list(shares.values())):.1%}")


def later_days(folder):
    first_day = [load_recording(path) for path in sorted(folder.glob("day1-*.edf"))]
    cleaning = fit_cleaning(first_day)
    for day in (2, 3):
        runs = map(load_recording, sorted(folder.glob(f"day{day}-*.edf")))
        share = np.concatenate([flagged(cleaning, run) for run in runs]).mean()
        print(f"real, day {day} with the first day's filters: {share:.1%} flagged")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=Path("../shared/data"))
    folder = parser.parse_args().data
    simulated()
    openbci(folder / "formats" / "openbci-gui-v6.txt")
    people(folder)
    later_days(folder / "bci4als")
