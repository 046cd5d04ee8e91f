"""Where a bundle's program starts."""

from __future__ import annotations

import importlib
import sys
from collections.abc import Callable

LOAD_LIBRARIES = "--load-libraries"


def main(run_command: Callable[[], None]) -> None:
    if sys.argv[1:2] == [LOAD_LIBRARIES]:
        _load_libraries(brainflow="brainflow" in sys.argv[2:])
    else:
        run_command()


def _load_libraries(brainflow: bool) -> None:
    """Load what a player's headset and calibration will need, which serving the simulator may not."""
    from ....sources.brainflow import boards
    from ....sources.lsl import library

    library.load().library_version()
    for module in ("sklearn.linear_model", "sklearn.svm"):
        importlib.import_module(module)
    if brainflow:
        boards.find_board(boards.load(), "synthetic", {})
