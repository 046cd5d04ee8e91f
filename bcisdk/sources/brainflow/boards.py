"""BrainFlow's boards by name, with their settings checked before any device is touched."""

from __future__ import annotations

import re
import secrets
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..._utils.lazy import require
from ...errors import InputError, SourceError, unknown
from ..live.link import StreamLayout

_ALIASES = {"playback": "playback_file", "daisy": "cyton_daisy", "muse2": "muse_2"}
_NEED_A_PORT = ("cyton", "cyton_daisy", "ganglion")
# By how much the packet counter, which wraps at 256, rises from one sample to the next.
_COUNTER_STEPS = {"cyton": 1, "cyton_daisy": 2, "synthetic": 1}
# Their electrodes can go anywhere; BrainFlow's names are those of one headset's default wiring.
_FREELY_WIRED = ("cyton", "ganglion", "pieeg", "ntl_wifi", "freeeeg", "ironbci")  # how their names start


@dataclass(frozen=True)
class Board:
    id: int
    params: Any  # BrainFlowInputParams
    layout: StreamLayout  # the EEG rows, then the marker row
    rows: list[int]
    stamp_row: int
    counter_row: int
    counter_step: int | None
    freely_wired: bool
    is_playback: bool


def load() -> Any:
    """BrainFlow's `board_shim` module, with its library loaded and its logging off."""
    shim = require("brainflow.board_shim", "brainflow", "A BrainFlow board")
    try:
        shim.BoardShim.disable_board_logger()
    except (ImportError, OSError) as error:
        raise SourceError(
            f'BrainFlow\'s library did not load ({error}). In your clone of bcisdk, run: pip install ".[brainflow]". '
            "On an ARM Linux machine, build BrainFlow from source."
        ) from error
    return shim


def find_board(shim: Any, name: str, settings: Mapping[str, object]) -> Board:
    ids = {_plain(board.name): int(board) for board in shim.BoardIds if board.name != "NO_BOARD"}
    name = _known(name, ids)
    params = _params(shim, settings, ids)
    described = name
    if name in ("playback_file", "streaming"):
        if "master_board" not in settings:
            raise InputError(f"The {name} board needs the board that made the data: --board-option master_board=NAME.")
        described = _known(str(settings["master_board"]), ids)
    if name in _NEED_A_PORT and not params.serial_port:
        raise InputError(
            f"The {name} board needs its dongle's port, such as --serial-port COM3 (Windows), /dev/ttyUSB0 (Linux) "
            "or /dev/cu.usbserial-... (macOS). `bcisdk doctor` lists the ports."
        )
    if name in ("synthetic", "playback_file"):
        params.other_info = secrets.token_hex(8)  # BrainFlow allows one session for each set of parameters
    description = shim.BoardShim.get_board_descr(ids[described])
    eeg = description.get("eeg_channels")
    if not eeg:
        raise InputError(f"The {described} board has no EEG channels. Choose a board that has.")
    if name == "playback_file":
        _check_playback_file(params.file, described, description["num_rows"])
    labels = (description.get("eeg_names", "").split(",") + [""] * len(eeg))[: len(eeg)]
    return Board(
        ids[name],
        params,
        StreamLayout(
            f"the {name} board",
            float(description["sampling_rate"]),
            labels=(*labels, "Marker"),
            kinds=("EEG",) * len(eeg) + ("Marker",),
            units=("uV",) * len(eeg) + ("",),
            kinds_are_sure=True,
        ),
        [*eeg, description["marker_channel"]],
        description["timestamp_channel"],
        description["package_num_channel"],
        _COUNTER_STEPS.get(described),
        freely_wired=described.startswith(_FREELY_WIRED),
        is_playback=name == "playback_file",
    )


def _plain(name: str) -> str:
    return re.sub(r"[\s+_-]+", "_", name.strip().lower()).replace("_board", "")


def _known(name: str, ids: Mapping[str, int]) -> str:
    by_number = {str(number): known for known, number in ids.items()}
    plain = by_number.get(name.strip()) or _ALIASES.get(_plain(name), _plain(name))
    if plain not in ids:
        raise unknown("BrainFlow board", name, sorted(ids))
    return plain


def _params(shim: Any, settings: Mapping[str, object], ids: Mapping[str, int]) -> Any:
    params = shim.BrainFlowInputParams()
    for key, value in settings.items():
        if key not in vars(params):
            raise unknown("BrainFlow setting", key, sorted(vars(params)))
        if key == "master_board":
            value = ids[_known(str(value), ids)]
        if isinstance(getattr(params, key), str):
            setattr(params, key, str(value))
        elif re.fullmatch(r"-?[0-9]{1,9}", str(value)):
            setattr(params, key, int(str(value)))
        else:
            raise InputError(f"The BrainFlow setting {key} is {value!r}. Give a whole number.")
    return params


def _check_playback_file(file: str, board: str, row_count: int) -> None:
    """BrainFlow skips the lines that do not fit without a word, and would play nothing."""
    if not Path(file).is_file():
        raise InputError(f"The playback board has no file {file!r}. Give one: --board-option file=PATH.")
    with Path(file).open("rb") as text:
        counts = {len(re.split(rb"[\t,]", text.readline(8192).strip())) for _ in range(20)}
    if row_count not in counts:
        raise InputError(
            f"{file} is not a BrainFlow file of the {board} board, whose lines hold {row_count} values. "
            "Give the master_board that recorded it, or use the file itself as the source."
        )
