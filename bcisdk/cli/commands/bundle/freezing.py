"""Runs PyInstaller."""

from __future__ import annotations

import os
import subprocess
import sys
from pathlib import Path

from ....errors import BciError
from . import contents

PROGRAM = "bcisdk.exe" if sys.platform == "win32" else "bcisdk"
_SHOWN_LOG_LINES = 12
_SCRIPT = """\
import multiprocessing

from bcisdk.cli import main
from bcisdk.cli.commands.bundle import entry


def never_called():
    # bcisdk imports these by name at run time, where PyInstaller cannot see it.
{imports}


multiprocessing.freeze_support()
entry.main(main)
"""


def freeze(workspace: Path, brainflow: bool) -> Path:
    """Build a bundle inside `workspace`, and return its folder."""
    sources = workspace / "sources"
    modules = [*contents.copy_package(sources), "pylsl", *(["brainflow.board_shim"] if brainflow else [])]
    script = _SCRIPT.format(imports="\n".join(f"    import {module}" for module in modules))
    (sources / "start_bcisdk.py").write_text(script, encoding="utf-8")
    required = contents.required_distributions(brainflow)

    # One folder rather than one file, which would unpack itself at every start and leave that behind when killed.
    options = ["--name=bcisdk", "--onedir", "--noupx", "--log-level=WARN", "--distpath=../dist", "--workpath=../work"]
    # The source files go in with the data files, because the cache of simulated players' profiles hashes them.
    options += [f"--add-data=bcisdk{os.pathsep}bcisdk"]
    options += [f"--copy-metadata={name}" for name in sorted(required)]  # `bcisdk doctor` reads the versions
    options += [f"--exclude-module={module}" for module in contents.unwanted_modules(required)]
    if brainflow:
        options += [f"--add-binary={file}{os.pathsep}brainflow/lib" for file in contents.brainflow_libraries()]
    # With -m the current folder comes first on the path, so the copy hides the installed bcisdk.
    result = subprocess.run(
        [sys.executable, "-m", "PyInstaller", *options, "start_bcisdk.py"],
        cwd=sources,
        env=os.environ | {"PYTHONDONTWRITEBYTECODE": "1"},  # or the copy would gain __pycache__ folders
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
    )
    if result.returncode != 0:
        raise BciError(f"PyInstaller failed, and no bundle was made. It said:\n{last_lines(result.stdout)}")
    built = workspace / "dist" / "bcisdk"
    (built / "LICENSES.txt").write_text(contents.licences(required), encoding="utf-8")
    return built


def last_lines(log: bytes) -> str:
    return "\n".join(log.decode(errors="replace").strip().splitlines()[-_SHOWN_LOG_LINES:])
