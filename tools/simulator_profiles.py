"""Calibrates the simulated players whose profiles come with the package. Run it after changing the decoder.

Until then their first use calibrates them, which takes some seconds.
"""

import os
import tempfile
from pathlib import Path

from bcisdk.sources import Simulator, profile_cache
from bcisdk.sources.simulator.player import SKILLS


def main() -> None:
    profile_cache.SHIPPED.mkdir(exist_ok=True)
    for old in profile_cache.SHIPPED.glob("*.bci"):
        old.unlink()
    with tempfile.TemporaryDirectory() as cache:
        os.environ["BCISDK_CACHE"] = cache
        for skill in SKILLS:
            print(skill, Simulator(skill).default_profile())
        for made in Path(cache).rglob("*.bci"):
            (profile_cache.SHIPPED / made.name).write_bytes(made.read_bytes())


if __name__ == "__main__":
    main()
