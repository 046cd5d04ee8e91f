"""The headsets that the set-up page offers. The page can name only these, so it can never name a file."""

from __future__ import annotations

import importlib.util
from dataclasses import replace
from typing import Any

from ....adapters.network.values import MAX_NAME_CHARS, Values
from ....eeg.channels import canonical
from ....errors import BciError, InputError
from ....players import Headset, Player
from ....sources.headset import SIMULATED_COMMANDS
from ....sources.lsl import discovery, library
from ..doctor.install import serial_ports

# BrainFlow's name, the name on the box, and whether it has a USB dongle with a serial port.
_BOARDS = (
    ("cyton", "OpenBCI Cyton", True),
    ("cyton_daisy", "OpenBCI Cyton and Daisy", True),
    ("ganglion", "OpenBCI Ganglion, by dongle", True),
    ("ganglion_native", "OpenBCI Ganglion, by Bluetooth", False),
    ("unicorn", "g.tec Unicorn", False),
    ("crown", "Neurosity Crown", False),
    ("enophone", "Enophone", False),
    ("muse_2", "Muse 2", False),
    ("muse_s", "Muse S", False),
    ("brainbit", "BrainBit", False),
)
_MAX_STREAMS = 24
_LEFT_OUT = "-"


def find_headsets(network: bool) -> dict[str, Any]:
    """It takes most of a second."""
    found: dict[str, Any] = {"streams": [], "ports": serial_ports(), "boards": [], "problem": ""}
    if importlib.util.find_spec("brainflow") is not None:
        found["boards"] = [
            {"source": f"brainflow:{board}", "label": label, "has_port": has_port} for board, label, has_port in _BOARDS
        ]
    try:
        streams = discovery.survey(library.load(network))
    except BciError as error:
        return found | {"problem": str(error)}
    numeric = [stream for stream in streams if stream.rate and not stream.is_text]
    found["streams"] = [
        {
            "source": discovery.spec_for(stream, streams),
            "label": stream.name,
            "channels": stream.channel_count,
            "rate_hz": stream.rate,
        }
        for stream in ([stream for stream in numeric if stream.is_eeg] or numeric)[:_MAX_STREAMS]
    ]
    return found


def requested_headset(values: Values, current: Headset | None, player: Player | None, network: bool) -> Headset:
    """From a source and a serial port or "", on top of what the flags or the player's last use of it said."""
    if len(values) < 2 or not all(isinstance(value, str) for value in values):
        raise InputError("It takes a source, a serial port or an empty string, and then any electrodes' names.")
    source, port = str(values[0]), str(values[1])
    is_current = current is not None and source == current.source
    is_board = source in (f"brainflow:{board}" for board, _, _ in _BOARDS)
    if not (is_current or is_board or source.partition(":")[0] in ("sim", "lsl")):
        raise InputError("The set-up page takes the simulator, an LSL stream or one of the boards that it lists.")
    known = current if current and is_current else player.wiring(source) if player else Headset(source)
    if known.kind == "sim":
        return replace(known, commands=len(SIMULATED_COMMANDS))
    if port and port not in serial_ports():
        raise InputError(f"There is no serial port {port[:MAX_NAME_CHARS]!r}. Plug in the headset's dongle.")
    settings = {**known.settings, "serial_port": port} if port else known.settings
    return replace(known, settings=settings, network=known.network or (network and known.kind == "lsl"))


def electrode_names(values: Values, own_names: list[str]) -> tuple[str, ...]:
    """One for each wire. An empty name leaves that wire out."""
    names = tuple(str(value).strip() or _LEFT_OUT for value in values)
    used = [name for name in names if name != _LEFT_OUT]
    if not used:
        raise InputError("Name at least one electrode.")
    if odd := [name for name in used if len(name) > MAX_NAME_CHARS or not name.isprintable()]:
        raise InputError(f"{odd[0][:MAX_NAME_CHARS]!r} cannot name an electrode. Give its place, such as C3.")
    sites = [canonical(name) for name in used]
    if twice := [name for name, site in zip(used, sites, strict=True) if sites.count(site) > 1]:
        raise InputError(f"Two wires are called {twice[0]}. Each electrode sits in a place of its own.")
    own_sites = [canonical(name) for name in own_names]
    if sites != own_sites and sorted(sites) == sorted(own_sites):  # a source would pick these, and rename nothing
        raise InputError(
            "These are the headset's own names in another order, and it would go on using its own. "
            "Move the wires to match its names, or leave one wire out."
        )
    return names


def describe(headset: Headset) -> dict[str, Any]:
    kind, _, detail = headset.source.partition(":")
    labels = {
        "sim": f"Simulator ({detail or 'expert'})",
        "standin": "Stand-in",
        "lsl": detail or "LSL stream",
        "brainflow": next((label for board, label, _ in _BOARDS if board == detail), detail),
    }
    return {
        "source": headset.source,
        "label": labels.get(kind, "Recording"),
        "port": str(headset.settings.get("serial_port", "")),
        "channels": headset.channels,
    }
