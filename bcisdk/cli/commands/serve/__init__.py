"""`bcisdk serve`."""

from __future__ import annotations

import contextlib
import functools
import os
import warnings
from pathlib import Path
from typing import Annotated, Any

import typer

from ....errors import InputError
from ...options.sources import SourceOptions, source_options

DEFAULT_OSC = "127.0.0.1:9000"


def _output(flag: str, text: str, metavar: str | None = None) -> Any:
    return typer.Option(flag, help=text, metavar=metavar, rich_help_panel="Outputs")


@source_options()
def command(
    options: SourceOptions,
    osc: Annotated[list[str] | None, _output("--osc", "Send OSC here; repeat for more.", "HOST:PORT")] = None,
    unbundled: Annotated[bool, _output("--unbundled", "OSC as single messages instead of bundles.")] = False,
    udp: Annotated[list[str] | None, _output("--udp", "Send msgpack here; repeat for more.", "HOST:PORT")] = None,
    json: Annotated[bool, _output("--json", "JSON instead of msgpack on --udp.")] = False,
    keyboard: Annotated[bool, _output("--keyboard", "Hold the arrow keys for left, right and feet.")] = False,
    key: Annotated[list[str] | None, _output("--key", "Hold this key instead; repeat for more.", "COMMAND=KEY")] = None,
    mouse: Annotated[float, _output("--mouse", "Move the pointer, this fast at most.", "PIXELS_PER_S")] = 0.0,
    listen: Annotated[
        str, typer.Option(metavar="[HOST:]PORT", help="Where engines talk back. 0 is any free port on loopback.")
    ] = "0",
    autopilot: Annotated[bool, typer.Option("--autopilot", help="Imagine each command in turn, unattended.")] = False,
    false_per_min: Annotated[float | None, typer.Option(help="False activations to accept a minute.")] = None,
    lock_gesture: Annotated[
        str | None, typer.Option(metavar="left,right,left", help="Commands that lock and unlock all control.")
    ] = None,
    save_profile: Annotated[Path | None, typer.Option(help="Where a calibration run by an engine is saved.")] = None,
    seconds: Annotated[float | None, typer.Option(min=0, help="Stop after this long.")] = None,
) -> None:
    """Feed game engines over OSC or UDP, or press keys. By default: the simulator, as OSC on 127.0.0.1:9000."""
    from rich.console import Console

    from .... import LockGesture, SelfPacedController
    from ....adapters.base import Adapter
    from ....adapters.keyboard import KeyboardAdapter
    from ....adapters.network.remote import RemoteController
    from ....adapters.network.senders import Broadcast, osc_output, udp_output
    from ....adapters.network.talkback import TalkBack
    from ....control.budget import checked_budget
    from .loop import Server
    from .status import Status

    presses = bool(keyboard or key or mouse)
    osc = osc or ([] if udp or presses else [DEFAULT_OSC])
    if (json and not udp) or (unbundled and not osc):
        raise InputError("--json applies to --udp HOST:PORT, and --unbundled to --osc HOST:PORT. Add that output.")
    keys = _key_map(key) if key else None if keyboard else {}
    outputs = [osc_output(each, not unbundled) for each in osc] + [udp_output(each, json) for each in udp or ()]
    outputs = list(dict.fromkeys(outputs))
    _check_folder(save_profile)
    budget = None if false_per_min is None else checked_budget(false_per_min)
    gesture = None if lock_gesture is None else LockGesture(tuple(name.strip() for name in lock_gesture.split(",")))

    with contextlib.ExitStack() as stack:
        talkback = stack.enter_context(contextlib.closing(TalkBack(listen)))
        if any(each.receiver == talkback.endpoint for each in outputs):
            raise InputError(f"--listen {listen} is also an output. The engine needs that port: choose another.")
        source, profile = options.build()
        with Console(stderr=True).status("Starting. The first time, the simulator is calibrated."):
            profile = profile or source.default_profile()
        if profile is None and not (source.live and save_profile):
            way = ", or pass --save-profile me.bci and calibrate from the engine" if source.live else ""
            raise InputError(f"{source.name} needs a profile. Make one with `bcisdk calibrate`, pass --profile{way}.")
        if autopilot and not source.pretend:
            raise InputError(f"--autopilot needs a pretend player, and {source.name} has none. Use --source sim.")

        status = stack.enter_context(contextlib.closing(Status()))
        stack.enter_context(warnings.catch_warnings())
        warnings.showwarning = status.warn
        open_controller = functools.partial(SelfPacedController, source, lock_gesture=gesture)
        session = RemoteController(source, profile, open_controller, budget, save_profile)
        stack.callback(session.close)
        served: Adapter = stack.enter_context(Broadcast(session, outputs, talkback.socket_towards))
        targets = [f"{each.protocol} to {each.receiver}" for each in outputs]
        pressed: set[str] = set()
        if presses:
            served = pressing = stack.enter_context(KeyboardAdapter(served, keys, pointer_px_per_s=mouse))
            pressed = {name for names in pressing.keys.values() for name in names}
            targets += [f"{control} as the key {'+'.join(names)}" for control, names in pressing.keys.items()]
            targets += ["the velocity as the pointer"] * bool(mouse)
        status.note(f"Serving {source.name}: {', '.join(targets)}. Talk back on {talkback.endpoint}.")
        if not talkback.endpoint.is_loopback:
            status.warn(f"Anyone who can reach {talkback.endpoint} can pause, lock and calibrate this player.")
        Server(session, served, status, autopilot, pressed).run(talkback, seconds)


def _key_map(pairs: list[str]) -> dict[str, str]:
    keys = {}
    for pair in pairs:
        control, _, name = pair.partition("=")
        if not name:
            raise InputError(f"--key {pair} names no key. Write COMMAND=KEY, as in feet=space.")
        keys[control.strip()] = name
    return keys


def _check_folder(path: Path | None) -> None:
    """Better now than after a quarter of an hour's calibration."""
    if path is not None and (path.is_dir() or not path.parent.is_dir() or not os.access(path.parent, os.W_OK)):
        raise InputError(f"Cannot write {path}. Give --save-profile a file in a folder that exists and is writable.")
