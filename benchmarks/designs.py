"""Each published design on simulated EEG that holds its effect. It prints the simulated tables of docs/designs.md.

python benchmarks/designs.py [DESIGN...] [--seeds 5]
python benchmarks/designs.py graz csp-svm --games
"""

import argparse
import statistics
from functools import cache

import bcisdk
from bcisdk.designs import DESIGNS
from bcisdk.games.catalogue import game_class, open_controller
from bcisdk.games.shell.round import STEP_S, Round
from bcisdk.sources.simulator import Effects, Simulator
from bcisdk.training.scoring import Tally

HAND, HANDS, THREE = ("right",), ("left", "right"), ("left", "right", "feet")
# An executed, practised movement makes a far larger slow potential than the simulator's imagined one.
PLAYERS = {
    "lf-asd": (HAND, 6),
    "mu-asd": (HAND, 1),
    "opm-asd": (HAND, 6),
    "three-state-lf": (HANDS, 6),
    "three-state-psd": (HANDS, 1),
    "graz": (THREE, 1),
    "beta-switch": (("feet",), 1),
    "csp-svm": (THREE, 1),
}
GAMES = {"graz": "park", "csp-svm": "cursor"}


def expert(design, seed):
    commands, potentials = PLAYERS[design.partition(":")[0]]
    return Simulator(seed=seed, commands=commands, effects=Effects(potentials=potentials))


@cache
def calibrated(design, seed):
    """The profile from nine minutes, and the next ten."""
    player = expert(design, seed)
    calibration = [player.record(180, rest_s=7) for _ in range(3)]
    return bcisdk.calibrate(calibration, design=design), player.record(600, rest_s=11)


def row(design, seeds):
    name, tally = design.partition(":")[0], Tally()
    for seed in seeds:
        profile, played = calibrated(design, seed)
        starts = [(e.time, e.command) for e in bcisdk.decode(played, profile) if e.kind == "control_started"]
        tally.add(played.cues, starts, played.seconds, DESIGNS[name].grace_s)
    delays_s = [answer.delay_s for answer in tally.answers if answer.given == answer.wanted]
    wrong = sum(answer.given not in (None, answer.wanted) for answer in tally.answers)
    return (
        f"| `{design}` | {len(PLAYERS[name][0])} | {len(delays_s) / len(tally.answers):.2f} "
        f"| {wrong / len(tally.answers):.2f} | {tally.false_per_min:.2f} "
        f"| {statistics.median(delays_s or [float('nan')]):.1f} s |"
    )


def play(name, design, seed):
    """One round of the paper's own game, with direct control."""
    with open_controller(name, expert(design, seed + 100), calibrated(design, seed)[0], threaded=False) as bci:
        game = game_class(name)(bci.commands, seed)
        round_ = Round(game, bci, autopilot=True)
        while not round_.over:
            bci.step(STEP_S)
            round_.advance(STEP_S, bci.poll())
    return game.result()


def game_row(design, seeds):
    name = GAMES[design.partition(":")[0]]
    results = [play(name, design, seed) for seed in seeds]
    if name == "park":
        outcome = f"All three coins in {sum(result['coins'] == 3 for result in results)} of {len(results)} rounds"
    else:
        outcome = " of ".join(str(sum(result[key] for result in results)) for key in ("hits", "targets")) + " targets"
    return f"| `{design}` | {name} | {outcome} | {statistics.mean(result['seconds'] for result in results):.0f} s |"


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("designs", nargs="*", default=list(PLAYERS))
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--games", action="store_true", help="also play the games of the papers that had one")
    asked = parser.parse_args()
    print("| Design | Commands | Hit | Wrong | False a minute | Delay |\n" + "|---" * 6 + "|")
    for design in asked.designs:
        print(row(design, range(asked.seeds)), flush=True)
    if asked.games:
        print("\n| Design | Game | Result | Mean time |\n" + "|---" * 4 + "|")
        for design in asked.designs:
            if design.partition(":")[0] in GAMES:
                print(game_row(design, range(asked.seeds)), flush=True)


if __name__ == "__main__":
    main()
