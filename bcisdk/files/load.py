"""From a file of any format to a `Recording` in microvolts."""

from __future__ import annotations

import stat
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from .._utils.storage import PathLike, as_path
from ..eeg.units import microvolt_factor, microvolts_per, name_channels
from ..errors import InputError, warn
from ..recording import Marker, Recording
from . import marker_files
from .contents import MAX_BYTES, Contents, check_markers, check_rate, check_shape
from .formats import archives, bci2000, cyton_sd, edf, edf_header, foreign, through_mne, xdf, xdf_chunks
from .labels import Labels, checked_labels, matching_texts, with_cues
from .options import ReadOptions
from .tables import arrays, decoding, reader, workbook

_HEAD_BYTES = 4096


def load_recording(
    path: PathLike,
    labels: Labels | None = None,
    *,
    rate: float | None = None,
    channels: Sequence[str] | None = None,
    unit: str | None = None,
    cue_s: float | None = None,
    stream: str | None = None,
    marker_file: PathLike | None = None,
    label_column: str | int | None = None,
    encoding: str | None = None,
    progress: Callable[[float], None] | None = None,
) -> Recording:
    """Read the EEG, and any EOG, of a file. Its format is told by its content.

    Parameters
    ----------
    path : path
        An EDF, BDF, XDF, GDF, FIF, BrainVision, EEGLAB or BCI2000 file, or a table in text, Excel or NumPy form.
        It may be compressed.
    labels : mapping, optional
        What each marker means, as in ``{"T1": "left"}``. ``None`` marks spans that are neither idle nor a command,
        and ``"rest"`` is idle, like all unlabelled time. Recordings that the SDK made need no labels.
    rate : float, optional
        Samples a second, for a file that does not tell or tells wrong.
    channels : sequence of str, optional
        Names for the channels in order, with ``"-"`` to leave one out; or some of the file's own, to keep those.
    unit : {"V", "mV", "uV", "nV"}, optional
        By default, what the file declares or its amplitude suggests.
    cue_s : float, optional
        Seconds that each labelled cue lasts. By default, its marker's duration.
    stream : str, optional
        The name of the XDF stream, workbook sheet or archive member, where there are several.
    marker_file : path, optional
        A table of markers. By default, a BIDS or EmotivPRO marker file beside the recording, if there is one.
    label_column : str or int, optional
        The column or channel that holds the markers, by name or by number from 1. By default it is recognised.
    encoding : str, optional
        The code page of a text file that is not Unicode, such as ``"cp1251"``. By default it is guessed, with a
        warning.
    progress : callable, optional
        Called with the share read so far, from 0 to 1, while a long table is read.

    Returns
    -------
    Recording
        In microvolts, with NaN for lost samples.

    Raises
    ------
    InputError
        If the file cannot be read or is ambiguous, or a label matches no marker. It names the cause and the remedy.

    Warns
    -----
    BciWarning
        For what was guessed, left out or lost.
    """
    labels = checked_labels(labels)
    options = ReadOptions(rate, channels, unit, stream, marker_file, label_column, encoding, progress)
    return with_cues(as_recording(path, read_contents(path, options), labels), labels, cue_s)


def as_recording(path: PathLike, contents: Contents, labels: Iterable[object]) -> Recording:
    """Spans of an idle value such as 0 become markers if one of `labels` names them."""
    named = {text for label in labels for text in matching_texts(label, contents.idle_markers)}
    markers = contents.markers + [marker for marker in contents.idle_markers if marker.text in named]
    markers.sort(key=lambda marker: marker.onset)
    return Recording(contents.samples, contents.rate, contents.channels, markers=markers, name=str(path))


def read_contents(path: PathLike, options: ReadOptions | None = None) -> Contents:
    """The file's contents in microvolts, under the names and at the rate asked for."""
    path, options = as_path(path), options or ReadOptions()
    if options.rate is not None:
        check_rate(path, options.rate)
    with np.errstate(all="ignore"):  # a file may hold any number
        contents = _read(path, options)
        check_shape(path, *contents.samples.shape)
        check_markers(path, len(contents.markers))
        if not contents.samples.size:
            raise InputError(f"{path} holds no samples. Record or export it again.")
        if options.rate is not None and options.rate != contents.rate:
            _retime(path, contents, options.rate)
        _add_marker_file(path, contents, options)
    if options.label_column is not None and not contents.has_label_column:
        others = ", ".join(list(dict.fromkeys(contents.left_out))[:40]) or "none"
        nor = f", nor has {contents.marker_file}" if contents.marker_file else ""
        raise InputError(
            f"{path} has no column {options.label_column!r}{nor}. "
            f"Name one that holds the labels (--label-column). Those that are not EEG: {others}."
        )
    _name_channels(path, contents, options.channels)
    _to_microvolts(path, contents, options.unit)
    contents.markers.sort(key=lambda marker: marker.onset)
    return contents


def _read(path: Path, options: ReadOptions) -> Contents:
    content = archives.unpacked(path, _bytes_of(path), options.stream)
    head = content[:_HEAD_BYTES]
    if edf_header.is_edf(head):
        return edf.read_edf(path, content, options)
    if head.startswith(xdf_chunks.MAGIC):
        return xdf.read_xdf(path, content, options)
    if head.startswith(arrays.MAGIC):
        return arrays.read_array(path, content, options)
    if bci2000.is_bci2000(head):
        return bci2000.read_bci2000(path, content, options)
    if kind := through_mne.mne_format(path, head):
        return through_mne.read_through_mne(path, content, kind, options)
    if cyton_sd.is_sd_log(head):
        return cyton_sd.read_sd_log(path, content, options)
    text = _text_of(path, content, options)
    del content  # a long table need not be in memory twice
    return reader.read_text(path, text, options)


def _text_of(path: Path, content: bytes, options: ReadOptions) -> str:
    if archives.is_workbook(path, content):
        return workbook.sheet_text(path, content, options)
    foreign.refuse_known_content(path, content[:_HEAD_BYTES])
    if not decoding.text_encoding(content[:_HEAD_BYTES]):
        raise foreign.unknown_format(path)
    return decoding.decoded(path, content, options.encoding)


def _bytes_of(path: Path) -> bytes:
    try:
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
        content = path.read_bytes()
        if len(content) < status.st_size:
            raise InputError(f"{path} shrank while it was being read. Try again once it has been saved.")
        return content
    except OSError as error:
        raise InputError(
            f"Cannot read {path}: {error.strerror or error}. Check the path and its permissions."
        ) from error


def _add_marker_file(path: Path, contents: Contents, options: ReadOptions) -> None:
    table = marker_files.beside(path) if options.marker_file is None else as_path(options.marker_file)
    if table is None:
        return
    try:
        content = archives.unpacked(table, _bytes_of(table), None)
        text = _text_of(table, content, replace(options, stream=None, progress=None))
        marker_files.add_markers(contents, table, text, options)
    except InputError as error:
        if options.marker_file is not None:
            raise
        warn(f"The markers beside {path.name} were not read. {error}")


def _retime(path: Path, contents: Contents, rate: float) -> None:
    """Markers stay on their samples."""
    stretch = contents.rate / rate
    if abs(stretch - 1) > 0.02:
        warn(f"{path} says that its rate is {contents.rate:g} Hz. It was read at {rate:g} Hz, as asked.")
    for markers in (contents.markers, contents.idle_markers):
        markers[:] = [Marker(m.onset * stretch, m.duration * stretch, m.text) for m in markers]
    contents.rate = rate


def _name_channels(path: Path, contents: Contents, given: Sequence[str] | None) -> None:
    rows, names = name_channels(path, contents.channels, given)
    if given is not None:
        contents.left_out += [name for row, name in enumerate(contents.channels) if row not in rows]
        contents.samples, contents.units = contents.samples[rows], [contents.units[row] for row in rows]
    contents.channels = names


def _to_microvolts(path: Path, contents: Contents, unit: str | None) -> None:
    samples = contents.samples
    for row_values in samples:
        row_values[~(np.abs(row_values) < 1e30)] = np.nan
    if np.isnan(samples).all():
        raise InputError(f"{path} holds no samples: every value is missing (NaN). Record or export it again.")
    stated = [microvolts_per(declared) for declared in contents.units]
    for kind in dict.fromkeys(stated):
        rows = [row for row, factor in enumerate(stated) if factor == kind]
        alike = samples if len(rows) == len(samples) else samples[rows]
        factor = microvolt_factor(alike, contents.rate, contents.units[rows[0]], override=unit, where=str(path))
        for row in rows if factor != 1 else ():
            samples[row] *= factor
    contents.units = ["uV"] * len(samples)
