"""What the user says of a file, in place of what it says of itself."""

from __future__ import annotations

import codecs
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from .._utils.storage import PathLike
from ..eeg.units import check_unit, listed_names
from ..errors import InputError


@dataclass(frozen=True)
class ReadOptions:
    """The keyword arguments of `load_recording`, which describes them."""

    rate: float | None = None
    channels: Sequence[str] | None = None
    unit: str | None = None
    stream: str | None = None
    marker_file: PathLike | None = None
    label_column: str | int | None = None
    encoding: str | None = None
    progress: Callable[[float], None] | None = None

    def __post_init__(self) -> None:
        if self.unit is not None:
            check_unit(self.unit)
        if self.encoding is not None:
            try:
                codecs.lookup(self.encoding)
                b"text".decode(self.encoding, "replace")
            except (LookupError, ValueError) as error:
                raise InputError(
                    f"Unknown encoding {self.encoding!r}. Give one such as utf-8, cp1252 (Western), cp1250 (Central "
                    "European), cp1251 (Cyrillic), gbk, cp932 (Japanese) or cp949 (Korean)."
                ) from error

    @property
    def channel_names(self) -> list[str]:
        return [] if self.channels is None else listed_names(self.channels)

    def find_label_column(self, names: Sequence[str]) -> int | None:
        """Its index, by name or else by its number from 1. None if none was named, or it is not among these."""
        if self.label_column is None:
            return None
        wanted, plain = str(self.label_column).strip().casefold(), [name.strip().casefold() for name in names]
        if wanted and wanted in plain:
            return plain.index(wanted)
        return int(wanted) - 1 if wanted.isdecimal() and len(wanted) < 6 and 0 < int(wanted) <= len(names) else None

    def report(self, share: float) -> None:
        if self.progress is not None:
            self.progress(share)
