"""Calibrates the simulated players whose profiles come with the package, so that their first start takes no time.

Run it after changing the simulator or the training. tests/release/test_shipped_profiles.py says when that is due.
"""

from bcisdk import calibrate
from bcisdk.sources import Simulator, profile_cache
from bcisdk.sources.simulator.player import SKILLS


def main() -> None:
    profile_cache.SHIPPED.mkdir(exist_ok=True)
    for old in profile_cache.SHIPPED.glob("*.bci"):
        old.unlink()
    for skill in SKILLS:
        player = Simulator(skill)
        profile = calibrate(player._calibration_runs())
        profile.save(profile_cache.shipped_path((player.skill, player.commands, player.channels, player.rate)))
        print(skill, profile)


if __name__ == "__main__":
    main()
