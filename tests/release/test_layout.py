"""The rules in docs/architecture.md."""

import ast
import collections
import functools
import graphlib
import importlib.util
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
CORE = ("stages", "control", "designs", "training", "decoder", "cleaning", "profile", "calibration", "converter")
PUBLIC_MODULES = {f"bcisdk{name}" for name in ("", ".sources", ".positions", ".signal_check", ".guided", ".players")}
HELPERS = {"bcisdk.errors", "bcisdk.events", *(f"bcisdk._utils.{name}" for name in ("lazy", "polling", "storage"))}


def module_name(path):
    parts = path.relative_to(ROOT).with_suffix("").parts
    return ".".join((() if parts[0] == "bcisdk" else ("bcisdk",)) + parts).removesuffix(".__init__")


FILES = {module_name(path): path for top in ("bcisdk", "games", "adapters") for path in (ROOT / top).rglob("*.py")}


@functools.cache
def imports(name):
    """The modules that one imports, inside functions and for type checking too."""
    path = FILES[name]
    package = name if path.stem == "__init__" else name.rpartition(".")[0]
    waiting, found = [ast.parse(path.read_text(encoding="utf-8"))], set()
    while waiting:
        node = waiting.pop()
        if isinstance(node, ast.Import):
            found |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            base = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            found |= {f"{base}.{alias.name}" if f"{base}.{alias.name}" in FILES else base for alias in node.names}
        else:
            waiting += ast.iter_child_nodes(node)
    return found - {name}


def within(name, *parts):
    return any(f"{name}.".startswith(f"bcisdk.{part}.") for part in parts)


def importers(*libraries):
    return {name for name in FILES if {module.partition(".")[0] for module in imports(name)} & set(libraries)}


def test_there_are_no_import_cycles():
    graph = {name: imports(name) & FILES.keys() for name in FILES}
    graph["bcisdk"] = set()  # it fetches its names on first use
    assert set(graphlib.TopologicalSorter(graph).static_order()) == set(FILES)


def test_there_are_no_cycles_between_packages():
    """At each level of the tree, the packages and modules that sit side by side depend in one direction."""
    graph = collections.defaultdict(set)
    for name in FILES:
        for module in imports(name) & FILES.keys():
            ours, theirs = name.split("."), module.split(".")
            depth = next((n for n, (a, b) in enumerate(zip(ours, theirs, strict=False), 1) if a != b), None)
            if depth is not None:
                graph[".".join(ours[:depth])].add(".".join(theirs[:depth]))
    assert "bcisdk.training" in graph["bcisdk.designs"]
    graphlib.TopologicalSorter(graph).prepare()


def test_the_top_of_the_package_holds_only_public_modules():
    loose = {path.stem for path in (ROOT / "bcisdk").glob("*.py")} - {"__init__", "__main__"}
    assert loose == {"errors", "events", "positions", "recording", "signal_check"}


def test_only_training_imports_scikit_learn():
    users = importers("sklearn")
    assert users
    assert [name for name in users if not within(name, "training")] == []


def test_the_core_has_no_thread_clock_or_socket():
    users = importers("threading", "time", "datetime", "socket", "asyncio", "multiprocessing")
    assert "bcisdk.controller.acquisition" in users
    assert [name for name in users if within(name, *CORE)] == []


def test_nothing_can_unpickle():
    assert importers("pickle", "dill", "shelve", "marshal") == set()


def test_games_and_adapters_use_only_the_public_api():
    private = {
        (name, module)
        for name in FILES
        if within(name, "games", "adapters")
        for module in imports(name) & FILES.keys() - PUBLIC_MODULES - HELPERS
        if not within(module, "games", "adapters")
    }
    assert private == set()


def test_only_the_command_line_imports_games_and_adapters():
    users = {name for name in FILES if any(within(module, "games", "adapters") for module in imports(name))}
    assert [name for name in users if not within(name, "cli", "games", "adapters")] == []


def test_no_file_is_over_400_lines():
    assert [name for name, path in FILES.items() if path.read_text(encoding="utf-8").count("\n") > 400] == []


def test_every_folder_of_modules_is_a_package_and_so_is_installed():
    assert [name for name, path in FILES.items() if not path.with_name("__init__.py").exists()] == []


@pytest.mark.parametrize("code", ["import bcisdk; bcisdk.sources", "import bcisdk.cli.app as a; a.build_app()"])
def test_importing_and_help_load_nothing_heavy(code):
    result = subprocess.run([sys.executable, "-c", f"{code}; import sys; print(*sys.modules)"], capture_output=True)
    loaded = set(result.stdout.decode().split())
    assert "bcisdk" in loaded, result.stderr
    assert not loaded & {"scipy", "sklearn", "mne", "pygame", "matplotlib", "pylsl", "brainflow", "pynput"}
