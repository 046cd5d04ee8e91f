import contextlib
import io
import json
import os
import signal
import subprocess
import sys

import numpy as np
import pytest
from rich.console import Console

from bcisdk.cli import main
from bcisdk.cli.commands.doctor import checks, display, install
from bcisdk.cli.commands.doctor.monitor import Findings, placement_advice
from bcisdk.files import Recorder
from bcisdk.signal_check import check_channels
from support.headsets import BCISDK, PATIENCE_S, sender, unique_name


def doctor(capsys, *arguments, exit_code=0):
    with pytest.raises(SystemExit, match=str(exit_code)):
        main(["doctor", *arguments])
    return capsys.readouterr()


def test_it_lists_a_stream_and_checks_it_with_names_kept_as_text(capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "200")
    name = f"[/red]{unique_name()}"
    with sender(name, labels=("C3", "Cz", "C4", "[bold]X")):
        shown = doctor(capsys, "--source", f"lsl:{name}", "--seconds", "1.5").out
    assert f"lsl:{name}" in shown
    assert "[bold]X" in shown
    assert "channels good at 250 Hz" in shown


def test_it_names_each_fault(capsys, tmp_path):
    samples = np.random.default_rng(0).normal(0, 15, (5, 500))
    samples[1], samples[2], samples[4] = 0, 187_500, samples[4] * 20
    samples[3] += 200 * np.sin(2 * np.pi * 50 * np.arange(500) / 250)
    with Recorder(tmp_path / "faults.bdf", 250, ["C3", "Cz", "C4", "P3", "P4"]) as recorder:
        recorder.write(samples)
    report = json.loads(doctor(capsys, "--source", str(tmp_path / "faults.bdf"), "--json").out)
    statuses = [channel["status"] for channel in report["signal"]["channels"]]
    assert statuses == ["good", "flat", "railed", "mains", "noisy"]
    assert sorted(line[:2] for line in report["signal"]["advice"]) == ["C4", "Cz", "P3", "P4"]
    assert all(part["ok"] for part in report["install"])


def test_it_gives_up_on_an_absent_stream_when_nobody_watches(capsys, monkeypatch):
    monkeypatch.setattr(checks, "_PATIENCE_S", 0)
    shown = doctor(capsys, "--source", f"lsl:{unique_name()}", "--seconds", "1", exit_code=1)
    assert "no signal to check" in shown.err


@pytest.mark.parametrize(
    ("channels", "advice"),
    [
        ("Fz C3 Cz C4", []),
        ("TP9 AF7 AF8 TP10", ["No electrode is over the motor cortex"]),
        ("C3 C4 O1", ["near Cz"]),
        ("EEG_C3 Cz", ["near C4, where imagining the left hand"]),
        ("Ch1 Ch2", ["--channels"]),
    ],
)
def test_it_says_what_the_electrodes_cover(channels, advice):
    assert all(part in line for part, line in zip(advice, placement_advice(channels.split()), strict=True))


def test_a_missing_extra_names_its_command(monkeypatch):
    monkeypatch.setattr(install, "_version", lambda package: None if package == "mne" else "1")
    wanting = {part.name: part.detail for part in install.check_install(False) if not part.ok}
    assert 'pip install ".[mne]"' in wanting["mne"]
    assert "break each other" in wanting["games"]


@pytest.mark.parametrize(("count", "encoding"), [(8, "utf-8"), (8, "ascii"), (16, "utf-8"), (64, "utf-8")])
def test_the_live_view_shows_every_channel_in_a_small_terminal(count, encoding):
    samples, names = np.random.default_rng(0).normal(0, 20, (count, 1000)), [f"E{row:02}" for row in range(count)]
    samples[0], samples[1, :500] = np.nan, np.nan
    findings = Findings("Connected.", 250, 250.1, 1.0, check_channels(samples, 250, names), ["Advice."], samples)
    console = Console(file=io.TextIOWrapper(io.BytesIO(), encoding), width=80, height=24)
    console.print(display.signal(findings, console, live=True))
    console.file.seek(0)
    shown = console.file.read()
    assert all(name in shown for name in names)
    assert len(shown.splitlines()) <= 24


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pty")
def test_in_a_terminal_it_runs_until_ctrl_c():
    import pty

    ours, theirs = pty.openpty()
    command, environment = [*BCISDK, "doctor", "--source", "sim"], os.environ | {"TERM": "xterm"}
    with subprocess.Popen(command, stdout=theirs, env=environment) as process, os.fdopen(ours, "rb", 0) as screen:
        os.close(theirs)
        shown = b""
        while shown.count(b"channels good") < 3:
            shown += screen.read(4096)
        process.send_signal(signal.SIGINT)
        while b"\x1b[?25h" not in shown:  # the cursor comes back
            shown += screen.read(4096)
        with contextlib.suppress(OSError):
            while screen.read(4096):
                pass
        assert process.wait(PATIENCE_S) == 0
