"""player.json, which names everything else in a player's folder. Replacing it is what commits a change."""

from __future__ import annotations

import json
import re
import secrets
from dataclasses import asdict, dataclass, field
from datetime import UTC, datetime
from typing import Any

from ..errors import InputError
from ..sources.headset import Headset
from .names import checked_name

FORMAT = "bcisdk-player"
VERSION = 1
MANIFEST_FILE = "player.json"
MAX_MANIFEST_BYTES = 4 * 2**20
PROFILE_FILE = re.compile(r"profile-[0-9a-f]{8}\.bci")
RECORDING_FILE = re.compile(r"[0-9]{8}-[0-9]{6}-[0-9]{6}-[0-9a-f]{4}\.bdf")


@dataclass(frozen=True)
class StoredRecording:
    file: str
    digest: str  # of its samples and cues, to recognise it if it is handed in again
    seconds: float
    reused: bool = True  # whether later trainings include it
    fitted: bool = False  # whether the profile in force was trained on it


@dataclass(frozen=True)
class Manifest:
    name: str
    identity: str = field(default_factory=lambda: secrets.token_hex(8))  # a namesake made after a deletion differs
    headsets: tuple[Headset, ...] = ()  # the one in use first
    recordings: tuple[StoredRecording, ...] = ()  # oldest first
    profile_file: str | None = None
    design: str = "auto"  # with its options, which the profile does not keep
    simulated: bool = False  # whether the profile was made with a pretend player
    checked_on: str | None = None  # the local date of the last calibration or warm-up

    def to_bytes(self) -> bytes:
        return json.dumps({"format": FORMAT, "version": VERSION, **asdict(self)}, indent=1).encode()


def new_profile_file() -> str:
    return f"profile-{secrets.token_hex(4)}.bci"


def new_recording_file() -> str:
    """These sort by age, also across time zones."""
    return f"{datetime.now(UTC):%Y%m%d-%H%M%S-%f}-{secrets.token_hex(2)}.bdf"


def parse_manifest(content: bytes, where: object) -> Manifest:
    """Players are swapped, so nothing in the file is trusted."""
    try:
        if len(content) > MAX_MANIFEST_BYTES:
            raise ValueError("it is too large")
        fields = json.loads(content)
        if fields["format"] != FORMAT or _typed(fields, "version", int) < 1:
            raise ValueError("its header is invalid")
        if fields["version"] <= VERSION:
            return _version_1(fields)
    except (ValueError, TypeError, LookupError, OverflowError, RecursionError) as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else str(error).rstrip(".")
        raise InputError(
            f"The player in {where} is damaged: {cause}. Import a copy, or remove it with `bcisdk players delete`."
        ) from error
    raise InputError(
        f"The player in {where} has format version {fields['version']}, from a newer bcisdk; this one reads version "
        f"{VERSION}. Update bcisdk."
    )


def _version_1(fields: dict[str, Any]) -> Manifest:
    return Manifest(
        name=checked_name(fields["name"]),
        identity=_typed(fields, "identity", str),
        headsets=tuple(Headset(**headset) for headset in _typed(fields, "headsets", list)),
        recordings=tuple(
            StoredRecording(
                _file(entry["file"], RECORDING_FILE),
                _typed(entry, "digest", str),
                float(_typed(entry, "seconds", float | int)),
                _typed(entry, "reused", bool),
                _typed(entry, "fitted", bool),
            )
            for entry in _typed(fields, "recordings", list)
        ),
        profile_file=None if fields["profile_file"] is None else _file(fields["profile_file"], PROFILE_FILE),
        design=_typed(fields, "design", str),
        simulated=_typed(fields, "simulated", bool),
        checked_on=_typed(fields, "checked_on", str | None),
    )


def _typed(fields: dict[str, Any], key: str, kind: Any) -> Any:
    if not isinstance(fields[key], kind):
        raise TypeError(f"its {key} is invalid")
    return fields[key]


def _file(name: str, pattern: re.Pattern[str]) -> str:
    if not pattern.fullmatch(name):
        raise ValueError(f"it names the file {name!r:.80}")
    return name
