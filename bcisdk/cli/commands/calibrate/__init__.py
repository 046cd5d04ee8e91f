"""bcisdk calibrate"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ....errors import InputError
from ...options.recordings import (
    CueOption,
    EncodingOption,
    LabelColumnOption,
    LabelInOption,
    LabelOption,
    MarkerFileOption,
    StreamOption,
    load_recordings,
)
from ...options.sources import SourceOptions, source_options
from .from_files import calibrate_from_files
from .guided import calibrate_guided
from .output import check_output
from .request import CalibrationRequest

if TYPE_CHECKING:
    from ....players import Player


def _guided(flag: str, text: str, **settings: Any) -> Any:
    return typer.Option(flag, help=text, rich_help_panel="Guided calibration, with --source", **settings)


@source_options(default=None)
def command(
    options: SourceOptions,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="Where to save the profile, such as me.bci. Or use --player.")
    ] = None,
    files: Annotated[list[Path] | None, typer.Argument(metavar="[FILE...]", help="Cued recordings.")] = None,
    design: Annotated[str | None, typer.Option(help="auto (the default), or a published design such as graz.")] = None,
    false_per_min: Annotated[
        float | None, typer.Option(help="False activations accepted in a minute of rest; 1 by default.")
    ] = None,
    profile: Annotated[Path | None, typer.Option(help="Top this profile up for today, not starting anew.")] = None,
    only: Annotated[str | None, typer.Option(metavar="NAME,NAME", help="Keep only these commands.")] = None,
    one_command: Annotated[str | None, typer.Option(metavar="NAME", help="Pool all commands into this one.")] = None,
    label: LabelOption = None,
    label_in: LabelInOption = None,
    cue_s: CueOption = None,
    stream: StreamOption = None,
    marker_file: MarkerFileOption = None,
    label_column: LabelColumnOption = None,
    encoding: EncodingOption = None,
    commands: Annotated[int | None, _guided("--commands", "How many of left, right, feet.", min=1, max=3)] = None,
    names: Annotated[list[str] | None, _guided("--command", "Or name each command.", metavar="NAME")] = None,
    best: Annotated[
        int | None, _guided("--best", "Or try left, right, both hands and feet, and keep the best N.", min=1, max=4)
    ] = None,
    minutes: Annotated[float | None, _guided("--minutes", "Its length, if not what the budget calls for.")] = None,
    recording: Annotated[Path | None, _guided("--recording", "The BDF file for the raw EEG.")] = None,
    headless: Annotated[bool, _guided("--headless", "No window: for a pretend player.")] = False,
    afresh: Annotated[bool, typer.Option("--afresh", help="With --player: a full calibration, not a warm-up.")] = False,
) -> None:
    """Make a player's profile, from recordings or guided on screen from a headset."""
    from ....players import Player

    player = None if options.player is None else Player(options.player)
    if player is not None and files and options.source == player.wiring().source:
        options = replace(options, source=None)  # it was only remembered
    if bool(files) == (options.source is not None) and (files or player is None):
        raise InputError("Give either recordings, as in `calibrate run1.edf --label T1=left`, or --source lsl.")
    if (only or one_command) and (profile or not files):
        raise InputError("--only and --one-command train anew on recordings. Give the files, and no --profile.")
    if profile and (design or "auto", 1.0 if false_per_min is None else false_per_min) != ("auto", 1.0):
        raise InputError("A top-up keeps the design and budget of its --profile. Give --false-per-min when you play.")
    if files and (commands or names or best or minutes or recording or headless):
        raise InputError(
            "--commands, --command, --best, --minutes, --recording and --headless guide a player, with --source. "
            "To keep some of the commands of recordings, use --only NAME,NAME."
        )
    if not files and (label_in or cue_s or stream or marker_file or label_column or encoding):
        raise InputError(
            "--label-in, --cue-s, --stream, --marker-file, --label-column and --encoding describe recordings. "
            "Leave them out with --source."
        )
    if player is not None and (profile or recording):
        raise InputError("A --player has a profile and recordings of their own. Leave out --profile and --recording.")
    if afresh and player is None:
        raise InputError("--afresh starts a --player anew. Name the player, or leave it out.")
    if output is not None:
        check_output(output, [*(files or ()), *filter(None, [recording])])
    elif player is None and (files or options.headset().kind not in ("sim", "standin")):
        raise InputError("Say where the profile goes: --player NAME remembers it, and -o me.bci saves it as a file.")
    from ....profile import Profile

    stored = None if profile is None else Profile.load(profile)
    request = CalibrationRequest(output, player, stored, design, false_per_min, afresh)
    if files:
        signal: dict[str, Any] = {"rate": options.rate, "channels": options.channels, "unit": options.unit}
        options.allow_only(*signal, "label", where="recordings")
        if stored and len(files) > 1:
            raise InputError("A top-up takes one recording of rest. Give one file, or leave out --profile.")
        runs = load_recordings(
            files,
            label,
            label_in,
            cue_s=cue_s,
            stream=stream,
            marker_file=marker_file,
            label_column=label_column,
            encoding=encoding,
            **signal,
        )
        calibrate_from_files(runs, request, only=only, one_command=one_command)
    else:
        if player is not None and options.source is None and player.profile is not None:
            player.open_source()  # refuses to take the simulator for someone who was calibrated on files
        cued = names or (("left", "right", "feet")[:commands] if commands else None)
        if player is not None and not afresh and _has_picked(player, best, cued):
            best = cued = None
        calibrate_guided(
            options, cued, request, minutes=minutes, recording=recording, headless=headless, keep_best=best
        )


def _has_picked(player: Player, best: int | None, tried: Sequence[str] | None) -> bool:
    """Whether an earlier run of this --best left its commands, so that the same line now means a warm-up."""
    profile = player.profile
    if profile is None or player.needs == "calibration":
        return False
    return len(profile.commands) == best and set(profile.commands) <= set(tried or profile.commands)
