"""Does a warm-up keep the better profile? A real person on later days, judged on runs that no training saw."""

import argparse
import os
import tempfile
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np

from bcisdk import BciWarning, Player, calibrate, load_recording
from bcisdk.players import import_player
from bcisdk.players.comparison import skill


def cases(folder):
    """A name, the earlier runs, the warm-up and the runs played after it."""
    hands = {"left": "left", "right": "right"}
    days = [[load_recording(p, hands) for p in sorted(folder.glob(f"bci4als/day{day}-*.edf"))] for day in (1, 2, 3)]
    for today in (1, 2):
        yield str(today + 1), days[0], days[today][0], days[today][1:]


def spoilt(run):
    """The EEG of a minute and a bit later, so that the cues no longer mean anything."""
    return replace(run, samples=np.roll(run.samples, round(-67.3 * run.rate), axis=1))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="with the public recordings")
    folder = parser.parse_args().folder
    print("| Day | Stored | Retrained | Kept | After a spoilt warm-up |\n|---|---|---|---|---|")
    for name, earlier, warm_up, later in cases(folder):
        with tempfile.TemporaryDirectory() as os.environ["BCISDK_HOME"]:
            stored = Player("first").learn(earlier).profile
            Player("first").export(archive := Path(os.environ["BCISDK_HOME"]) / "first.zip")
            outcome = Player("first").learn(warm_up)
            misled = import_player(archive, "second").learn(spoilt(warm_up))
        retrained = outcome.profile if outcome.replaced else calibrate([*earlier, warm_up])
        scores = [f"{100 * skill(profile, later, 1.0):.0f}" for profile in (stored, retrained)]
        kept = ["retrained" if each.replaced else "stored" for each in (outcome, misled)]
        print(f"| {' | '.join([name, *scores, *kept])} |", flush=True)


if __name__ == "__main__":
    warnings.simplefilter("ignore", BciWarning)
    main()
