"""`bcisdk serve`."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Annotated, Any

import typer

from ....errors import InputError
from ...options.sources import SourceOptions, source_options

DEFAULT_OSC = "127.0.0.1:9000"


def _output(flag: str, text: str, metavar: str | None = None) -> Any:
    return typer.Option(flag, help=text, metavar=metavar, rich_help_panel="Outputs")


@source_options(default=None)
def command(
    options: SourceOptions,
    osc: Annotated[list[str] | None, _output("--osc", "Send OSC here; repeat for more.", "HOST:PORT")] = None,
    unbundled: Annotated[bool, _output("--unbundled", "OSC as single messages instead of bundles.")] = False,
    udp: Annotated[list[str] | None, _output("--udp", "Send msgpack here; repeat for more.", "HOST:PORT")] = None,
    json: Annotated[bool, _output("--json", "JSON instead of msgpack on --udp.")] = False,
    web: Annotated[
        int | None,
        typer.Option(
            min=0,
            max=65535,
            metavar="PORT",
            help="Serve the set-up page and a WebSocket on loopback. 0 is any free port.",
            rich_help_panel="Outputs",
        ),
    ] = None,
    allow_origin: Annotated[
        list[str] | None, _output("--allow-origin", "Let this site's pages use --web; repeat for more.", "https://HOST")
    ] = None,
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
    save_profile: Annotated[Path | None, typer.Option(help="Keep the profile here, and use it once it exists.")] = None,
    exit_with: Annotated[
        int | None, typer.Option(min=1, max=2**31 - 1, metavar="PID", help="Stop when this process ends.")
    ] = None,
    seconds: Annotated[float | None, typer.Option(min=0, help="Stop after this long.")] = None,
) -> None:
    """Feed game engines and browsers, or press keys. By default: the simulator, as OSC on 127.0.0.1:9000."""
    from .parent import ParentWatch

    with ParentWatch(exit_with) as parent:  # first, since the game may end while the rest is being imported
        from ....adapters.network.senders import network_outputs
        from .start import ServingPlan, serve

        presses = bool(keyboard or key or mouse)
        osc = osc or ([] if udp or presses or web is not None else [DEFAULT_OSC])
        if (json and not udp) or (unbundled and not osc):
            raise InputError("--json applies to --udp HOST:PORT, and --unbundled to --osc HOST:PORT. Add that output.")
        if allow_origin and web is None:
            raise InputError("--allow-origin applies to --web PORT. Add that output.")
        _check_folder(save_profile)
        plan = ServingPlan(
            outputs=network_outputs(osc, not unbundled, udp or [], json),
            web_port=web,
            allowed_origins=allow_origin or [],
            presses=presses,
            keys=_key_map(key) if key else None if keyboard else {},
            pointer_px_per_s=mouse,
            listen=listen,
            autopilot=autopilot,
            false_per_min=false_per_min,
            lock_gesture=lock_gesture,
            save_profile=save_profile,
            seconds=seconds,
        )
        serve(options, plan, parent)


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
