"""Who can finish the games. It prints the tables of docs/figures/games.md.

    python benchmarks/games.py --recordings FOLDER --seeds 3
    python benchmarks/games.py --simulated expert typical novice --seeds 10

FOLDER holds the public recordings, with a folder for each person under eegmmidb/ and ds003810/. Each round is the one
that `bcisdk play GAME --source SOURCE --autopilot --headless --seed N` plays, for seeds from 0 up. The idle rounds
are the same without `--autopilot`, so that the player imagines nothing. One seed of the 17 people takes about
three minutes of one core.
"""

import argparse
import statistics
import warnings
from pathlib import Path

from joblib import Parallel, delayed

from bcisdk.errors import BciWarning
from bcisdk.games.catalogue import CONTROLS, NAMES, new_game, open_controller, suited_control
from bcisdk.games.shell.look import clock_text
from bcisdk.games.shell.round import STEP_S, Round
from bcisdk.players import Headset

LABELS = {"eegmmidb": {}, "ds003810": {"OVTK_GDF_Right": "grasp"}}
SCORES = {"park": ("coins", 3), "cursor": ("hits", 4), "menu": ("reached", 1)}  # the result's key, and what wins
HEADINGS = {"park": "Park", "cursor": "Cursor", "menu": "Menu"}


def play(name, source, seed, control, *, autopilot):
    with open_controller(name, source, None, threaded=False) as bci:
        game = new_game(name, control or suited_control(bci), bci, seed)
        round_ = Round(game, bci, autopilot=autopilot)
        while not (round_.over or (name == "menu" and game.result()["reached"])):  # the flight is not scored
            bci.step(STEP_S)
            round_.advance(STEP_S, bci.poll())
    return game.result()


def measure(headset, asked):
    """The player's quality, and for each game the results of the played and of the idle rounds."""

    def rounds(name, seeds, autopilot):
        return [play(name, headset.open(seed=seed), seed, asked.control, autopilot=autopilot) for seed in range(seeds)]

    warnings.simplefilter("ignore", BciWarning)  # that ds003810 declares no unit, for every file and round
    results = {
        name: (rounds(name, asked.seeds, True), rounds(name, asked.idle_seeds * (name in asked.idle_games), False))
        for name in asked.games
    }
    return headset.open().default_profile().quality, results


def won(name, result):
    key, enough = SCORES[name]
    return result[key] >= enough


def cell(name, results):
    times_s = [result["seconds"] for result in results if won(name, result)]
    return f"{len(times_s)} of {len(results)}" + (f", {clock_text(statistics.median(times_s))}" if times_s else "")


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--recordings", type=Path)
    parser.add_argument("--simulated", nargs="+", default=(), metavar="SKILL")
    parser.add_argument("--commands", type=int, choices=(1, 2, 3), help="of the simulated players")
    parser.add_argument("--control", choices=CONTROLS, help="by default, whichever suits each player")
    parser.add_argument("--games", nargs="+", choices=NAMES, default=NAMES)
    parser.add_argument("--seeds", type=int, default=1)
    parser.add_argument("--idle-seeds", type=int, default=1)
    parser.add_argument("--idle-games", nargs="+", choices=NAMES, default=["park"])
    parser.add_argument("--jobs", type=int, default=1)
    asked = parser.parse_args()
    players = {f"sim:{skill}": Headset(f"sim:{skill}", commands=asked.commands) for skill in asked.simulated}
    for collection, labels in LABELS.items() if asked.recordings else ():
        for person in sorted(path for path in (asked.recordings / collection).iterdir() if path.is_dir()):
            players[person.name] = Headset(f"standin:{person}", labels=labels)
    if not players:
        parser.error("give --recordings, --simulated or both")

    print(f"| Player | Grade | Control | Choice of four | {' | '.join(HEADINGS[name] for name in asked.games)} |")
    print("|---" * (4 + len(asked.games)) + "|")
    measured = Parallel(asked.jobs, return_as="generator")(delayed(measure)(each, asked) for each in players.values())
    everyone = []
    for label, (quality, results) in zip(players, measured, strict=True):
        everyone.append(results)
        choice = "over 180 s" if quality.choice_s is None else f"{quality.choice_s:.0f} s"
        cells = " | ".join(cell(name, results[name][0]) for name in asked.games)
        print(f"| {label} | {quality.grade} | {asked.control or quality.control} | {choice} | {cells} |", flush=True)

    print(f"\n| Game | Players who won, of {len(players)}, for each seed | Mean score | Mean score when idle |")
    print("|---|---|---|---|")
    for name in asked.games:
        winners = [sum(won(name, results[name][0][seed]) for results in everyone) for seed in range(asked.seeds)]
        key = SCORES[name][0]
        scores = [[result[key] for results in everyone for result in results[name][kind]] for kind in (0, 1)]
        means = " | ".join(f"{statistics.mean(each):.2f} {key}" if each else "-" for each in scores)
        print(f"| {HEADINGS[name]} | {', '.join(map(str, winners))} | {means} |")


if __name__ == "__main__":
    main()
