"""bcisdk bundle"""

from __future__ import annotations

import importlib.util
import platform
import sys
from pathlib import Path
from typing import Annotated

import typer

from ...._utils.lazy import require
from ....errors import InputError


def command(
    folder: Annotated[Path, typer.Argument(help="A new or empty folder, or an earlier bundle to replace.")],
    brainflow: Annotated[
        bool, typer.Option("--brainflow", help="Include BrainFlow, for OpenBCI, Muse and other boards without LSL.")
    ] = False,
) -> None:
    """Make a server that runs with no Python installed, to ship with a game."""
    from rich.console import Console

    from . import destination, freezing, trial

    if getattr(sys, "frozen", False):
        raise InputError("A bundle cannot make another. Run `bcisdk bundle` where bcisdk is installed in Python.")
    destination.check(folder)
    if importlib.util.find_spec("PyInstaller") is None:
        require("PyInstaller", "bundle", "Making a bundle")
    if brainflow:
        require("brainflow", "brainflow", "--brainflow")

    with destination.workspace(folder) as workspace, Console(stderr=True).status("") as status:
        status.update("Building, which takes a few minutes")
        built = freezing.freeze(workspace, brainflow)
        status.update("Trying the bundle")
        start_s = trial.run(built / freezing.PROGRAM, workspace, brainflow)
        size_mb = destination.size_bytes(built) / 1e6
        destination.install(built, folder)
    headsets = "LSL and BrainFlow" if brainflow else "LSL (--brainflow adds BrainFlow)"
    print(f"Made {folder / freezing.PROGRAM} for {platform.system()} {platform.machine()}. Ship the whole folder.")
    print(f"Headsets: {headsets}")
    print(f"Size: {size_mb:.0f} MB")
    print(f"Start: {start_s.first_frame:.1f} s to the first frame, {start_s.decoding:.1f} s to decoding the simulator")
