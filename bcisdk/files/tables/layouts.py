"""What each column of a text table is, for each program that writes them."""

from __future__ import annotations

import re
from dataclasses import dataclass, field, replace

import numpy as np

from ..._utils.arrays import Array
from ...eeg.channels import is_eog, is_scalp_site
from ...eeg.units import eeg_rows, microvolts_per
from ...errors import InputError
from ..options import ReadOptions
from ..roles import is_counter_name
from ..triggers import is_restless, is_trigger
from .cells import is_blank, is_value, number, numbers
from .dialect import TextTable

MIND_MONITOR, OPENBCI, PLAIN = "Mind Monitor", "OpenBCI GUI", "text table"

_RATE = re.compile(
    r"(?:sampl(?:e|ing)[ _-]?(?:rate|freq[a-z]*)|\bsampling|\bsrate|\bsfreq|\bfs|^\W*rate)"
    r"(?:\W|hz|eeg_?){0,12}?(\d{1,6}(?:[.,]\d+)?) ?(khz)?",
    re.IGNORECASE | re.MULTILINE,
)
_UNIT_SUFFIX = re.compile(r"(.+?)\s*(?:[(\[]([^()\[\]]+)[)\]]|[_ /]([^_ /]+))")
_TIME = re.compile(
    r"(^|[^a-z])(time|zeit|temps|tiempo)|time(stamp)?s?\b|^(t|ts|ms|sec|secs|seconds|millis|micros|elapsed|date)$"
)
_LABEL = re.compile(
    r"(^|[ _.])(labels?|class(es)?|target|cue|condition|task|command|annotations?|elements|state"
    r"|direction|action|movement|imagery|category|trial_type)$"
)
_RATE_COLUMN = re.compile(r"sampl(e|ing)[ _]?(rate|freq\w*)|srate|sfreq|fs")
_ELECTRODE = re.compile(
    r"(eeg|exg|ch|chan|channel|electrode|e)([ _.-]*(ch|channel))?[ _.-]*\d+"
    r"|[a-z]{1,3}\d{1,3}h?|[acfinopt]{2,3}z"
)
_UNIX_TIME_S = 9e8

# BrainFlow's files have no header, and only their width tells the board. For each width: the columns that hold EEG,
# and the rates of the boards that have it.
_BRAINFLOW: dict[int, tuple[range, tuple[float, ...]]] = {
    **dict.fromkeys((7, 8), (range(1, 5), (256.0, 250.0))),  # Muse
    15: (range(1, 5), (200.0,)),  # Ganglion
    **dict.fromkeys((11, 12, 13, 14), (range(1, 9), (250.0, 256.0, 125.0))),  # PiEEG, Crown, Knight
    19: (range(8), (250.0,)),  # Unicorn
    24: (range(1, 9), (250.0,)),  # Cyton
    32: (range(1, 17), (125.0, 250.0)),  # Cyton with Daisy, synthetic
    **dict.fromkeys((35, 36, 38), (range(1, 33), ())),  # FreeEEG32, Explore, eego
    70: (range(1, 65), ()),
    131: (range(1, 129), ()),
}
_UNICORN_WIDTH, _UNICORN_COUNTER = 19, 15


@dataclass(frozen=True)
class VendorLayout:
    format: str
    names: list[str]  # of every column
    eeg: list[int]
    units: list[str]  # of every column
    rate: float | None = None
    clocks: list[int] = field(default_factory=list)  # the best first
    markers: list[int] = field(default_factory=list)
    counters: list[int] = field(default_factory=list)
    events: list[int] = field(default_factory=list)  # OpenViBE's codes, times and durations
    spare: list[int] = field(default_factory=list)  # of unknown use: they may turn out to hold labels
    board_rates: tuple[float, ...] = ()  # of the devices that write this layout
    clock_texts: list[int] = field(default_factory=list)  # the clocks that are written as times of day
    unnamed: bool = False

    @property
    def numeric(self) -> list[int]:
        textual = self.textual
        return [at for at in dict.fromkeys(self.eeg + self.clocks + self.counters) if at not in textual]

    @property
    def textual(self) -> list[int]:
        return list(dict.fromkeys(self.markers + self.events + self.spare + self.clock_texts))


def find_layout(table: TextTable, options: ReadOptions) -> VendorLayout:
    layout = _by_program(table)
    if (label := options.find_label_column(layout.names)) is not None:
        eeg, clocks, counters = (
            [at for at in ats if at != label] for ats in (layout.eeg, layout.clocks, layout.counters)
        )
        layout = replace(layout, eeg=eeg, clocks=clocks, counters=counters, markers=[label], spare=[], events=[])
    # A column that was passed over is an electrode if the user asks for it by name.
    asked = [at for at, name in enumerate(layout.names) if name in options.channel_names and at != label]
    if asked and len(asked) == len(options.channel_names):
        markers, spare = ([at for at in ats if at not in asked] for ats in (layout.markers, layout.spare))
        layout = replace(layout, eeg=sorted({*layout.eeg, *asked}), markers=markers, spare=spare)
    texts = [at for at in layout.clocks if at not in layout.eeg and any(":" in cell for cell in table.column(at)[:5])]
    return replace(layout, clock_texts=texts)


def _by_program(table: TextTable) -> VendorLayout:
    header = table.header
    if labels := re.search(r"labels: ?(COUNTER [^,;\"\n]+)", table.preamble + ",".join(header)):  # Emotiv, until 2019
        header = labels[1].split()[: table.width]
    if not header or all(re.fullmatch(r"\d*|Unnamed: \d+|index", name) for name in header):
        return _headerless(table)
    if header[:3] in (["0", "1", "2"], ["", "0", "1"]) and (board := _headerless(table)).format == "BrainFlow":
        titles = [
            own if title.isdigit() or not title else title for own, title in zip(board.names, header, strict=False)
        ]
        return replace(board, names=titles)  # pandas' numbers, and a column that the user added
    layout = _by_names(table, header)
    names = layout.names
    lower = [name.lower() for name in names]
    if re.match(r"time:\d+hz", lower[0]):
        events = [lower.index(name) for name in ("event id", "event date", "event duration") if name in lower]
        eeg = [column for column in eeg_rows(names) if column >= 2]
        rate = float(lower[0][5:].partition("hz")[0])
        return replace(
            layout, format="OpenViBE", eeg=eeg, rate=rate, markers=[], spare=[], events=events * (len(events) == 3)
        )
    if re.match(r"time:\d", lower[0]):
        raise InputError(f"{table.path} holds OpenViBE features or spectra. Connect the CSV writer to the raw signal.")
    in_microvolts = [unit or "uV" for unit in layout.units]
    if "raw_tp9" in lower or "raw tp9" in lower:
        return replace(layout, format=MIND_MONITOR, names=_without(names, "RAW"), units=in_microvolts, spare=[])
    if "eeg.counter" in lower or labels or any(name.startswith("cq.") for name in lower):
        return replace(layout, format="Emotiv", names=_without(names, "EEG"), units=in_microvolts, spare=[])
    if "f3 quality" in lower and "x value" in lower:
        return replace(layout, format="emokit", units=in_microvolts)
    if "openbci" in table.preamble.lower() or "exg channel 0" in lower:
        # Version 5 left its marker column, which follows the timestamp, unnamed.
        unnamed = [at for at in range(1, len(lower)) if lower[at - 1 : at + 1] == ["timestamp", "other"]]
        return replace(layout, format=OPENBCI, units=in_microvolts, markers=layout.markers or unnamed, spare=[])
    electrodes = {re.sub(r"\W", "", lower[column]) for column in layout.eeg}
    if electrodes == {f"eeg{n}" for n in range(1, 9)} and re.search("batt|valid", " ".join(lower)):
        return replace(layout, format="Unicorn", units=in_microvolts, rate=layout.rate or 250.0)
    if lower[0] == "timestamps" and electrodes == {"tp9", "af7", "af8", "tp10"}:
        return replace(layout, format="muse-lsl", units=in_microvolts)
    return layout


def is_label(name: str) -> bool:
    """Whether a column of this name holds markers, or a label for each sample."""
    return is_trigger(name) or _LABEL.search(name.lower()) is not None


def _by_names(table: TextTable, header: list[str]) -> VendorLayout:
    names, units = [], []
    for column, title in enumerate(header):
        suffixed = _UNIT_SUFFIX.fullmatch(title)
        unit = (suffixed[2] or suffixed[3]) if suffixed else ""
        names.append(suffixed[1] if suffixed and microvolts_per(unit) else title)
        if (bare := re.sub(r"(?i)[ _]value$", "", names[-1])) and is_scalp_site(bare):
            names[-1] = bare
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
    spare = [at for at in others if at not in eeg and not markers and not is_restless(np.array(table.column(at)))]
    counters = [at for at in columns if is_counter_name(names[at]) and at not in eeg]
    rates = [
        number(cell, table.decimal)
        for at in columns
        if _RATE_COLUMN.fullmatch(lower[at])
        for cell in table.column(at)[:1]
    ]
    rate = _stated_rate(table) or next((rate for rate in rates if rate and rate >= 1), None)
    return VendorLayout(PLAIN, names, eeg, units, rate, clocks, markers, counters, spare=spare)


def _headerless(table: TextTable) -> VendorLayout:
    width, columns = table.width, range(table.width)
    values = [column[np.isfinite(column)] for column in (numbers(table.column(at), table.decimal)[0] for at in columns)]
    stamps = [at for at in columns if np.all(values[at] > _UNIX_TIME_S) and _rises(values[at])]
    clocks = stamps + [at for at in columns if _holds_clock_text(table, at)]
    plain = [at for at in columns if at not in clocks and _is_numeric(table, at) and len(values[at])]
    names = [f"column {at + 1}" for at in columns]
    if re.search("openbci|obci", table.preamble, re.IGNORECASE):
        stated = re.search(r"number of channels\W+(\d{1,3})", table.preamble, re.IGNORECASE)
        count = int(stated[1]) if stated else next((size for size in (16, 8, 4) if size < len(plain)), len(plain))
        eeg = plain[1 : count + 1]
        names = [f"EXG Channel {eeg.index(at)}" if at in eeg else names[at] for at in columns]
        return VendorLayout(OPENBCI, names, eeg, ["uV"] * width, _stated_rate(table), clocks, counters=plain[:1])
    counts = [at for at in plain if len(values[at]) > 1 and _is_counter(values[at])]
    if table.path.suffix == ".easy" and stamps == [width - 1]:
        # Neuroelectrics: nanovolts, perhaps three axes of motion, the marker and the time.
        eeg = plain[: next((size for size in (32, 20, 8) if size < len(plain)), len(plain) - 1)]
        return VendorLayout("Neuroelectrics", names, eeg, ["nV"] * width, None, stamps, [width - 2], unnamed=True)
    if stamps and (board := _brainflow(table, stamps[-1] + 2, counts, values)):
        return board
    if width == 17 and counts == [_UNICORN_COUNTER] and np.isin(values[16], (0, 1)).all():
        return VendorLayout("Unicorn", names, plain[:8], ["uV"] * width, 250.0, counters=counts, unnamed=True)
    if not clocks and 0 in plain and len(plain) > 1 and len(values[0]) > 2 and _rises(values[0]) and np.ptp(values[0]):
        clocks = [] if np.mean(np.diff(values[0]) == 1) > 0.7 else [0]
    counters = [at for at in counts if at == 0 and at not in clocks and len(np.unique(values[0])) > 5]
    eeg = [at for at in plain if at not in clocks + counters]
    markers = [at for at in columns if at not in clocks and (_holds_words(table, at) or not any(table.column(at)))]
    eeg = [at for at in eeg if at not in markers]
    units = [_stated_unit(table)] * width
    return VendorLayout(PLAIN, names, eeg, units, _stated_rate(table), clocks, markers, counters, unnamed=True)


def _brainflow(table: TextTable, end: int, counts: list[int], values: list[Array]) -> VendorLayout | None:
    """Its rows end, at `end`, in a Unix time and a marker. pandas may have put a row number before them."""
    added = [at for at in range(end, table.width) if any(table.column(at))]
    if end > table.width or (added and end < _UNICORN_COUNTER):
        return None
    numbered_rows = 0 in counts and bool(np.all(np.diff(values[0]) == 1))
    for first in (1, 0) if numbered_rows else (0,):
        counter = first + _UNICORN_COUNTER * (end - first == _UNICORN_WIDTH)
        if end - first in _BRAINFLOW and (counter in counts or set(values[counter]) == {0}):  # some count nothing
            rows, rates = _BRAINFLOW[end - first]
            known = {0: "row number" if first else "other", counter: "counter", end - 2: "timestamp", end - 1: "marker"}
            names = [known.get(at, "other" if at < end else f"column {at + 1}") for at in range(table.width)]
            eeg, units = [first + row for row in rows], ["uV"] * table.width
            layout = VendorLayout("BrainFlow", names, eeg, units, None, [end - 2], [end - 1], [counter], unnamed=True)
            return replace(layout, spare=added, board_rates=rates)
    if 0 in counts and end > _UNICORN_COUNTER and not added:
        raise InputError(
            f"{table.path} looks like BrainFlow's, but its {end} columns do not tell the board. Add a first row "
            "that names each column, such as counter, C3, C4, other, timestamp, marker."
        )
    return None


def _without(names: list[str], prefix: str) -> list[str]:
    return [re.sub(rf"(?i)^{prefix}[ ._]", "", name) for name in names]


def _stated_rate(table: TextTable) -> float | None:
    match = _RATE.search(table.preamble)
    return float(match[1].replace(",", ".")) * (1000 if match[2] else 1) or None if match else None


def _stated_unit(table: TextTable) -> str:
    match = re.search(r"\bunits?\W+(\w+)|\bin ((?:micro|milli)?volts)", table.preamble, re.IGNORECASE)
    return (match[1] or match[2]) if match else ""


def _is_numeric(table: TextTable, column: int) -> bool:
    cells = table.column(column)[:50]
    return sum(number(cell, table.decimal) is None for cell in cells) <= 0.1 * len(cells)


def _holds_clock_text(table: TextTable, column: int) -> bool:
    return not _is_numeric(table, column) and all(is_value(cell, table.decimal) for cell in table.column(column)[:5])


def _holds_words(table: TextTable, column: int) -> bool:
    cells = table.column(column)
    return not _is_numeric(table, column) or (any(map(is_blank, cells)) and bool(numbers(cells, table.decimal)[1]))


def _rises(values: Array) -> bool:
    return bool(len(values) and np.mean(np.diff(values, prepend=values[0]) >= 0) > 0.95 and values[-1] >= values[0])


def _is_counter(values: Array) -> bool:
    return bool(np.all(values == np.round(values)) and np.ptp(values) > 0 and np.mean(np.diff(values) >= 0) > 0.9)
