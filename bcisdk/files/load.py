"""From a file of any format to a `Recording` in microvolts."""

from __future__ import annotations

import stat
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from .._utils.storage import PathLike, as_path
from ..eeg.units import check_unit, microvolt_factor, microvolts_per, name_channels
from ..errors import InputError, warn
from ..recording import Marker, Recording
from . import edf, text, text_table, through_mne, xdf
from .contents import MAX_BYTES, Contents, check_markers, check_rate, check_shape
from .labels import Labels, with_cues

_FOREIGN = {
    b"PK\x03\x04": "a ZIP archive or a workbook. Unpack it, or save the sheet as CSV",
    b"\x1f\x8b": "compressed with gzip. Unpack it first",
    b"MATLAB": "a MATLAB or EEGLAB file. Export it as EDF or BDF",
    b"version https://git-lfs": "a Git LFS pointer to a recording. Fetch the recording with: git lfs pull",
}


def load_recording(
    path: PathLike,
    labels: Labels | None = None,
    *,
    rate: float | None = None,
    channels: Sequence[str] | None = None,
    unit: str | None = None,
    cue_s: float | None = None,
    stream: str | None = None,
) -> Recording:
    """Read the EEG (and any EOG) of an EDF, BDF, XDF, GDF, FIF, BrainVision or text file, told by its content.

    labels: what each marker means, as in `{"T1": "left"}`. `None` marks spans that are neither idle nor a command,
        and "rest" is idle, like all unlabelled time. Recordings that the SDK made need no labels.
    rate: samples a second, for a file that does not tell or tells wrong.
    channels: names for the channels in order, with "-" to leave one out; or some of the file's own, to keep those.
    unit: "V", "mV" or "uV", in place of what the file declares or its amplitude suggests.
    cue_s: how long each labelled cue lasts, in place of its marker's duration.
    stream: the name of the EEG stream, in an XDF file that has several.
    """
    contents = read_contents(path, rate=rate, channels=channels, unit=unit, stream=stream)
    recording = Recording(contents.samples, contents.rate, contents.channels, markers=contents.markers, name=str(path))
    return with_cues(recording, labels, cue_s)


def read_contents(
    path: PathLike,
    *,
    rate: float | None = None,
    channels: Sequence[str] | None = None,
    unit: str | None = None,
    stream: str | None = None,
) -> Contents:
    """The file's contents in microvolts, under the names and at the rate asked for."""
    path = as_path(path)
    if rate is not None:
        check_rate(path, rate)
    if unit is not None:
        check_unit(unit)
    try:
        contents = _read(path, rate, stream)
    except OSError as error:
        raise InputError(
            f"Cannot read {path}: {error.strerror or error}. Check the path and its permissions."
        ) from error
    check_shape(path, *contents.samples.shape)
    check_markers(path, len(contents.markers))
    if not contents.samples.size:
        raise InputError(f"{path} holds no samples. Record or export it again.")
    if rate is not None and rate != contents.rate:
        _retime(path, contents, rate)
    _name_channels(path, contents, channels)
    _to_microvolts(path, contents, unit)
    contents.markers.sort(key=lambda marker: marker.onset)
    return contents


def _read(path: Path, rate: float | None, stream: str | None) -> Contents:
    status = path.stat()
    if not stat.S_ISREG(status.st_mode):
        raise InputError(f"{path} is a {'folder' if path.is_dir() else 'device or pipe'}. Name a recording's file.")
    if not status.st_size:
        raise InputError(f"{path} is empty. Record, copy or export it again.")
    if status.st_size > MAX_BYTES:
        raise InputError(
            f"{path} is too large at {status.st_size / 2**30:.1f} GiB; the limit is {MAX_BYTES / 2**30:g} GiB. "
            "Split it into shorter runs."
        )
    with path.open("rb") as file:
        head = file.read(4096)
    if edf.is_edf(head):
        return edf.read_edf(path)
    if head.startswith(xdf.MAGIC):
        return xdf.read_xdf(path, stream)
    if kind := through_mne.mne_format(head):
        return through_mne.read_through_mne(path, kind)
    if path.suffix in (".eeg", ".vmrk") and path.with_suffix(".vhdr").is_file():
        raise InputError(f"{path} is one part of a BrainVision recording. Name its header, {path.stem}.vhdr.")
    for magic, advice in _FOREIGN.items():
        if head.startswith(magic):
            raise InputError(f"{path} is {advice}.")
    if encoding := text_table.text_encoding(head):
        with np.errstate(all="ignore"):  # a table may hold any number
            return text.read_text(path, encoding, rate)
    raise InputError(
        f"{path} is not an EEG recording in a known format. Export it as EDF, BDF, XDF, GDF, FIF, BrainVision or CSV."
    )


def _retime(path: Path, contents: Contents, rate: float) -> None:
    """Markers stay on their samples."""
    stretch = contents.rate / rate
    if abs(stretch - 1) > 0.02:
        warn(f"{path} says that its rate is {contents.rate:g} Hz. It was read at {rate:g} Hz, as asked.")
    contents.markers = [Marker(m.onset * stretch, m.duration * stretch, m.text) for m in contents.markers]
    contents.rate = rate


def _name_channels(path: Path, contents: Contents, given: Sequence[str] | None) -> None:
    rows, names = name_channels(path, contents.channels, given)
    if given is not None:
        contents.left_out += [name for row, name in enumerate(contents.channels) if row not in rows]
        contents.samples, contents.units = contents.samples[rows], [contents.units[row] for row in rows]
    contents.channels = names


def _to_microvolts(path: Path, contents: Contents, unit: str | None) -> None:
    samples = contents.samples
    samples[~(np.abs(samples) < 1e30)] = np.nan
    if np.isnan(samples).all():
        raise InputError(f"{path} holds no samples: every value is missing (NaN). Record or export it again.")
    stated = [microvolts_per(declared) for declared in contents.units]
    for kind in dict.fromkeys(stated):
        rows = [row for row, factor in enumerate(stated) if factor == kind]
        alike = samples if len(rows) == len(samples) else samples[rows]
        factor = microvolt_factor(alike, contents.rate, contents.units[rows[0]], override=unit, where=str(path))
        for row in rows:
            samples[row] *= factor
    contents.units = ["uV"] * len(samples)
