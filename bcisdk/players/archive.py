"""A player as one ZIP file, to keep or to take to another computer."""

from __future__ import annotations

import io
import secrets
import shutil
import zipfile
import zlib
from dataclasses import replace
from pathlib import Path

from .._utils.storage import write_atomically
from ..errors import InputError
from ..profile import Profile
from .manifest import MANIFEST_FILE, MAX_MANIFEST_BYTES, RECORDING_FILE, Manifest, parse_manifest
from .store import recording_files

_MAX_BYTES = 4 * 2**30  # unpacked: years of daily warm-ups
_MAX_FILES = 10_000


def write_archive(path: Path, folder: Path, manifest: Manifest, profile_bytes: bytes | None) -> None:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        archive.writestr(MANIFEST_FILE, manifest.to_bytes())
        if manifest.profile_file and profile_bytes:
            archive.writestr(manifest.profile_file, profile_bytes)
        for recording in recording_files(folder):
            archive.write(recording, recording.name)
    write_atomically(path, packed.getvalue())


def unpack_archive(path: Path, draft: Path) -> Manifest:
    """Only files with the names that a player's folder has are unpacked, so none can land outside `draft`."""
    try:
        with zipfile.ZipFile(path) as archive:
            members = archive.infolist()
            if len(members) > _MAX_FILES or sum(member.file_size for member in members) > _MAX_BYTES:
                raise InputError(f"{path} unpacks to over {_MAX_BYTES // 2**30} GiB or {_MAX_FILES} files. Check it.")
            with archive.open(MANIFEST_FILE) as file:
                manifest = parse_manifest(file.read(MAX_MANIFEST_BYTES + 1), path)
            names = {name for name in archive.namelist() if RECORDING_FILE.fullmatch(name)}
            for name in [*names, *filter(None, [manifest.profile_file])]:
                with archive.open(name) as packed, (draft / name).open("xb") as unpacked:
                    shutil.copyfileobj(packed, unpacked)
    except (zipfile.BadZipFile, zlib.error, KeyError, EOFError, RuntimeError, UnicodeError) as error:
        raise InputError(
            f"{path} is not a whole exported player ({error}). Choose a file that `bcisdk players export` wrote."
        ) from error
    except OSError as error:
        raise InputError(f"Cannot import {path}: {error.strerror or error}. Check the path and the disk.") from error
    if manifest.profile_file:
        Profile.load(draft / manifest.profile_file)
    # Ports, addresses and leave to use the network belong to the computer that the player came from.
    headsets = tuple(replace(headset, network=False, settings={}) for headset in manifest.headsets)
    return replace(manifest, identity=secrets.token_hex(8), headsets=headsets)
