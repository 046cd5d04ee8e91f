"""A bundle, built for real and used as a player's machine would use it. One test, since a build takes minutes."""

import importlib.util
import os
import re
import subprocess
import sys
import urllib.request

import psutil

import bcisdk
from support.engines import until
from support.engines_probes import PROBES, UNITY, compile_csharp, has_ended
from support.needs import need, need_program


def test_a_csharp_game_starts_the_bundle_without_python_and_leaves_no_server_when_killed(tmp_path):
    need(importlib.util.find_spec("PyInstaller"), "the bundle extra")
    need_program("mono", "mono-mcs")
    make = [sys.executable, "-m", "bcisdk", "bundle", "made"]
    made = subprocess.run(make, cwd=tmp_path, capture_output=True, text=True)
    assert made.returncode == 0, made.stderr
    assert re.search(r"Size: \d+ MB\nStart: [\d.]+ s", made.stdout)
    assert [each.name for each in tmp_path.iterdir()] == ["made"]

    (tmp_path / "Zoë's game").mkdir()
    bundle = (tmp_path / "made").rename(tmp_path / "Zoë's game" / "bcisdk-server")
    (home := tmp_path / "home").mkdir()
    check_a_game_starts_it(bundle, home)
    check_it_kept_the_player(bundle, home)


def without_python(home):
    environment = {"PATH": str(home), "HOME": str(home), "LANG": "C.UTF-8", "LSLAPICFG": os.environ["LSLAPICFG"]}
    return {"cwd": home, "env": environment | {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}}


def check_a_game_starts_it(bundle, home):
    program, log = bundle.with_name("Game.exe"), home / "log"
    engine_free = [path for path in UNITY.glob("Runtime/*.cs") if path.name != "BciInput.cs"]
    compile_csharp(program, PROBES / "ShippedGame.cs", *engine_free, target="exe")
    with log.open("w") as output:
        command = [need_program("mono", "mono-mcs"), program]
        game = psutil.Popen(command, stdout=output, stderr=output, **without_python(home))
    servers = []
    try:
        until(lambda: "calibration ended" in log.read_text() or game.poll() is not None, 600)
        page = re.search(r"started left (\S+).*ended with verdict", log.read_text(), re.DOTALL)
        assert page, log.read_text()
        servers = game.children(recursive=True)
        mapped = [region.path for server in servers for region in server.memory_maps()]
        python = [path for path in mapped if "python" in path.removeprefix(str(bundle.parent))]
        assert python
        assert [path for path in python if not path.startswith(str(bundle))] == []
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        for path in ("", "web/sample/", "web/src/client.js", "fonts/Lato-Regular.ttf"):
            with direct.open(page[1] + path) as response:
                assert response.read()

        game.kill()
        until(lambda: all(map(has_ended, servers)))
    finally:
        for process in (game, *servers):
            if not has_ended(process):
                process.kill()
        game.wait()


def check_it_kept_the_player(bundle, home):
    listed = subprocess.run([bundle / "bcisdk", "players"], capture_output=True, **without_python(home))
    assert "Zoë" in listed.stdout.decode(), listed.stderr.decode()
    (stored,) = (home / ".local").rglob("*.bci")
    assert bcisdk.Profile.load(stored).commands == ("left",)
