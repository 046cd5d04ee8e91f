"""GDF, FIF and BrainVision, which MNE reads."""

from __future__ import annotations

import re
import shutil
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from .._utils.lazy import require
from ..eeg.units import eeg_rows
from ..errors import BciError, InputError
from ..recording import Marker
from .contents import Contents, check_columns, check_rate, check_shape, damaged, no_eeg, typed
from .edf_annotations import blank_missing
from .triggers import level_markers

_SUFFIXES = {"GDF": ".gdf", "FIF": ".fif", "BrainVision": ".vhdr"}


def mne_format(head: bytes) -> str | None:
    if re.match(rb"GDF \d", head):
        return "GDF"
    if head.startswith(b"\0\0\0\x64\0\0\0\x1f"):  # the tag that identifies the file
        return "FIF"
    return "BrainVision" if re.match(rb"\W{0,3}Brain ?Vision [^\n]*Header File", head) else None


def read_through_mne(path: Path, kind: str) -> Contents:
    mne = require("mne", "mne", f"{path} is a {kind} file. Reading it")
    suffix = _SUFFIXES[kind]
    if path.suffix != suffix and kind == "BrainVision":
        raise InputError(f"{path} is a BrainVision header. Give it the ending {suffix}, beside its .eeg and .vmrk.")
    with tempfile.TemporaryDirectory() as folder, mne.use_log_level("error"):
        # MNE goes by the name.
        named = path if path.suffix == suffix else shutil.copyfile(path, Path(folder) / f"raw{suffix}")
        try:
            return _contents(path, kind, mne.io.read_raw(named, verbose="error"))
        except BciError:
            raise
        except FileNotFoundError as error:
            raise InputError(f"{path} needs another file ({error}). Keep them together, under their names.") from error
        except Exception as error:  # MNE lets through whatever its parsing meets
            raise damaged(path, kind, f"MNE finds no continuous recording in it ({error})") from error


def _contents(path: Path, kind: str, raw: Any) -> Contents:
    names, kinds = raw.ch_names, raw.get_channel_types()
    check_columns(path, len(names))
    rate = check_rate(path, float(f"{raw.info['sfreq']:.8g}"))
    rows = [row for row in eeg_rows(names, kinds) if kinds[row] in ("eeg", "eog")]
    if not rows:
        raise no_eeg(path, names)
    check_shape(path, len(rows), int(raw.n_times))
    markers = [
        Marker(float(note["onset"] - raw.first_time), float(note["duration"]), str(note["description"]))
        for note in raw.annotations
    ]
    for row in (row for row in range(len(names)) if kinds[row] == "stim"):
        markers += level_markers(path, np.nan_to_num(raw.get_data([row])[0]), rate)
    samples, markers = blank_missing(raw.get_data(rows), rate, rows, markers)
    left_out = [name for row, name in enumerate(names) if row not in rows]
    channels = [typed(names[row], kinds[row]) for row in rows]
    return Contents(kind, samples, rate, channels, ["V"] * len(rows), markers, left_out)
