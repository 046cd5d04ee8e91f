"""Lets a script in the top folder of a clone import `bcisdk.games` and `bcisdk.adapters`.

Python prefers the `bcisdk` folder beside a script to the installed one, and in a clone those two lie outside it.
"""

import os
import sys
from importlib.machinery import ModuleSpec, PathFinder

_TOP = os.path.dirname(os.path.dirname(os.path.dirname(__file__)))  # noqa: PTH120 (pathlib is slow to import)


class _BesideThePackage:
    @staticmethod
    def find_spec(name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        return PathFinder.find_spec(name, [_TOP]) if name in ("bcisdk.games", "bcisdk.adapters") else None


def find_packages_beside() -> None:
    """It is asked last, so it changes nothing for an installed package."""
    if os.path.exists(os.path.join(_TOP, "pyproject.toml")):  # noqa: PTH110, PTH118
        sys.meta_path.append(_BesideThePackage)
