"""The doctor's steps, in order: the install, the streams, the signal."""

from __future__ import annotations

import json
import time
from dataclasses import asdict, replace

from rich.console import Console
from rich.live import Live
from rich.text import Text

from ....controller.acquisition import Acquisition
from ....errors import SourceError
from ....sources.lsl import discovery, library
from ...options.sources import SourceOptions
from ...stopping import stop_on_signals
from . import display
from .install import check_install, serial_ports
from .monitor import Findings, SignalMonitor

_UNATTENDED_S = 6.0  # long enough to measure the rate
_PATIENCE_S = 10.0
_SHOW_S = 0.2
_STREAM_FACTS = ("name", "type", "source_id", "host", "channel_count", "rate")


def run_checks(options: SourceOptions, seconds: float | None, *, as_json: bool) -> None:
    console = Console(quiet=as_json)
    parts = check_install(options.network)
    console.print(display.install(parts))
    streams = []
    if next(part.ok for part in parts if part.name == "LSL"):
        streams = discovery.survey(library.load(options.network))
        console.print(display.streams(streams, library.scope(options.network)))
    ports = serial_ports()
    eeg_count = sum(stream.is_eeg for stream in streams)
    if ports or not (options.source or eeg_count):
        console.print(display.ports(ports))
    findings = None
    if options.source or eeg_count == 1:
        findings = _watch(replace(options, source=options.source or "lsl"), console, seconds)
    else:
        choice = "one of the streams above" if eeg_count else "such as lsl, brainflow:cyton or sim"
        console.print(display.section("Signal", Text(f"To check each electrode, give a --source, {choice}.")))
    if as_json:
        report = {
            "install": [asdict(part) for part in parts],
            "streams": [{fact: getattr(stream, fact) for fact in _STREAM_FACTS} for stream in streams],
            "serial_ports": ports,
            "signal": findings and _as_dict(findings),
        }
        print(json.dumps(report))
    if findings is not None and not findings.checks:
        raise SourceError(f"There is no signal to check. Is the headset on and streaming? {findings.status}")


def _watch(options: SourceOptions, console: Console, seconds: float | None) -> Findings:
    live = console.is_terminal and not console.is_dumb_terminal and not console.quiet
    limit_s = seconds or (float("inf") if live else _UNATTENDED_S)
    source, profile = options.build() if options.profile else (options.build_source(), None)
    monitor = SignalMonitor(source, profile)
    give_up_at = time.monotonic() + limit_s + _PATIENCE_S
    with stop_on_signals() as stopping:
        acquisition = Acquisition(source, monitor, threaded=True)
        try:
            with Live(console=console, auto_refresh=False, transient=True) as screen:
                while monitor.seconds < limit_s and time.monotonic() < give_up_at:
                    if stopping.is_set() or monitor.done.wait(_SHOW_S):
                        break
                    if live:
                        screen.update(display.signal(monitor.findings(), console, live=True), refresh=True)
            findings = monitor.findings()
        finally:
            acquisition.close()
    if monitor.error is not None:
        raise monitor.error
    if findings.checks:
        console.print(display.signal(findings, console, live=False))
    return findings


def _as_dict(findings: Findings) -> dict[str, object]:
    return {
        "status": findings.status,
        "rate": findings.rate,
        "measured_rate": findings.measured_rate,
        "lost_s": findings.lost_s,
        "channels": [asdict(check) for check in findings.checks],
        "advice": list(findings.advice),
    }
