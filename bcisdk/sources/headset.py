"""A source as plain settings, which can be stored and opened again."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from numbers import Real
from typing import TYPE_CHECKING, Any

from ..errors import InputError
from ..recording import settle
from .base import Source

if TYPE_CHECKING:
    from ..profile import Profile

LIVE_KINDS = ("lsl", "brainflow")
PRETEND_KINDS = ("sim", "standin")
SIMULATED_COMMANDS = ("left", "right", "feet")


@dataclass(frozen=True)
class Headset:
    """Where a player's EEG comes from, and how the electrodes are wired.

    Parameters
    ----------
    source : str
        Any text that `open_source` takes, such as "lsl:NAME", "brainflow:cyton" or "sim:typical".
    channels : sequence of str, optional
        The electrodes' names in the order of the channels, with "-" for one to leave out.
    unit : {"V", "mV", "uV"}, optional
        The samples' unit, if it is not as the source declares.
    rate : float, optional
        Samples a second, if not as the source declares.
    markers : str, optional
        The LSL stream to take markers from.
    network : bool, default False
        Let LSL reach other machines on the local network.
    settings : mapping of str to str, optional
        A BrainFlow board's settings, such as ``{"serial_port": "COM3"}``.
    commands : int, optional
        How many commands a pretend player has, from 1 to 3. By default, all.
    labels : mapping, optional
        What the markers in a stand-in's recordings mean, as in ``{"T1": "left"}``.

    Raises
    ------
    InputError
        If a setting has the wrong type.
    """

    source: str
    channels: Sequence[str] | None = None
    unit: str | None = None
    rate: float | None = None
    markers: str | None = None
    network: bool = False
    settings: Mapping[str, str] = field(default_factory=dict, hash=False)
    commands: int | None = None
    labels: Mapping[str, str | None] = field(default_factory=dict, hash=False)

    def __post_init__(self) -> None:
        names = self.channels.split(",") if isinstance(self.channels, str) else self.channels
        valid = {
            "source": isinstance(self.source, str) and bool(self.source),
            "channels": names is None or (isinstance(names, Sequence) and all(isinstance(n, str) for n in names)),
            "unit": isinstance(self.unit, str | None),
            "rate": isinstance(self.rate, Real | None),
            "markers": isinstance(self.markers, str | None),
            "network": isinstance(self.network, bool),
            "settings": _maps_text_to(self.settings, str | int),
            "commands": self.commands is None or (isinstance(self.commands, int) and self.commands > 0),
            "labels": _maps_text_to(self.labels, str | None),
        }
        for name in (name for name, is_valid in valid.items() if not is_valid):
            raise InputError(f"A headset's {name} cannot be {getattr(self, name)!r:.80}. See help(Headset).")
        settle(
            self,
            channels=None if names is None else tuple(name.strip() for name in names),
            rate=None if self.rate is None else float(self.rate),
            settings=dict(self.settings),
            labels=dict(self.labels),
        )

    @property
    def kind(self) -> str:
        """One of "lsl", "brainflow", "sim", "standin" and "file"."""
        kind = self.source.partition(":")[0]
        return kind if kind in LIVE_KINDS + PRETEND_KINDS else "file"

    def open(self, *, seed: int = 0, profile: Profile | None = None) -> Source:
        """Make the source. It connects once a controller or a calibration starts to read it.

        Parameters
        ----------
        seed : int, default 0
            Repeats a pretend player's EEG exactly.
        profile : Profile, optional
            The simulator takes its commands from this, unless `commands` is set.

        Returns
        -------
        Source

        Raises
        ------
        InputError
            If `source` names no source or file, or a setting does not suit it.
        MissingExtraError
            If the source's library is not installed.
        """
        detail = self.source.partition(":")[2]
        wiring: dict[str, Any] = {"channels": self.channels, "unit": self.unit, "rate": self.rate}
        if self.kind == "sim":
            from .simulator import Simulator

            commands = profile.commands if profile and self.commands is None else SIMULATED_COMMANDS[: self.commands]
            return Simulator(detail or "expert", seed=seed, commands=commands)
        if self.kind == "standin":
            from .standin.loading import open_stand_in

            return open_stand_in(detail, self.commands, seed, self.labels or None)
        if self.kind == "lsl":
            from .lsl import Lsl

            return Lsl(detail or None, markers=self.markers, network=self.network, **wiring)
        if self.kind == "brainflow":
            from .brainflow import BrainFlow

            return BrainFlow(detail, settings=self.settings, **wiring)
        if not os.path.exists(self.source):  # noqa: PTH110 (this never raises)
            raise no_such_source(self.source)
        from ..files import load_recording
        from .replay import Replay

        return Replay(load_recording(self.source, **wiring))


def no_such_source(source: object) -> InputError:
    return InputError(
        f"{str(source)!r} is neither a source nor a file. Use sim, sim:SKILL, standin:PERSON, standin:FOLDER, "
        "lsl, lsl:NAME, brainflow:BOARD or the path of a recording."
    )


def _maps_text_to(mapping: object, values: Any) -> bool:
    return isinstance(mapping, Mapping) and all(
        isinstance(key, str) and isinstance(value, values) for key, value in mapping.items()
    )
