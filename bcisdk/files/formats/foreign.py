"""Formats that are not read, each named for what it is, with a way to convert it."""

from __future__ import annotations

import re
from pathlib import Path

from ...errors import InputError

_THROUGH_MNE = "Convert it with MNE: mne.io.read_raw(FILE).save('run_raw.fif')"
_BY_CONTENT = (
    (rb"MATLAB \d", "a MATLAB file. In MATLAB or Octave, save its samples with writematrix or csvwrite; or in Python, "
     "with numpy.save('run.npy', scipy.io.loadmat(FILE)['NAME']). An EEGLAB set needs the ending .set"),
    (rb"version https://git-lfs", "a Git LFS pointer to a recording. Fetch the recording with: git lfs pull"),
    (rb"(\.\./)*\.git/annex/|/annex/objects/", "a git-annex pointer to a recording. Fetch it with: datalad get FILE"),
    (rb"\x80[\x02-\x05]", "a Python pickle, which can run code and so is never opened. If you trust it, load it "
     "yourself and save the samples with numpy.save or DataFrame.to_csv"),
    (rb"\x89HDF", "an HDF5 file. Read its samples with h5py and save them with numpy.save"),
    (rb"PAR1", "a Parquet file. Convert it with: pandas.read_parquet(FILE).to_csv('run.csv')"),
    (rb"ARROW1|FEA1", "an Arrow or Feather file. Convert it with: pandas.read_feather(FILE).to_csv('run.csv')"),
    (rb"\xd0\xcf\x11\xe0", "an old Excel workbook (.xls), or one with a password. Save the sheet as .xlsx or CSV"),
    (rb"PK\x03\x04.{26}mimetypeapplication/vnd\.oasis", "an OpenDocument file. Save the sheet as .xlsx or CSV"),
    (rb"SQLite format 3", "an SQLite database. Export its table of samples as CSV"),
    (rb"7z\xbc\xaf|Rar!|\x28\xb5\x2f\xfd|.{257}ustar", "a 7-Zip, RAR, Zstandard or tar archive. Unpack it first"),
    (rb"RIFF.{4}WAVE", "a WAV sound file. Save its samples with numpy.save('run.npy', scipy.io.wavfile.read(FILE)[1])"),
    (rb"Version 3\.0\0|(RIFF|RF64).{4,8}CNT ", f"a Neuroscan or ANT Neuro file. {_THROUGH_MNE}"),
    (rb"EEG-1[12]00|QI-403A|EEG-2100", f"a Nihon Kohden file. {_THROUGH_MNE}"),
    (rb"\x1a\x45\xdf\xa3|.{0,400}<OpenViBE-Stream", "an OpenViBE stream (.ov). In the OpenViBE Designer, connect a "
     "Generic stream reader to a CSV File Writer, and play the scenario"),
    (rb"(?i)\W{0,8}<(!doctype )?html", "a web page, not the recording that it shows. Download the raw file"),
    (rb"\W{0,3}\s*(\{\s*\"|\[\s*[\[{])", "a JSON file. Save its samples as CSV, with a row for each sample; for a list "
     "of samples, pandas.read_json(FILE).to_csv('run.csv') does it"),
)  # fmt: skip
_BY_ENDING = {
    ".muse": "a Muse recording. Convert it with Muse Player, or record as CSV in Mind Monitor",
    ".nedf": f"a Neuroelectrics file. {_THROUGH_MNE}",
    ".cdt": f"a Curry file. {_THROUGH_MNE}",
    ".raw": "a raw binary file, perhaps EGI's. If so, convert it: mne.io.read_raw_egi(FILE).save('run_raw.fif')",
    ".trc": "a Micromed file. Export it as EDF",
    ".acq": "a BIOPAC file. Export it as EDF",
}
# The endings of a recording's other parts, and of the file to name instead.
PARTS = {".eeg": ".vhdr", ".vmrk": ".vhdr", ".dat": ".vhdr", ".fdt": ".set"}


def refuse_known_content(path: Path, head: bytes) -> None:
    """Raises if the file is a part of a recording, or its first bytes are those of a format that is not read."""
    if (ending := PARTS.get(path.suffix.lower())) and path.with_suffix(ending).is_file():
        raise InputError(f"{path} is one part of a recording in several files. Name {path.stem}{ending} instead.")
    for pattern, advice in _BY_CONTENT:
        if re.match(pattern, head, re.DOTALL):
            raise InputError(f"{path} is {advice}.")


def unknown_format(path: Path) -> InputError:
    if advice := _BY_ENDING.get(path.suffix.lower()):
        return InputError(f"{path} is {advice}.")
    if ending := PARTS.get(path.suffix.lower()) if path.suffix.lower() != ".dat" else None:
        return InputError(
            f"{path} looks like one part of a recording. Put {path.stem}{ending} beside it, and name that."
        )
    return InputError(
        f"{path} is not an EEG recording in a known format. Export it as EDF, BDF, XDF, GDF, FIF, BrainVision or CSV."
    )
