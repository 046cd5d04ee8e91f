"""How long `load_recording` takes on a long CSV file, against `pandas.read_csv` on the same file in the same run."""

from __future__ import annotations

import argparse
import statistics
import tempfile
import time
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from bcisdk import BciWarning, load_recording

RATE_HZ = 250
SITES = "Fp1 Fp2 F3 Fz F4 FC3 FC4 C3 Cz C4 CP3 CP4 P3 Pz P4 Oz".split()  # noqa: SIM905


def write_tables(folder: Path, minutes: float) -> Iterator[tuple[str, Path, dict[str, Any]]]:
    """Each kind of table, with what pandas must be told to read it."""
    index = np.arange(round(minutes * 60 * RATE_HZ))
    eeg = pd.DataFrame(np.random.default_rng(0).normal(0, 20, (len(index), len(SITES))), columns=SITES)
    labels = np.array(["rest", "left", "rest", "right"])[index // (4 * RATE_HZ) % 4]
    plain = pd.concat([pd.Series(index / RATE_HZ, name="time"), eeg], axis=1).assign(label=labels)
    path = folder / "run.csv"
    plain.round(3).to_csv(path, index=False)
    yield "Time, 3 decimals, labels", path, {}
    plain.to_csv(path, index=False)
    yield "The same with 17 digits", path, {}
    plain.round(3).to_csv(path, index=False, sep=";", decimal=",", lineterminator="\r\n")
    yield "Semicolons and decimal commas", path, {"sep": ";", "decimal": ","}
    stamps = 1.7e9 + (index // 120 + 1) * 120 / RATE_HZ + index % 120 * 5e-6
    board = np.column_stack([index % 256, eeg, np.zeros((len(index), 13)), stamps, index % 2000 == 1000])
    np.savetxt(path, board, "%.6f", "\t")
    yield "BrainFlow, bunched stamps", path, {"sep": "\t", "header": None}


def cpu_s(work: Callable[[], object]) -> float:
    began = time.process_time()
    work()
    return time.process_time() - began


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=float, default=10.0)
    parser.add_argument("--rounds", type=int, default=7)
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", BciWarning)
    print("| Table | Size, MB | bcisdk, s | pandas, s | Ratio |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for title, path, told in write_tables(Path(folder), arguments.minutes):
            recording = load_recording(path)
            assert (recording.rate, recording.samples.shape) == (RATE_HZ, (16, len(pd.read_csv(path, **told))))
            readers = (partial(load_recording, path), partial(pd.read_csv, path, **told))
            rounds = [[cpu_s(read) for read in readers] for _ in range(arguments.rounds)]
            ours, theirs = map(statistics.median, zip(*rounds, strict=True))
            print(f"| {title} | {path.stat().st_size / 1e6:.0f} | {ours:.2f} | {theirs:.2f} | {ours / theirs:.1f} |")


if __name__ == "__main__":
    main()
