"""Finds the packages, which pyproject.toml cannot do when folders install under other names."""

from setuptools import find_packages, setup

# games/ and adapters/ install inside bcisdk, so that they cannot clash with other projects' names.
FOLDERS = {"bcisdk": "bcisdk", "bcisdk.games": "games", "bcisdk.adapters": "adapters"}

setup(
    package_dir=FOLDERS,
    packages=[*FOLDERS, *(f"{top}.{name}" for top, folder in FOLDERS.items() for name in find_packages(folder))],
)
