"""GDF, FIF, BrainVision and EEGLAB, which MNE reads."""

from __future__ import annotations

import re
import tempfile
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from ..._utils.lazy import require
from ...eeg.channels import tidy_label
from ...eeg.units import eeg_rows
from ...errors import BciError, InputError
from ...recording import Marker
from ..contents import Contents, check_columns, check_rate, check_shape, damaged, typed
from ..options import ReadOptions
from ..roles import assign_roles
from ..triggers import channel_levels, is_trigger, marker_text, merged
from .brainvision_text import as_binary, holds_text
from .edf_annotations import blank_missing

_SUFFIXES = {"GDF": ".gdf", "FIF": ".fif", "BrainVision": ".vhdr", "EEGLAB": ".set"}


def mne_format(path: Path, head: bytes) -> str | None:
    if re.match(rb"GDF \d", head):
        return "GDF"
    if head.startswith(b"\0\0\0\x64\0\0\0\x1f"):  # the tag that identifies the file
        return "FIF"
    if head.startswith(b"MATLAB") and ".set" in map(str.lower, path.suffixes):
        return "EEGLAB"
    return "BrainVision" if re.match(rb"\W{0,3}Brain ?Vision [^\n]*Header File", head) else None


def read_through_mne(path: Path, content: bytes, kind: str, options: ReadOptions) -> Contents:
    mne = require("mne", "mne", f"{path} is in the {kind} format. Reading it")
    suffix = _SUFFIXES[kind]
    if path.suffix != suffix and kind == "BrainVision":
        raise InputError(f"{path} is a BrainVision header. Give it the ending {suffix}, beside its other two files.")
    if kind == "EEGLAB" and content.startswith(b"MATLAB 7.3"):
        require("pymatreader", "mne", f"{path} is an EEGLAB set in MATLAB's 7.3 format. Reading it")
    with tempfile.TemporaryDirectory() as folder, mne.use_log_level("error"):
        try:
            named = path
            if kind == "BrainVision" and holds_text(content):
                named = as_binary(path, content, Path(folder))
            elif path.suffix != suffix:  # MNE goes by the name
                named = Path(folder) / f"raw{suffix}"
                named.write_bytes(content)
            return _contents(path, kind, mne.io.read_raw(named, verbose="error"), options)
        except BciError:
            raise
        except FileNotFoundError as error:
            raise InputError(f"{path} needs another file ({error}). Keep them together, under their names.") from error
        except Exception as error:  # MNE lets through whatever its parsing meets
            if re.search("number of trials|No raw data", str(error)):
                raise InputError(
                    f"{path} holds epochs or averages, cut out of a recording. Give the continuous recording."
                ) from error
            raise damaged(path, kind, f"MNE finds no continuous recording in it ({error})") from error


def _contents(path: Path, kind: str, raw: Any, options: ReadOptions) -> Contents:
    names, kinds = [tidy_label(name) for name in raw.ch_names], raw.get_channel_types()
    check_columns(path, len(names))
    rate = check_rate(path, float(f"{raw.info['sfreq']:.8g}"))
    rows = [row for row in eeg_rows(names, kinds) if kinds[row] in ("eeg", "eog")]
    check_shape(path, len(rows), int(raw.n_times))
    eeg = dict(zip(rows, raw.get_data(rows), strict=True)) if rows else {}

    @cache
    def as_written(row: int) -> Any:
        """MNE turns whatever it takes for an electrode from microvolts into volts."""
        values = eeg[row] if row in eeg else raw.get_data([row])[0]
        return np.round(values * 1e6, 6) if kinds[row] == "eeg" else values

    triggers = [row for row, name in enumerate(names) if kinds[row] == "stim" or is_trigger(name)]
    roles = assign_roles(path, names, rows, triggers, as_written, options)
    levels = merged([channel_levels(path, names[row], as_written(row), rate) for row in roles.markers])
    as_written.cache_clear()
    markers = [
        Marker(float(note["onset"] - raw.first_time), float(note["duration"]), _text(kind, str(note["description"])))
        for note in raw.annotations
    ]
    samples, markers = blank_missing(np.array([eeg[row] for row in roles.eeg]), rate, roles.eeg, markers)
    return Contents(
        kind,
        samples,
        rate,
        [typed(names[row], kinds[row]) for row in roles.eeg],
        ["V"] * len(samples),
        markers + levels.markers,
        roles.left_out(names),
        levels.idle,
        roles.has_label_column,
    )


def _text(kind: str, description: str) -> str:
    return marker_text(description) if kind == "EEGLAB" else description  # MATLAB's numeric codes are all floats
