"""Commands hold keys and the velocity moves the pointer, for games that know nothing of bcisdk."""

from __future__ import annotations

import contextlib
import importlib.util
import json
import math
import subprocess
import sys
import time
from collections.abc import Mapping
from pathlib import Path

from bcisdk import BciError, Event, EventKind, InputError
from bcisdk._utils.lazy import require
from bcisdk.errors import unknown, warn

from .base import SILENCE_S, TICK_S, Adapter, Controller
from .steering import RANKS, SWITCH, command_named

__all__ = ["KeyboardAdapter"]

ARROW_KEYS = {"left": "left", "right": "right", "feet": "up"}
_BOTH_HANDS_KEY = {"hands": "down"}
_EXIT_S = 3.0


class KeyboardAdapter(Adapter):
    """Holds `keys[command]` while that command lasts, and `keys["switch"]` while the switch is on.

    Another process does the pressing, and lets go when this one ends in any way or stops polling for a second.

    Parameters
    ----------
    controller : SelfPacedController, UdpClient or an adapter
        Closing this adapter closes it too.
    keys : dict, optional
        A key for each command, rank ("best", "second", "third") or "switch". A key is a character, a name such as
        "space", "left" or "mouse_left", or several joined by "+". By default left, right and feet hold the left,
        right and up arrows, both hands the down arrow, and a lone command the space bar.
    pointer_px_per_s : float, default 0
        How fast the pointer moves at full velocity, in pixels a second.

    Raises
    ------
    InputError
        If a command or a key is unknown.
    BciError
        If there is no desktop to press keys on.
    MissingExtraError
        If pynput is not installed.
    """

    def __init__(
        self, controller: Controller, keys: Mapping[str, str] | None = None, *, pointer_px_per_s: float = 0.0
    ) -> None:
        super().__init__(controller)
        if not (math.isfinite(pointer_px_per_s) and 0 <= pointer_px_per_s <= 10_000):
            raise InputError(f"The pointer's speed is {pointer_px_per_s}. Give 0 to 10,000 pixels a second.")
        for control in keys or ():
            if self.commands and control not in (*self.commands, *RANKS, SWITCH):
                raise unknown("command", control, (*self.commands, *RANKS, SWITCH))
        chosen = default_keys(self.commands) if keys is None else keys
        self.keys = {control: key_names(key) for control, key in chosen.items()}
        self._pointer_px_per_s = pointer_px_per_s
        self._told: tuple[list[str], list[float]] | None = None
        self._told_at = 0.0
        self._presser: subprocess.Popen[bytes] | None = None
        self._start_presser()

    def _start_presser(self) -> None:
        if importlib.util.find_spec("pynput") is None:  # not imported here: without a display, that fails too
            require("pynput", "keyboard", "Pressing keys")
        self._presser = presser = subprocess.Popen(
            [sys.executable, "-P", str(Path(__file__).with_name("keyboard_presser.py")), str(SILENCE_S)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            bufsize=0,
            # Apart from our terminal, so that Ctrl-C, Ctrl-Z or closing it does not stop the one who must let go.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        assert presser.stdout is not None
        try:
            with presser.stdout:
                greeting = json.loads(presser.stdout.readline() or '{"error": "its process ended"}')
            if "error" in greeting:
                raise BciError(f"Cannot press keys: {greeting['error']}. Run this on a desktop; on Linux, under X11.")
            for name in {name for names in self.keys.values() for name in names}:
                if len(name) != 1 and name not in greeting["names"]:
                    raise unknown("key", name, [known for known in greeting["names"] if len(known) > 1])
                if name not in greeting["names"] and not greeting["any_character"]:
                    raise InputError(f"This keyboard layout has no key {name!r}. Choose another key.")
        except BaseException:
            self._stop_presser()
            raise

    def _deliver(self, events: list[Event]) -> None:
        state = self.state
        for event in events:  # a command that began and ended since the last poll still taps its key
            if event.kind in (EventKind.CONTROL_STARTED, EventKind.CONTROL_ENDED):
                self._hold(event.command if event.kind == EventKind.CONTROL_STARTED else None)
        self._hold(state.command)

    def _hold(self, command: str | None) -> None:
        state, speed = self.state, self._pointer_px_per_s
        ranks = [rank for rank in RANKS if rank != command and command_named(rank, self.ranked_commands) == command]
        controls = [SWITCH] * state.switched_on + ([command, *ranks] if command else [])
        wish = [name for control in controls for name in self.keys.get(control, ())]
        pointer = [state.velocity[0] * speed, -state.velocity[1] * speed]
        if self._presser is None or ((wish, pointer) == self._told and time.monotonic() - self._told_at < TICK_S):
            return
        self._told, self._told_at = (wish, pointer), time.monotonic()
        assert self._presser.stdin is not None
        try:
            self._presser.stdin.write(json.dumps(self._told).encode() + b"\n")
        except OSError:
            self._stop_presser()
            warn("The process that presses keys has ended, so no more will be pressed. Start again to get them back.")

    def _release(self, events: list[Event]) -> None:
        self._stop_presser()

    def _stop_presser(self) -> None:
        presser, self._presser = self._presser, None
        if presser is not None and presser.stdin is not None:
            with contextlib.suppress(OSError, subprocess.TimeoutExpired):
                presser.stdin.close()
                presser.wait(_EXIT_S)


def default_keys(commands: tuple[str, ...]) -> dict[str, str]:
    """The arrow keys for left, right and feet; the space bar for a lone command."""
    if len(commands) == 1:
        return {commands[0]: "space"}
    keys = ARROW_KEYS | _BOTH_HANDS_KEY if "hands" in commands else ARROW_KEYS
    if not set(commands) <= set(keys):
        raise InputError(f"Say which key each of {', '.join(commands)} holds, as in {commands[0]}=space.")
    return dict(keys)


def key_names(key: str) -> list[str]:
    return [key.lower()] if len(key) == 1 else [name.strip().lower() for name in key.split("+")]
