"""The demo's four levels: continent, region, country, and the camera's commands."""

from __future__ import annotations

from .atlas import Place
from .camera import Viewpoint
from .menu import Item

BORDERS, CITIES = Item("Borders"), Item("Cities")
SCAN, FINISH = Item("Scan"), Item("Finish")

_MOVE_PER_S = 0.12  # of the range
_PAN_DEG_PER_S = 18.0
_TILT_DEG_PER_S = 12.0
_DOUBLINGS_PER_S = 0.4
_SCAN_DEG_PER_S = 9.0
_SCAN_TILT_DEG = 50.0

# A held item's value gives the view after holding it for some seconds.
_CAMERA = (
    SCAN,
    Item(
        "Move",
        [
            Item("North", value=lambda view, s: view.moved(0, s * _MOVE_PER_S), held=True),
            Item("East", value=lambda view, s: view.moved(s * _MOVE_PER_S, 0), held=True),
            Item("South", value=lambda view, s: view.moved(0, -s * _MOVE_PER_S), held=True),
            Item("West", value=lambda view, s: view.moved(-s * _MOVE_PER_S, 0), held=True),
        ],
    ),
    Item(
        "Pan",
        [
            Item("Turn left", value=lambda view, s: view.panned(-s * _PAN_DEG_PER_S), held=True),
            Item("Turn right", value=lambda view, s: view.panned(s * _PAN_DEG_PER_S), held=True),
        ],
    ),
    Item(
        "Tilt",
        [
            Item("Tilt down", value=lambda view, s: view.tilted(-s * _TILT_DEG_PER_S), held=True),
            Item("Tilt up", value=lambda view, s: view.tilted(s * _TILT_DEG_PER_S), held=True),
        ],
    ),
    Item(
        "Zoom",
        [
            Item("Zoom out", value=lambda view, s: view.zoomed(-s * _DOUBLINGS_PER_S), held=True),
            Item("Zoom in", value=lambda view, s: view.zoomed(s * _DOUBLINGS_PER_S), held=True),
        ],
    ),
    FINISH,
)


def tree_of(place: Place) -> Item:
    return Item(place.name, tuple(map(tree_of, place.parts)) or _CAMERA, place)


def scanned(view: Viewpoint, seconds: float) -> Viewpoint:
    """Scan leans the camera over and circles the country."""
    lean = min(_SCAN_TILT_DEG - view.tilt_deg, seconds * _TILT_DEG_PER_S)
    return view.tilted(max(lean, 0.0)).panned(seconds * _SCAN_DEG_PER_S)
