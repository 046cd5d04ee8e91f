"""bcisdk players"""

from __future__ import annotations

import json
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ...errors import InputError, unknown, warn
from ..terminal import printable

if TYPE_CHECKING:
    from ...players import Player

_ARGUMENTS = {"list": "", "export": "NAME FILE", "import": "FILE [NAME]", "delete": "NAME"}
_COLUMNS = ("name", "headset", "commands", "grade", "recordings", "needs")


def command(
    action: Annotated[str, typer.Argument(metavar="[list|export|import|delete]", show_default=False)] = "list",
    arguments: Annotated[list[str] | None, typer.Argument(metavar="[NAME] [FILE]", show_default=False)] = None,
    yes: Annotated[bool, typer.Option("--yes", help="Delete, or replace FILE, without asking.")] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print the list as JSON.")] = False,
) -> None:
    """List, export, import or delete the people whom --player remembers.

    export NAME FILE writes a player to one ZIP file, and import FILE NAME reads it, or a profile.

    delete NAME removes a player with all their EEG.
    """
    from ...players import Player

    match action, arguments or []:
        case "list", []:
            _list(as_json)
        case "export", [name, file]:
            if Path(file).is_file():
                _confirm(f"Replace {file}?", yes)
            Player(name).export(file)
            print(f"Exported {Player(name).name} to {file}. It holds their EEG, which is personal data.")
        case "import", [file] | [file, _] as given:
            print(f"Imported {_import(Path(file), given[1] if len(given) > 1 else None).name}.")
        case "delete", [name]:
            if (player := Player(name)).folder.exists():
                _confirm(f"Delete {name} and {len(player.recordings)} recordings for good?", yes)
            player.delete()
            print(f"Deleted {name}.")
        case _ if action in _ARGUMENTS:
            raise InputError(f"Write it as: bcisdk players {action} {_ARGUMENTS[action]}".strip())
        case _:
            raise unknown("action", action, _ARGUMENTS)


def _confirm(question: str, yes: bool) -> None:
    if yes:
        return
    if sys.stdin is None or not sys.stdin.isatty():
        raise InputError(f"{question} There is no terminal to ask in, so add --yes.")
    typer.confirm(question, abort=True)


def _import(file: Path, name: str | None) -> Player:
    from ...players import Player, import_player

    if file.suffix.lower() != ".bci":
        return import_player(file, name)
    player = Player(name or file.stem)
    if player.profile is not None:
        raise InputError(f"{player.name} has a profile already. Import under another name.")
    player.adopt(file)
    return player


def _list(as_json: bool) -> None:
    from ...players import list_players
    from ...players.store import players_folder

    rows = [_describe(player) for player in list_players()]
    if as_json:
        print(json.dumps(rows))
    elif not rows:
        print("There are no players yet. Add one with: bcisdk calibrate --player NAME --source SOURCE")
    else:
        from rich.console import Console
        from rich.table import Table
        from rich.text import Text

        table = Table(*(column.title() for column in _COLUMNS), box=None, pad_edge=False)
        for row in rows:
            cells = {**row, "commands": ", ".join(row["commands"]), "recordings": str(len(row["recordings"]))}
            table.add_row(*(Text(printable(cells[column] or "-"), overflow="fold") for column in _COLUMNS))
        Console().print(table)
        print(f"They are stored in {players_folder()}.")


def _describe(player: Player) -> dict[str, Any]:
    try:
        profile, needs = player.profile, player.needs
    except InputError as error:
        warn(str(error))
        profile, needs = None, "calibration"
    return {
        "name": player.name,
        "headset": headset.source if (headset := player.headset) else None,
        "commands": list(profile.commands) if profile else [],
        "grade": profile.quality.grade if profile else None,
        "recordings": [str(path) for path in player.recordings],
        "needs": needs,
        "folder": str(player.folder),
    }
