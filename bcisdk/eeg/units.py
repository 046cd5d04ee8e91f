"""Which channels of a file or stream hold EEG, what they are called, and how to bring them to microvolts."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from .._utils.arrays import Array
from ..errors import InputError, unknown, warn
from .channels import canonical, find_channels, is_eog, is_scalp_site

_MICROVOLTS = {"v": 1e6, "mv": 1e3, "uv": 1.0, "nv": 1e-3}
_UNIT_NAMES = {1e6: "volts", 1e3: "millivolts", 1.0: "microvolts", 1e-3: "nanovolts", 1e-6: "picovolts"}
_SPELLINGS = (("micro", "u"), ("milli", "m"), ("nano", "n"), ("volts", "v"), ("volt", "v"), ("muv", "uv"))
_MICRO_SIGN = re.compile("â?µ|μ|\x83ê|\ufffd+")  # as UTF-8, Latin-1 and Shift JIS leave it, in lower case
_POWERS_OF_TEN = {"-3": 1e3, "-6": 1.0, "-9": 1e-3}  # how MNE-LSL declares units

# Scalp EEG holds 2 to 100 µV between 2 and 35 Hz. Units lie a factor of 1000 apart, so these bounds tell them apart.
_QUIETEST_UV, _LOUDEST_UV = 0.3, 2000.0
_BEYOND_ANY_AMPLIFIER_UV = 5e6

_NOT_EEG = re.compile(
    r"\b([agm][xyz]|acc[xyz]?|accel\w*|gyr\w*|mag[xyz]?|magnet\w*|quat\w*|rotation|mot"
    r"|aux\w*|misc|other|unused|not used|unnamed|trial|run|session|subject|dt"
    r"|bat|valid\w*|interp\w*|headband\w*|contact|yaw|pitch|roll"
    r"|counter|cnt|count|sampling|rate|index|idx|id|samples?|packets?|package|seq\w*|frame|epoch"
    r"|time\w*|date\w*|status|sync|trig\w*|trg|markers?|events?|stim\w*|sti|labels?|annotations?|class|target"
    r"|batt\w*|quality|cq|eq|hsi|pow|pm|imp|impedance|resistance|rssi|analog|digital"
    r"|ecg|ekg|emg|resp\w*|ppg|eda|gsr|erg|temp\w*|pulse|plet\w*|spo|sao|optics?|photo\w*)\b"
)
_AXIS = re.compile(r"[xyz]([ _.-]?(value|axis|dir))?", re.IGNORECASE)
SKIPPED_CHANNEL = "-"
_EEG_KINDS = {"", "eeg", "exg", "signal", "eog", "heog", "veog", "unknown"}


def microvolts_per(unit: str | None) -> float | None:
    """How many microvolts one `unit` is, or None if it is not a voltage."""
    text = _MICRO_SIGN.sub("u", (unit or "").strip(" \0[]()").lower()).replace(" ", "")
    for long, short in _SPELLINGS:
        text = text.replace(long, short)
    return _MICROVOLTS.get(text) or _POWERS_OF_TEN.get(text)


def check_unit(unit: str) -> float:
    """Microvolts in a unit that the user gave."""
    factor = microvolts_per(unit)
    if factor is None:
        raise unknown("unit", unit, ("V", "mV", "uV", "nV"))
    return factor


def eeg_rows(names: Sequence[str], kinds: Sequence[str] = (), units: Sequence[str] = ()) -> list[int]:
    """The rows that hold EEG or EOG, going by names and, where declared, channel types and units."""
    kinds = [kind.strip().lower() for kind in kinds] or [""] * len(names)
    units = [unit.strip() for unit in units] or [""] * len(names)
    # A type or unit rules a channel out only when others show that the writer fills these in with care.
    typed = "eeg" in kinds
    voltages = any(microvolts_per(unit) for unit in units)
    return [
        row
        for row, (name, kind, unit) in enumerate(zip(names, kinds, units, strict=True))
        if not (typed and kind not in _EEG_KINDS)
        and (is_scalp_site(name) or not (voltages and unit and microvolts_per(unit) is None))
        and (is_scalp_site(name) or is_eog(name) or not (_NOT_EEG.search(_words(name)) or _AXIS.fullmatch(name)))
    ]


def numbered(count: int) -> list[str]:
    """Names for channels that have none."""
    return [f"Ch{number}" for number in range(1, count + 1)]


def listed_names(given: Sequence[str] | str) -> list[str]:
    """The user's channel names, from a sequence or from text such as "C3, Cz, C4"."""
    return [str(name).strip() for name in (given.split(",") if isinstance(given, str) else given)]


def name_channels(where: object, own: Sequence[str], given: Sequence[str] | str | None) -> tuple[list[int], list[str]]:
    """The rows to keep, and a distinct name for each.

    `given` either names the channels in order, with "-" to leave one out, or picks some by their `own` names.
    """
    names = [name or number for name, number in zip(own, numbered(len(own)), strict=True)]
    rows = list(range(len(names)))
    if given is not None:
        asked = listed_names(given)
        rows = _rows_for(where, names, asked)
        names = [name for name in asked if name != SKIPPED_CHANNEL]
    sites = [canonical(name) for name in names]
    distinct = [
        f"{name} #{sites[:row].count(sites[row]) + 1}" if sites[row] in sites[:row] else name
        for row, name in enumerate(names)
    ]
    if twice := [new for new, name in zip(distinct, names, strict=True) if new != name]:
        warn(
            f"{where} has duplicate channel names. The first of each keeps its name, and the others became "
            f"{', '.join(twice)}. To say which is which, name them all (--channels)."
        )
    return rows, distinct


def amplitude(samples: Array, rate: float) -> float | None:
    """The typical RMS between 2 and 35 Hz, clear of offsets, mains and blinks. None if all is flat or missing."""
    size = min(max(round(rate), 8), samples.shape[1])
    if size < 8 or not len(samples):
        return None
    starts = np.unique(np.linspace(0, samples.shape[1] - size, 30).astype(int))
    windows = np.stack([samples[:, start : start + size] for start in starts]).reshape(-1, size)
    windows = windows[(np.abs(windows) < 1e100).all(axis=1)]
    windows = windows[np.ptp(windows, axis=1) > 0]
    frequencies = np.fft.rfftfreq(size, 1 / rate)
    band = (frequencies >= 2) & (frequencies <= 35)
    if not len(windows) or not band.any():
        return None
    taper = np.hanning(size)
    power = np.abs(np.fft.rfft((windows - windows.mean(axis=1, keepdims=True)) * taper)[:, band]) ** 2
    return float(np.sqrt(np.median(2 * power.sum(axis=1)) / (size * (taper**2).sum()))) or None


def microvolt_factor(
    samples: Array, rate: float, declared: str | None = None, *, override: str | None = None, where: str
) -> float:
    """What to multiply (channels, samples) by to get microvolts. A second of samples is enough.

    `override` always wins. `declared` stands if the amplitude bears it out; otherwise the amplitude decides, with a
    warning. `where` names the file or stream.
    """
    if override is not None:
        return check_unit(override)
    stated = microvolts_per(declared)
    size = amplitude(samples, rate)
    if size is None:
        return stated or 1.0
    if stated and _QUIETEST_UV <= size * stated <= _LOUDEST_UV:
        return stated
    factor = _likeliest_factor(size, float(np.median(np.abs(samples[np.isfinite(samples)][:1_000_000]))))
    remedy = "If that is wrong, give the unit (--unit V, mV or uV)."
    if not _QUIETEST_UV <= size * factor <= _LOUDEST_UV:
        warn(
            f"{where} has an amplitude of {size * factor:.3g} µV read as {_UNIT_NAMES[factor]}, which is unlike EEG. "
            f"Check the electrodes. {remedy}"
        )
    else:
        claim = f"declares {_UNIT_NAMES[stated]}" if stated else "declares no unit of voltage"
        warn(f"{where} {claim}; going by the amplitude, it was read as {_UNIT_NAMES[factor]}. {remedy}")
    return factor


def _rows_for(where: object, own: list[str], names: list[str]) -> list[int]:
    wanted = [canonical(name) for name in names if name != SKIPPED_CHANNEL]
    if not wanted or "" in wanted or len(set(wanted)) < len(wanted):
        raise InputError(f"{where}: the channel names {names} must be distinct and not empty, as in C3,Cz,C4.")
    picks = len(wanted) == len(names) and set(wanted) <= set(map(canonical, own))
    if picks or (len(names) != len(own) and any(map(is_scalp_site, own))):
        return find_channels([name for name in names if name != SKIPPED_CHANNEL], own, str(where))
    if len(names) > len(own):
        raise InputError(
            f"{where} has {len(own)} EEG channels ({', '.join(own)}), but {len(names)} names were given. "
            "Give one name for each, in order."
        )
    if len(names) < len(own):
        warn(
            f"{where} has {len(own)} EEG channels. The first {len(names)} got the names given; the rest were left out."
        )
    return [row for row, name in enumerate(names) if name != SKIPPED_CHANNEL]


def _likeliest_factor(size: float, offset: float) -> float:
    # Loose electrodes give millivolts of noise, so a large signal is scaled down only when no amplifier could give it.
    if size > _BEYOND_ANY_AMPLIFIER_UV / 10:
        return 1e-6
    for factor in (1.0, 1e3):
        if size * factor >= _QUIETEST_UV or offset * factor * 1e3 > _BEYOND_ANY_AMPLIFIER_UV:
            return factor
    return 1e6


def _words(name: str) -> str:
    """`EEG.RawCq` and `ACC_X1` as `eeg raw cq` and `acc x`."""
    return re.sub(r"[^a-z]+", " ", re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{3})", " ", name).lower())
