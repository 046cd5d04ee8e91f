"""Known EEG, and writers that save it as other programs do."""

import struct
import warnings

import edfio
import numpy as np

from bcisdk import BciWarning, load_recording


def noise(channels=3, samples=1000, seed=0):
    """About 10 µV in the EEG band, in hundredths so that text holds it exactly."""
    return np.round(np.random.default_rng(seed).normal(0, 20, (channels, samples)), 2)


def load_quietly(*args, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", BciWarning)
        return load_recording(*args, **options)


def load_strictly(*args, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        return load_recording(*args, **options)


def notes(recording):
    return [(round(marker.onset, 3), round(marker.duration, 3), marker.text) for marker in recording.markers]


def write_edf(path, samples, rate=250, names=("C3", "Cz", "C4"), unit="uV", annotations=(), extra=()):
    signals = [
        edfio.EdfSignal(row, rate, label=name, physical_dimension=unit)
        for row, name in zip(samples, names, strict=True)
    ]
    edfio.Edf([*signals, *extra], annotations=[edfio.EdfAnnotation(*note) for note in annotations]).write(path)
    return path


def table(header, *columns, separator=","):
    """Text with one row for each sample. A column may be one value for all rows."""
    length = max(len(column) for column in columns if np.ndim(column))
    cells = [column if np.ndim(column) else [column] * length for column in columns]
    return header + "".join(separator.join(map(str, row)) + "\n" for row in zip(*cells, strict=True))


def xdf_stream(number, name, kind, rate, stamps, values, channels=(), offsets=((0.0, 0.0),)):
    """The chunks of one stream. `values` is (samples, channels), or a list of strings or of their tuples."""

    def chunk(tag, content):
        return b"\x04" + struct.pack("<IH", len(content) + 6, tag) + struct.pack("<I", number) + content

    strings = isinstance(values, list)
    if strings:
        values = [(row,) if isinstance(row, str) else row for row in values]
    width = len(values[0]) if strings and values else 1 if strings else values.shape[1]
    described = "".join(
        f"<channel><label>{label}</label><type>{type_}</type><unit>{unit}</unit></channel>"
        for label, type_, unit in channels
    )
    header = (
        f"<info><name>{name}</name><type>{kind}</type><channel_count>{width}"
        f"</channel_count><nominal_srate>{rate}</nominal_srate><channel_format>{'string' if strings else 'double64'}"
        f"</channel_format><desc><channels>{described}</channels></desc></info>"
    )
    content = chunk(2, header.encode()) + b"".join(chunk(4, struct.pack("<dd", *offset)) for offset in offsets)
    for start in range(0, len(stamps), 100):
        rows = [
            b"\x08"
            + struct.pack("<d", stamp)
            + (b"".join(bytes([1, len(text)]) + text.encode() for text in row) if strings else row.tobytes())
            for stamp, row in zip(stamps[start : start + 100], values[start : start + 100], strict=True)
        ]
        content += chunk(3, bytes([1, len(rows)]) + b"".join(rows))
    return content


def board_rows(eeg, rate=250, bunch=120):
    """What BrainFlow gives for a Cyton or a Daisy: stamped on arrival, with the markers 1 at 2 s and 2 at 5 s."""
    index = np.arange(eeg.shape[1])
    stamps = 1.7e9 + (index // bunch * bunch + bunch - 1) / rate + index % bunch * 5e-6
    markers = (index == 2 * rate) + 2.0 * (index == 5 * rate)
    return np.array([index * len(eeg) // 8 % 256, *eeg, *np.zeros((13, len(index))), stamps.round(6), markers])
