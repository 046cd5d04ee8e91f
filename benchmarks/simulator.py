"""The simulated players beside real people, by classifiers that share no code with bcisdk.

python benchmarks/simulator.py ../shared/data [--figure docs/images/simulator.png]
"""

import argparse
import sys
import time
from pathlib import Path

import numpy as np
from scipy import signal

from bcisdk import Recording, load_recording
from bcisdk.eeg.channels import find_channels
from bcisdk.sources import Simulator
from bcisdk.sources.eegmmidb import IMAGERY_LABELS, SENSORIMOTOR
from bcisdk.sources.simulator import SKILLS
from bcisdk.sources.standin.loading import load_runs

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support.skill import CLASSIFIERS, FILTER_BANK, ONE_BAND, accuracy, hands_and_idle, windows


def three_classes() -> None:
    print("| Simulated | Classifier | 8-30 Hz | 8-14 and 14-30 Hz |\n|---|---|---|---|")
    for skill in SKILLS:
        runs = [Simulator(skill, seed=seed).record(300, rest_s=3) for seed in range(100, 114)]
        cut = [[windows(run, bands) for run in runs] for bands in (ONE_BAND, FILTER_BANK)]
        for name in list(CLASSIFIERS)[: None if skill == "expert" else 1]:
            print(f"| {skill} | {name} |", *(f"{accuracy(each[:6], each[6:], name):.1%} |" for each in cut))


def beside_real_people(data: Path) -> None:
    def hand_runs(folder: Path) -> list[Recording]:
        return [run for run in load_runs(str(folder)) if any(cue.command == "left" for cue in run.cues)]

    real = [hands_and_idle(hand_runs(folder)) for folder in sorted((data / "eegmmidb").iterdir())]
    rows = {f"{len(real)} real people, percentile {share}": np.percentile(real, share, 0) for share in (10, 50, 90)}
    rows["their mean"] = np.mean(real, axis=0)
    for skill in SKILLS:
        players = [Simulator(skill, seed=s, commands=("left", "right"), channels=SENSORIMOTOR) for s in range(100, 108)]
        scores = [hands_and_idle([player.record(125, cue_s=4.1, rest_s=4.2) for _ in range(3)]) for player in players]
        rows[f"simulated {skill}"] = np.mean(scores, axis=0)
    print("\n| Player | Left or right | Imagery or rest |\n|---|---|---|")
    for name, (hands, idle) in rows.items():
        print(f"| {name} | {hands:.0%} | {idle:.0%} |")


def cost() -> None:
    sim, began_s = Simulator(), time.process_time()
    for _ in range(6000):
        sim.read(0.1)
    print(f"\n{(time.process_time() - began_s) / 0.6:.1f} ms of CPU for a second of EEG, read in tenths")


def draw(data: Path, path: Path) -> None:
    from matplotlib.figure import Figure

    runs = {
        "Simulated expert": Simulator(seed=1, commands=("left", "right")).record(240),
        "Real EEG: S042, run 4": load_recording(data / "eegmmidb/S042/S042R04.edf", IMAGERY_LABELS[4]),
    }
    figure = Figure((11, 5.6), layout="constrained")
    grid = figure.subplots(2, 2, width_ratios=(2.2, 1), sharex="col", sharey="col")
    names = ("Fp1", "Fz", "C3", "Cz", "C4")
    for (traces, spectra), (title, run) in zip(grid, runs.items(), strict=True):
        samples, rate = run.samples[find_channels(names, run.channels, title)], round(run.rate)
        cues = [cue for cue in run.cues if cue.command == "right"]
        shown = samples[:, round((cues[1].onset - 3) * rate) :][:, : 10 * rate]
        for row, trace in enumerate(shown):
            traces.plot(np.arange(len(trace)) / rate - 3, trace - trace.mean() - 100 * row, "#1c263a", linewidth=0.5)
        traces.axvspan(0, cues[1].duration, color="#e69f00", alpha=0.15)
        traces.set(title=title, yticks=-100 * np.arange(len(names)), yticklabels=names)
        for label, colour, shift_s in (("rest", "#0072b2", -2.5), ("right hand", "#e69f00", 1.0)):
            parts = [samples[2, round((cue.onset + shift_s) * rate) :][: round(2.5 * rate)] for cue in cues]
            hertz, density = signal.welch(np.array(parts), rate, nperseg=rate)
            spectra.semilogy(hertz[1:46], density.mean(axis=0)[1:46], colour, label=label)
        spectra.set(title="At C3", ylabel="µV²/Hz")
        spectra.legend()
    grid[1, 0].set_xlabel("Seconds from a right-hand cue; traces are 100 µV apart")
    grid[1, 1].set_xlabel("Hz")
    figure.savefig(path, dpi=95)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--figure", type=Path, help="draw traces and spectra instead")
    args = parser.parse_args()
    if args.figure:
        draw(args.data, args.figure)
    else:
        three_classes()
        beside_real_people(args.data)
        cost()
