"""The browser client's own tests, and the package that `npm pack` makes of it."""

import json
import subprocess
from pathlib import Path

import bcisdk
from support.engines_probes import WEB
from support.needs import need_program


def run(program, *arguments, folder):
    command = [need_program(program, "nodejs and npm"), *map(str, arguments)]
    result = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def test_the_node_tests_pass():
    here = Path(__file__).parent
    assert "# fail 0" in run("node", "--test", "--test-reporter=tap", *here.glob("*.test.js"), folder=here)


def test_the_packed_module_installs_with_no_dependencies_and_imports(tmp_path):
    offline = ["--offline", "--no-audit", "--no-update-notifier", f"--cache={tmp_path / 'cache'}"]
    run("npm", "pack", WEB, *offline, folder=tmp_path)
    (tmp_path / "package.json").write_text("{}")
    run("npm", "install", f"./bcisdk-{bcisdk.__version__}.tgz", *offline, folder=tmp_path)
    installed = tmp_path / "node_modules/bcisdk"
    manifest = json.loads((installed / "package.json").read_text())
    assert "dependencies" not in manifest
    assert (installed / manifest["types"]).is_file()
    script = 'import { BciClient } from "bcisdk"; console.log(BciClient.name)'
    assert run("node", "--input-type=module", "--eval", script, folder=tmp_path).strip() == "BciClient"
