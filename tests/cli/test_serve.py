import contextlib
import json
import os
import select
import signal
import subprocess
import sys

import pytest
from pythonosc.osc_message_builder import build_msg

from bcisdk.adapters.network import UdpClient
from bcisdk.cli import main
from bcisdk.cli.commands.serve.loop import autopilot_wish
from bcisdk.cli.terminal import posix_keys, windows_keys
from support.engines import COMMANDS, Port, messages, serving, until
from support.needs import need_program

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals and terminals")
STATE_ADDRESSES = [
    "/bci/frame ii",
    "/bci/intentional i",
    "/bci/command s",
    *(f"/bci/probability/{command} f" for command in COMMANDS),
    "/bci/charge f",
    "/bci/switch i",
    "/bci/switch_charge f",
    "/bci/velocity ff",
    "/bci/signal s",
]


def newest(port):
    return dict(messages(until(lambda: port.got)[-1]))


def test_oscdump_reads_the_autopilot(tmp_path):
    with Port() as spare, (tmp_path / "dump").open("w") as dump:
        spare.close()
        oscdump = subprocess.Popen([need_program("oscdump", "liblo-tools"), "-L", str(spare.port)], stdout=dump)
    try:
        with serving(tmp_path / "log", "--osc", spare.address, "--autopilot"):
            until(lambda: '/bci/event ssfi "control_ended"' in (tmp_path / "dump").read_text())
    finally:
        oscdump.kill()
        oscdump.wait()
    lines = [" ".join(line.split()[1:3]) for line in (tmp_path / "dump").read_text().splitlines()[:-1]]
    assert lines[: len(STATE_ADDRESSES)] == STATE_ADDRESSES
    assert set(lines) == {*STATE_ADDRESSES, "/bci/event ssfi"}


@posix_only
def test_two_players_talk_back_through_junk_and_are_released_on_a_signal(tmp_path):
    with (
        Port() as engine,
        Port() as as_json,
        UdpClient(0) as client,
        serving(tmp_path / "one", "--osc", engine.address) as one,
        serving(tmp_path / "two", "--udp", client.port, "--udp", as_json.port, "--json", "--seed", 1) as two,
    ):
        until(lambda: engine.sender)
        assert engine.sender == ("127.0.0.1", one.talkback)
        for junk in [b"", bytes(9000), b"/bci/\x1b[2J\0\0\0", build_msg("/bci/budget", -1.0).dgram] * 200:
            engine.send(junk, one.talkback)

        def both_hold():
            for request in (build_msg("/bci/budget", 2.0), build_msg("/bci/imagine", "left")):
                engine.send(request.dgram, one.talkback)
            client.imagine("right")
            client.poll()
            return (newest(engine)["/bci/command"], client.state.command) == (["left"], "right")

        until(both_hold)
        assert newest(engine)["/bci/settings"] == [2.0, 0, 0]
        one.send_signal(signal.SIGTERM)
        two.send_signal(signal.SIGINT)
        assert one.wait(60) == two.wait(60) == 0
        until(lambda: newest(engine)["/bci/signal"] == ["lost"] and json.loads(as_json.got[-1])["signal"] == "lost")
    assert newest(engine)["/bci/command"] == [""]
    kinds = [each["kind"] for datagram in as_json.got for each in json.loads(datagram)["events"]]
    assert kinds.count("control_started") == kinds.count("control_ended") > 0
    log = (tmp_path / "one").read_text()
    assert 0 < log.count("Ignored a request") < 20
    assert "\x1b" not in log and "Traceback" not in log


@posix_only
def test_the_terminal_steers_and_is_left_as_it_was():
    import pty
    import termios

    keyboard, terminal = pty.openpty()
    before, screen = termios.tcgetattr(terminal), bytearray()

    def shows(text):
        while select.select([keyboard], [], [], 0)[0]:
            screen.extend(os.read(keyboard, 4096))
        return text in screen

    with Port() as engine, contextlib.ExitStack() as stack:
        command = [sys.executable, "-m", "bcisdk", "serve", "--osc", engine.address]
        server = subprocess.Popen(command, stdin=terminal, stdout=terminal, stderr=terminal)
        for undo in (lambda: os.close(keyboard), lambda: os.close(terminal), server.wait, server.kill):
            stack.callback(undo)
        until(lambda: shows(b"imagining rest"), 600)
        os.write(keyboard, b"\x1b[C")
        until(lambda: shows(b"control_started right") and shows(b"imagining right"))
        os.write(keyboard, b"p")
        until(lambda: shows(b"paused") and newest(engine).get("/bci/settings") == [1.0, 1, 0])
        os.write(keyboard, b"q")
        until(lambda: shows(b"") and server.poll() is not None)
        assert (server.returncode, termios.tcgetattr(terminal)) == (0, before)


def test_a_headset_without_a_profile_is_served_until_the_engine_calibrates(tmp_path):
    arguments = ["--source", f"lsl:absent-{os.getpid()}", "--save-profile", tmp_path / "me.bci"]
    with Port() as engine, serving(tmp_path / "log", *arguments, "--osc", engine.address) as server:
        assert newest(engine)["/bci/calibration/prompt"][0] == "needed"
        engine.send(build_msg("/bci/proceed").dgram, server.talkback)
        until(lambda: newest(engine)["/bci/calibration/prompt"][0] == "signal")
        assert newest(engine)["/bci/signal"] == ["lost"]


def test_keys_of_both_kinds_of_terminal():
    assert posix_keys("\x1b[D\x1bOC\x1b[1;5A\x1b[15~ Q") == ["left", "right", "up", "space", "q"]
    assert windows_keys("\xe0K\x00M\xe0H\x00; Q") == ["left", "right", "up", "space", "q"]


def test_the_autopilot_rests_between_commands():
    wishes = [autopilot_wish(COMMANDS, second) for second in (0, 4, 8, 11, 15, 18, 22, 25)]
    assert wishes == [(), ("left",), (), ("right",), (), ("feet",), (), ("left",)]


@pytest.mark.parametrize(
    ("arguments", "remedy"),
    [
        ("--osc nine-thousand", "HOST:PORT"),
        ("--json", "Add that output"),
        ("--key left", "COMMAND=KEY"),
        ("--source lsl", "--save-profile me.bci"),
        ("--save-profile missing/me.bci", "folder that exists"),
        ("--source lsl --save-profile me.bci --autopilot", "--source sim"),
        ("--source lsl --save-profile me.bci --false-per-min -1", "false activations"),
    ],
)
def test_mistakes_name_their_remedy(arguments, remedy, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with Port() as engine, pytest.raises(SystemExit, match="1"):
        main(["serve", "--osc", engine.address, "--seconds", "0", *arguments.split()])
    assert remedy in capsys.readouterr().err
