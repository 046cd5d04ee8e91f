"""NumPy's .npy files. Only plain numbers are read, because an array of objects is a pickle."""

from __future__ import annotations

import io
import math
from dataclasses import replace
from pathlib import Path
from tokenize import TokenError
from typing import Any

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from ...errors import InputError
from ..contents import Contents, check_columns, check_shape, damaged
from ..options import ReadOptions
from .columns import Columns
from .dialect import TextTable
from .layouts import PLAIN
from .reader import checked_layout, table_contents

MAGIC = b"\x93NUMPY"

_GLANCE_ROWS = 400


def read_array(path: Path, content: bytes, options: ReadOptions) -> Contents:
    array = _array(path, content)
    header = list(array.dtype.names or ())
    if header:
        columns = [array[name].ravel() for name in header]
    else:
        array = np.atleast_2d(array.squeeze())
        if array.ndim > 2:
            raise InputError(
                f"{path} holds an array of shape {array.shape}, which looks like epochs cut out of a recording. "
                "Save the continuous recording, as (channels, samples)."
            )
        check_columns(path, min(array.shape))
        columns = list(array if array.shape[0] <= array.shape[1] else array.T)
    check_columns(path, len(columns))
    check_shape(path, 1, len(columns) * len(columns[0]))
    glance = [list(row) for row in zip(*(_texts(column[:_GLANCE_ROWS]) for column in columns), strict=False)]
    table = TextTable(path, ",", ".", "", header, [], len(columns), glance)
    layout = checked_layout(table, options)
    try:
        numeric = {at: columns[at].astype(np.float64) for at in layout.numeric}
    except ValueError as error:
        raise damaged(path, "NumPy", error) from error
    contents = table_contents(
        table, layout, Columns(numeric, {at: _texts(columns[at]) for at in layout.textual}), options
    )
    return replace(contents, format="NumPy array") if contents.format == PLAIN else contents


def _texts(column: NDArray[Any]) -> NDArray[np.object_]:
    kinds, places = np.unique(column, return_inverse=True)
    return kinds.astype(str).astype(object)[places]


def _array(path: Path, content: bytes) -> NDArray[Any]:
    file = io.BytesIO(content)
    try:
        read_header = npy.read_array_header_1_0 if npy.read_magic(file) == (1, 0) else npy.read_array_header_2_0
        shape, fortran_order, kind = read_header(file)
        if not kind.hasobject:
            array = np.frombuffer(content, kind, math.prod(shape), file.tell())
            array = array.reshape(shape, order="F" if fortran_order else "C")
    except (ValueError, TypeError, SyntaxError, OverflowError, TokenError) as error:
        raise damaged(path, "NumPy", error) from error
    if kind.hasobject:
        raise InputError(
            f"{path} holds pickled Python objects, which can run code and so are never opened. If you trust it, load "
            "it yourself and save the samples alone: numpy.save('run.npy', samples.astype(float))."
        )
    parts = [kind[name] for name in kind.names or ()]
    if not array.size or not all(part.kind in "fiubU" for part in parts) or (not parts and kind.kind not in "fiu"):
        raise InputError(f"{path} holds no table of numbers. Save the samples as floats, in (channels, samples).")
    return array
