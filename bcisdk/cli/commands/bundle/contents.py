"""What goes into a bundle: bcisdk's own files and what it requires, whatever else is installed."""

from __future__ import annotations

import importlib.metadata
import importlib.util
import shutil
import sys
import sysconfig
from collections.abc import Iterable
from pathlib import Path

from packaging.requirements import Requirement  # PyInstaller requires it
from packaging.utils import canonicalize_name

from ....errors import InputError

# An editable install keeps these in separate folders, which PyInstaller cannot follow.
_PACKAGES = ("bcisdk", "bcisdk.adapters", "bcisdk.games")
# readline is under the GPL, which would bind the game.
_UNWANTED_STANDARD_MODULES = ("readline", "tkinter", "_tkinter", "curses", "_curses", "sqlite3", "_sqlite3")
_LEFT_OUT = {"pyarrow"}  # 150 MB that only read long CSV files faster
_LIBRARY_SUFFIXES = {"win32": ".dll", "darwin": ".dylib"}
_BRAINFLOW_CLASSIFIERS = ("onnxruntime", "MLModule")  # half of its size, and bcisdk uses only its boards


def copy_package(folder: Path) -> list[str]:
    """Lay bcisdk out in `folder` as an ordinary install has it. Returns its modules' names."""
    for package in _PACKAGES:
        source = _folder_of(package)
        engines = ["godot", "unity", "node_modules"] if package == "bcisdk.adapters" else []
        skipped = shutil.ignore_patterns("__pycache__", *engines)
        shutil.copytree(source, folder.joinpath(*package.split(".")), ignore=skipped, dirs_exist_ok=True)
    modules = (file.relative_to(folder).with_suffix("").parts for file in (folder / "bcisdk").rglob("*.py"))
    return sorted(".".join(parts).removesuffix(".__init__") for parts in modules if parts[-1] != "__main__")


def required_distributions(brainflow: bool) -> set[str]:
    """The installed distributions that bcisdk needs, directly or not."""
    try:
        importlib.metadata.distribution("bcisdk")
    except importlib.metadata.PackageNotFoundError:
        raise InputError('bcisdk is not installed. In your clone of it, run: pip install ".[bundle]"') from None
    # On Python 3.11 BrainFlow needs pkg_resources, which prefers installed packages to its own copies of them.
    waiting = [("bcisdk", ""), *([("bcisdk", "brainflow"), ("setuptools", "core")] if brainflow else [])]
    seen: set[tuple[str, str]] = set()
    while waiting:
        name, extra = wanted = waiting.pop()
        if wanted in seen or name in _LEFT_OUT:
            continue
        try:
            requirements = [Requirement(line) for line in importlib.metadata.requires(name) or ()]
        except importlib.metadata.PackageNotFoundError:
            continue
        seen.add(wanted)
        for each in requirements:
            if each.marker is None or each.marker.evaluate({"extra": extra}):
                waiting += [(canonicalize_name(each.name), its_extra) for its_extra in ("", *each.extras)]
    return {name for name, _ in seen} - {"bcisdk"}


def unwanted_modules(required: Iterable[str]) -> list[str]:
    """SciPy and scikit-learn import pandas, matplotlib and more if they can, and PyInstaller would follow them."""
    kept = {"bcisdk", *required}
    others = {
        module
        for module, distributions in importlib.metadata.packages_distributions().items()
        if module.isidentifier() and not kept & {canonicalize_name(name) for name in distributions if name}
    }
    return sorted(others - sys.stdlib_module_names - {"bcisdk"} | {*_UNWANTED_STANDARD_MODULES})


def brainflow_libraries() -> list[Path]:
    """BrainFlow ships every system's libraries. These are this system's."""
    suffix = _LIBRARY_SUFFIXES.get(sys.platform, ".so")
    files = sorted((_folder_of("brainflow") / "lib").glob(f"*{suffix}"))
    return [file for file in files if not any(name in file.name for name in _BRAINFLOW_CLASSIFIERS)]


def licences(distributions: Iterable[str]) -> str:
    """The notices that must go with copies of Python and these distributions."""
    places = (Path(sysconfig.get_path("stdlib")), Path(sys.base_prefix))
    texts = {f"Python {sys.version.split()[0]}": _read(place / "LICENSE.txt" for place in places)}
    for name in ("bcisdk", *sorted(distributions)):
        found = importlib.metadata.distribution(name)
        files = [file for file in found.files or () if file.name.upper().startswith(("LICEN", "COPYING", "NOTICE"))]
        stated = [line for key in ("License-Expression", "License") for line in found.metadata.get_all(key) or ()]
        texts[f"{found.name} {found.version}"] = _read(Path(file.locate()) for file in files) or "\n".join(stated)
    return "".join(f"{'=' * 79}\n{title}\n{'=' * 79}\n\n{text}\n\n" for title, text in texts.items())


def _read(files: Iterable[Path]) -> str:
    return "\n".join(file.read_text(encoding="utf-8", errors="replace") for file in files if file.is_file())


def _folder_of(package: str) -> Path:
    spec = importlib.util.find_spec(package)
    if spec is None or spec.origin is None:
        raise InputError(f'{package} is missing. In your clone of bcisdk, run: pip install ".[bundle]"')
    return Path(spec.origin).parent
