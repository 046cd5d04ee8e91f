"""Do the stand-in's seams trigger or help the decoder? python benchmarks/standin.py ../shared/data"""

import argparse
from collections import Counter
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from bcisdk import Cue, Profile, Recording, calibrate, decode
from bcisdk.sources import Simulator, StandIn
from bcisdk.sources.standin.loading import load_runs, split

BUDGET_PER_MIN = 4.0  # generous, so that there are enough events to count
CUE_S, REST_S, GRACE_S = 4.1, 4.2, 1.0


def perform(stand_in: StandIn, seconds: float, cued: bool) -> Recording:
    """A run like the recorded ones, or one of unbroken rest."""
    rng = np.random.default_rng(0)
    parts, cues = [], []
    for trial in range(round(seconds / (CUE_S + REST_S))):
        command = str(rng.choice(stand_in.commands))
        for imagined, span_s in (((), REST_S), ((command,) * cued, CUE_S)):
            stand_in.imagine(*imagined)
            chunk = stand_in.read(span_s)
            assert chunk is not None
            parts.append(chunk.samples)
        cues += [Cue(trial * (CUE_S + REST_S) + REST_S, CUE_S, command)] * cued
    return Recording(np.hstack(parts), stand_in.rate, stand_in.channels, cues)


def sham(runs: list[Recording]) -> StandIn:
    """Its trials and its rests are the same stretches of rest, so only the seams tell that something is imagined."""
    twins = []
    for run in runs:
        ignored = [replace(cue, command=None) for cue in run.cues]
        rests = [Cue(a.end + 1.5, b.onset - a.end - 1.5, b.command) for a, b in pairwise(run.cues)]
        twins += [replace(run, cues=ignored), replace(run, cues=ignored + rests)]
    return StandIn(twins)


def count(run: Recording, profile: Profile) -> Counter[str]:
    events = decode(run, profile, false_per_min=BUDGET_PER_MIN)
    starts = [event for event in events if event.kind == "control_started"]
    counts = Counter(ms=round(1000 * run.seconds), idle_ms=round(1000 * run.seconds), false=len(starts))
    counts["artifacts"] = sum(event.kind == "artifact_started" for event in events)
    for cue in run.cues:
        inside = [event for event in starts if cue.onset <= event.time <= cue.end + GRACE_S]
        window_ms = round(1000 * (cue.duration + GRACE_S))
        counts.subtract(false=len(inside), idle_ms=window_ms)
        if cue.command:
            hit = bool(inside) and inside[0].command == cue.command
            counts.update(cues=1, hits=hit, starts=len(inside), cue_ms=window_ms)
    return counts


def real_people(data: Path) -> dict[str, Counter[str]]:
    totals: dict[str, Counter[str]] = {}
    for folder in sorted((data / "eegmmidb").iterdir()):
        calibration, played = split(load_runs(str(folder)))
        profile = calibrate(calibration)
        for name, runs in {
            "Real: the recorded runs": played,
            "Real: stand-in, cued alike": [perform(StandIn(played), 300, cued=True)],
            "Real: stand-in, only resting": [perform(StandIn(played), 300, cued=False)],
            "Real: sham stand-in": [perform(sham(played), 300, cued=True)],
        }.items():
            for run in runs:
                totals.setdefault(name, Counter()).update(count(run, profile))
    return totals


def simulated_rest() -> dict[str, Counter[str]]:
    """Real rest between cues is scarce and changes as a cue nears. This is plentiful and the same throughout."""
    player = Simulator(seed=1)
    rest, profile = player.record(3600, cues=()), player.default_profile()
    cues = [Cue(onset, CUE_S, "left") for onset in np.arange(REST_S, 3590, CUE_S + REST_S)]
    return {
        "Simulated: unbroken rest": count(rest, profile),
        "Simulated: sham stand-in of it": count(perform(StandIn(replace(rest, cues=cues)), 3600, cued=True), profile),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    totals = real_people(parser.parse_args().data) | simulated_rest()
    print("| Source | Cues | Hits | Starts a minute in cues | Starts an idle minute | Artifacts a minute |")
    print("|---|---|---|---|---|---|")
    for name, counts in totals.items():
        hits = f"{counts['hits'] / counts['cues']:.2f}" if counts["cues"] else "-"
        rates = [
            f"{60_000 * counts[events] / counts[time]:.2f} ({counts[events]})" if counts[time] else "-"
            for events, time in (("starts", "cue_ms"), ("false", "idle_ms"), ("artifacts", "ms"))
        ]
        print(f"| {name} | {counts['cues']} | {hits} | {' | '.join(rates)} |")


if __name__ == "__main__":
    main()
