"""What is installed, and which ports a dongle could be on."""

from __future__ import annotations

import contextlib
import importlib.metadata
import itertools
import platform
import re
import sys
from dataclasses import dataclass
from pathlib import Path

from .... import __version__
from ....errors import BciError
from ....sources.brainflow import boards
from ....sources.lsl import library

_CORE = ("numpy", "scipy", "scikit-learn", "python-osc", "msgpack", "edfio", "pyxdf")
_EXTRAS = {
    "games": ("pygame-ce", "the games and the calibration screen"),
    "brainflow": ("brainflow", "OpenBCI, Muse and other boards without LSL"),
    "mne": ("mne", "GDF, FIF and BrainVision files"),
    "report": ("matplotlib", "evaluation reports"),
    "keyboard": ("pynput", "holding keys in other programs"),
}


@dataclass(frozen=True)
class InstalledPart:
    name: str
    ok: bool
    detail: str


def check_install(network: bool) -> list[InstalledPart]:
    here = f"{__version__}, Python {platform.python_version()}, {platform.system()} {platform.machine()}"
    missing = [name for name in _CORE if _version(name) is None]
    core = f"Lacks {', '.join(missing)}. In your clone of bcisdk, run: pip install ." if missing else here
    return [InstalledPart("bcisdk", not missing, core), _lsl(network), *map(_extra, _EXTRAS)]


def serial_ports() -> list[str]:
    """Those of USB devices, by name only: none is opened."""
    ports = []
    if sys.platform == "win32":
        import winreg

        # The list ends with an OSError, and the key is absent while there is no port.
        with (
            contextlib.suppress(OSError),
            winreg.OpenKey(winreg.HKEY_LOCAL_MACHINE, r"HARDWARE\DEVICEMAP\SERIALCOMM") as key,
        ):
            for index in itertools.count():
                ports.append(str(winreg.EnumValue(key, index)[1]))
    else:
        ports += [str(port) for port in Path("/dev").iterdir() if re.match(r"ttyUSB|ttyACM|cu\.usb", port.name)]
    return sorted(ports)


def _lsl(network: bool) -> InstalledPart:
    try:
        major, minor = divmod(library.load(network).library_version(), 100)
    except BciError as error:
        return InstalledPart("LSL", False, str(error))
    return InstalledPart("LSL", True, f"pylsl {_version('pylsl')}, liblsl {major}.{minor}")


def _extra(extra: str) -> InstalledPart:
    package, purpose = _EXTRAS[extra]
    if extra == "games" and _version("pygame"):
        if _version(package):
            remedy = "Uninstall both, then run: pip install pygame-ce"
            return InstalledPart(
                extra, False, f"pygame and pygame-ce are both installed, and break each other. {remedy}"
            )
        package = "pygame"
    if _version(package) is None:
        return InstalledPart(extra, False, f'Not installed. For {purpose}: pip install ".[{extra}]"')
    if extra == "brainflow":
        try:
            boards.load()
        except BciError as error:
            return InstalledPart(extra, False, str(error))
    return InstalledPart(extra, True, f"{package} {_version(package)}")


def _version(package: str) -> str | None:
    try:
        return importlib.metadata.version(package)
    except importlib.metadata.PackageNotFoundError:
        return None
