"""How well each electrode is picking up EEG, and what to do about it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import median_low
from typing import Literal

import numpy as np

from ._utils.arrays import Array
from .decoder.mains import without_mains
from .eeg.channels import is_eog

__all__ = ["ADVICE", "CHECK_S", "ChannelCheck", "Status", "check_channels", "overall_advice"]

Status = Literal["good", "noisy", "mains", "flat", "railed", "missing"]

CHECK_S = 4.0  # enough one-second windows for their median to ignore a blink

ADVICE: dict[Status, str] = {
    "good": "",
    "noisy": "Sit still and relax your jaw. If it stays noisy, part the hair, add gel and steady the wire.",
    "mains": "Its strong hum is removed, so you can go on. It hints at poor contact: part the hair or add gel.",
    "flat": "No signal at all. Check that its wire is plugged in and the channel is switched on.",
    "railed": "The amplifier is at its limit, so the electrode is not touching skin. Press it on or add gel.",
    "missing": "No samples are arriving. Check the battery and move the receiver closer.",
}
_ADVICE_FOR_ALL: dict[Status, str] = {
    "noisy": "Every electrode is noisy. Sit still, then check the reference and ground clips on the ears.",
    "mains": "Every electrode hums strongly. The hum is removed, so you can go on, but check the ground clip.",
    "flat": "Every electrode is flat. Check that the headset is switched on, and that the unit is right.",
    "railed": "Every electrode is railed. The reference clip is loose, or the headset is not on a head.",
    "missing": ADVICE["missing"],
}

_FLAT_UV = 0.3  # below an amplifier's own noise
_STUCK_HIGH_UV = 3000.0  # a still signal this far from zero is at a rail, not switched off
_CYTON_RAIL_UV = 187_500.0
_CLIPPED_SHARE = 0.1
_NOISY_UV = 75.0
_MUSCLE_UV = 20.0
_MAINS_UV = 1000.0  # a dry headset in a living room has a few hundred
_HARMLESS_MAINS_UV = 10.0  # less than this cannot make a channel look noisy, so it need not be removed
_ODD_MAINS_UV, _ODD_MAINS_TIMES = 20.0, 5.0  # less hum still tells of poor contact if the others have far less


@dataclass(frozen=True)
class ChannelCheck:
    """How one electrode is doing.

    Attributes
    ----------
    name : str
        The channel's name.
    status : str
        "good", or "mains" for a hum that hints at poor contact but does not hurt decoding. "noisy", "flat", "railed"
        and "missing" do hurt it.
    rms_uv : float
        The size of the EEG from 1 to 40 Hz, in microvolts.
    mains_uv : float
        The RMS at 50 or 60 Hz, whichever is larger, in microvolts.
    """

    name: str
    status: Status
    rms_uv: float
    mains_uv: float

    @property
    def good(self) -> bool:
        """Whether there is nothing to improve."""
        return self.status == "good"

    @property
    def usable(self) -> bool:
        """Whether the player can go on with this electrode as it is."""
        return self.status in ("good", "mains")

    @property
    def advice(self) -> str:
        """What to tell the player, or nothing for a good electrode."""
        return ADVICE[self.status]


def check_channels(samples: Array, rate: float, channels: Sequence[str]) -> list[ChannelCheck]:
    """Judge each electrode by what the decoder would see of it, which is its EEG without mains hum.

    Parameters
    ----------
    samples : ndarray, shape (channels, samples)
        Raw EEG in microvolts, with NaN for lost samples. Give the last `CHECK_S` seconds, and at least one.
    rate : float
        Samples a second.
    channels : sequence of str
        The name of each row.

    Returns
    -------
    list of ChannelCheck
        One for each channel, in order.
    """
    raw = [_whole_seconds(row, rate) for row in samples]
    hums_uv = [max(_band_rms_uv(seconds, rate, ((48, 52), (58, 62)))) if len(seconds) else 0.0 for seconds in raw]
    eeg = raw
    if max(hums_uv, default=0.0) > _HARMLESS_MAINS_UV:
        eeg = [_whole_seconds(row, rate) for row in without_mains(samples, rate)]
    checks = [_check(*each, rate) for each in zip(channels, raw, eeg, hums_uv, strict=True)]
    usual_uv = median_low([check.mains_uv for check in checks if check.good] or [0.0])
    odd_uv = min(_MAINS_UV, max(_ODD_MAINS_UV, _ODD_MAINS_TIMES * usual_uv))
    return [replace(check, status="mains") if check.good and check.mains_uv > odd_uv else check for check in checks]


def overall_advice(checks: Sequence[ChannelCheck]) -> list[str]:
    """What to tell the player about all the electrodes.

    Parameters
    ----------
    checks : sequence of ChannelCheck
        From `check_channels`.

    Returns
    -------
    list of str
        One line for each kind of trouble. When every electrode shares it, the line names a cause that they share.
    """
    lines = []
    for status, for_all in _ADVICE_FOR_ALL.items():
        names = [check.name for check in checks if check.status == status]
        if len(names) == len(checks) > 1:
            lines.append(for_all)
        elif names:
            lines.append(f"{', '.join(names)}: {ADVICE[status]}")
    return lines


def _whole_seconds(row: Array, rate: float) -> Array:
    """One channel in rows of a second, with gaps interpolated. Seconds that are mostly missing are left out."""
    width = max(round(rate), 2)
    seconds = row[len(row) % width :].reshape(-1, width)
    ticks = np.arange(width)
    filled = [
        np.interp(ticks, ticks[known], second[known])
        for second, known in zip(seconds, np.isfinite(seconds), strict=True)
        if known.mean() > 0.5
    ]
    return np.array(filled).reshape(-1, width)


def _check(name: str, raw: Array, eeg: Array, mains_uv: float, rate: float) -> ChannelCheck:
    if not len(raw):
        return ChannelCheck(name, "missing", 0.0, 0.0)
    rms_uv, muscle_uv = _band_rms_uv(eeg, rate, ((1, 40), (25, 45)))
    level_uv = abs(float(np.median(raw)))
    status: Status = "good"
    if rms_uv < _FLAT_UV:
        status = "railed" if level_uv > _STUCK_HIGH_UV else "flat"
    elif _is_clipped(raw, rms_uv) or 0.98 * _CYTON_RAIL_UV < level_uv < 1.001 * _CYTON_RAIL_UV:
        status = "railed"
    elif muscle_uv > _MUSCLE_UV or (rms_uv > _NOISY_UV and not is_eog(name)):
        status = "noisy"
    return ChannelCheck(name, status, rms_uv, mains_uv)


def _is_clipped(values: Array, rms_uv: float) -> bool:
    at_limit = np.count_nonzero((values == values.max()) | (values == values.min()))
    return max(rms_uv, float(np.diff(values).std())) > _MUSCLE_UV and int(at_limit) > _CLIPPED_SHARE * values.size


def _band_rms_uv(seconds: Array, rate: float, bands_hz: Sequence[tuple[float, float]]) -> list[float]:
    """Each band's RMS in the median second, without offset and drift."""
    width = seconds.shape[1]
    ramp = np.linspace(-1.0, 1.0, width)
    centred = seconds - seconds.mean(axis=1, keepdims=True)
    centred -= np.outer(centred @ ramp / (ramp @ ramp), ramp)
    taper = np.hanning(width + 2)[1:-1]
    power = np.abs(np.fft.rfft(centred * taper)) ** 2 * 2 / (width * (taper @ taper))
    hz = np.fft.rfftfreq(width, 1 / rate).round()
    return [float(np.sqrt(np.median(power[:, (hz >= low) & (hz <= high)].sum(axis=1)))) for low, high in bands_hz]
