"""`bcisdk bundle` without building. tests/adapters/engines/test_shipping.py builds and runs one."""

import importlib.util
import json
import sys
from pathlib import Path

import pytest

from bcisdk import BciError, InputError
from bcisdk.cli import main
from bcisdk.cli.commands.bundle import contents, destination, freezing, trial


def files_in(folder):
    return {path.relative_to(folder).as_posix(): path.read_text() for path in folder.rglob("*") if path.is_file()}


def make(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    return folder


def refusal(capsys, *arguments):
    with pytest.raises(SystemExit) as stop:
        main(["bundle", *map(str, arguments)])
    assert stop.value.code == 1
    return capsys.readouterr().err


@pytest.mark.parametrize(
    "files",
    [
        {"notes.txt": "mine"},
        {"bcisdk/__init__.py": "a clone"},
        {".git/HEAD": "hidden"},
        {"bundle.json": '{"format": "webpack"}', "_internal/a": "mine"},
        {"bundle.json": "[1]"},
        {"bundle.json": "not JSON"},
        {"bundle.json/inside": "a folder"},
    ],
)
def test_a_folder_that_is_not_a_bundle_is_left_alone(files, tmp_path, capsys):
    folder = make(tmp_path / "game", files)
    assert "is not a bundle" in refusal(capsys, folder)
    assert (files_in(folder), list(tmp_path.iterdir())) == (files, [folder])


def test_a_file_is_no_place_for_a_bundle(tmp_path, capsys):
    make(tmp_path, {"game": "mine"})
    assert "is not a folder" in refusal(capsys, tmp_path / "game")
    assert "Cannot write in" in refusal(capsys, tmp_path / "game" / "server")
    assert files_in(tmp_path) == {"game": "mine"}


@pytest.fixture
def earlier(tmp_path):
    destination.install(make(tmp_path / "1", {"bcisdk": "old", "_internal/stale": "old"}), tmp_path / "server")
    return make(tmp_path / "server", {"start.sh": "mine"})


def test_an_earlier_bundle_is_replaced_and_files_added_to_it_stay(earlier, tmp_path):
    destination.install(make(tmp_path / "2", {"bcisdk": "new", "_internal/fresh": "new"}), earlier)
    files = files_in(earlier)
    assert json.loads(files.pop("bundle.json"))["format"] == "bcisdk-bundle"
    assert files == {"bcisdk": "new", "_internal/fresh": "new", "start.sh": "mine", ".gdignore": ""}


def test_a_bundle_in_use_stays_whole(earlier, tmp_path, monkeypatch):
    def rename(path, target, really=Path.rename):
        if path == earlier / "bcisdk":
            raise PermissionError(13, "Access is denied")
        return really(path, target)

    before = files_in(earlier)
    monkeypatch.setattr(Path, "rename", rename)
    with pytest.raises(InputError, match="Close any game"):
        destination.install(make(tmp_path / "2", {"bcisdk": "new", "_internal/fresh": "new"}), earlier)
    assert files_in(earlier) == before


def test_a_bundle_that_does_not_run_replaces_nothing(earlier, tmp_path, monkeypatch, capsys):
    def freeze(workspace, brainflow):
        built = make(workspace / "dist", {"bcisdk": "#!/bin/sh\necho 'No module named scipy' >&2\nexit 1\n"})
        (built / "bcisdk").chmod(0o755)
        return built

    before = files_in(tmp_path)
    monkeypatch.setattr(freezing, "freeze", freeze)
    assert "No module named scipy" in refusal(capsys, earlier)
    assert files_in(tmp_path) == before


def test_a_bundle_that_loads_but_does_not_serve_fails_its_trial(tmp_path):
    program = make(tmp_path, {"bcisdk": '#!/bin/sh\n[ "$1" != serve ] || { echo broken; exit 1; }\n'}) / "bcisdk"
    program.chmod(0o755)
    with pytest.raises(BciError, match=r"did not serve.*\nbroken"):
        trial.run(program, tmp_path, brainflow=False)


def test_without_pyinstaller_it_says_what_to_install(tmp_path, monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "PyInstaller", None)
    assert 'pip install ".[bundle]"' in refusal(capsys, tmp_path / "server")


def test_the_copy_has_the_installed_layout_and_the_modules_that_are_found_at_run_time(tmp_path):
    modules = contents.copy_package(tmp_path)
    assert {"bcisdk.cli.commands.serve", "bcisdk.stages.filters", "bcisdk.adapters.network"} <= set(modules)
    assert (tmp_path / "bcisdk/adapters/web/sample/index.html").is_file()
    assert not (tmp_path / "bcisdk/adapters/unity").exists()


def test_only_what_bcisdk_requires_is_bundled():
    required = contents.required_distributions(brainflow=False)
    unwanted = set(contents.unwanted_modules(required))
    assert {"pytest", "pygame", "matplotlib", "pyarrow", "readline"} <= unwanted
    assert not unwanted & {"bcisdk", "numpy", "sklearn", "joblib", "pylsl", "pythonosc", "websockets"}
    assert "\nnumpy " in contents.licences(required)
    if importlib.util.find_spec("brainflow"):
        assert "brainflow" in unwanted & contents.required_distributions(brainflow=True)
        assert [file.suffix for file in contents.brainflow_libraries() if "BoardController" in file.name] == [".so"]
