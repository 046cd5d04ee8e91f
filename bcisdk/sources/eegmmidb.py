"""PhysioNet's EEG Motor Movement/Imagery Dataset: what its runs mean, and fetching one person's."""

from __future__ import annotations

import hashlib
import http.client
import re
import urllib.error
import urllib.request
from collections.abc import Callable, Sequence
from pathlib import Path

from .._utils.storage import cache_folder, write_atomically
from ..errors import InputError, SourceError

URL = "https://physionet.org/files/eegmmidb/1.0.0/"
CREDIT = """\
EEG Motor Movement/Imagery Dataset 1.0.0 (doi:10.13026/C28G6P), under the Open Data Commons Attribution License 1.0.
If you use it, cite:
- Schalk, McFarland, Hinterberger, Birbaumer and Wolpaw 2004, IEEE Trans. Biomed. Eng. 51(6):1034-1043 (BCI2000)
- Goldberger et al. 2000, Circulation 101(23):e215-e220 (PhysioNet)
"""

_HANDS: dict[str, str | None] = {"T1": "left", "T2": "right"}
_FEET: dict[str, str | None] = {"T1": None, "T2": "feet"}  # T1 is both fists
IMAGERY_LABELS = {4: _HANDS, 6: _FEET, 8: _HANDS, 10: _FEET, 12: _HANDS, 14: _FEET}
# The same runs with both fists as a command. They hold no cue for one hand, so they make a set of their own.
HANDS_AND_FEET_LABELS: dict[int, dict[str, str | None]] = {run: {"T1": "hands", "T2": "feet"} for run in (6, 10, 14)}
ALL_RUNS = tuple(range(1, 15))
# Its cues appear at the side of the screen, so the sites nearer the eyes would give the command away.
SENSORIMOTOR = tuple(f"{row}{column}" for row in ("FC", "C", "CP") for column in "531z246")

_PEOPLE = 109
_CHECKSUMS = "SHA256SUMS.txt"
_MAX_BYTES = 16 * 2**20  # a run has 2.5 MB
_TIMEOUT_S = 30.0


def person_name(text: str) -> str | None:
    """`S042` for "S042", "s42" or "42"; `None` for what is no person."""
    number = re.fullmatch(r"[Ss]?([0-9]{1,3})", text.strip())
    return f"S{int(number[1]):03}" if number and 1 <= int(number[1]) <= _PEOPLE else None


def person_folder(person: str) -> Path:
    return cache_folder() / "eegmmidb" / person


def run_number(path: Path) -> int | None:
    found = re.fullmatch(r"S\d{3}R(\d{2})\.edf", path.name, re.IGNORECASE)
    return int(found[1]) if found else None


def download(who: str, runs: Sequence[int], url: str, report: Callable[[int, int], None]) -> list[Path]:
    """Fetch the runs that the cache lacks or holds damaged. `report` gets the files done and their total."""
    person = person_name(who)
    if person is None:
        raise InputError(f"{who!r} is no person of eegmmidb. Choose from S001 to S{_PEOPLE}; S042 controls well.")
    if not re.match(r"https?://[^/\s]", url):
        raise InputError(f"{url!r} is no web address. Give the http or https address of a mirror of {URL}")
    base = url.rstrip("/") + "/"
    listing = _fetch(base + _CHECKSUMS).decode(errors="replace")
    digests = {
        name: digest.lower() for digest, name in re.findall(r"(?m)^([0-9a-fA-F]{64})\s+\*?(?:\./)?(\S+)", listing)
    }
    names = [name for run in runs if (name := f"{person}/{person}R{run:02}.edf") in digests]
    if not names:
        raise SourceError(f"{base}{_CHECKSUMS} lists no run of {person}. Check that the address mirrors {URL}")
    folder = person_folder(person)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot make {folder}: {error.strerror}. Set BCISDK_CACHE to a writable folder.") from error
    write_atomically(folder / "CREDIT.txt", CREDIT.encode())
    paths = [folder.parent / name for name in names]
    for done, (name, path) in enumerate(zip(names, paths, strict=True)):
        report(done, len(names))
        if path.is_file() and hashlib.sha256(path.read_bytes()).hexdigest() == digests[name]:
            continue
        content = _fetch(base + name)
        if hashlib.sha256(content).hexdigest() != digests[name]:
            raise SourceError(f"{base}{name} arrived with the wrong checksum and was not kept. Try again.")
        write_atomically(path, content)
    report(len(names), len(names))
    return paths


def _fetch(url: str) -> bytes:
    try:
        with urllib.request.urlopen(url, timeout=_TIMEOUT_S) as response:
            content: bytes = response.read(_MAX_BYTES + 1)
    except (OSError, ValueError, http.client.HTTPException) as error:
        if isinstance(error, urllib.error.HTTPError):
            error.close()
        cause = error.reason if type(error) is urllib.error.URLError else error
        raise SourceError(
            f"Cannot download {url}: {cause}. Check the connection and try again; finished files are kept."
        ) from error
    if len(content) > _MAX_BYTES:
        raise SourceError(
            f"{url} is larger than {_MAX_BYTES // 2**20} MB, unlike any file of eegmmidb. Check the address."
        )
    return content
