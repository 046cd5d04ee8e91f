"""All the stored players."""

from __future__ import annotations

import tempfile
from dataclasses import replace
from pathlib import Path

from .._utils.storage import PathLike, as_path
from ..errors import InputError
from . import store
from .archive import unpack_archive
from .names import checked_name
from .player import Player


def list_players() -> list[Player]:
    """List everybody who is stored. A damaged player is left out, with a warning.

    Returns
    -------
    list of Player
        In alphabetical order.
    """
    return [Player(name) for name in store.stored_names(store.players_folder())]


def import_player(path: PathLike, name: str | None = None) -> Player:
    """Add a player from a file that `Player.export` wrote. Serial ports and network settings are not carried over.

    Parameters
    ----------
    path : Path
        The ZIP file.
    name : str, optional
        The name to store them under. By default, the one in the file.

    Returns
    -------
    Player

    Raises
    ------
    InputError
        If the file is not a whole exported player, or the name is taken. Nothing is changed then.
    """
    root = store.players_folder()
    with store.locked(root):
        staging = tempfile.TemporaryDirectory(prefix=".importing-", dir=root)
    with staging:
        (draft := Path(staging.name) / "player").mkdir()
        manifest = unpack_archive(as_path(path), draft)
        name = checked_name(manifest.name if name is None else name)
        player = Player(name)
        with store.locked(root):
            if player.folder.exists():
                raise InputError(f"There is a player {name!r} already. Import under another name.")
            store.commit(draft, replace(manifest, name=name))
            draft.rename(player.folder)
    return player
