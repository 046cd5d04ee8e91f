"""Saving EEG as it arrives."""

from __future__ import annotations

import contextlib
import os
import threading
from collections import deque
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from itertools import pairwise
from pathlib import Path
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from .._utils.arrays import Array, Mask
from .._utils.storage import PathLike, as_path
from ..eeg.gaps import hold_last
from ..errors import InputError, warn
from ..recording import Marker
from .bdf_header import ANNOTATION_BYTES, DIGITAL_MAX, LABEL_LENGTH, RECORD_COUNT_AT, header, record_shape
from .contents import check_rate, check_shape
from .formats import edf_annotations

_STEPS_UV = (1 / 32, 1 / 16, 1 / 8, 1 / 4, 1 / 2, 1.0)  # ranges of ±0.26 V to ±8.4 V
_MAX_GAP_NOTES = 12  # in one record
_MAX_TEXT_BYTES = 1000


class Recorder:
    """Writes microvolts and markers to a BDF+ file, which MNE, EEGLAB and EDFbrowser read.

    The file is whole after every second, so a crash or a full disk loses only the second in hand. A recorder that
    is closed without a sample leaves no file.

    Parameters
    ----------
    path : path
        It ends in .bdf.
    rate : float
        Samples a second.
    channels : sequence of str
        The electrodes' names.
    overwrite : bool, default False
        Replace a file that exists.

    Raises
    ------
    InputError
        If the file exists or cannot be written, or the rate or a name does not fit the format.
    """

    def __init__(self, path: PathLike, rate: float, channels: Sequence[str], *, overwrite: bool = False) -> None:
        self.path = checked_path(path, overwrite=overwrite)
        self._rate = check_rate(self.path, float(rate))
        self._size, self._record_s = record_shape(self._rate)
        self._labels = _labels(self.path, channels)
        self._started = datetime.now()
        self._step_uv = _STEPS_UV[0]
        self._pending = np.empty((len(channels), self._size))
        self._held: Array | None = None  # stands in for missing samples, which BDF cannot express
        self._filled = self._records = self._samples = self._whole_bytes = 0
        self._notes: deque[bytes] = deque()
        self._clipped = False
        self._lock = threading.Lock()
        try:
            self._file = self.path.open("wb" if overwrite else "xb", buffering=0)
        except OSError as error:
            raise InputError(
                f"Cannot write {self.path}: {error.strerror or error}. Choose a new file in a writable folder."
            ) from error

    @property
    def seconds(self) -> float:
        """How much has been handed over, gaps included: the onset of a marker for this moment."""
        return self._samples / self._rate

    def write(self, samples: ArrayLike) -> None:
        """Add samples.

        Parameters
        ----------
        samples : array, shape (channels, samples)
            In microvolts, with NaN where one is missing.
        """
        block = np.asarray(samples, dtype=np.float64)
        if block.ndim != 2 or len(block) != len(self._labels):
            raise InputError(f"{self.path} takes ({len(self._labels)} channels, samples), not shape {block.shape}.")
        with self._lock:
            self._check_open()
            while taken := min(block.shape[1], self._size - self._filled):
                self._pending[:, self._filled : self._filled + taken] = block[:, :taken]
                block = block[:, taken:]
                self._filled += taken
                self._samples += taken
                if self._filled == self._size:
                    self._write_record()

    def gap(self, seconds: float) -> None:
        """Add time in which no samples came, so that later markers stay in step.

        Parameters
        ----------
        seconds : float
            Its length, which is rounded to whole samples.
        """
        self.write(np.broadcast_to(np.nan, (len(self._labels), max(0, round(seconds * self._rate)))))

    def mark(self, marker: Marker) -> None:
        """Add a marker.

        Parameters
        ----------
        marker : Marker
            Its onset counts from the first sample, and may lie in the past.
        """
        if not (abs(marker.onset) < 1e12 and 0 <= marker.duration < 1e12):
            raise InputError(f"{self.path}: {marker} needs a finite onset and a duration of 0 or more, in seconds.")
        text = marker.text.encode(errors="replace")[:_MAX_TEXT_BYTES].decode(errors="ignore")
        if len(text) < len(marker.text):
            warn(f"{self.path}: a marker that starts {text[:30]!r} was cut to {_MAX_TEXT_BYTES} bytes.")
        with self._lock:
            self._check_open()
            self._notes.append(edf_annotations.encode(replace(marker, text=text)))

    def close(self) -> None:
        """Write what is left. Closing twice, or after a failure, is harmless."""
        with self._lock:
            if self._file.closed:
                return
            while self._samples and (self._filled or self._notes):
                self._write_record()
            with contextlib.suppress(OSError):  # not every file system can
                os.fsync(self._file.fileno())
            self._file.close()
            if not self._records:
                self.path.unlink(missing_ok=True)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _check_open(self) -> None:
        if self._file.closed:
            raise InputError(f"{self.path} is closed. Start a new Recorder, on a new file.")

    def _write_record(self) -> None:
        known = np.isfinite(self._pending)
        known[:, self._filled :] = False
        values = hold_last(self._pending, known, self._held)  # so that other programs' filters do not ring
        self._held = values[:, -1:]
        head = b""
        if not self._records:
            peak_uv = float(np.abs(values).max())
            self._step_uv = next((step for step in _STEPS_UV if step * DIGITAL_MAX >= 2 * peak_uv), _STEPS_UV[-1])
            head = header(self._labels, self._size, self._record_s, self._step_uv, self._started)
        limit_uv = DIGITAL_MAX * self._step_uv
        digital = np.ascontiguousarray(np.round(values.clip(-limit_uv, limit_uv) / self._step_uv), dtype="<i4")
        self._append(head + digital.view(np.uint8).reshape(-1, 4)[:, :3].tobytes() + self._annotation_bytes(known))
        self._filled = 0
        if not self._clipped and len(beyond := np.flatnonzero(np.abs(values).max(axis=1) > limit_uv)):
            self._clipped = True
            names = ", ".join(self._labels[row] for row in beyond)
            warn(f"{self.path}: {names} went beyond ±{limit_uv / 1000:.0f} mV and was clipped. Check the electrode.")

    def _annotation_bytes(self, known: Mask) -> bytes:
        spans = _gaps(~known[:, : self._filled])
        if self._filled < self._size:
            spans.append((self._filled, self._size, edf_annotations.PADDING))
        first = self._records * self._size
        content = edf_annotations.encode(Marker(self._records * self._record_s, 0.0, ""))
        for start, stop, text in spans:
            content += edf_annotations.encode(Marker((first + start) / self._rate, (stop - start) / self._rate, text))
        while self._notes and len(content) + len(self._notes[0]) <= ANNOTATION_BYTES:
            content += self._notes.popleft()
        return content.ljust(ANNOTATION_BYTES, b"\0")

    def _append(self, content: bytes) -> None:
        try:
            self._file.seek(self._whole_bytes)
            rest = memoryview(content)
            while rest:
                rest = rest[self._file.write(rest) :]
            self._whole_bytes += len(content)
            self._records += 1
            self._file.seek(RECORD_COUNT_AT)
            self._file.write(b"%-8d" % self._records)
        except OSError as error:
            with contextlib.suppress(OSError), self._file:
                self._file.truncate(self._whole_bytes)
            raise InputError(
                f"Cannot write more to {self.path}: {error.strerror or error}. Its first "
                f"{self._records * self._record_s:.0f} s are safe. Free some disk space and record to a new file."
            ) from error


def checked_path(path: PathLike, *, overwrite: bool = False) -> Path:
    """The file that a `Recorder` would write, or its refusal: for asking before the headset is on."""
    target = as_path(path)
    if target.is_dir():
        raise InputError(f"{target} is a folder. Name a file in it, such as {target / 'run1.bdf'}.")
    if not target.suffix:
        target = target.with_suffix(".bdf")
    if target.suffix.lower() != ".bdf":
        raise InputError(
            f"{target} would hold BDF+, which other programs tell by the name. Name it {target.with_suffix('.bdf')}."
        )
    if target.exists() and not overwrite:
        raise InputError(f"{target} already exists. Choose another name, or delete it first.")
    if not target.parent.is_dir():
        raise InputError(f"Cannot write {target}: there is no folder {target.parent}. Make it first.")
    return target


def _labels(path: Path, channels: Sequence[str]) -> list[str]:
    if isinstance(channels, str) or not len(channels):
        raise InputError(f"{path} needs a list of channel names, such as ['C3', 'Cz', 'C4'].")
    check_shape(path, len(channels), 0)
    labels = ["".join(letter if " " <= letter <= "~" else "_" for letter in name) for name in channels]
    # Long names tend to differ at their ends.
    labels = [label if len(label) <= LABEL_LENGTH else f"{label[:9]}~{label[-6:]}" for label in labels]
    if changed := [f"{old} as {new}" for old, new in zip(channels, labels, strict=True) if old != new]:
        warn(f"{path}: BDF names have at most {LABEL_LENGTH} ASCII characters, so it stores {', '.join(changed)}.")
    return labels


def _gaps(missing: Mask) -> list[tuple[int, int, str]]:
    """The spans of missing samples. Too many to note become one, which loses good samples but invents none."""
    if not missing.any():
        return []
    edges = [0, *(np.flatnonzero((missing[:, 1:] != missing[:, :-1]).any(axis=0)) + 1).tolist(), missing.shape[1]]
    spans = [(start, stop) for start, stop in pairwise(edges) if missing[:, start].any()]
    if len(spans) > _MAX_GAP_NOTES:
        spans = [(spans[0][0], spans[-1][1])]
    return [
        (
            start,
            stop,
            edf_annotations.missing_text(np.flatnonzero(missing[:, start:stop].any(axis=1)).tolist(), len(missing)),
        )
        for start, stop in spans
    ]
