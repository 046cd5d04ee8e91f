"""What each column of a text table is, for each program that writes them."""

from __future__ import annotations

import re
from dataclasses import dataclass, field, replace

import numpy as np

from .._utils.arrays import Array
from ..eeg.channels import is_eog, is_scalp_site
from ..eeg.units import eeg_rows, microvolts_per, numbered
from ..errors import InputError
from .text_cells import is_blank, is_value, number, numbers
from .text_table import Table
from .triggers import is_trigger

MIND_MONITOR, OPENBCI, PLAIN = "Mind Monitor", "OpenBCI GUI", "text table"

_RATE = re.compile(
    r"(?:sampl(?:e|ing)[ _-]?(?:rate|freq[a-z]*)|\bsampling|\bsrate|\bsfreq|\bfs|^\W*rate)"
    r"(?:\W|hz|eeg_?){0,12}?(\d{1,6}(?:[.,]\d+)?) ?(khz)?",
    re.IGNORECASE | re.MULTILINE,
)
_UNIT_SUFFIX = re.compile(r"(.+?)\s*(?:[(\[]([^()\[\]]+)[)\]]|[_ /]([^_ /]+))")
_TIME = re.compile(r"(^|[^a-z])(time|zeit|temps|tiempo)|time(stamp)?s?\b|^(t|ts|ms|sec|secs|seconds|millis|date)$")
_LABEL = re.compile(r"(^|[ _.])(labels?|class|target|cue|condition|task|command|annotations?|elements|state)$")
_ELECTRODE = re.compile(
    r"(eeg|exg|ch|chan|channel|electrode|e)([ _.-]*(ch|channel))?[ _.-]*\d+"
    r"|[a-z]{1,3}\d{1,3}h?|[acfinopt]{2,3}z"
)
_UNIX_TIME_S = 9e8

# BrainFlow's files have no header, and only their width tells the board: the columns that hold EEG, for each width.
_BRAINFLOW_EEG = {
    **dict.fromkeys((7, 8, 15), range(1, 5)),  # Muse, Ganglion
    **dict.fromkeys((11, 12, 13, 14, 24), range(1, 9)),  # PiEEG, Crown, Knight, Cyton
    **dict.fromkeys((35, 36, 38), range(1, 33)),  # FreeEEG32, Explore, eego
    19: range(8),  # Unicorn
    32: range(1, 17),  # Cyton with Daisy, synthetic
    70: range(1, 65),
    131: range(1, 129),
}


@dataclass(frozen=True)
class Layout:
    format: str
    names: list[str]  # of every column
    eeg: list[int]
    units: list[str]  # of every column
    rate: float | None = None
    clocks: list[int] = field(default_factory=list)  # the best first
    markers: list[int] = field(default_factory=list)
    counter: int | None = None  # a sample number that never wraps
    events: list[int] = field(default_factory=list)  # OpenViBE's codes, times and durations


def find_layout(table: Table) -> Layout:
    header = table.header
    if labels := re.search(r"labels: ?(COUNTER [^,;\"\n]+)", table.preamble + ",".join(header)):  # Emotiv, until 2019
        header = labels[1].split()[: table.width]
    if not header or all(name.isdigit() or not name for name in header):
        return _headerless(table)
    layout = _by_names(table, header)
    names = layout.names
    lower = [name.lower() for name in names]
    if re.match(r"time:\d+hz", lower[0]):
        events = [lower.index(name) for name in ("event id", "event date", "event duration") if name in lower]
        eeg = [column for column in eeg_rows(names) if column >= 2]
        rate = float(lower[0][5:].partition("hz")[0])
        return replace(layout, format="OpenViBE", eeg=eeg, rate=rate, markers=[], events=events * (len(events) == 3))
    if re.match(r"time:\d", lower[0]):
        raise InputError(f"{table.path} holds OpenViBE features or spectra. Connect the CSV writer to the raw signal.")
    in_microvolts = [unit or "uV" for unit in layout.units]
    if "raw_tp9" in lower or "raw tp9" in lower:
        return replace(layout, format=MIND_MONITOR, names=_without(names, "RAW"), units=in_microvolts)
    if "eeg.counter" in lower or labels or any(name.startswith("cq.") for name in lower):
        return replace(layout, format="Emotiv", names=_without(names, "EEG"), units=in_microvolts)
    if "openbci" in table.preamble.lower() or "exg channel 0" in lower:
        # Version 5 left its marker column, which follows the timestamp, unnamed.
        unnamed = [at for at in range(1, len(lower)) if lower[at - 1 : at + 1] == ["timestamp", "other"]]
        return replace(layout, format=OPENBCI, units=in_microvolts, markers=layout.markers or unnamed)
    electrodes = {re.sub(r"\W", "", lower[column]) for column in layout.eeg}
    if electrodes == {f"eeg{n}" for n in range(1, 9)} and re.search("batt|valid", " ".join(lower)):
        counter = next((column for column, name in enumerate(lower) if name in ("counter", "cnt")), None)
        return replace(layout, format="Unicorn", units=in_microvolts, rate=layout.rate or 250.0, counter=counter)
    if lower[0] == "timestamps" and electrodes == {"tp9", "af7", "af8", "tp10"}:
        return replace(layout, format="muse-lsl", units=in_microvolts)
    return layout


def is_label(name: str) -> bool:
    """Whether a column of this name holds markers, or a label for each sample."""
    return is_trigger(name) or _LABEL.search(name.lower()) is not None


def _by_names(table: Table, header: list[str]) -> Layout:
    names, units = [], []
    for column, title in enumerate(header):
        suffixed = _UNIT_SUFFIX.fullmatch(title)
        unit = (suffixed[2] or suffixed[3]) if suffixed else ""
        names.append(suffixed[1] if suffixed and microvolts_per(unit) else title)
        below = table.units[column] if column < len(table.units) else ""
        units.append(next((text for text in (unit, below) if microvolts_per(text)), _stated_unit(table)))
    lower = [name.lower() for name in names]
    columns = range(len(names))
    clocks = [at for at in columns if _TIME.search(lower[at]) and not lower[at].startswith("time_stamp_")]
    clocks += [at for at in columns if at not in clocks and _holds_clock_text(table, at)]
    clocks.sort(key=lambda at: not _is_numeric(table, at))
    markers = [at for at in columns if is_label(names[at]) or (lower[at] == "y" and "x" not in lower)]
    others = [at for at in eeg_rows(names) if at not in clocks + markers and names[at]]
    eeg = [at for at in others if is_scalp_site(names[at]) or is_eog(names[at]) or _ELECTRODE.fullmatch(lower[at])]
    eeg = eeg if any(not is_eog(names[at]) for at in eeg) else [at for at in others if _is_numeric(table, at)]
    markers = markers or [at for at in others if at not in eeg and _holds_words(table, at)]
    return Layout(PLAIN, names, eeg, units, _stated_rate(table), clocks, markers)


def _headerless(table: Table) -> Layout:
    width, columns = table.width, range(table.width)
    values = [column[np.isfinite(column)] for column in (numbers(table.column(at), table.decimal)[0] for at in columns)]
    stamps = [at for at in columns if np.all(values[at] > _UNIX_TIME_S) and _rises(values[at])]
    clocks = stamps + [at for at in columns if _holds_clock_text(table, at)]
    plain = [at for at in columns if at not in clocks and _is_numeric(table, at) and len(values[at])]
    if re.search("openbci|obci", table.preamble, re.IGNORECASE):
        stated = re.search(r"number of channels\W+(\d{1,3})", table.preamble, re.IGNORECASE)
        count = int(stated[1]) if stated else next((size for size in (16, 8, 4) if size < len(plain)), len(plain))
        eeg = plain[1 : count + 1]
        names = [f"EXG Channel {eeg.index(at)}" if at in eeg else "" for at in columns]
        return Layout(OPENBCI, names, eeg, ["uV"] * width, _stated_rate(table), clocks)
    counts = [at for at in plain if len(values[at]) > 1 and _is_counter(values[at])]
    filled = width - (not len(values[-1]))  # a separator may end each row
    if filled - 2 in stamps and (15 if filled == 19 else 0) in counts:
        if filled not in _BRAINFLOW_EEG:
            raise InputError(
                f"{table.path} looks like BrainFlow's, but its {filled} columns do not tell the board. Add a first row "
                "that names each column, such as counter, C3, C4, other, timestamp, marker."
            )
        eeg = list(_BRAINFLOW_EEG[filled])
        return Layout("BrainFlow", _numbered(eeg, width), eeg, ["uV"] * width, None, [filled - 2], [filled - 1])
    if width == 17 and counts == [15] and np.isin(values[16], (0, 1)).all():
        return Layout("Unicorn", _numbered(plain[:8], width), plain[:8], ["uV"] * width, 250.0, counter=15)
    if not clocks and 0 in plain and len(plain) > 1 and len(values[0]) > 2 and _rises(values[0]):
        clocks = [] if np.all(np.diff(values[0]) == 1) else [0]
    eeg = [at for at in plain if at not in clocks and not (at in counts and at == 0)]
    markers = [at for at in columns if at not in clocks and (_holds_words(table, at) or not any(table.column(at)))]
    return Layout(
        PLAIN, _numbered(eeg, width), eeg, [_stated_unit(table)] * width, _stated_rate(table), clocks, markers
    )


def _numbered(eeg: list[int], width: int) -> list[str]:
    names = dict(zip(eeg, numbered(len(eeg)), strict=True))
    return [names.get(column, "") for column in range(width)]


def _without(names: list[str], prefix: str) -> list[str]:
    return [re.sub(rf"(?i)^{prefix}[ ._]", "", name) for name in names]


def _stated_rate(table: Table) -> float | None:
    match = _RATE.search(table.preamble)
    return float(match[1].replace(",", ".")) * (1000 if match[2] else 1) or None if match else None


def _stated_unit(table: Table) -> str:
    match = re.search(r"\bunits?\W+(\w+)|\bin ((?:micro|milli)?volts)", table.preamble, re.IGNORECASE)
    return (match[1] or match[2]) if match else ""


def _is_numeric(table: Table, column: int) -> bool:
    cells = table.column(column)[:50]
    return sum(number(cell, table.decimal) is None for cell in cells) <= 0.1 * len(cells)


def _holds_clock_text(table: Table, column: int) -> bool:
    return not _is_numeric(table, column) and all(is_value(cell, table.decimal) for cell in table.column(column)[:5])


def _holds_words(table: Table, column: int) -> bool:
    cells = table.column(column)
    return not _is_numeric(table, column) or (any(map(is_blank, cells)) and bool(numbers(cells, table.decimal)[1]))


def _rises(values: Array) -> bool:
    return bool(len(values) and np.mean(np.diff(values, prepend=values[0]) >= 0) > 0.95 and values[-1] >= values[0])


def _is_counter(values: Array) -> bool:
    return bool(np.all(values == np.round(values)) and np.ptp(values) > 0 and np.mean(np.diff(values) >= 0) > 0.9)
