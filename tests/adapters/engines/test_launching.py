"""The Unity and Godot clients start the real server, use it and stop it."""

import functools
import json
import sys
import sysconfig
from pathlib import Path

import psutil
import pytest

from support.engines import until
from support.engines_probes import godot, has_ended, unity

PROGRAM = Path(sysconfig.get_path("scripts")) / "bcisdk"
LAUNCHERS = {"unity": unity, "il2cpp": functools.partial(unity, symbol="ENABLE_IL2CPP"), "godot": godot}


@pytest.fixture(params=LAUNCHERS)
def client(request, tmp_path):
    with LAUNCHERS[request.param](tmp_path, BCISDK_HOME=str(tmp_path / "home")) as probe:
        probe.name = request.param
        yield probe


def server_of(client):
    (server,) = psutil.Process(client.process.pid).children()
    return server


def stand_in_program(folder, code):
    program = folder / "a bundle" / "bcisdk"
    program.parent.mkdir()
    program.write_text(f"#!{sys.executable}\nimport json, sys, time\n{code}\n")
    program.chmod(0o755)
    return program.parent


def test_a_launched_server_takes_early_requests_makes_a_choice_and_is_stopped(client):
    client.order(f"launch|{PROGRAM}||--source|sim")
    server = server_of(client)
    client.order("imagine|lfet")
    client.order("choose|kitchen|garden")
    client.order("want|kitchen")
    until(lambda: client.latest("choice")[0] == "done", 600)
    assert client.latest("choice")[1:3] == ["kitchen", ""]
    assert "left" in client.lines("reply imagine|0|")[0]
    assert client.latest("player")[-1].startswith("http://127.0.0.1:")
    client.order("close")
    assert not server.is_running()


@pytest.mark.parametrize("client", ["unity"], indirect=True)
def test_a_new_player_is_sent_to_the_set_up_page_once(client):
    client.order(f"launch|{PROGRAM}|Zoë")
    until(lambda: client.lines("opened"), 600)
    client.order("imagine")
    until(lambda: client.lines("reply"))
    name, *_, needs, _, _, page = client.latest("player")
    assert (name, needs, client.lines("opened")) == ("Zoë", "calibration", [f"opened {page}"])
    client.order("close")


def test_words_arrive_whole_and_a_server_that_was_never_heard_is_killed(client, tmp_path):
    words = ["two words", 'a "quote"', "it's", "back\\slash", "ends in\\", '\\"', "$HOME `x` ;", "füße"]
    told = tmp_path / "told.json"
    folder = stand_in_program(tmp_path, f"print(json.dumps(sys.argv), file=open({str(told)!r}, 'w'))\ntime.sleep(90)")
    client.order("|".join(["launch", str(folder), "--Ann O'Neil", *words]))
    server = server_of(client)
    arguments = json.loads(until(lambda: told.exists() and told.read_text()))
    assert arguments[4:] == ["--web", "0", f"--exit-with={client.process.pid}", "--player=--Ann O'Neil", *words]
    client.order("close")
    assert has_ended(server)


def test_a_missing_server_is_reported_with_the_remedy(client, tmp_path):
    client.expects_errors = True
    client.order(f"launch|{tmp_path / 'absent'}|")
    assert f'bcisdk bundle "{tmp_path / "absent"}"' in until(lambda: client.lines("failed"))[0]


@pytest.mark.parametrize("client", ["unity", "il2cpp"], indirect=True)  # Godot 3 cannot watch a process
def test_a_server_that_stops_or_cannot_run_is_reported(client, tmp_path):
    client.expects_errors = True
    folder = stand_in_program(tmp_path, "sys.exit('error: The dongle is missing.')")
    client.order(f"launch|{folder}|")
    reason = " error: The dongle is missing." if client.name == "unity" else ""
    assert until(lambda: client.lines("failed")) == [f"failed The bcisdk server stopped.{reason}"]
    (folder / "bcisdk").chmod(0o644)
    client.order(f"launch|{folder}|")
    assert "be executable" in until(lambda: client.lines("failed")[1:])[0]
