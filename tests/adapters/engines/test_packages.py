"""What can be checked of the engine packages without the Unity editor or Godot 4."""

import json
import re
import subprocess
import sys

import bcisdk
from support.engines_probes import GODOT, PROBES, ROOT, UNITY, compile_csharp


def example(page, language, saved_as):
    (code,) = re.findall(rf"^```{language}\n(.*?)^```", (ROOT / "docs" / page).read_text(), re.DOTALL | re.MULTILINE)
    saved_as.write_text(code)
    return saved_as


def test_the_receiver_compiles_without_unity_and_the_samples_against_stubs(tmp_path):
    engine_free = [path for path in UNITY.glob("Runtime/*.cs") if path.name != "BciInput.cs"]
    compile_csharp(tmp_path / "receiver.dll", *engine_free, example("shipping.md", "csharp", tmp_path / "Game.cs"))
    with_unity = [UNITY / "Runtime/BciInput.cs", *UNITY.glob("Samples~/*/*.cs"), PROBES / "UnityStubs.cs"]
    with_unity.append(example("engines/unity.md", "csharp", tmp_path / "Player.cs"))
    compile_csharp(tmp_path / "sample.dll", f"-reference:{tmp_path / 'receiver.dll'}", *with_unity)


def test_unity_can_import_every_file_from_a_git_url():
    """Unity ignores a file of a read-only package that has no .meta beside it."""
    manifest = json.loads((UNITY / "package.json").read_text())
    assert manifest["version"] == bcisdk.__version__
    assert all((UNITY / sample["path"]).is_dir() for sample in manifest["samples"])
    assets = [path for path in UNITY.rglob("*") if path.suffix != ".meta" and not path.name.endswith("~")]
    guids = {path.with_name(f"{path.name}.meta").read_text().split("guid: ")[1].split()[0] for path in assets}
    assert len(guids) == len(assets)


def test_the_add_on_and_its_example_are_gdscript_4(tmp_path):
    assert f'version="{bcisdk.__version__}"' in (GODOT / "addons/bcisdk/plugin.cfg").read_text()
    shown = example("engines/godot.md", "gdscript", tmp_path / "example.gd")
    result = subprocess.run([sys.executable, "-m", "gdtoolkit.linter", GODOT, shown], capture_output=True, text=True)
    assert (result.returncode, result.stdout.strip()) == (0, "Success: no problems found"), result.stderr
