"""What every reader returns, and the limits that all of them keep."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from .._utils.arrays import Array, Indices
from ..eeg.channels import is_eog
from ..errors import InputError
from ..recording import Marker

MAX_BYTES = 2**30
MAX_CHANNELS = 256  # of EEG
MAX_COLUMNS = 1024  # of any kind
MAX_VALUES = 200_000_000  # channels times samples, gaps included: 1.6 GB in memory
MAX_MARKERS = 200_000
MIN_RATE_HZ, MAX_RATE_HZ = 1.0, 100_000.0


@dataclass(frozen=True)
class Clock:
    """The clock that stamped a recording, for placing markers that were stamped by the same."""

    first_s: float
    last_s: float
    places_at: Callable[[Array], Array]  # from its seconds to sample numbers


@dataclass
class Contents:
    """A file's EEG and EOG channels, still in the file's own units."""

    format: str
    samples: Array
    rate: float
    channels: list[str]
    units: list[str]  # as declared, empty where not
    markers: list[Marker] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)  # the channels that are something else
    idle_markers: list[Marker] = field(default_factory=list)  # spans of 0 or -1, which count only if given a label
    has_label_column: bool = False  # the one that the user named
    places: Indices | None = None  # of each of the file's rows among the samples, where gaps were put in
    clock: Clock | None = None
    marker_file: Path | None = None


def typed(name: str, kind: str) -> str:
    """A recording knows its EOG channels by name alone."""
    return f"EOG {name}" if is_eog(kind) and not is_eog(name) else name


def check_columns(path: Path, count: int) -> None:
    if count > MAX_COLUMNS:
        raise InputError(
            f"{path} has {count:,} columns or signals; the limit is {MAX_COLUMNS:,}, and {MAX_CHANNELS} channels of "
            "EEG. Export only the channels that you need, with one row for each sample."
        )


def check_shape(path: Path, channels: int, samples: float) -> None:
    if channels > MAX_CHANNELS:
        raise InputError(
            f"{path} has {channels:,} EEG channels; the limit is {MAX_CHANNELS}. Export only those that you need."
        )
    if not channels * samples <= MAX_VALUES:
        raise InputError(
            f"{path} spans {samples:,.0f} samples of {channels} channels, gaps included; the limit is "
            f"{MAX_VALUES:,} values. Split it into shorter runs, or lower its rate."
        )


def check_span(path: Path, samples: Array, length: float) -> None:
    """Before gaps stretch `samples` to `length`: a few wrong timestamps must not fill the memory."""
    if length > 20 * samples.shape[1] and length * len(samples) > MAX_VALUES / 20:
        raise InputError(f"{path} is nearly all gaps, going by its timestamps. Split it into unbroken runs.")
    check_shape(path, len(samples), length)


def check_markers(path: Path, count: int) -> None:
    if count > MAX_MARKERS:
        raise InputError(f"{path} has over {MAX_MARKERS:,} markers, which is the limit. Export it with the cues only.")


def check_rate(where: object, rate: float) -> float:
    if not MIN_RATE_HZ <= rate <= MAX_RATE_HZ:
        raise InputError(
            f"{where}: a rate of {rate:g} Hz cannot be EEG. Give the samples a second (--rate), "
            f"between {MIN_RATE_HZ:g} and {MAX_RATE_HZ:,.0f}."
        )
    return rate


def no_eeg(path: Path, names: list[str]) -> InputError:
    found = ", ".join(names[:20]) + ", ..." * (len(names) > 20)
    return InputError(f"{path} has no EEG channel{f', only {found}' * bool(names)}. Export the raw EEG.")


def damaged(path: Path, kind: str, cause: object) -> InputError:
    return InputError(f"{path} is a damaged {kind} file: {str(cause)[:200].rstrip('.')}. Copy or export it again.")
