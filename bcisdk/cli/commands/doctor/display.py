"""How the doctor's findings look. Names come from outside, so all text is `Text`, never markup."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from rich.console import Console, Group, RenderableType
from rich.padding import Padding
from rich.table import Table
from rich.text import Text

from ...._utils.arrays import Array
from ....signal_check import ChannelCheck
from ....sources.lsl.discovery import FoundStream, spec_for
from .install import InstalledPart
from .monitor import Findings

_STYLES = {"good": "green", "mains": "yellow", "noisy": "bold yellow"}
_TRACE_RANGE_UV = 60.0
_NAME_WIDTH = 16
_LINES_AROUND_TABLE = 7


def section(title: str, *body: RenderableType) -> Group:
    return Group(Text(title, "bold"), Padding(Group(*body), (0, 0, 1, 2), expand=False))


def install(parts: Sequence[InstalledPart]) -> Group:
    table = Table.grid(padding=(0, 2))
    for part in parts:
        verdict = Text("ok", "green") if part.ok else Text("no", "bold yellow")
        table.add_row(verdict, Text(part.name), Text(part.detail, "dim" if part.ok else ""))
    return section("Install", table)


def streams(found: Sequence[FoundStream], scope: str) -> Group:
    title = f"LSL streams, {scope}"
    if not found:
        return section(title, Text("None. Start the stream in your headset's software, or try: bcisdk replay FILE"))
    table = _table("Name", "Type", "Channels", "Rate", "Use with --source")
    for stream in found:
        rate = f"{stream.rate:g} Hz" if stream.rate else "-"
        spec = "" if stream.is_text or not stream.rate else spec_for(stream, found)
        cells = (stream.name, stream.type, str(stream.channel_count), rate, spec)
        table.add_row(*(Text(_printable(cell), "" if stream.is_eeg else "dim", overflow="fold") for cell in cells))
    return section(title, table)


def ports(names: Sequence[str]) -> Group:
    return section("Serial ports, for --serial-port", Text(", ".join(names) or "None. Is the dongle plugged in?"))


def signal(findings: Findings, console: Console, *, live: bool) -> Group:
    title = "Signal (Ctrl-C ends)" if live else "Signal"
    if not findings.checks:
        return section(title, Text(findings.status, "yellow"))
    good = sum(check.good for check in findings.checks)
    humming = sum(check.usable for check in findings.checks) - good
    also = f", and {humming} usable," if humming else ""
    timing = Text(f"{good} of {len(findings.checks)} channels good{also} at {findings.rate:g} Hz")
    if findings.measured_rate is not None:
        timing.append(f" (measured {findings.measured_rate:.1f})")
    if findings.lost_s:
        timing.append(f", {findings.lost_s:.2f} s lost so far", "yellow")
    advice = Table.grid(padding=(0, 1))
    for line in findings.advice:
        advice.add_row(Text("!", "bold yellow"), Text(_printable(line)))
    verdict = advice if findings.advice else Text("All is well. Next: bcisdk calibrate", "bold green")
    room = console.height - _LINES_AROUND_TABLE - len(console.render_lines(Padding(verdict, (0, 2))))
    fits = not live or len(findings.checks) <= room
    channels = _channel_rows(findings, console) if fits else _channel_grid(findings.checks, console.width)
    legend = Text("" if fits else "Sizes in microvolts. A taller window shows hum and traces too.", "dim")
    return section(title, Text(findings.status), timing, legend, channels, Text(), verdict)


def _channel_rows(findings: Findings, console: Console) -> Table:
    plain = console.options.ascii_only or console.legacy_windows
    unit, levels = ("uV", "_.-~^") if plain else ("µV", "▁▂▃▄▅▆▇")
    width = min(console.width - 34 - max(7, *(len(_name(check)) for check in findings.checks)), 96)
    seconds = findings.samples.shape[1] / findings.rate
    table = _table("Channel", "State", f"EEG {unit}", f"Hum {unit}", f"Last {seconds:.0f} s" if width > 8 else "")
    table.columns[2].justify = table.columns[3].justify = "right"
    for check, values in zip(findings.checks, findings.samples, strict=True):
        trace = Text(_trace(values, width, levels) if width > 8 else "", "cyan" if check.usable else "dim")
        table.add_row(Text(_name(check)), _state(check), f"{check.rms_uv:.0f}", f"{check.mains_uv:.0f}", trace)
    return table


def _channel_grid(checks: Sequence[ChannelCheck], width: int) -> Table:
    """For more channels than the terminal has lines."""
    name_width = max(len(_name(check)) for check in checks)
    cells = [
        Text.assemble(f"{_name(check):<{name_width}} ", _state(check), (f"{min(check.rms_uv, 999):3.0f}", "dim"))
        for check in checks
    ]
    columns = max((width + 1) // (name_width + 14), 1)
    lines = math.ceil(len(cells) / columns)
    grid = Table.grid(padding=(0, 3))
    for line in range(lines):
        grid.add_row(*cells[line::lines])
    return grid


def _trace(values: Array, width: int, levels: str) -> str:
    """Coarse, but a blink or a tap on an electrode shows, which tells which wire is which."""
    parts = (part[np.isfinite(part)] for part in np.array_split(values, width))
    bins = np.array([part.mean() if len(part) else np.nan for part in parts])
    known = np.isfinite(bins)
    if known.sum() < 8:
        return ""
    ticks = np.arange(len(bins))
    level = np.nan_to_num(bins - np.polyval(np.polyfit(ticks[known], bins[known], 3), ticks)).round(3)  # less drift
    heights = np.clip((level / _TRACE_RANGE_UV + 1) / 2 * len(levels), 0, len(levels) - 1).astype(int)
    return "".join(levels[height] if present else " " for height, present in zip(heights, known, strict=True))


def _table(*headers: str) -> Table:
    return Table(*headers, box=None, pad_edge=False, header_style="dim")


def _state(check: ChannelCheck) -> Text:
    return Text(check.status.ljust(len("missing")), _STYLES.get(check.status, "bold red"))


def _name(check: ChannelCheck) -> str:
    return _printable(check.name)[:_NAME_WIDTH]


def _printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else "?" for letter in text)
