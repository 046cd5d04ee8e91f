"""The KML 2.2 documents that Google Earth reads. Elements stand in the order that the OGC schema asks for."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from xml.etree.ElementTree import Element, tostring

from bcisdk import InputError

Point = Sequence[float]  # longitude and latitude in degrees
Borders = Mapping[str, Sequence[Sequence[Point]]]
Cities = Mapping[str, Point]

REFRESH_S = 1
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True)
class LookAt:
    """A view of a point on the ground.

    Parameters
    ----------
    longitude_deg, latitude_deg : float
        The point, in degrees.
    range_m : float
        The camera's distance from it, in metres.
    heading_deg : float, default 0
        0 has north up.
    tilt_deg : float, default 0
        From 0, which looks straight down, to 90.

    Raises
    ------
    InputError
        If a value is out of range.
    """

    longitude_deg: float
    latitude_deg: float
    range_m: float
    heading_deg: float = 0.0
    tilt_deg: float = 0.0

    def __post_init__(self) -> None:
        _coordinates((self.longitude_deg, self.latitude_deg))
        if not (0 < self.range_m < math.inf and abs(self.heading_deg) <= 360 and 0 <= self.tilt_deg <= 90):
            raise InputError(f"{self} needs a range above 0, a heading within 360 degrees and a tilt of 0 to 90.")


def start_document(url: str) -> bytes:
    """The file that the user opens."""
    links = [
        _link("Camera", f"{url}/camera.kml", polled=True, flies=True),
        _link("Map", f"{url}/map.kml"),
        _link("Layer switches", f"{url}/layers.kml", polled=True),
    ]
    return _document(_node("Document", _text("name", "bcisdk"), _text("open", 1), *links))


def camera_document(view: LookAt | None, cookie: str) -> bytes:
    """Google Earth flies whenever a refresh holds a LookAt, and stays put without one.

    It adds `cookie` to its next request, which tells the server what this viewer has already seen.
    """
    control = _node("NetworkLinkControl", _text("cookie", cookie))
    if view is not None:
        control.append(
            _node(
                "LookAt",
                _text("longitude", f"{view.longitude_deg:.5f}"),
                _text("latitude", f"{view.latitude_deg:.5f}"),
                _text("heading", f"{view.heading_deg:.2f}"),
                _text("tilt", f"{view.tilt_deg:.2f}"),
                _text("range", f"{view.range_m:.1f}"),
            )
        )
    return _document(control, _node("Document", _text("name", "Camera")))


def map_document(url: str, shown: Mapping[str, bool]) -> bytes:
    """A link to each layer. An Update may only change a file that came through a link, so they are not in the start."""
    links = [_link(name.title(), f"{url}/{name}.kml", visible=on, id=name) for name, on in shown.items()]
    return _document(_node("Document", _text("name", "Map"), *links))


def layers_document(url: str, shown: Mapping[str, bool]) -> bytes:
    """Shows or hides the map's layers in place, so that they are not sent again with each refresh."""
    changes = [_node("NetworkLink", _text("visibility", int(on)), targetId=name) for name, on in shown.items()]
    update = _node("Update", _text("targetHref", f"{url}/map.kml"), _node("Change", *changes))
    return _document(_node("NetworkLinkControl", update))


def borders_document(borders: Borders) -> bytes:
    style = _node("Style", _node("LineStyle", _text("color", "ffffffff"), _text("width", 1.5)), id="border")
    lands = [
        _node(
            "Placemark",
            _text("name", name),
            _text("styleUrl", "#border"),
            _node("MultiGeometry", *(_outline(ring) for ring in rings if len(ring) >= 2)),
        )
        for name, rings in borders.items()
    ]
    return _document(_node("Document", _text("name", "Borders"), style, *lands))


def cities_document(cities: Cities) -> bytes:
    marks = [
        _node("Placemark", _text("name", name), _node("Point", _text("coordinates", _coordinates(point))))
        for name, point in cities.items()
    ]
    return _document(_node("Document", _text("name", "Cities"), *marks))


def _link(
    name: str, href: str, *, polled: bool = False, flies: bool = False, visible: bool = True, **attributes: str
) -> Element:
    refresh = [_text("refreshMode", "onInterval"), _text("refreshInterval", REFRESH_S)] if polled else []
    return _node(
        "NetworkLink",
        _text("name", name),
        _text("visibility", int(visible)),
        _text("flyToView", int(flies)),
        _node("Link", _text("href", href), *refresh),
        **attributes,
    )


def _outline(ring: Sequence[Point]) -> Element:
    # Tessellated lines follow the ground; others would cut through the globe.
    return _node(
        "LineString", _text("tessellate", 1), _text("coordinates", " ".join(map(_coordinates, [*ring, ring[0]])))
    )


def _coordinates(point: Point) -> str:
    if len(point) != 2 or not (abs(point[0]) <= 180 and abs(point[1]) <= 90):
        raise InputError(f"{tuple(point)} is not on Earth. Give longitude (-180 to 180), then latitude (-90 to 90).")
    return f"{point[0]:.3f},{point[1]:.3f}"


def _node(tag: str, *children: Element, **attributes: str) -> Element:
    element = Element(tag, attributes)
    element.extend(children)
    return element


def _text(tag: str, value: object) -> Element:
    element = Element(tag)
    element.text = _NOT_XML.sub("\ufffd", str(value))
    return element


def _document(*children: Element) -> bytes:
    root = _node("kml", *children, xmlns="http://www.opengis.net/kml/2.2")
    return ('<?xml version="1.0" encoding="UTF-8"?>\n' + tostring(root, encoding="unicode")).encode()
