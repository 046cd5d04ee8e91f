"""BrainVision recordings whose samples are text. MNE reads only some, so they are handed to it as binary."""

from __future__ import annotations

import re
from pathlib import Path

import numpy as np

from ...errors import InputError
from ..contents import MAX_BYTES, damaged


def holds_text(header: bytes) -> bool:
    return _setting(header, "DataFormat").upper() == "ASCII"


def as_binary(path: Path, header: bytes, folder: Path) -> Path:
    """Write the same recording into `folder` with float32 samples, and return its header."""
    data, markers = (_beside(path, _setting(header, key)) for key in ("DataFile", "MarkerFile"))
    if data.stat().st_size > MAX_BYTES:
        raise InputError(f"{data} is over the limit of {MAX_BYTES / 2**30:g} GiB. Split it into shorter runs.")
    lines = data.read_text(encoding="latin-1").splitlines()[int(_setting(header, "SkipLines") or 0) :]
    skipped, decimal = int(_setting(header, "SkipColumns") or 0), _setting(header, "DecimalSymbol") or "."
    rows = [re.split(r"[\s,;]+", line.replace(decimal, ".").strip())[skipped:] for line in lines if line.strip()]
    samples = np.array(rows, dtype="<f4")
    if _setting(header, "DataOrientation").upper() == "VECTORIZED":
        samples = samples.T
    if samples.shape[1:] != (int(_setting(header, "NumberOfChannels")),):
        raise damaged(path, "BrainVision", f"{data.name} does not hold the channels that the header lists")
    (folder / "raw.eeg").write_bytes(samples.tobytes())
    settings = {"DataFile": "raw.eeg", "DataFormat": "BINARY", "DataOrientation": "MULTIPLEXED"}
    if _setting(header, "MarkerFile"):
        (folder / "raw.vmrk").write_bytes(markers.read_bytes())
        settings["MarkerFile"] = "raw.vmrk"
    for key, value in settings.items():
        header = re.sub(rf"(?im)^{key}=[^\r\n]*".encode(), f"{key}={value}".encode(), header)
    if b"[Binary Infos]" not in header:
        header = header.replace(b"[Channel Infos]", b"[Binary Infos]\nBinaryFormat=IEEE_FLOAT_32\n[Channel Infos]")
    (folder / "raw.vhdr").write_bytes(re.sub(rb"(?m)^BinaryFormat=\w*", b"BinaryFormat=IEEE_FLOAT_32", header))
    return folder / "raw.vhdr"


def _setting(header: bytes, key: str) -> str:
    match = re.search(rf"(?im)^{key}=([^\r\n]*)".encode(), header)
    return match[1].decode(errors="replace").strip() if match else ""


def _beside(path: Path, name: str) -> Path:
    return path.parent / Path(name.replace("$b", path.stem).replace("\\", "/")).name
