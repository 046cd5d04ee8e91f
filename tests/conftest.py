"""Keeps every test off the network, the screen and the user's own cache and players."""

import os
import tempfile
from pathlib import Path

for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ.setdefault(variable, "1")
os.environ["SDL_VIDEODRIVER"] = os.environ["SDL_AUDIODRIVER"] = "dummy"
os.environ["LSLAPICFG"] = str(Path(__file__).parent / "support" / "loopback_lsl.cfg")
if "BCISDK_CACHE" not in os.environ:  # parallel workers inherit it, and so share the simulator's profiles
    _cache = tempfile.TemporaryDirectory(prefix="bcisdk-tests-")
    os.environ["BCISDK_CACHE"] = _cache.name
_home = tempfile.TemporaryDirectory(prefix="bcisdk-players-")
os.environ["BCISDK_HOME"] = _home.name

import pytest  # noqa: E402
from hypothesis import settings  # noqa: E402

from support.needs import need  # noqa: E402

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data():
    """The folder of public recordings."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "data"
    need(folder.is_dir(), "the public recordings in ../shared/data")
    return folder
