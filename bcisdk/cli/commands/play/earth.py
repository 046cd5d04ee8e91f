"""Connects the menu game's globe to Google Earth."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from bcisdk.games.menu.camera import Viewpoint


@contextmanager
def earth_link(port: int) -> Iterator[Callable[[Viewpoint, bool, bool], None]]:
    """Serves KML on loopback, and yields the game's `on_view`."""
    from bcisdk.adapters.earth import EarthServer, LookAt
    from bcisdk.games.menu.atlas import load_atlas

    atlas = load_atlas()
    with EarthServer(atlas.borders(), atlas.cities(), port=port) as earth:
        path = Path(f"bcisdk-earth-{earth.port}.kml").resolve()
        earth.save(path)
        print(
            f"Open {path} in Google Earth Pro. It follows the globe through {earth.url}/", file=sys.stderr, flush=True
        )
        yield lambda view, borders, cities: earth.show(LookAt(**asdict(view)), borders=borders, cities=cities)
