"""BCI2000's data files. MNE's reader drops the channels' names and gains and most states, so it is not used."""

from __future__ import annotations

import re
from pathlib import Path
from urllib.parse import unquote

import numpy as np
from numpy.typing import NDArray

from ..._utils.arrays import Array
from ...eeg.channels import tidy_label
from ...eeg.units import eeg_rows, microvolts_per, numbered
from ...errors import warn
from ..contents import Contents, check_columns, check_rate, check_shape, damaged
from ..options import ReadOptions
from ..roles import assign_roles
from ..triggers import channel_levels, is_trigger, merged

_SAMPLE_TYPES = {"int16": "<i2", "int32": "<i4", "float32": "<f4"}
_CUE_STATES = ("StimulusCode", "TargetCode")  # of its stimulus presentation and of its cursor task
_QUANTITY = re.compile(r"([+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)(.*)")
_STATE = re.compile(r"^(\w+) +(\d{1,2}) +\d+ +(\d{1,6}) +(\d)\s*$", re.MULTILINE)  # name, bits, value, byte, bit


def is_bci2000(head: bytes) -> bool:
    return re.match(rb"(BCI2000V= *\S+ +)?HeaderLen= *\d", head) is not None


def read_bci2000(path: Path, content: bytes, options: ReadOptions) -> Contents:
    try:
        header, signals, state_bytes = _frames(path, content)
        count = signals.shape[1]
        rate = options.rate if "SamplingRate=" not in header else _rate(header)
        gains, offsets = _calibration(header, count)
    except (ValueError, LookupError) as error:
        if str(path) in str(error):
            raise
        raise damaged(path, "BCI2000", f"its header cannot be read ({error})") from error
    rate = check_rate(path, rate or 0.0)
    states = {name: (int(bits), 8 * int(byte) + int(bit)) for name, bits, byte, bit in _STATE.findall(header)}
    given = [tidy_label(unquote(name)) for name in _list(header, "ChannelNames")]
    names = [*(given + numbered(count)[len(given) :])[:count], *states]

    def values(index: int) -> Array:
        if index >= count:
            return _state(state_bytes, *states[names[index]])
        return np.asarray((signals[:, index] - offsets[index]) * gains[index], dtype=np.float64)

    cues = [index for index in range(count, len(names)) if names[index] in _CUE_STATES and values(index).any()]
    triggers = cues[:1] + [index for index in range(count) if is_trigger(names[index])]
    roles = assign_roles(path, names, eeg_rows(names[:count]), triggers, values, options)
    levels = merged([channel_levels(path, names[index], values(index), rate) for index in roles.markers])
    return Contents(
        "BCI2000",
        np.array([values(index) for index in roles.eeg]),
        rate,
        [names[index] for index in roles.eeg],
        ["uV"] * len(roles.eeg),
        levels.markers,
        roles.left_out(names),
        levels.idle,
        roles.has_label_column,
    )


def _frames(path: Path, content: bytes) -> tuple[str, NDArray[np.number], NDArray[np.uint8]]:
    """The header, then the signals and the state vector's bytes, each with a row for every sample."""
    fields = dict(re.findall(r"(\w+)= *(\S+)", content[:400].partition(b"\n")[0].decode("latin-1")))
    start, count = int(fields["HeaderLen"]), int(fields["SourceCh"])
    state_size = int(fields.get("StatevectorLen") or fields["StateVectorLength"])
    check_columns(path, count)
    if count < 1 or not 0 <= state_size < 2**20 or start >= len(content):
        raise damaged(path, "BCI2000", "it is empty or truncated after its header")
    frame = np.dtype(
        [("signals", _SAMPLE_TYPES[fields.get("DataFormat", "int16")], (count,)), ("states", "u1", (state_size,))]
    )
    length, rest = divmod(len(content) - start, frame.itemsize)
    check_shape(path, 1, length * count)
    if rest:
        warn(f"{path} is truncated: its last sample is unfinished and was left out.")
    frames = np.frombuffer(content, frame, length, start)
    return content[:start].decode("latin-1"), frames["signals"], frames["states"]


def _words(header: str, parameter: str) -> list[str]:
    match = re.search(rf"\s{parameter}=([^\r\n]*)", header)
    return match[1].partition("//")[0].split() if match else []


def _list(header: str, parameter: str) -> list[str]:
    """A list starts with its length, or with a label for each entry between braces."""
    words = _words(header, parameter) or ["0"]
    if words[0] == "{":
        end = words.index("}")
        return words[end + 1 : 2 * end]
    return words[1 : 1 + int(words[0])]


def _quantity(word: str) -> tuple[float, str]:
    match = _QUANTITY.fullmatch(word)
    if not match or not abs(float(match[1])) < 1e30:
        raise ValueError(f"{word[:20]!r} is not a number")
    return float(match[1]), match[2]


def _rate(header: str) -> float:
    value, unit = _quantity(_words(header, "SamplingRate")[0])
    return value * (1000 if unit == "kHz" else 1)


def _calibration(header: str, count: int) -> tuple[list[float], list[float]]:
    """Each channel's microvolts to a step, and its offset in steps."""
    gains = [_quantity(word) for word in _list(header, "SourceChGain") if word != "auto"]
    offsets = [_quantity(word)[0] for word in _list(header, "SourceChOffset") if word != "auto"]
    gains_uv = [value * (microvolts_per(unit) or 1.0) for value, unit in gains]
    return gains_uv + [1.0] * (count - len(gains)), offsets + [0.0] * (count - len(offsets))


def _state(state_bytes: NDArray[np.uint8], bits: int, first_bit: int) -> Array:
    spanned = state_bytes[:, first_bit // 8 : (first_bit + bits + 7) // 8]
    own = np.unpackbits(spanned, axis=1, bitorder="little")[:, first_bit % 8 :][:, :bits]
    return np.asarray(own @ 2.0 ** np.arange(own.shape[1]))
