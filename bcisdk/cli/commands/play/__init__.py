"""`bcisdk play`: the bundled games and their launcher."""

from __future__ import annotations

from typing import Annotated

import typer

from ...options.sources import SourceOptions, source_options


@source_options()
def command(
    options: SourceOptions,
    game: Annotated[
        str | None, typer.Argument(metavar="[park|cursor|menu]", help="Without one, the launcher opens.")
    ] = None,
    control: Annotated[
        str | None,
        typer.Option(
            "--control",
            metavar="direct|assisted",
            help="Steer yourself, or choose where to go. By default, whichever the player's profile can manage.",
        ),
    ] = None,
    seed: Annotated[
        int | None,
        typer.Option("--seed", min=0, help="Repeats a round. Without it, rounds in a window vary; --headless uses 0."),
    ] = None,
    autopilot: Annotated[
        bool, typer.Option("--autopilot", help="The pretend player watches the game and plays it.")
    ] = False,
    headless: Annotated[
        bool, typer.Option("--headless", help="No window: run on stream time, as fast as possible.")
    ] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print the result as JSON, on the last line.")] = False,
    false_per_min: Annotated[
        float | None,
        typer.Option("--false-per-min", metavar="R", help="False activations a minute, if not the profile's."),
    ] = None,
    stereo: Annotated[
        str | None,
        typer.Option("--stereo", metavar="anaglyph|side-by-side", help="A view for each eye.", rich_help_panel="Park"),
    ] = None,
    explore: Annotated[
        bool, typer.Option("--explore", help="Roam without a goal or a clock.", rich_help_panel="Menu")
    ] = False,
    earth: Annotated[
        int | None,
        typer.Option(
            "--earth", metavar="PORT", min=0, max=65535, help="Let Google Earth follow.", rich_help_panel="Menu"
        ),
    ] = None,
) -> None:
    """Play a game. Without a headset, the arrow keys set what a simulated player imagines.

    With --source udp:PORT the input comes from a bcisdk serve --udp.
    """
    from .flags import PlayFlags
    from .launch import run

    run(PlayFlags(options, game, autopilot, headless, as_json, false_per_min, stereo, explore, earth, control, seed))
