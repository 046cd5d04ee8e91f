"""How the autopilot does at each game, beside a player who imagines nothing. It prints the tables of docs/games.md.

    python benchmarks/games.py --players expert --commands 3 --seeds 20
    python benchmarks/games.py --players typical novice ../shared/data/eegmmidb/S042 --seeds 5

A player is a skill of the simulator, or a folder of one person's runs for a stand-in. Each run is the one that
`bcisdk play GAME --autopilot --headless --seed N` plays, with the same source and `--commands`.
"""

import argparse
import statistics
from pathlib import Path

from joblib import Parallel, delayed

from bcisdk.games.catalogue import NAMES, game_class, open_controller
from bcisdk.games.shell.roles import SLOTS
from bcisdk.games.shell.round import STEP_S, Round
from bcisdk.sources import Simulator
from bcisdk.sources.standin.loading import load_stand_in

SKILLS = ("expert", "typical", "novice")
HEADINGS = {
    "park": "All three coins | Coins a run | Median time | Imagining nothing: coins a run",
    "cursor": "Hits | Mean run time | Imagining nothing: hits",
    "menu": "Country reached | Median time | Imagining nothing: reached",
}


def play(name, player, count, seed, autopilot):
    if player in SKILLS:
        source, profile = Simulator(player, seed=seed, commands=SLOTS[:count]), None
    else:
        source, profile = load_stand_in(player, count, seed)
    with open_controller(name, source, profile, threaded=False) as bci:
        game = game_class(name)(bci.commands, seed)
        round_ = Round(game, bci, autopilot=autopilot)
        while not (round_.over or (name == "menu" and game.result()["reached"])):  # free flight is not scored
            bci.step(STEP_S)
            round_.advance(STEP_S, bci.poll())
    return game.result()


def total(results, key):
    return sum(result[key] for result in results)


def cells(name, played, idle):
    """A run that fails counts with its full time."""
    seconds = [result["seconds"] for result in played]
    median = f"{statistics.median(seconds):.0f} s"
    if name == "park":
        won = sum(result["coins"] == 3 for result in played)
        coins, idle_coins = (f"{total(results, 'coins') / len(results):.1f}" for results in (played, idle))
        return f"{won} of {len(played)}", coins, median, idle_coins
    if name == "cursor":
        hits, idle_hits = (f"{total(results, 'hits')} of {total(results, 'targets')}" for results in (played, idle))
        return hits, f"{statistics.mean(seconds):.1f} s", idle_hits
    reached, idle_reached = (f"{total(results, 'reached')} of {len(results)}" for results in (played, idle))
    return reached, median, idle_reached


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--games", nargs="+", choices=NAMES, default=NAMES)
    parser.add_argument("--players", nargs="+", default=SKILLS)
    parser.add_argument("--commands", nargs="+", type=int, choices=(1, 2, 3), default=(3, 2, 1))
    parser.add_argument("--seeds", type=int, default=20)
    parser.add_argument("--idle-seeds", type=int, help="for the player who imagines nothing; --seeds by default")
    parser.add_argument("--jobs", type=int, default=1)
    asked = parser.parse_args()
    with Parallel(asked.jobs) as parallel:
        for name in asked.games:
            heading = f"| Player | Commands | {HEADINGS[name]} |"
            print(f"\n{name}\n\n{heading}\n{'|---' * (heading.count('|') - 1)}|")
            for player in asked.players:
                label = f"{player}, simulated" if player in SKILLS else f"{Path(player).name} stand-in, real EEG"
                for count in asked.commands:
                    played, idle = (
                        parallel(delayed(play)(name, player, count, seed, autopilot) for seed in range(seeds))
                        for autopilot, seeds in ((True, asked.seeds), (False, asked.idle_seeds or asked.seeds))
                    )
                    print(f"| {label} | {count} | {' | '.join(cells(name, played, idle))} |", flush=True)


if __name__ == "__main__":
    main()
