"""Which electrode is on which pin, on a board that its user wires."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from ...eeg.channels import canonical
from ...eeg.units import SKIPPED_CHANNEL, listed_names, name_channels, numbered
from ...errors import InputError, warn
from .boards import Board


def wired(board: Board, channels: Sequence[str] | None) -> tuple[Board, list[str] | None, str]:
    """The board with its pins named, the names for `Overrides`, and a sentence that says which pins are read.

    Names go to the pins in order, and are never looked up among BrainFlow's, which describe another headset.
    """
    name, usual = board.layout.name, list(board.layout.labels[:-1])
    if channels is None:
        if any(usual):
            warn(
                f"BrainFlow takes the electrodes of {name} to be at {', '.join(usual)}. "
                "If yours are elsewhere, name them (--channels)."
            )
        return board, None, ""
    names, numbers = listed_names(channels), numbered(len(usual))
    if set(names) <= set(numbers):
        return _with_labels(board, numbers), names, ""
    if len(names) > len(usual):
        raise InputError(f"{name} has {len(usual)} pins, but {len(names)} names were given. Give one for each pin.")
    pins, kept = name_channels(name, numbers, names + [SKIPPED_CHANNEL] * (len(usual) - len(names)))
    taken = f"Pins: {', '.join(f'{pin + 1} {site}' for pin, site in zip(pins, kept, strict=True))}."
    if len(names) < len(usual):
        listed = ", ".join(f"{site} from pin {pin + 1}" for pin, site in zip(pins, kept, strict=True))
        warn(f"{name} reads {listed}. {_other_wiring(usual, pins, kept)}")
    labels = dict(zip(pins, kept, strict=True))
    return _with_labels(board, [labels.get(pin, number) for pin, number in enumerate(numbers)]), kept, taken


def _with_labels(board: Board, labels: list[str]) -> Board:
    return replace(board, layout=replace(board.layout, labels=(*labels, board.layout.labels[-1])))


def _other_wiring(usual: list[str], pins: list[int], kept: list[str]) -> str:
    sites, wanted = [canonical(name) for name in usual], [canonical(name) for name in kept]
    if not set(wanted) <= set(sites) or [sites[pin] for pin in pins] == wanted:
        return "If they are on other pins, give a name for each pin, with - for an unused one."
    default = ",".join(name if site in wanted else SKIPPED_CHANNEL for name, site in zip(usual, sites, strict=True))
    return f"If you use OpenBCI's default wiring instead, say so with --channels={default}"
