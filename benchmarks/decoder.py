"""The default decoder's speed beside a pyRiemann pipeline, on one thread.

    python benchmarks/decoder.py [push] [calibration] [scaling] [import]

Needs the `dev` extra. The peer is an 8-30 Hz filter, one-second covariances, tangent space and logistic regression.
"""

import argparse
import subprocess
import sys
import time
import tracemalloc
import warnings
from dataclasses import replace
from pathlib import Path
from statistics import median

import numpy as np
from pyriemann.estimation import Shrinkage
from pyriemann.tangentspace import TangentSpace
from scipy import signal
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline
from threadpoolctl import threadpool_limits

import bcisdk
from bcisdk import load_recording
from bcisdk.positions import position, sites
from bcisdk.sources import Simulator

RATE, HOP = 160, 20
BAND = signal.butter(4, (8, 30), "bandpass", fs=RATE, output="sos")
RUN_S, ROUND_S = 120, 8
DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


def record(channels, runs, seconds=RUN_S):
    nearest = sorted(sites(), key=lambda name: -position(name)[2])[:channels]
    player = Simulator("typical", commands=("left", "right"), channels=nearest, rate=RATE)
    return [player.record(seconds) for _ in range(runs)]


def cpu_s(work, *arguments):
    began = time.process_time()
    work(*arguments)
    return time.process_time() - began


def peer_examples(run):
    """A covariance for each decision, and the command at its middle."""
    filtered = signal.sosfilt(BAND, run.samples - run.samples[:, :1])
    starts = range(0, filtered.shape[1] - RATE, HOP)
    labels = np.full(filtered.shape[1], "rest", dtype=object)
    for cue in run.cues:
        labels[round(cue.onset * RATE) : round(cue.end * RATE)] = cue.command
    windows = np.array([filtered[:, at : at + RATE] for at in starts])
    return windows @ windows.swapaxes(1, 2) / RATE, labels[np.array(starts) + RATE // 2]


def peer_fit(examples, every=3):
    covariances, labels = (np.concatenate(part)[::every] for part in zip(*examples, strict=True))
    classifier = LogisticRegression(max_iter=500, class_weight="balanced")
    return make_pipeline(Shrinkage(0.001), TangentSpace(), classifier).fit(covariances, labels)


def peer_calibrate(runs):
    """The left-out probabilities that a threshold needs, and the final fit. The threshold's search is not counted."""
    examples = [peer_examples(run) for run in runs]
    for held in examples:
        peer_fit([other for other in examples if other is not held]).predict_proba(held[0])
    return peer_fit(examples)


def peer_stream(model, channels):
    state, window = np.zeros((len(BAND), channels, 2)), np.random.default_rng(0).normal(size=(channels, RATE))

    def push(chunk):
        nonlocal state, window
        filtered, state = signal.sosfilt(BAND, chunk, zi=state)
        window = np.hstack([window[:, HOP:], filtered])
        return model.predict_proba((window @ window.T / RATE)[None])

    return push


def push_runs():
    """A name, and a run to calibrate on and to decode."""
    if DATA.is_dir():
        real = load_recording(DATA / "eegmmidb/S042/S042R04.edf", {"T1": "left", "T2": "right"})
        real = replace(real, samples=real.samples[:21], channels=real.channels[:21])
        yield "Real, 21", real
        yield "Real, 21, with added hum and a lost packet each second", over_radio(real)
    for channels in (8, 21, 64):
        yield f"Simulated, {channels}", record(channels, 1)[0]


def over_radio(run):
    samples = run.samples + 200 * np.sin(2 * np.pi * 59.97 * np.arange(run.samples.shape[1]) / RATE)
    samples[:, np.random.default_rng(0).random(samples.shape[1]) < 1 / RATE] = np.nan
    return replace(run, samples=samples)


def push():
    print("| EEG and channels | `Decoder.push`, ms a second of EEG | Peer | Times cheaper |\n|---|---|---|---|")
    for name, run in push_runs():
        filled = replace(run, samples=np.nan_to_num(run.samples))  # the peer takes no gaps
        ours = bcisdk.Decoder(bcisdk.calibrate(run)).push
        peer = peer_stream(peer_fit([peer_examples(filled)], 10), len(run.channels))
        rounds = [
            [
                cpu_s(list, map(each, np.split(samples[:, at : at + ROUND_S * RATE], ROUND_S * RATE // HOP, axis=1)))
                for each, samples in ((ours, run.samples), (peer, filled.samples))
            ]
            for at in range(0, 96 * RATE, ROUND_S * RATE)
        ]
        ours_ms, peer_ms = 1000 * np.mean(rounds[1:], axis=0) / ROUND_S  # the first round loads what is lazy
        print(f"| {name} | {ours_ms:.1f} | {peer_ms:.1f} | {peer_ms / ours_ms:.1f} |", flush=True)


def calibration():
    runs = record(21, 2)
    bcisdk.calibrate(record(2, 1, 100))  # loads what is imported lazily
    ours, peer = cpu_s(bcisdk.calibrate, runs), cpu_s(peer_calibrate, runs)
    print(f"Calibration on 4 minutes of 21 channels: {ours:.1f} s, the peer {peer:.1f} s, ratio {ours / peer:.2f}")


def scaling():
    print("| Minutes in two runs of 21 channels | Calibration, s | Peak memory, MB |\n|---|---|---|")
    for factor in (1, 3, 10):
        runs = record(21, 2, factor * RUN_S)
        seconds = cpu_s(bcisdk.calibrate, runs)
        tracemalloc.start()
        bcisdk.calibrate(runs)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        print(f"| {2 * factor * RUN_S / 60:.0f} | {seconds:.1f} | {peak / 1e6:.0f} |", flush=True)


def imports():
    def import_s(statement):
        code = f"import time; began = time.process_time(); {statement}; print(time.process_time() - began)"
        return float(subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout)

    statements = ("import numpy", "import bcisdk", "from bcisdk import SelfPacedController")
    rounds = [[import_s(statement) for statement in statements] for _ in range(5)]
    for statement, times in zip(statements, zip(*rounds, strict=True), strict=True):
        ratio = median(seconds / first for seconds, (first, *_) in zip(times, rounds, strict=True))
        print(f"`{statement}`: {1000 * median(times):.0f} ms, {ratio:.2f} times numpy")


PARTS = {"push": push, "calibration": calibration, "scaling": scaling, "import": imports}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(PARTS)}; all by default")
    parts = parser.parse_args().parts or list(PARTS)
    if not set(parts) <= set(PARTS):
        parser.error(f"choose from {', '.join(PARTS)}")
    warnings.simplefilter("ignore", bcisdk.BciWarning)
    with threadpool_limits(1):
        for name in parts:
            PARTS[name]()
