"""Who can finish the tutorial's game? Each real person plays it as a stand-in, by the keys that the cards show."""

import argparse
import os
import statistics
import sys
import warnings
from pathlib import Path

from bcisdk import BciWarning
from bcisdk.players import Headset

sys.path.append(str(Path(__file__).parents[1] / "tests"))
os.environ["SDL_VIDEODRIVER"] = "dummy"

from support.examples import feed_the_dragon, play

LIMIT_S = 360


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="with the public recordings")
    folder = parser.parse_args().folder
    people = [(person, {"OVTK_GDF_Right": "grasp"}) for person in sorted(folder.glob("ds003810/sub-*"))]
    people += [(person, {}) for person in sorted(folder.glob("eegmmidb/S*"))]
    wins_s = []
    for person, labels in people:
        headset = Headset(f"standin:{person}", labels=labels)
        game = play("hungry_dragon.py", headset.open(), None, feed_the_dragon, LIMIT_S)
        wins_s += [game["bci"].time] * (game["fed"] == game["MEALS"])
        control = game["bci"].profile.quality.control
        print(f"{person.name} ({control}): {game['fed']} meals in {game['bci'].time:.0f} s", flush=True)
    print(f"{len(wins_s)} of {len(people)} won within {LIMIT_S} s, in a median of {statistics.median(wins_s):.0f} s.")


if __name__ == "__main__":
    warnings.simplefilter("ignore", BciWarning)
    main()
